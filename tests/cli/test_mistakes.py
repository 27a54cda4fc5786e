"""A newcomer's slips, and whether the message leads to the fix."""

import os
import subprocess
import sys

import pytest

import peatrisk
from assessment.building import EAST, NORTH, QUIET, SITES, Table, at, hillside, quiet, typed, write_site
from peatrisk.cli import app, main

ROWS = Table("id,peat_depth_m,slope_deg,watercourse_distance_m\nT1,1,3,200\nT2,1,3,200")
OVERRIDE = {"overrides": {"impact": {"value": 2, "reason": "Seen"}}}
PACK = "format: 1\nid: mine\nversion: 1.0.0\ntitle: Mine\n"


@pytest.fixture
def problems(cli, tmp_path):
    def problems(extra="", **keys):
        site = write_site(tmp_path, **keys) / "site.yaml"
        site.write_text(site.read_text() + extra)
        done = cli("validate", site)
        assert done.status == 2
        return [line for line in done.err.splitlines() if not line.endswith(" problems.")]

    return problems


def test_one_swapped_position_is_named_and_hides_no_other_problem(problems):
    rows = f"T1,{NORTH + 50},{EAST + 50},,1\nT2,{EAST},{NORTH},steep,1\nT3,{EAST + 9},{NORTH},,7"
    found = problems(**hillside(locations=Table(f"id,easting,northing,slope_deg,vegetation\n{rows}")))
    assert [line.split()[1] for line in found] == [
        "locations[T1]",
        "locations[T2].slope_deg",
        "locations[T3].vegetation",
    ]
    assert found[0].startswith("locations.csv:2:") and found[0].endswith("look swapped.")


def test_a_position_too_far_for_one_grid_is_named(problems):
    (found,) = problems(**hillside(boundary=None, locations=[at(50, 50), at(-150_000, -200_000, "T2")]))
    assert "locations[T2] lies 250 km from the rest" in found


def test_a_refused_cell_size_hides_no_other_problem(problems):
    assert len(problems(**hillside(cell_size_m=0.001, locations=[at(50, 50, factors={"vegetation": 7})]))) == 2


@pytest.mark.parametrize("command", ["assess", "audit", "diff", "compare"])
def test_a_pdf_given_as_a_site_points_to_verify(cli, tmp_path, command):
    (pdf := tmp_path / "report.pdf").write_bytes(b"%PDF-1.7\0\xff")
    done = cli(command, *[pdf] * (1 + (command == "diff")))
    assert done.status == 2
    assert "`peatrisk verify`" in done.err


def test_a_table_given_as_a_site_is_called_a_data_file(cli):
    assert "is a data file, not a site" in cli("assess", SITES / "carnbuck" / "locations.csv").err


@pytest.mark.parametrize("name", ["geology.docx", "Geology rev B.PDF", "text/geology.odt"])
def test_a_section_that_names_a_file_which_is_not_markdown_is_refused(problems, name):
    (found,) = problems(locations=[typed()], sections={"geology": name, "walkover": "See walkover.pdf"})
    assert f"sections.geology names {name}, which is not Markdown" in found


@pytest.mark.parametrize("name", ["T01", "t1", "T-1", "WT1"])
def test_an_override_under_a_mistyped_id_is_offered_the_tables(problems, tmp_path, name):
    (found,) = problems(locations=[ROWS.write(tmp_path, "rows"), {"id": name} | OVERRIDE])
    assert found.endswith("Did you mean T1?")


@pytest.mark.parametrize(
    ("extra", "advice"),
    [
        ("parameters:\nundrained_strength_kpa: 8\n", "Indent it under parameters."),
        ("parameters:\n  undrained_strength_kpa: 8\nwater_table_ratio: 1\n", "indent it under parameters."),
        ("parameters: {undrained_strength_kpa: 8}\nclient: Us\n", "Indent it under project."),
        ("parameters: {undrained_strength_kpa: 8}\nlocation: x.csv\n", "Did you mean locations?"),
    ],
)
def test_a_key_that_has_lost_its_indent_is_shown_its_place(problems, extra, advice):
    (found,) = problems(extra, locations=[typed()], parameters=None)
    assert found.endswith(advice)


@pytest.mark.parametrize(
    "keys",
    [
        {"locations": [typed(["T1"]), typed("T2")]},
        {"locations": [typed(easting=[EAST], northing=NORTH)]},
        {"locations": [typed()], "vanes": [{"depth_m": [1], "undrained_strength_kpa": 9}]},
    ],
)
def test_a_list_in_place_of_one_value_is_reported_once(problems, keys):
    (found,) = problems(**keys)
    assert "is a list" in found


def test_a_column_named_after_a_packs_input_is_not_read_as_something_else(problems, cli, tmp_path):
    (tmp_path / "mine.yaml").write_text(f"{PACK}extends: ft-5-level\ninputs:\n  type: {{title: Peat type}}\n")
    rows = Table("id,peat_depth_m,slope_deg,watercourse_distance_m,type\nT1,1,3,200,4")
    site = {"rules": "mine.yaml", "defaults": quiet(type=1)}
    (found,) = problems(locations=rows, **site)
    assert "was read as kind" in found and "columns: {type: type}" in found
    write_site(tmp_path, locations={"file": "locations.csv", "columns": {"type": "type"}}, **site)
    assert peatrisk.assess(tmp_path).locations["type"].tolist() == [4]


def test_the_library_gives_the_problems_of_the_site_and_the_pack_together(tmp_path):
    write_site(tmp_path, locations=[typed(factors={"vegetation": 7})], sections={"geology": "absent.md"})
    with pytest.raises(peatrisk.InputError) as caught:
        peatrisk.assess(tmp_path)
    assert len(caught.value.problems) == 2


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"defaults": {"factors": QUIET["factors"]}}, "Give sensitive_area for the ground between the locations"),
        ({"terrain": None}, "Give a terrain model."),
    ],
)
def test_validate_names_what_a_map_of_risk_lacks(cli, tmp_path, keys, advice):
    assert advice in cli("validate", write_site(tmp_path, **hillside(**keys))).out


@pytest.mark.parametrize("command", [["assess"], ["compare", "--rules", "ft-5-level", "--rules", "agec-4-level"]])
def test_an_override_that_no_table_shows_is_told_without_a_star(cli, tmp_path, command):
    out = cli(*command, write_site(tmp_path, locations=[typed() | OVERRIDE])).out
    assert "*" not in out
    assert "overrid" in out


def test_init_takes_the_grid_that_the_headers_name(cli, tmp_path):
    (tmp_path / "p.csv").write_text(f"id,ITM Easting,ITM Northing,Depth (m)\nP1,{EAST},{NORTH},1\n")
    done = cli("init", tmp_path / "moor", "--probes", tmp_path / "p.csv")
    assert "\ncrs: EPSG:2157\n" in (tmp_path / "moor" / "site.yaml").read_text(encoding="utf-8")
    assert not done.err


@pytest.mark.parametrize(
    ("arguments", "status"), [(["show", "ft-5-level"], 0), (["diff", "ft-5-level", "agec-4-level"], 1)]
)
def test_a_closed_pipe_leaves_the_exit_status_as_it_would_be(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-c", "from peatrisk.cli import main; main()", "rules", *arguments]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (status, b"")


def test_an_interrupted_run_says_so(monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(app, "say", interrupt)
    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setattr(sys, "argv", ["peatrisk", "--version"])
    with pytest.raises(SystemExit, match="130"):
        main()
    assert capsys.readouterr().err == "Stopped. Nothing was written.\n"
