"""The infinite slope, on seeded random ground."""

import math

import numpy as np
import pytest

from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.inheritance import shipped_ids

RANGES = {
    "peat_depth_m": (0.05, 8),
    "slope_deg": (0.1, 40),
    "undrained_strength_kpa": (1, 40),
    "unit_weight_kn_m3": (10, 13),
    "surcharge_kpa": (0, 40),
    "effective_cohesion_kpa": (0, 10),
    "friction_angle_deg": (5, 40),
    "water_table_ratio": (0, 0.9),
}
CASES = ("fos_undrained", "fos_undrained_loaded", "fos_drained", "fos_drained_loaded")
GROUND = {name: np.random.default_rng(seed).uniform(*ends, 5000) for seed, (name, ends) in enumerate(RANGES.items())}


@pytest.fixture(params=shipped_ids())
def pack(request, shipped):
    return shipped[request.param]


def test_the_factors_of_safety_are_those_of_skempton_and_delory(pack):
    z, slope, cu, weight, load, cohesion, friction, water = GROUND.values()
    sin, cos, tan = np.sin(np.radians(slope)), np.cos(np.radians(slope)), np.tan(np.radians(friction))
    values = evaluate(pack, GROUND)
    for suffix, stress in (("", weight * z), ("_loaded", weight * z + load)):
        np.testing.assert_allclose(values[f"fos_undrained{suffix}"], cu / (stress * sin * cos), rtol=1e-12)
        if "fos_drained" in pack:
            drained = (cohesion + (stress - 10 * water * z) * cos**2 * tan) / (stress * sin * cos)
            np.testing.assert_allclose(values[f"fos_drained{suffix}"], drained, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "helps"),
    [
        ("undrained_strength_kpa", True),
        ("effective_cohesion_kpa", True),
        ("friction_angle_deg", True),
        ("slope_deg", False),
        ("peat_depth_m", False),
        ("water_table_ratio", False),
    ],
)
def test_strength_never_lowers_f_and_slope_depth_and_water_never_raise_it(pack, name, helps):
    less, more = evaluate(pack, GROUND), evaluate(pack, GROUND | {name: GROUND[name] * 1.1})
    weaker, stronger = (less, more) if helps else (more, less)
    for case in (case for case in (*CASES, "fos_min") if case in pack):
        assert (weaker[case] <= stronger[case]).all(), case
    assert (weaker["stability"] >= stronger["stability"]).all()


def test_a_load_never_raises_the_undrained_f(pack):
    values = evaluate(pack, GROUND)
    assert (values["fos_undrained_loaded"] <= values["fos_undrained"]).all()
    assert (values["fos_min"] <= values["fos_undrained_loaded"]).all()


def test_the_margin_steps_invert_the_loaded_undrained_formula(pack):
    limit = 1.4 if pack.id == "east-point-geo" else 1.3
    margins = evaluate(pack, GROUND)

    def loaded(name, step):
        return evaluate(pack, GROUND | {name: margins[step]})["fos_undrained_loaded"]

    np.testing.assert_allclose(loaded("undrained_strength_kpa", "critical_strength_kpa"), 1)
    np.testing.assert_allclose(loaded("undrained_strength_kpa", "required_strength_kpa"), limit)
    spare, at_most = margins["undrained_surcharge_kpa"] > 0, loaded("surcharge_kpa", "undrained_surcharge_kpa")
    assert spare.any() and not spare.all()
    np.testing.assert_allclose(at_most[spare], limit)
    assert (at_most[~spare] <= limit).all()


def test_the_allowable_surcharge_is_the_most_that_leaves_every_case_at_the_limit(pack):
    limit = 1.4 if pack.id == "east-point-geo" else 1.3
    ground = GROUND | {"undrained_strength_kpa": 10 * GROUND["undrained_strength_kpa"]}
    most = evaluate(pack, ground)["allowable_surcharge_kpa"]
    lowest = []
    for surcharge in (0, most, most + 0.01):
        values = evaluate(pack, ground | {"surcharge_kpa": surcharge})
        lowest.append(np.minimum(values["fos_min"], values.get("fos_drained_loaded", np.inf)))
    assert ((most == 0) == (lowest[0] < limit)).all()
    assert (most > 0).any()
    np.testing.assert_allclose(lowest[1][most > 0], limit)
    assert (lowest[2][most > 0] < limit).all()


@pytest.mark.parametrize(
    ("depth", "slope", "stability"), [(2, 0, "Acceptable"), (2, -0.0, "Acceptable"), (0, 30, "No peat")]
)
def test_level_ground_and_bare_ground_have_no_bound_on_f(pack, depth, slope, stability):
    values = evaluate(pack, {"peat_depth_m": depth, "slope_deg": slope, "undrained_strength_kpa": 5})
    assert values["fos_min"] == math.inf
    assert pack["stability"].plain(values["stability"]) == stability
