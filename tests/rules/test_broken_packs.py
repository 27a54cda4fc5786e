"""One file for each kind of mistake, with what `rules check` says of it."""

import re
from pathlib import Path
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from peatrisk.base.errors import InputError
from peatrisk.base.yamlfile import Node, dump_yaml, parse_yaml
from peatrisk.rules.differences import differences
from peatrisk.rules.examples import run_examples
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.load import load_rules

BROKEN = Path(__file__).parent / "broken"

# The line, and how the message starts.
REFUSED = {
    "arithmetic-on-classes": "7: steps.y.formula mixes classes with numbers",
    "band-typed-as-text": "12: steps.y.table[1].when.x is 0-3, but should be a number, or a span like {above: 1,",
    "class-called-not-assessed": "13: scales.grade[1] is called Not assessed, which peatrisk keeps",
    "class-repeated": "14: scales.grade[2] repeats the class very low.",
    "class-without-scale": "12: steps.y.table[1].value is Low, but the step has no scale.",
    "classes-worse-when-lower": "7: steps.stability has `worse: lower`, but its scale runs from least to most adverse.",
    "code-in-a-formula": "10: steps.y.formula holds something that formulas do not allow.",
    "colour-by-name": "13: scales.grade[1].colour is green, but a colour is six hex digits",
    "control-without-condition": "7: controls.fence needs a condition that is true or false",
    "cycle": "8: steps.a depends on itself: a → b → a.",
    "decimal-comma-in-braces": "7: has a stray 5. Inside braces, write a decimal point",
    "default-out-of-range": "7: parameters.surcharge_kpa.default is -5, but surcharge_kpa must be from 0, up to 1000",
    "default-with-unit": "7: parameters.surcharge_kpa.default is 20 kPa, but should be a number (in kPa).",
    "default-without-its-key": (
        "7: parameters.surcharge_kpa is 20, but should say what that is: write `surcharge_kpa: {default: 20}`."
    ),
    "ends-swapped": "12: steps.y.table[1].when.x holds no value, since its lower end is not below its upper.",
    "example-expects-nothing": "12: examples[1] expects nothing, so it cannot fail.",
    "example-with-unknown-name": "7: examples[1].given.slope is not declared by the pack. Did you mean slope_deg?",
    "extends-itself": "5: extends names extends-itself.yaml, which leads back to this pack.",
    "extends-outside": "5: extends names ../../../rules/ft-5-level.yaml, which is outside the folders",
    "factors-without-aggregate": "8: steps.risk.formula uses factors.risk, which needs factors and a max()",
    "formula-and-table": "8: steps.y has both a formula and a table.",
    "gap": "8: steps.y has a gap: no row matches x above 3, below 4.",
    "gap-at-an-edge": "8: steps.y has a gap: no row matches x = 3.",
    "gap-in-a-matrix": (
        "7: steps.impact has a gap: no row matches watercourse_distance_m from 0, up to 50 with sensitive_area = true."
    ),
    "input-called-x": "7: inputs.x is a name that a site's tables use for a position or a label.",
    "key-repeated": "11: formula is given twice, here and on line 10.",
    "later-format": "1: format is 2, but this release reads format 1 only",
    "misspelt-override": (
        "7: parameters.surcharge is not among the parameters that this pack inherits. Did you mean surcharge_kpa?"
    ),
    "name-used-twice": "8: steps.x is already declared at name-used-twice.yaml:6.",
    "no-calculation": "8: steps.y needs a formula or a table.",
    "no-extends": "1: changes surcharge_kpa, but names no pack to start from. Add a line such as `extends: ",
    "no-source": "8: steps.y has a table but no source.",
    "no-steps": "1: lacks steps.",
    "no-title": "8: steps.y lacks title.",
    "number-as-a-condition": "10: steps.y.formula uses x as a condition, but it is not true or false.",
    "overlap": "13: steps.y.table[2] overlaps the row on line 12: both match x = 3.",
    "reserved-name": "8: steps.residual_y is a name that peatrisk keeps for its own use.",
    "row-without-value": "12: steps.y.table[1] lacks value.",
    "runout-zones-out-of-order": "9: runout.zones[2] ends no further out than the zone before it.",
    "scale-partly-scored": "14: scales.grade[2] has no score, but other classes of its scale do.",
    "scale-worst-first": "14: scales.grade[2] is acceptable, but follows High, which is not.",
    "span-of-classes": "11: steps.y.table[1].when.stability is a span of numbers, but stability is not a number.",
    "step-among-parameters": (
        "7: parameters.acceptable_fos is one of the steps, not the parameters. "
        "Under `steps`, write `acceptable_fos: {formula: 1.5}`."
    ),
    "sweep-out-of-range": "7: report.sweep.values[2] is 50, but water_table_ratio must be from 0, up to 1.",
    "tab-indent": "6: is not valid YAML",
    "two-lower-ends": "12: steps.y.table[1].when.x has both from and above.",
    "unknown-base": "5: extends names ft-5-levels, which is no shipped pack. Did you mean ft-5-level?",
    "unknown-based-on": "11: based_on is ft-5-levels, which is no shipped pack. Did you mean ft-5-level?",
    "unknown-class-in-a-formula": (
        '8: steps.control_required.formula uses "Meduim", which is not a class here. Did you mean Medium?'
    ),
    "unknown-class-in-a-table": "13: steps.y.table[1].value is Lwo, which is not a class of grade. Did you mean Low?",
    "unknown-column": "9: steps.impact.table[1].when.watercourse_distance uses watercourse_distance, which the pack",
    "unknown-function": "10: steps.y.formula calls sqr, which is not a function here. Did you mean sqrt?",
    "unknown-key": "11: steps.y.unti is not a known key. Did you mean unit?",
    "unknown-name": "8: steps.risk.formula uses impcat, which the pack does not declare. Did you mean impact?",
    "unknown-probe-step": "6: probes[1] is fos_minimum, which the pack does not declare. Did you mean fos_min?",
    "unknown-scale": "8: steps.impact.scale is probabilty, but no scale has that name. Did you mean probability?",
    "unpaired-bracket": "10: steps.y.formula cannot be read: its brackets do not pair up.",
    "unusable-name": "8: steps.Risk score is not a usable name. Use letters, digits and _, such as risk_score.",
    "verdict-unsaid": "10: scales.grade does not say whether a result of Low is acceptable.",
    "wrong-number-of-values": "10: steps.y.formula gives if 2 values, but it takes 3.",
}
DOUBTED = {
    "failing-example": '12: examples[1].expect.y is 6.1, but the pack gives 6 for "Twice three".',
    "limit-changed-in-one-place": "7: steps.acceptable_fos is 1.5, but the stability table puts the limit at 1.3",
    "misnamed-step": "7: steps.impact_rating is read by no other rule, so it changes nothing. To replace impact, give",
    "unreachable-row": "13: steps.y.table[2] can never match",
    "unused-parameter": "7: parameters.crane_kpa is used by no formula or table, so it changes nothing.",
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_mistake_is_refused_once_with_its_line_and_cause(cli, name):
    run = cli("rules", "check", BROKEN / f"{name}.yaml")
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith(f"{name}.yaml:{REFUSED[name]}")
    assert len(run.err.splitlines()) == 1


@pytest.mark.parametrize("name", DOUBTED)
def test_a_pack_that_can_run_but_is_in_doubt_fails_the_check(cli, name):
    run = cli("rules", "check", BROKEN / f"{name}.yaml")
    assert run.status == 1
    assert run.out.startswith(f"{name}.yaml:{DOUBTED[name]}")


def test_a_variant_that_outgrows_an_inherited_table_is_shown_that_table(cli):
    run = cli("rules", "check", BROKEN / "gap-opened-by-a-variant.yaml")
    assert run.status == 2
    assert re.match(r"gap-opened-by-a-variant.yaml:7: steps.impact does not fit a rule that this pack", run.err)
    assert re.search(r"rules/ft-5-level.yaml:\d+: factors.steps.rating has a gap: .* risk from 26, up to 30", run.err)


@pytest.mark.parametrize("name", [*shipped_ids(), BROKEN / "misnamed-step.yaml"])
def test_a_pack_merged_into_one_file_gets_the_same_remarks(tmp_path, name):
    pack = load_rules(name)
    (tmp_path / "merged.yaml").write_text(dump_yaml(pack.document), encoding="utf-8")
    assert [each.text for each in load_rules(tmp_path / "merged.yaml").remarks] == [each.text for each in pack.remarks]


def test_every_broken_file_is_tested():
    assert {path.stem for path in BROKEN.iterdir()} == {*REFUSED, *DOUBTED, "gap-opened-by-a-variant"}


def test_all_mistakes_are_reported_at_once_in_the_order_of_their_lines(pack_of):
    with pytest.raises(InputError) as caught:
        pack_of("""
            inputs:
              x: {title: X}
            steps:
              a: {title: A, formula: x + q}
              b: {title: B, formula: b}
              c: {title: C, formula: x, unti: m}
              d: {title: D, source: A book, table: [{when: {x: {from: 1}}, value: 1}]}
              follows: {title: Not to blame, formula: a + b + d}
            """)
    assert [problem.origin.line for problem in caught.value.problems] == [8, 9, 10, 11]


JUNK = ["", "0", "-1", "1e308", "2.5", "true", "x", "High", "risk", "score", "1/0", '"Low"', "[]", "{}", "[[1]]"]
JUNK += ["[x, 2]", "{from: 1}", "{title: T}", "{a: {b: c}}", "max(factors.risk)", "rating", "fos.score", "unbounded"]


def nodes_of(node):
    yield node
    for child in node.value if isinstance(node.value, list) else node.children.values():
        yield from nodes_of(child)


def copy_of(node):
    if isinstance(node.value, list):
        return Node([copy_of(item) for item in node.value], node.origin)
    return Node({key: copy_of(child) for key, child in node.children.items()} or node.value, node.origin)


@settings(derandomize=True, max_examples=100, deadline=None, suppress_health_check=list(HealthCheck), database=None)
@given(st.sampled_from(shipped_ids()), st.integers())
def test_a_damaged_pack_gives_a_result_or_a_clear_error(shipped, tmp_path, name, seed):
    root, random = copy_of(shipped[name].document), Random(seed)
    for node in random.sample(list(nodes_of(root))[1:], random.randint(1, 3)):
        node.value = parse_yaml(f"key: {random.choice(JUNK)}", "junk", None)["key"].value
    lines = dump_yaml(root).splitlines(keepends=True)
    if random.random() < 0.3:
        del lines[random.randrange(len(lines))]
    (tmp_path / "damaged.yaml").write_text("".join(lines), encoding="utf-8")
    try:
        pack = load_rules(tmp_path / "damaged.yaml")
        run_examples(pack)
    except InputError as error:
        assert error.problems and all(problem.origin.line for problem in error.problems)
    else:
        assert all(change.old != change.new for change in differences(shipped[name], pack))
