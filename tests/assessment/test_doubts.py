"""Valid input that could make a dangerous slope look safe."""

import numpy as np
import pytest
from shapely import box

from assessment.building import EAST, NORTH, Layer, Plane, Table, at, hillside, probed, quiet, typed, values, warned


@pytest.mark.parametrize("fill", [0, -1])
def test_terrain_padded_with_zero_is_unknown_and_not_level(assessed, fill):
    terrain = Plane(rise=lambda x, y: np.where(x > 120, fill - 300, y * 0.1))
    assessment = assessed(
        **hillside(terrain=terrain, locations=[at(50, 100), at(118, 100, "Edge"), at(170, 100, "On")])
    )
    assert list(assessment.locations.stability) == ["Acceptable", "Not assessed", "Not assessed"]
    assert warned(assessment, f"level patches at exactly {fill} m")


def test_ground_that_only_passes_through_zero_is_kept(assessed):
    terrain = Plane(rise=lambda x, y: (y - 102.5) * 0.125 - 300)
    assessment = assessed(**hillside(terrain=terrain, locations=[at(100, 102)]))
    assert values(assessment)["slope_deg"] == 7.125
    assert not warned(assessment, "level")


def test_terrain_that_is_flat_everywhere_is_warned_of(assessed):
    assert warned(assessed(**hillside(terrain=Plane(0.2))), "implausibly flat", "0.20°")
    assert not warned(assessed(**hillside(terrain=Plane(0.8))), "flat")


def test_a_location_on_exactly_level_terrain_is_warned_of(assessed):
    terrain = Plane(rise=lambda x, y: np.where(np.hypot(x - 125, y - 125) < 20, 12, y * 0.1))
    assert warned(assessed(**hillside(terrain=terrain, locations=[at(125, 125)])), "exactly level at T1,")


def test_terrain_named_like_a_map_of_slopes_is_warned_of(assessed, tmp_path):
    (tmp_path / Plane().write(tmp_path, "")).rename(tmp_path / "Slope_5m.tif")
    assert warned(assessed(**hillside(terrain="Slope_5m.tif")), "named like a map of slope")


def test_a_depth_taken_from_a_probe_that_did_not_reach_the_base_is_a_lower_bound(assessed):
    probes = probed(lambda x, y: ">4" if (x, y) == (100, 100) else 1)
    assessment = assessed(
        **hillside(
            probes=Table(f"{probes}\nBlank,{EAST + 105},{NORTH + 100},"),
            locations=[at(100, 100), at(85, 100, "Near"), at(45, 100, "Wide"), at(10, 10, "Far")],
            footprints=Layer((box(30, 90, 92, 110), {"id": "Wide"})),
        )
    )
    results = assessment.to_dict()
    assert ["bands" in each for each in results["locations"]] == [True, True, True, False]
    assert results["locations"][0]["bands"] == {"peat_depth_m": ">4.00"}
    assert results["locations"][0]["values"]["peat_depth_m"] == 4
    assert "peat_depth_m" in results["locations"][0]["derived"]
    assert results["probes"][-1]["bands"]["peat_depth_m"].startswith(">")
    assert warned(assessment, "only a lower bound at location T1 (>4.00)")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"parameters": {"undrained_strength_kpa": 80}}, "undrained_strength_kpa is 80, "),
        ({"defaults": quiet(friction_angle_deg=52)}, "friction_angle_deg is 52, "),
        ({"defaults": quiet(effective_cohesion_kpa=40)}, "effective_cohesion_kpa is 40, "),
        ({"locations": [typed(undrained_strength_kpa=80)]}, "undrained_strength_kpa is 80 (at T1), "),
    ],
)
def test_a_parameter_more_favourable_than_the_published_range_is_warned_of(assessed, keys, said):
    assert warned(assessed(**{"locations": [typed()]} | keys), said, "published range")


@pytest.mark.parametrize(
    "stated", [{"undrained_strength_kpa": 2}, {"undrained_strength_kpa": 30}, {"unit_weight_kn_m3": 10}]
)
def test_a_cautious_or_usual_parameter_is_not(assessed, stated):
    assert not assessed(locations=[typed()], parameters={"undrained_strength_kpa": 5} | stated).warnings
