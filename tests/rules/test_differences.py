import pytest

from peatrisk.base.yamlfile import dump_yaml
from peatrisk.rules.describe import RuleTable, rule_table, shown_quantities
from peatrisk.rules.differences import Change, departures, differences
from peatrisk.rules.load import load_rules

FT, EPG = "ft-5-level", "east-point-geo"
IMPACT = """
steps:
  impact:
    table:
      - {when: {sensitive_area: yes, watercourse_distance_m: {up_to: 50.0}}, value: 5, label: Extremely high}
      - {when: {sensitive_area: no, watercourse_distance_m: {from: 0, up_to: 50}}, value: 4, label: High}
      - {when: {watercourse_distance_m: {above: 50, below: 75}}, value: 3, label: Medium}
      - {when: {watercourse_distance_m: {from: 75, up_to: 100}}, value: 3, label: Medium}
      - {when: {watercourse_distance_m: {above: 100, up_to: 150}}, value: 2, label: Low}
      - {when: {watercourse_distance_m: {above: 150}}, value: 1, label: Negligible}
"""


@pytest.fixture
def changes(pack_of, shipped):
    """The changes of meaning that a variant makes, each as (subject, old, new)."""

    def found(body, base=FT):
        every = differences(shipped[base], pack_of(f"extends: {base}\n{body}"))
        return [(change.subject, change.old, change.new) for change in every if not change.wording_only]

    return found


@pytest.mark.parametrize(
    "body",
    [
        IMPACT,
        "parameters: {surcharge_kpa: {default: 1e1}}",
        "factors: {steps: {risk: {formula: (impact)×score}}}",
        'steps: {control_required: {formula: \'"medium" <= rating or stability >= "Marginal"\'}}',
        "steps: {fos_min: {formula: 'MIN(min(fos_drained_loaded, fos_drained), fos_undrained_loaded, fos_undrained)'}}",
        "steps: {required_strength_kpa: {formula: 'product(critical_strength_kpa, acceptable_fos)'}}",
        "cells: {factors: [fos], size_m: 10.0}",
    ],
)
def test_another_way_of_saying_the_same_is_no_change(changes, body):
    assert changes(body) == []


@pytest.mark.parametrize(
    ("body", "change"),
    [
        ("parameters: {surcharge_kpa: {default: 20}}", ("Surcharge, default", "10 kPa", "20 kPa")),
        (
            "parameters: {undrained_strength_kpa: {default: 50}}",
            ("Undrained shear strength, default", "none", "50 kPa"),
        ),
        (
            "inputs: {peat_depth_m: {range: {from: 0, up_to: 9}}}",
            ("Peat depth, valid values", "from 0, up to 20 m", "from 0, up to 9 m"),
        ),
        ("inputs: {peat_depth_m: {statistic: min}}", ("Peat depth, figure used of several", "max", "min")),
        ("inputs: {slope_deg: {optional: false}}", ("Slope, may be missing", "yes", "no")),
        ("steps: {impact: {worse: lower}}", ("Impact, more adverse when", "higher", "lower")),
        ("steps: {risk: {formula: min(factors.risk)}}", ("Risk", "max(factors.risk)", "min(factors.risk)")),
        (
            "steps: {fos_undrained: {formula: shear_stress_kpa / undrained_strength_kpa}}",
            (
                "Undrained factor of safety",
                "undrained_strength_kpa / shear_stress_kpa",
                "shear_stress_kpa / undrained_strength_kpa",
            ),
        ),
        (
            "steps: {control_required: {formula: rating > 'Medium'}}",
            ("Control required", 'rating >= "Medium" or stability >= "Marginal"', "rating > 'Medium'"),
        ),
        (
            "factors: {steps: {risk: {formula: score}}}",
            ("Risk of each factor", "score * impact", "score"),
        ),
        ("factors: {rows: {other: }}", ("Other (probability)", "given by the site", "removed")),
        (
            "factors: {rows: {pipes: {title: Pipes, scale: probability}}}",
            ("Pipes (probability)", "none", "given by the site"),
        ),
        (
            "controls: {deep_peat: {when: peat_depth_m > 3}}",
            ("Control measure deep_peat", "peat_depth_m > 2", "peat_depth_m > 3"),
        ),
        (
            "buffers: {watercourse: {action: None}}",
            ("Buffer zone watercourse, action", "No storage of peat or spoil", "None"),
        ),
        ("cells: {size_m: 50}", ("Cell size (m)", "10", "50")),
        (
            IMPACT.replace("150", "120"),
            ("Impact, where distance to a watercourse (m) is above 120, up to 150", "2", "1"),
        ),
        (
            IMPACT.replace("up_to: 150", "below: 150").replace("above: 150", "from: 150"),
            ("Impact, where distance to a watercourse (m) is 150", "2", "1"),
        ),
    ],
)
def test_one_change_of_meaning_is_reported_once(changes, body, change):
    assert changes(body) == [change]


def test_runout_and_probe_settings_are_compared(changes):
    assert changes("runout: {stall_thickness_m: 0.5, source_when: likelihood >= 4}", EPG) == [
        ("Source zone", "likelihood >= 3", "likelihood >= 4"),
        ("Thickness at which debris stalls (m)", "0.2", "0.5"),
    ]
    assert [(subject, new) for subject, _, new in changes("probes: [stability]")] == [
        ("Steps that probes get", "stability")
    ]


def test_new_wording_is_marked_as_such(pack_of, shipped):
    pack = pack_of(f"extends: {FT}\nsteps: {{impact: {{title: Severity}}}}")
    assert differences(shipped[FT], pack) == [Change("Impact, title", "Impact", "Severity", wording_only=True)]


def test_a_class_added_to_a_scale_does_not_disturb_the_tables_that_use_it(changes):
    names = ["No peat", "Rock", "Acceptable", "Marginal", "Unstable"]
    classes = ", ".join(f"{{name: {name}, acceptable: {place < 3}}}" for place, name in enumerate(names))
    assert {subject.partition(",")[0] for subject, *_ in changes(f"scales: {{stability: [{classes}]}}")} == {
        "Scale stability"
    }


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        (
            "'#ee8a2d', acceptable: false",
            "'#ee8a2d', acceptable: true",
            ("Scale rating, class Medium, acceptable", "no", "yes"),
        ),
        (
            "action: Routine controls",
            "action: Nothing",
            ("Scale rating, class Low, action", "Routine controls", "Nothing"),
        ),
        (
            "{score: 3, name: Probable}",
            "{score: 2, name: Probable}",
            ("Scale probability, class Probable, score", "3", "2"),
        ),
    ],
)
def test_an_edited_copy_that_keeps_the_published_id_is_found_out(shipped, tmp_path, old, new, change):
    (tmp_path / "copy.yaml").write_text(dump_yaml(shipped[FT].document).replace(old, new), encoding="utf-8")
    published, found = departures(load_rules(tmp_path / "copy.yaml"))
    assert (published.id, found) == (FT, [Change(*change)])


def test_a_variant_departs_from_its_base_and_an_unrelated_pack_from_nothing(pack_of):
    published, found = departures(pack_of(f"extends: {FT}\ncells: {{size_m: 5}}"))
    assert (published.id, found) == (FT, [Change("Cell size (m)", "10", "5")])
    assert departures(pack_of("extends: infinite-slope")) is None


def test_a_table_is_described_with_units_and_labels(shipped):
    assert rule_table(shipped[FT], shipped[FT]["impact"]) == RuleTable(
        ["Distance to a watercourse (m)", "In a sensitive area", "Impact", "Label"],
        [
            ["above 150", "any", "1", "Negligible"],
            ["above 100, up to 150", "any", "2", "Low"],
            ["above 50, up to 100", "any", "3", "Medium"],
            ["up to 50", "false", "4", "High"],
            ["up to 50", "true", "5", "Extremely high"],
        ],
    )


def test_a_step_of_every_factor_is_shown_once_after_the_scores(shipped):
    shown = [item.own_name for item in shown_quantities(shipped["natural-power"]) if item.factor]
    assert shown == ["score", "score", "score", "counted"]
