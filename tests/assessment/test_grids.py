"""Cells and tracks, on a 6° plane under a metre of peat, with cu 5 kPa and a stream along its foot."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from shapely import LineString, box

from assessment.building import (
    EAST,
    NORTH,
    PACKS,
    Layer,
    Plane,
    Table,
    across,
    at,
    hillside,
    probed,
    quiet,
    undrained,
    values,
    warned,
    write_site,
)
from peatrisk.assessment.opening import open_assessment

DRAIN = Layer(LineString([(0, 150), (200, 150)]))


def areas(assessment, name):
    return {key: area for key, area in assessment.grid.area_ha[name].items() if area}


def test_every_cell_of_a_plane_has_the_factor_of_safety_worked_on_paper(assessed):
    grid = assessed(**hillside()).grid
    assert (grid.frame.shape, grid.site_ha, grid.lacking) == ((20, 20), 4, ())
    assert_allclose(grid.read("fos_min"), undrained(5, 20, 6), rtol=1e-6)
    assert_allclose(grid.read("critical_strength_kpa"), 5 / undrained(5, 20, 6), rtol=1e-6)
    assert_array_equal(grid.read("impact")[:, 0], np.repeat([1, 2, 3, 4], 5))


def test_areas_and_buffer_zones_follow_the_bands_of_distance(assessed):
    # F is 2.4, which scores 1, so the risk is the impact: 1 and 2 are Trivial, 3 and 4 Tolerable.
    assessment = assessed(**hillside(rules="agec-4-level"))
    assert areas(assessment, "rating") == {"Trivial": 2, "Tolerable": 2}
    assert areas(assessment, "buffers.watercourse") == {"Inside": 1, "Outside": 3}
    assert areas(assessment, "buffers.low_stability") == {"Outside": 4}


def test_the_site_may_set_the_cell_size_and_ground_outside_the_boundary_is_left_out(assessed):
    boundary = Layer(box(0, 0, 200, 200).difference(box(100, 100, 200, 200)))
    grid = assessed(**hillside(cell_size_m=20, boundary=boundary)).grid
    assert (grid.frame.shape, grid.site_ha) == ((10, 10), 3)
    assert np.isnan(grid.read("fos_min")[:5, 5:]).all()


@pytest.mark.parametrize(("size", "words"), [(0.001, "over the limit"), (25_000, "500 or less")])
def test_an_absurd_cell_size_is_refused_before_any_debris_is_routed(refused, size, words):
    walked = at(100, 100, factors={"drainage": "none"})
    (problem,) = refused(**hillside(rules="east-point-geo", cell_size_m=size, locations=[walked]))
    assert words in problem


def test_a_grid_with_no_cell_in_the_site_says_so(assessed):
    assert warned(assessed(**hillside(boundary=Layer(box(101, 101, 103, 103)))), "the grid is empty")


def test_nodata_and_the_cells_beside_it_are_not_assessed_whatever_the_defaults(assessed):
    assessment = assessed(**hillside(terrain=Plane(hole=(100, 100, 140, 140)), defaults=quiet(slope_deg=1)))
    assert areas(assessment, "stability") == {"Acceptable": 3.64, "Not assessed": 0.36}
    assert warned(assessment, "stability is not assessed on 0.36 of 4.00 ha")


def test_ground_far_from_any_probe_is_not_assessed(assessed):
    site = hillside(probes=probed(1, range(5, 200, 10), [5]), surface={"reach_m": 45}, locations=[at(100, 150)])
    assessment = assessed(**site)
    assert areas(assessment, "stability") == {"Acceptable": 1, "Not assessed": 3}
    assert values(assessment)["rating"] == "Not assessed"


def test_without_watercourses_stability_is_mapped_and_risk_is_said_to_be_lacking(assessed):
    assessment = assessed(**hillside(watercourses=None, defaults=quiet(watercourse_distance_m=500)))
    assert (areas(assessment, "stability"), "rating" in assessment.grid.layers) == ({"Acceptable": 4}, False)
    assert assessment.grid.lacking == ("watercourse_distance_m",)
    assert warned(assessment, "for want of watercourse_distance_m")


def test_a_banded_load_is_not_taken_at_its_mild_end_for_cells(assessed):
    assessment = assessed(**hillside(parameters={"undrained_strength_kpa": 5, "surcharge_kpa": "0 - 60"}))
    assert "stability" not in assessment.grid.layers
    assert warned(assessment, "parameters.surcharge_kpa is a band, but tracks and cells need one value")


def test_a_mapped_factor_joins_the_cells_and_where_nothing_gives_it_they_are_not_rated(assessed):
    maps = Layer((box(0, 0, 100, 50), {"quaking_peat": "Very likely"}))
    assert areas(assessed(**hillside(factor_maps=maps)), "rating") == {"Negligible": 3.5, "High": 0.5}
    unrated = assessed(**hillside(factor_maps=maps, defaults={"sensitive_area": False}))
    assert areas(unrated, "rating") == {"High": 0.5, "Not assessed": 3.5}


def test_a_pack_may_measure_to_main_watercourses_only(assessed):
    streams = Layer((across(0), {"class": "main"}), (across(150), {"class": "Minor"}))
    site = hillside(watercourses=streams, locations=[at(100, 160)])
    distances = [values(assessed(**site, rules=rules))["watercourse_distance_m"] for rules in PACKS[1:3]]
    assert distances == [10, 160]


@pytest.mark.parametrize("rules", PACKS)
def test_a_cell_and_a_location_with_the_same_inputs_get_the_same_results(assessed, rules):
    terrain = Plane(rise=lambda x, y: y * (x + 100) / 1200 + y * y / 4000)
    site = hillside(rules=rules, terrain=terrain, probes=probed(lambda x, y: x * (y + 50) / 12_500), drains=DRAIN)
    cells = assessed(**site, cell_size_m=25)
    x, y = cells.grid.frame.centres()
    inputs = cells.ground.at(x, y, cells.cell_rules.derived, whole_cells=True)
    known = ~np.isnan(list(inputs.values())).any(axis=0)
    locations = [
        {"id": f"C{cell}"} | {name: min(column[cell].item(), 999) for name, column in inputs.items()}
        for cell in np.flatnonzero(known)
    ]
    found = assessed(rules=rules, locations=locations).at_locations.values
    assert len(set(found["rating"])) > 1 and len(set(found["stability"])) > 2
    for name in (name for name in cells.cell_rules.targets if name in found and name in cells.grid.layers):
        assert_allclose(cells.grid.read(name).ravel()[known], found[name], rtol=1e-6, err_msg=name)


def test_an_overview_hides_neither_bad_ground_nor_unassessed_ground(assessed):
    maps = Layer((box(0, 190, 10, 200), {"undrained_strength_kpa": 1}))
    terrain = Plane(hole=(30, 160, 35, 165))
    bad = assessed(**hillside(factor_maps=maps, terrain=terrain)).grid
    doubtful = assessed(**hillside(terrain=terrain)).grid
    for name, worst in (("stability", 3), ("fos_min", undrained(1, 20, 6)), ("buffers.low_stability", 1)):
        frame, blocks, inside = bad.overview(name, most=4)
        assert (frame.cell_m, inside.all(), blocks[0, 0]) == (50, True, pytest.approx(worst))
        assert np.argwhere(np.isnan(doubtful.overview(name, most=4)[1])).tolist() == [[0, 0]]


def test_a_probe_that_did_not_reach_the_base_casts_doubt_on_the_locations_near_it(assessed):
    probes = Table(probed() + f"\nDeep,{EAST + 30},{NORTH + 30},>2\nLost,,,3")
    assessment = assessed(**hillside(probes=probes, locations=[at(40, 40, "Near"), at(190, 190, "Far")]))
    assert warned(assessment, "1 probe that did not reach the base", "as at Near.")
    assert warned(assessment, "leaves out 1 probe")


def test_a_probe_that_fails_inside_an_acceptable_cell_is_flagged(assessed):
    probes = Table(probed(1, range(25, 200, 50), range(25, 200, 50)) + f"\nDeep,{EAST + 101},{NORTH + 101},4")
    assert warned(assessed(**hillside(probes=probes, cell_size_m=50)), "not acceptable at probe Deep, though the grid")
    assert not warned(assessed(**hillside(probes=probed(4))), "though the grid")


def test_a_surface_from_a_handful_of_probes_is_flagged(assessed):
    assessment = assessed(**hillside(probes=probed(1, [50, 150], [100]), surface={"method": "kriging"}))
    assert warned(assessment, "only 2 probes") and warned(assessment, "interpolated by inverse_distance")


def test_ground_is_not_free_of_peat_while_its_nearest_probe_found_some(assessed):
    probes = probed(lambda x, y: 4 if x < 50 else 0.01, range(0, 201, 25), range(0, 201, 25))
    assessment = assessed(**hillside(probes=probes, surface={"method": "kriging"}))
    assert (assessment.surface.estimate(*assessment.grid.frame.centres()) == 0).any()
    assert "No peat" not in areas(assessment, "stability")


def test_a_track_is_cut_into_sections_where_its_classes_change(assessed):
    tracks = Layer((LineString([(100, 195), (100, 15)]), {"id": "Spur"}))
    sections = assessed(**hillside(rules="agec-4-level", tracks=tracks)).tracks
    assert sections[["id", "from_m", "to_m", "rating"]].values.tolist() == [
        ["Spur", 0, 95, "Trivial"],
        ["Spur", 95, 180, "Tolerable"],
    ]
    assert (list(sections.watercourse_distance_m), list(sections.risk)) == ([105, 15], [2, 4])
    assert_allclose(sections.fos_min, undrained(5, 20, 6))


def test_a_stretch_of_track_over_nodata_is_a_section_of_its_own(assessed):
    site = hillside(tracks=Layer(LineString([(2, 122), (202, 122)])), terrain=Plane(hole=(100, 100, 140, 140)))
    assessment = assessed(**site)
    assert list(assessment.tracks.stability) == ["Acceptable", "Not assessed", "Acceptable"]
    assert warned(assessment, "stability is not assessed on track Track 1 95 to 145 m")


def test_pieces_of_track_with_one_id_are_joined_where_they_meet(assessed):
    pieces = [[(0, 170), (60, 170)], [(60, 170), (100, 170)], [(150, 170), (180, 170)]]
    sections = assessed(**hillside(tracks=Layer(*((LineString(each), {"id": "A"}) for each in pieces)))).tracks
    assert sections[["id", "to_m"]].values.tolist() == [["A (1)", 100], ["A (2)", 30]]


def test_spadeadam_runs_from_its_csv_and_two_tiles(real, tmp_path):
    folder = real / "spadeadam"
    probes, tiles = str(next(folder.glob("*.CSV"))), [str(folder / name) for name in ("NY66.asc", "NY67.asc")]
    write_site(tmp_path, crs="EPSG:27700", probes=probes, terrain=tiles, defaults=None)
    assessment = open_assessment(tmp_path, allow=[folder])
    table = assessment.probes
    assert (len(table), table.peat_depth_m.max(), round(table.peat_depth_m.mean(), 3)) == (214, 9, 0.865)
    assert table.slope_deg.notna().all() and table.northing.min() < 570_000 < table.northing.max()
    assert assessment.surface.errors[assessment.surface.method].rmse_m <= 0.606 * 1.02
    assert sum(areas(assessment, "stability").values()) == pytest.approx(assessment.grid.site_ha)
    assert "watercourse_distance_m" in assessment.grid.lacking and warned(assessment, "50 m")
