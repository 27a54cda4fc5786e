"""A site held against the guidance."""

import pytest
from shapely import LineString, box

from assessment.building import Layer, Plane, Table, at, hillside, probed, typed, warned


def status(assessment, words):
    (check,) = (check for check in assessment.completeness if words in check.title)
    return check.status


def test_a_bare_list_of_locations_meets_nothing_but_likelihood(assessed):
    checks = assessed(locations=[typed()]).completeness
    assert [check.title for check in checks if check.status != "Missing"] == ["Likelihood of a slide"]
    assert all(check.advice for check in checks if check.status == "Missing")


def test_likelihood_is_missing_while_any_location_is_not_rated(assessed):
    assert status(assessed(locations=[typed("A"), typed("B", slope_deg=None)]), "Likelihood") == "Missing"


def test_the_authors_sections_count_as_parts(assessed):
    assessment = assessed(locations=[typed()], sections={"geology": "Peat on schist.", "receptors": "A stream."})
    assert [status(assessment, words) for words in ("Character", "Receptors", "instability")] == [
        "Met",
        "Met",
        "Missing",
    ]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [({}, "Met"), ({"terrain": Plane(hole=(0, 0, 100, 200))}, "Falls short"), ({"watercourses": None}, "Missing")],
)
def test_risk_across_the_site_is_met_only_if_nearly_all_of_it_is_rated(assessed, keys, expected):
    assert status(assessed(**hillside(**keys)), "whole site") == expected


@pytest.mark.parametrize(("spacing", "share"), [(100, 1), (200, 3.1416 * 75**2 / 200**2)])
def test_the_share_of_the_site_near_a_probe_is_as_worked_on_paper(assessed, spacing, share):
    assessment = assessed(**hillside(probes=probed(1, range(0, 201, spacing), range(0, 201, spacing))))
    assert assessment.coverage.site_share == pytest.approx(share, abs=0.02)
    assert status(assessment, "over the site") == ("Met" if share == 1 else "Falls short")


@pytest.mark.parametrize(("spacing", "expected"), [(10, "Met"), (20, "Falls short")])
def test_a_footprint_needs_probes_on_a_ten_metre_grid(assessed, spacing, expected):
    probes = probed(1, range(80, 121, spacing), range(80, 121, spacing))
    site = hillside(probes=probes, locations=[at(100, 100)], footprints=Layer(box(80, 80, 120, 120)))
    assert status(assessed(**site), "at the locations") == expected


@pytest.mark.parametrize(
    ("spacing", "lanes", "expected"),
    [
        (50, [90, 100, 110], "Met"),
        (100, [90, 100, 110], "Falls short"),
        (50, [100, 110], "Falls short"),
        (50, [10], "Falls short"),
    ],
)
def test_a_track_needs_probes_along_it_and_to_both_sides(assessed, spacing, lanes, expected):
    site = hillside(probes=probed(1, range(0, 201, spacing), lanes), tracks=Layer(LineString([(0, 100), (200, 100)])))
    assert status(assessed(**site), "along tracks") == expected


@pytest.mark.parametrize(
    ("depth", "strength", "weak", "shallow"), [(2, 5, False, False), (2, 4.9, True, False), (1, 5, False, True)]
)
def test_vanes_must_bear_out_the_design_strength_and_reach_the_deepest_peat(assessed, depth, strength, weak, shallow):
    vanes = Table(f"id,depth_m,undrained_strength_kpa\nV1,0.5,20\nV2,{depth},{strength}")
    assessment = assessed(locations=[typed(peat_depth_m=2.2)], vanes=vanes)
    assert warned(assessment, "5 kPa is above the lowest vane reading, 4.9 kPa at V2") == weak
    assert warned(assessment, "No vane lies in the deepest peat") == shallow
    assert (status(assessment, "Design strength") == "Met", status(assessment, "deepest") == "Met") == (
        not weak,
        not shallow,
    )
