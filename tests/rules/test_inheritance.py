import pytest

from peatrisk.base import limits
from peatrisk.base.errors import InputError
from peatrisk.rules.examples import run_examples
from peatrisk.rules.load import load_rules

FT = "extends: ft-5-level\n"


def test_a_variant_changes_only_what_it_states(pack_of, shipped):
    pack = pack_of(FT + "parameters: {surcharge_kpa: {default: 20}}")
    assert (pack.id, pack["surcharge_kpa"].default, pack["surcharge_kpa"].unit) == ("mine", 20, "kPa")
    assert list(pack.quantities) == list(shipped["ft-5-level"].quantities)
    assert pack.setting("based_on") == "ft-5-level"
    assert run_examples(pack) == (0, [])


def test_a_changed_rule_no_longer_passes_for_the_published_one(pack_of):
    pack = pack_of(FT + "steps: {impact: {formula: 3}}\nparameters: {surcharge_kpa: {default: 10}}")
    assert pack["impact"].source == "Changed by mine from: White Hill 2022, Appendix D, Table C"
    assert (pack["impact"].rows, pack["impact"].reading) == ((), "")
    assert pack["surcharge_kpa"].source == "Meenbog 2017 and White Hill 2022"


def test_a_name_with_no_value_removes_that_entry(pack_of):
    pack = pack_of(FT + "factors:\n  rows:\n    bog_pools:\nparameters:\n  surcharge_kpa:\n    default:\n")
    assert len(pack.factors) == 10 and "bog_pools" not in pack.factors
    assert pack["surcharge_kpa"].default is None


@pytest.mark.parametrize("heading", ["controls:", "parameters:", "steps:", "buffers:", "factors:\n  rows:", "probes:"])
def test_a_heading_whose_lines_are_commented_out_removes_nothing(pack_of, heading):
    assert pack_of(f"{FT}{heading}\n#    x: 1").sha256 == pack_of(FT).sha256


def test_a_range_is_replaced_whole(pack_of):
    assert str(pack_of(FT + "inputs: {slope_deg: {range: {from: 0, up_to: 45}}}")["slope_deg"].domain.span) == (
        "from 0, up to 45"
    )


def test_files_are_found_beside_the_file_that_names_them_and_later_ones_win(pack_file):
    pack_file(FT + "parameters: {surcharge_kpa: {default: 15}, friction_angle_deg: {default: 20}}", "firm/base.yaml")
    pack_file("extends: base.yaml", "firm/house.yaml")
    pack_file("parameters: {surcharge_kpa: {default: 30}}", "crane.yaml")
    pack = load_rules(pack_file("extends: [firm\\house.yaml, crane.yaml]"))
    assert (pack["surcharge_kpa"].default, pack["friction_angle_deg"].default) == (30, 20)
    assert pack.setting("based_on") == "ft-5-level"


def test_another_folder_is_read_only_when_allowed(pack_file):
    base, variant = pack_file(FT, "firm/base.yaml"), pack_file("extends: ../firm/base.yaml", "job/mine.yaml")
    with pytest.raises(InputError, match="outside the folders"):
        load_rules(variant)
    assert "impact" in load_rules(variant, allow=[base.parent])


def test_too_long_a_chain_is_refused(pack_file):
    path = pack_file(FT, "0.yaml")
    for link in range(1, limits.EXTENDS_DEPTH + 2):
        path = pack_file(f"extends: {link - 1}.yaml", f"{link}.yaml")
    with pytest.raises(InputError, match="limit of 10 packs"):
        load_rules(path)


def test_the_hash_follows_values_and_not_layout(pack_of):
    stated = pack_of(FT + "parameters: {surcharge_kpa: {default: 20}}").sha256
    assert pack_of(FT + "# A note\nparameters:\n  surcharge_kpa:\n    default: 20.0").sha256 == stated
    assert pack_of(FT + "parameters: {surcharge_kpa: {default: 21}}").sha256 != stated
