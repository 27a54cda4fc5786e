"""East Point Geo, on a list of locations and on a 6° plane.

On the plane the slope, the depth and the curvature score 3 each and the walkover 3, and a drain along the contour
brings the sum to 15, a likelihood of 3. The source is two cells of 25 m side by side, from 150 to 175 m north.
"""

import pytest
from shapely import Point, box

from assessment.building import Layer, Plane, across, at, hillside, probed, quiet, typed, values, warned

HOUSE = {"name": "House", "consequence": 5}


def slide(house_y, **keys):
    site = hillside(
        rules="east-point-geo",
        terrain=Plane(south=-500),
        watercourses=None,
        defaults=quiet({"drainage": "none"}),
        locations=[at(100, 160, factors={"drainage": "along_contour"})],
        footprints=Layer(box(80, 155, 120, 170)),
        receptors=Layer((Point(90, house_y), HOUSE), (Point(290, 290), {"name": "Hut", "consequence": 2})),
    )
    return site | keys


@pytest.mark.parametrize(("consequence", "rating"), [(1, "Negligible"), (2, "Low"), (5, "Medium")])
def test_typed_classes_and_a_typed_consequence_need_no_layers(assessed, consequence, rating):
    factors = {"substrate": "unknown", "geomorphology": "flush", "drainage": "oblique", "curvature": "convex"}
    location = typed(slope_deg=4, consequence=consequence, factors=factors)
    assessment = assessed(rules="east-point-geo", crs=None, locations=[location])
    found = values(assessment)
    assert (found["susceptibility"], found["likelihood"]) == (1 + 3 + 2 + 3 + 2 + 2, 3)
    assert (found["rating"], found["works_rating"], assessment.warnings) == (rating, "Medium", ())


def test_without_layers_the_consequence_and_the_classes_must_be_typed(refused):
    problems = refused(rules="east-point-geo", locations=[typed()])
    assert len(problems) == 3
    assert all(any(name in problem for problem in problems) for name in ("consequence", "drainage", "curvature"))


def test_debris_thins_as_worked_on_paper_and_a_receptor_that_it_reaches_sets_the_risk(assessed):
    assessment = assessed(**slide(house_y=-60))
    (zone,) = assessment.routing.zones
    # 50 m wide and 1 m deep. The first zone is the source's 25 m and 50 m more.
    assert (zone.works, zone.area_m2, zone.path.volume_m3, zone.receptors) == (("T1",), 1250, 3750, ("House",))
    assert [each.thickness_m for each in zone.path.zones] == pytest.approx(
        [75 / length for length in (75, 125, 275, 525)]
    )
    for found in (values(assessment), values(assessment, key="runout")):
        assert (found["likelihood"], found["consequence"], found["rating"]) == (3, 5, "Medium")


@pytest.mark.parametrize(
    ("keys", "ended"),
    [
        (slide(house_y=250), "stalled"),
        (slide(house_y=-60, barriers=Layer(across(60))), "stopped"),
        # Half a metre of peat is 0.14 m thick by 250 m, so it stalls short of a house 310 m away.
        (slide(house_y=-160, probes=probed(0.5)), "stalled"),
    ],
    ids=["upslope", "behind a barrier", "beyond the stall"],
)
def test_a_receptor_that_is_not_reached_counts_as_one(assessed, keys, ended):
    assessment = assessed(**keys)
    (zone,) = assessment.to_dict()["runout"]
    assert (zone["ended"], zone["receptors"]) == (ended, [])
    assert (values(assessment)["consequence"], values(assessment)["rating"]) == (1, "Negligible")


def test_a_receptor_far_outside_the_boundary_is_still_reached(assessed):
    assert values(assessed(**slide(house_y=-340)))["consequence"] == 5


def test_a_watercourse_ends_the_path_and_with_no_consequence_takes_the_highest(assessed):
    rated = assessed(**slide(-60, watercourses=Layer((across(60), {"consequence": 3}))))
    unrated = assessed(**slide(-60, watercourses=Layer(across(60))))
    assert (values(rated)["consequence"], values(unrated)["consequence"]) == (3, 5)
    assert warned(unrated, "The highest, 5, was used")


def test_a_receptor_needs_its_consequence(refused):
    (problem,) = refused(**slide(0, receptors=Layer((Point(90, 0), {"name": "Barn"}))))
    assert "gives no consequence for Barn" in problem


def test_debris_that_runs_off_the_terrain_is_not_assessed_whatever_the_default(assessed):
    defaults = quiet({"drainage": "none"}, consequence=1)
    assessment = assessed(**slide(-200, terrain=Plane(south=-50), defaults=defaults))
    assert values(assessment)["rating"] == values(assessment, key="runout")["rating"] == "Not assessed"
    assert assessment.grid.area_ha["rating"]["Not assessed"] >= 0.5
    assert warned(assessment, "runs off the terrain")


def test_a_volume_that_rests_on_unprobed_ground_is_flagged(assessed):
    assessment = assessed(**slide(-60, probes=probed(1, [80, 120], [160]), surface={"reach_m": 30}))
    assert warned(assessment, "the volume of debris is a guess")


def test_a_track_is_a_source_only_where_a_drain_raises_its_likelihood(assessed):
    site = slide(-60, locations=None, footprints=None, tracks=Layer(across(160).intersection(box(5, 0, 195, 200))))
    assert assessed(**site).routing.zones == ()
    assessment = assessed(**site, drains=Layer(across(165).intersection(box(80, 0, 120, 200))))
    (zone,) = assessment.routing.zones
    assert (zone.works, zone.receptors, zone.values["risk"]) == (("Track 1",), ("House",), 15)
    assert "Medium" in set(assessment.tracks.rating)
