"""The rule language, on packs that are not shipped."""

import math

import numpy as np
import pytest

from peatrisk.base.errors import InputError
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.load import with_factors
from peatrisk.rules.thresholds import edges_of, rounded
from peatrisk.rules.thresholds import tests_on as spans_tested

REGISTER = """
    inputs:
      exposure: {title: Exposure, type: integer, range: {from: 1, up_to: 3}}
    scales:
      level: [{name: "<5%", score: 1}, {name: ">5%", score: 2}, {name: very wet, score: 3}]
      light: [{name: Green}, {name: Red}]
    factors:
      rows:
        wetness: {title: Wetness, scale: level}
        cracks: {title: Cracks, scale: level}
      steps:
        doubled: {title: Doubled, formula: 2 * score}
    steps:
      light:
        title: Light
        scale: light
        source: A book
        table:
          - {when: {index: {up_to: 20}}, value: Green}
          - {when: {index: {from: 21}}, value: Red}
      index: {title: Index, formula: product(factors.doubled) * exposure}
      stop: {title: Stop, formula: light == "Red", residual: false}
    """
SCORES = {"wetness.score": 3, "cracks.score": 2, "exposure": 1}


def test_steps_run_in_any_order_for_each_factor_before_and_after_controls(pack_of):
    pack = pack_of(REGISTER)
    values = evaluate(pack, SCORES | {"wetness.residual_score": [1, math.nan]})
    assert (values["index"], pack["light"].plain(values["light"]), values["stop"]) == (24, "Red", 1)
    assert values["residual_index"].tolist() == [8, 24]
    assert "residual_stop" not in pack


def test_a_value_given_for_a_step_replaces_it_and_flows_on(pack_of):
    assert evaluate(pack_of(REGISTER), SCORES | {"index": [4, math.nan]})["stop"].tolist() == [0, 1]


def test_rows_broadcast_against_samples(pack_of):
    values = evaluate(pack_of(REGISTER), SCORES | {"exposure": [[1], [2]], "cracks.score": [1, 2, 3]})
    assert values["index"].tolist() == [[12, 24, 36], [24, 48, 72]]


def test_a_pack_can_run_on_some_of_its_factors(pack_of):
    assert evaluate(with_factors(pack_of(REGISTER), ["wetness"]), SCORES)["index"] == 6


def test_a_class_is_found_whatever_its_case_and_spacing_but_never_by_dropping_a_sign(pack_of):
    scale = pack_of(REGISTER).scales["level"]
    assert [scale.named(text).value for text in ("Very_Wet", "> 5%", "< 5 %")] == [3, 2, 1]
    assert scale.named("5%") is None


def test_whole_numbers_leave_no_gap_between_20_and_21_but_fractions_do(pack_of):
    with pytest.raises(InputError, match="no row matches index above 20, below 21"):
        pack_of(REGISTER.replace("type: integer, ", ""))


@pytest.mark.parametrize(("band", "score"), [((0.6, 3.5), 5), ((2, 9), 4), ((3, math.inf), 2), ((0, 0.5), 1)])
def test_a_band_takes_the_most_adverse_row_that_it_touches(shipped, band, score):
    values = evaluate(shipped["natural-power"], {}, ["peat_depth.score"], {"peat_depth_m": band})
    assert values["peat_depth.score"] == score


def test_a_band_does_not_hide_a_worse_row_behind_an_unknown_value(shipped):
    bands = {"watercourse_distance_m": (np.array([0.0, 0.0, 60.0]), np.array([100.0, 100.0, 100.0]))}
    values = evaluate(shipped["ft-5-level"], {"sensitive_area": [1, math.nan, math.nan]}, ["impact"], bands)
    np.testing.assert_equal(values["impact"], [5, math.nan, 3])


@pytest.mark.parametrize(
    "formula",
    ["a + b", "a - b", "a * b", "a / b", "b / a", "a^2", "b^3", "a^b", "2^a", "-a", "abs(b)", "sqrt(a)", "ln(a)",
     "exp(b)", "floor(b / 2)", "sin(40 * b)", "cos(20 * a)", "tan(10 * a)", "max(a, b)", "min(a, b, 1)", "n * n - n",
     "n / 2", "n^n", "if(a > 1, n, b)", "n * (a > 1)"],
)  # fmt: skip
def test_the_values_that_a_table_must_cover_include_all_that_a_formula_gives(pack_of, formula):
    pack = pack_of(f"""
        inputs:
          a: {{title: A, range: {{from: 0, up_to: 4}}}}
          b: {{title: B, range: {{from: -3, up_to: 2}}}}
          n: {{title: N, type: integer, range: {{from: -2, up_to: 3}}}}
        steps:
          y: {{title: Y, formula: "{formula}"}}
        """)
    a, b, n = np.meshgrid(np.linspace(0, 4, 17), np.linspace(-3, 2, 21), np.arange(-2.0, 4))
    found = np.unique(evaluate(pack, {"a": a, "b": b, "n": n})["y"])
    assert [value for value in found[~np.isnan(found)] if not pack["y"].domain.holds(value)] == []


def test_a_table_with_too_many_cases_to_prove_is_refused(pack_of):
    inputs = ", ".join(f"x{n}: {{title: X}}" for n in range(15))
    when = ", ".join(f"x{n}: 1" for n in range(15))
    with pytest.raises(InputError, match="over the limit of 1,000,000 cases"):
        pack_of(f"inputs: {{{inputs}}}\nsteps: {{y: {{title: Y, source: S, table: [{{when: {{{when}}}, value: 1}}]}}}}")


@pytest.mark.parametrize(("value", "text"), [(1.2996, "1.2996"), (1.3004, "1.30"), (0.999, "0.999"), (2.346, "2.35")])
def test_a_printed_figure_stays_on_its_own_side_of_a_threshold(shipped, value, text):
    assert rounded(value, 2, spans_tested(shipped["ft-5-level"], "fos_drained")) == text


def test_thresholds_are_found_in_tables_and_in_comparisons(shipped):
    assert edges_of(shipped["ft-5-level"], "fos_undrained") == [1.0, 1.01, 1.11, 1.2, 1.3]
    assert edges_of(shipped["ft-5-level"], "peat_depth_m") == [0, 2, 3]
