"""Four metres of peat on 6° are unstable at 5 kPa, and half a metre is not. A patch lies 30 m east, 20 m north."""

import math

import pytest
from shapely import LineString, box

from assessment.building import Layer, Plane, at, hillside, probed, quiet, values, warned

PATCH = box(129, 119, 141, 131)


def hidden(**keys):
    probes = probed(lambda x, y: 0.5 if PATCH.covers(box(x, y, x, y)) else 4, range(40, 161, 5), range(40, 161, 5))
    site = hillside(probes=probes, surface={"method": "inverse_distance"}, locations=[at(100, 100)])
    return site | {"rules": "natural-power", "parameters": {"undrained_strength_kpa": 5, "surcharge_kpa": 10}} | keys


def test_a_hidden_safe_patch_is_found_at_its_nearest_corner(assessed):
    assessment = assessed(**hidden(locations=[at(100, 100, factors={"cracking": 2})]))
    (move,) = assessment.to_dict()["micrositing"]
    assert (move["easting"], move["northing"]) == (600_130, 800_120)
    assert (move["distance_m"], move["bearing_deg"]) == pytest.approx((math.hypot(30, 20), 56.3), abs=0.01)
    assert (values(assessment)["stability"], move["values"]["stability"]) == ("Unstable", "Acceptable")
    assert move["values"]["risk"] == (3 + 2) * 2
    assert "cracking.score" in move["to_check"]


@pytest.mark.parametrize(
    "keys",
    [
        {"micrositing_allowance_m": 30},
        {"boundary": Layer(box(0, 0, 200, 200).difference(PATCH))},
        {"terrain": Plane(hole=PATCH.bounds), "defaults": quiet(slope_deg=1)},
        {"footprints": Layer(box(85, 85, 115, 115)), "rules": "ft-5-level"},
    ],
    ids=["beyond the allowance", "outside the boundary", "not assessed", "smaller than the footprint"],
)
def test_a_patch_that_cannot_be_used_is_not_offered(assessed, keys):
    (move,) = assessed(**hidden(**keys)).to_dict()["micrositing"]
    assert not move["found"] or move["values"]["stability"] == "Unstable"


def test_a_footprint_is_not_moved_across_a_stream_that_the_pack_does_not_count(assessed):
    streams = [(LineString([(-50, 0), (250, 0)]), {}), (LineString([(131, 50), (131, 150)]), {"class": "minor"})]
    (move,) = assessed(**hidden(watercourses=Layer(*streams), footprints=Layer(box(98, 98, 102, 102)))).moves
    assert move.found and abs(move.easting - 600_131) > 2


def test_a_better_rating_does_not_buy_a_move_onto_unstable_ground(assessed):
    # The method rates deep peat milder than a metre of it, although it is the deep peat that fails.
    probes = probed(lambda x, y: 1 if x <= 110 else 4, range(40, 161, 10), range(40, 161, 10))
    defaults = quiet({"drainage": "oblique", "curvature": "rectilinear", "geomorphology": "slightly_eroded"})
    site = hillside(
        rules="east-point-geo", probes=probes, watercourses=None, defaults=defaults | {"works_consequence": 1}
    )
    assessment = assessed(**site, locations=[at(100, 100, consequence=5)], surface={"method": "natural_neighbour"})
    assert (values(assessment)["rating"], values(assessment)["stability"]) == ("Medium", "Acceptable")
    (move,) = assessment.to_dict()["micrositing"]
    assert not move["found"] or move["values"]["stability"] == "Acceptable"


def test_a_location_that_needs_no_control_is_left_where_it_is(assessed):
    assert assessed(**hillside(locations=[at(100, 100)])).moves == ()


def test_a_mild_override_stays_behind_and_an_adverse_one_goes_along(assessed):
    risks = []
    for impact in (1, 5):
        location = at(100, 100, overrides={"impact": {"value": impact, "reason": "Seen"}})
        risks.append(assessed(**hidden(locations=[location])).moves[0].values["risk"])
    assert risks == [3 * 2, 3 * 5]


def straddling(assessed, x, **keys):
    """Half a metre of peat up to x = 100 and 3.5 m beyond, where F = 5 / (45 sin 6° cos 6°) = 1.07."""
    probes = probed(lambda x, y: 0.5 if x <= 100 else 3.5, range(0, 201, 5), range(40, 161, 5))
    footprints = Layer(box(x - 10, 90, x + 10, 110))
    return assessed(**hidden(probes=probes, footprints=footprints, locations=[at(x, 100)], **keys))


def test_a_mean_depth_that_hides_a_marginal_part_of_a_footprint_is_pointed_out(assessed):
    assessment = straddling(assessed, 100)
    assert values(assessment)["stability"] == "Acceptable"
    assert warned(assessment, "part of the footprint of T1")


@pytest.mark.parametrize(("allowance_m", "weak_part"), [(50, False), (15, True)])
def test_a_move_clears_the_whole_footprint_or_says_that_it_does_not(assessed, allowance_m, weak_part):
    (move,) = straddling(assessed, 115, micrositing_allowance_m=allowance_m).moves
    assert move.found
    assert move.weak_part == weak_part
    assert (move.easting + 10 < 600_105) != weak_part
