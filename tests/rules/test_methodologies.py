"""Both sides of every threshold in the shipped packs. The figures are typed from the published methods."""

import math
from itertools import product

import pytest

from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.model import NOT_ASSESSED

AGEC, FT, NP, EPG = "agec-4-level", "ft-5-level", "natural-power", "east-point-geo"
PEAT = {"peat_depth_m": 1}
STABILITY = [(1.0, "Unstable", "Marginal", "Marginal"), (1.3, "Marginal", "Acceptable", "Acceptable")]
DISTANCE = "watercourse_distance_m"

# Packs, result, the value that varies, what is held, and each (edge, result just below, at, just above).
EDGES = [
    ([AGEC, FT, NP], "stability", "fos_min", PEAT, STABILITY),
    ([EPG], "stability", "fos_min", PEAT, [STABILITY[0], (1.4, "Marginal", "Marginal", "Acceptable")]),
    ([AGEC, FT, NP, EPG], "stability", "peat_depth_m", {"fos_min": 0.5}, [(0, NOT_ASSESSED, "No peat", "Unstable")]),
    ([AGEC, FT], "fos.score", "fos_min", {}, [(1.01, 5, 4, 4), (1.11, 4, 3, 3), (1.2, 3, 2, 2), (1.3, 2, 1, 1)]),
    ([AGEC, FT], "impact", DISTANCE, {"sensitive_area": 0}, [(50, 4, 4, 3), (100, 3, 3, 2), (150, 2, 2, 1)]),
    ([FT], "impact", DISTANCE, {"sensitive_area": 1}, [(50, 5, 5, 3), (100, 3, 3, 2), (150, 2, 2, 1)]),
    ([NP], "peat_depth.score", "peat_depth_m", {}, [(0.5, 1, 1, 3), (1, 3, 3, 5), (2, 5, 5, 4), (3, 4, 4, 2)]),
    ([NP], "slope.score", "slope_deg", {}, [(3, 1, 1, 3), (9, 3, 3, 5), (16, 5, 4, 4), (20, 4, 4, 2)]),
    ([NP], "fos.score", "fos_min", {}, [(1.0, 5, 4, 4), (1.1, 4, 3, 3), (1.2, 3, 2, 2), (1.3, 2, 1, 1)]),
    ([NP], "environmental_impact", DISTANCE, {}, [(50, 4, 3, 3), (100, 3, 2, 2), (150, 2, 1, 1)]),
    ([EPG], "slope.score", "slope_deg", {}, [(2.5, 0, 0, 1), (5, 1, 1, 3)]),
    ([EPG], "depth.score", "peat_depth_m", {}, [(0.5, 0, 3, 3), (1.5, 3, 3, 1)]),
    ([EPG], "drainage.score", "drain_angle_deg", {}, [(15, 3, 2, 2), (60, 2, 2, 1), (90, 1, 1, 0)]),
    ([EPG], "curvature.score", "profile_curvature_per_m", {}, [(-0.001, 1, 3, 3), (0.001, 3, 3, 2)]),
]

GUIDANCE = {"Negligible": (1, 4), "Low": (5, 10), "Medium": (11, 16), "High": (17, 25)}
AGEC_RATINGS = {
    "Not applicable": (0, 0),
    "Trivial": (1, 2),
    "Tolerable": (3, 4),
    "Substantial": (5, 9),
    "Unacceptable": (10, 20),
}
# Pack, result, the whole number that varies, what is held, and each result's first and last number.
WHOLE_BANDS = [
    (AGEC, "other.rating", "other.risk", {"other.score": 4}, AGEC_RATINGS),
    (FT, "other.rating", "other.risk", {}, {"Not applicable": (0, 0), **GUIDANCE}),
    (NP, "rating", "risk", {}, GUIDANCE | {"High": (17, 200)}),
    (EPG, "rating", "risk", {}, GUIDANCE),
    (EPG, "works_rating", "works_risk", {}, GUIDANCE),
    (EPG, "likelihood", "susceptibility", {}, {1: (2, 7), 2: (8, 12), 3: (13, 17), 4: (18, 21), 5: (22, 24)}),
]


def result(pack, name, given):
    return pack[name].plain(float(evaluate(pack, given, [name])[name]))


def walkover(pack, score):
    return {f"{factor}.score": score for factor in pack.factors if not pack[f"{factor}.score"].calculated}


@pytest.mark.parametrize(
    ("pack", "name", "varied", "held", "edge"),
    [(pack, *case, edge) for packs, *case, edges in EDGES for pack in packs for edge in edges],
)
def test_each_threshold_falls_on_its_published_side(shipped, pack, name, varied, held, edge):
    at, *expected = edge
    values = math.nextafter(at, -math.inf), at, math.nextafter(at, math.inf)
    assert [result(shipped[pack], name, held | {varied: value}) for value in values] == expected


@pytest.mark.parametrize(("pack", "name", "varied", "held", "bands"), WHOLE_BANDS)
def test_each_whole_number_has_its_published_class(shipped, pack, name, varied, held, bands):
    for expected, (first, last) in bands.items():
        assert {result(shipped[pack], name, held | {varied: n}) for n in range(first, last + 1)} == {expected}


@pytest.mark.parametrize("pack", shipped_ids())
def test_no_table_escapes_the_tests_of_thresholds(shipped, pack):
    tested = {name for packs, name, *_ in EDGES if pack in packs} | {case[1] for case in WHOLE_BANDS if case[0] == pack}
    tables = {item.origin for item in shipped[pack].quantities.values() if item.rows}
    assert tables == {shipped[pack][name].origin for name in tested}


@pytest.mark.parametrize("impact", [1, 2, 3, 4])
def test_a_probability_of_five_is_unacceptable_whatever_the_impact_in_agec_only(shipped, impact):
    given = {"other.score": 5, "impact": impact}
    assert result(shipped[AGEC], "other.rating", given) == "Unacceptable"
    assert result(shipped[FT], "other.rating", given) == {1: "Low", 2: "Low", 3: "Medium", 4: "High"}[impact]


@pytest.mark.parametrize(("pack", "rating"), [(AGEC, "Unacceptable"), (FT, "Medium")])
def test_any_one_of_the_eleven_factors_can_govern_a_location(shipped, pack, rating):
    pack = shipped[pack]
    assert len(pack.factors) == 11
    for factor in pack.factors:
        given = {**PEAT, "impact": 3, "fos.score": 1, **walkover(pack, 1), f"{factor}.score": 4}
        assert (result(pack, "risk", given), result(pack, "rating", given)) == (12, rating)


@pytest.mark.parametrize("pack", [AGEC, FT])
def test_a_register_with_no_peat_is_summarised_as_such(shipped, pack):
    assert result(shipped[pack], "rating", {"peat_depth_m": 0}) == "No peat"


@pytest.mark.parametrize("pack", shipped_ids())
def test_control_is_required_exactly_where_the_rating_or_the_stability_is_not_acceptable(shipped, pack):
    for item in shipped[pack]["rating"].scale.classes:
        needed = item.name in ("Substantial", "Unacceptable", "Medium", "High")
        for stability in shipped[pack]["stability"].scale.classes:
            given = {"rating": item.value, "stability": stability.value}
            short = stability.name in ("Marginal", "Unstable")
            assert result(shipped[pack], "control_required", given) is (needed or short)
        assert item.acceptable is not needed


@pytest.mark.parametrize(
    ("scores", "impacts", "risk"),
    [
        ((1, 1, 1, 1, 1, 1, 1, 1), (2, 1), 2),
        ((2, 1, 1, 1, 1, 1, 1, 1), (1, 1), 2),
        ((3, 3, 1, 1, 1, 2, 1, 1), (2, 1), 16),
        ((3, 3, 1, 1, 1, 2, 1, 1), (2, 3), 24),
        ((5, 5, 5, 5, 5, 5, 5, 5), (4, 5), 200),
    ],
)
def test_natural_power_sums_the_scores_above_one_and_takes_the_higher_impact(shipped, scores, impacts, risk):
    given = {f"{factor}.score": score for factor, score in zip(shipped[NP].factors, scores, strict=True)}
    given |= dict(zip(("environmental_impact", "development_impact"), impacts, strict=True))
    assert result(shipped[NP], "risk", given) == risk


@pytest.mark.parametrize(
    ("pack", "factor", "classes"),
    [
        (EPG, "substrate", {3: "cohesive_or_iron_pan", 2: "unknown", 1: "granular_or_bedrock"}),
        (
            EPG,
            "geomorphology",
            {
                3: "incipient_instability planar_with_pipes flush",
                2: "planar_with_pools planar",
                1: "between_outcrops slightly_eroded",
                0: "heavily_eroded",
            },
        ),
        (EPG, "drainage", {3: "along_contour", 2: "oblique", 1: "downslope", 0: "none"}),
        (EPG, "curvature", {3: "rectilinear", 2: "convex", 1: "concave"}),
        (
            EPG,
            "forestry",
            {3: "deforested_oblique", 2: "deforested_aligned afforested_oblique", 1: "afforested_aligned", 0: "none"},
        ),
        (
            EPG,
            "land_use",
            {3: "machine_cutting", 2: "quarrying deep_burning", 1: "hand_cutting shallow_burning", 0: "grazing"},
        ),
        (NP, "cracking", {1: "none", 2: "few", 3: "frequent", 4: "many", 5: "continuous"}),
    ],
)
def test_each_observed_class_has_its_published_score(shipped, pack, factor, classes):
    found = {item.name: item.value for item in shipped[pack][f"{factor}.score"].scale.classes}
    assert found == {name: score for score, names in classes.items() for name in names.split()}


def test_east_point_geo_sums_eight_scores_and_starts_a_slide_at_likelihood_three(shipped):
    pack = shipped[EPG]
    assert result(pack, "susceptibility", {f"{factor}.score": 3 for factor in pack.factors}) == 24
    assert [result(pack, "runout.source", {"likelihood": value}) for value in (2, 3)] == [False, True]
    zones = [(zone["to_m"], zone["reached_percent"]) for zone in pack.setting("runout", "zones")]
    assert zones == [(50, 100), (100, 87), (250, 56), (500, 44)]
    assert (pack.setting("runout", "stall_thickness_m"), pack.setting("cells", "size_m")) == (0.2, 25)
    for likelihood, consequence in product(range(1, 6), repeat=2):
        assert result(pack, "risk", {"likelihood": likelihood, "consequence": consequence}) == likelihood * consequence


def test_east_point_geo_counts_the_loaded_case_until_a_floating_track_is_ruled_out(shipped):
    given = {"fos_drained": 2.0, "fos_undrained_loaded": 0.9}
    assert result(shipped[EPG], "fos_min", given) == 0.9
    assert result(shipped[EPG], "fos_min", given | {"floating_track": 0}) == 2.0


@pytest.mark.parametrize(
    ("pack", "statistic", "defaults"),
    [
        (AGEC, "max", (10, 10, 4, 25, 1, 10)),
        (FT, "max", (10, 10, 4, 25, 1, 10)),
        (NP, "mean", (10, None, None, None, None, 20)),
        (EPG, "mean", (10.5, 10, 2, 20, 1, 23)),
    ],
)
def test_design_values_are_as_published_and_strength_has_no_default(shipped, pack, statistic, defaults):
    names = ["unit_weight_kn_m3", "water_unit_weight_kn_m3", "effective_cohesion_kpa", "friction_angle_deg"]
    found = {item.name: item.default for item in shipped[pack].having("parameter")}
    assert tuple(found.get(name) for name in (*names, "water_table_ratio", "surcharge_kpa")) == defaults
    assert found["undrained_strength_kpa"] is None
    assert shipped[pack]["peat_depth_m"].statistic == statistic
