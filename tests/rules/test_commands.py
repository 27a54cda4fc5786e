import re

import pytest

from peatrisk.base.resources import SITES
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.load import load_rules

FT = "extends: ft-5-level\n"


def words(text):
    return " ".join(text.split())


def test_list_names_the_methodologies_and_not_their_shared_parts(cli):
    run = cli("rules", "list")
    ids = [line.split()[0] for line in run.out.splitlines()[2:]]
    assert (run.status, ids) == (0, ["agec-4-level", "east-point-geo", "ft-5-level", "natural-power"])


@pytest.mark.parametrize("name", shipped_ids())
def test_show_prints_every_rule_with_its_source_and_reading(cli, shipped, name):
    run = cli("rules", "show", name)
    assert (run.status, run.err) == (0, "")
    for item in shipped[name].quantities.values():
        if not item.before and item.role != "condition":
            for text in (item.title, item.source, item.reading, item.formula_text):
                assert words(text) in words(run.out)


def test_show_prints_tables_row_by_row_and_says_how_a_variant_departs(cli, pack_file):
    run = cli("rules", "show", pack_file(FT + "parameters: {surcharge_kpa: {default: 20, title: '[red]<b>{{ q }}'}}"))
    assert "up to 50 true 5 Extremely high" in words(run.out)
    assert "[red]<b>{{ q }}" in run.out
    assert "Surcharge, default: 10 kPa → 20 kPa" in run.out


@pytest.mark.parametrize("base", [*shipped_ids(), "infinite-slope"])
def test_a_new_variant_changes_nothing_as_written_or_uncommented(cli, tmp_path, base):
    path = tmp_path / "Client A.yaml"
    assert cli("rules", "new", path, "--extends", base).status == 0
    assert load_rules(path).id == "client-a"
    assert cli("rules", "diff", base, path).status == 0
    path.write_text(re.sub(r"\n# ", "\n", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert re.findall(r"^(\w+):$", path.read_text("utf-8"), re.M) == ["parameters", "steps", "scales", "examples"]
    assert cli("rules", "diff", base, path).status == 0
    run = cli("rules", "check", path)
    assert (run.status, run.out.splitlines()[-1]) == (0, "1 example passed.")


def test_a_new_variant_never_takes_the_id_of_a_shipped_pack(cli, tmp_path):
    assert cli("rules", "new", tmp_path / "natural-power.yaml").status == 0
    assert load_rules(tmp_path / "natural-power.yaml").id == "natural-power-variant"


def test_a_new_variant_can_extend_a_file_beside_it_only(cli, pack_file, tmp_path):
    base = pack_file(FT, "firm/house.yaml")
    assert cli("rules", "new", tmp_path / "job.yaml", "--extends", base).status == 0
    assert "impact" in load_rules(tmp_path / "job.yaml")
    run = cli("rules", "new", tmp_path / "elsewhere" / "job.yaml", "--extends", base)
    assert run.status == 2 and "not in the new file's folder" in run.err


@pytest.mark.parametrize(
    ("name", "base", "cause"),
    [
        ("mine.yaml", "ft-5-level", "already exists"),
        ("a", "ft-5-level", "End it in .yaml"),
        ("b.yaml", "ft", "no shipped"),
    ],
)
def test_new_writes_nothing_when_it_refuses(cli, tmp_path, name, base, cause):
    (tmp_path / "mine.yaml").write_text("precious")
    run = cli("rules", "new", tmp_path / name, "--extends", base)
    assert run.status == 2 and cause in run.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_check_does_not_claim_that_examples_passed_where_there_are_none(cli, pack_file):
    run = cli("rules", "check", pack_file(FT))
    assert run.status == 0 and "It has no examples" in run.out and "passed" not in run.out


def test_a_pack_that_is_not_there_is_blamed_on_its_argument(cli, tmp_path):
    run = cli("rules", "diff", "ft-5-level", tmp_path / "absent.yaml")
    assert run.status == 2 and run.err.startswith("NEW: names absent.yaml, but there is no such file.")


@pytest.mark.parametrize(("body", "status"), [("", 0), ("description: Ours", 0), ("cells: {size_m: 5}", 1)])
def test_diff_fails_only_for_a_change_of_meaning(cli, pack_file, body, status):
    assert cli("rules", "diff", "ft-5-level", pack_file(FT + body)).status == status


def test_diff_lists_the_classes_that_would_change_at_a_site(cli, pack_file, tmp_path):
    # At 15° sin β cos β is 1/4, so with 1 m of peat F = 4 cu / (10 + q): 1.4 under 10 kPa, and 0.93 under 20.
    (tmp_path / "probes.csv").write_text("id,peat_depth_m,slope_deg\nP1,1,15\nP2,1,2\n")
    (tmp_path / "site.yaml").write_text(
        "format: 1\nname: Hill\nrules: infinite-slope\nparameters: {undrained_strength_kpa: 7}\nprobes: probes.csv\n"
        "locations: [{id: T1, peat_depth_m: 1, slope_deg: 2}, {id: T2, peat_depth_m: 1, slope_deg: 15}]\n"
    )
    old, new = (
        pack_file(f"extends: infinite-slope\nparameters: {{surcharge_kpa: {{default: {load}}}}}", f"{load}.yaml")
        for load in (10, 20)
    )
    run = cli("rules", "diff", old, new, "--site", tmp_path)
    assert run.status == 1
    assert [words(line) for line in run.out.splitlines() if "Unstable" in line] == [
        "Stability Acceptable Unstable 1 T2",
        "Stability Acceptable Unstable 1 P1",
    ]


def test_diff_says_when_no_class_would_change(cli, pack_file):
    run = cli("rules", "diff", "ft-5-level", pack_file(FT + "cells: {size_m: 5}"), "--site", SITES / "white-hill")
    assert re.search(r"At the 15 locations of .*, no class would change", run.out)
