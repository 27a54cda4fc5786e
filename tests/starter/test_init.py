import json
import shutil

import numpy as np
import openpyxl
import pytest
import shapely
import yaml
from jsonschema import Draft202012Validator

from peatrisk.base.resources import SITES
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.site.load import load_site
from peatrisk.starter.start import example_names

CLIENT = "format: 1\nid: client\nversion: 1.0.0\ntitle: Client\nextends: parts/base.yaml\n"
BASE = """\
format: 1
id: base
version: 1.0.0
title: Base
extends: natural-power
parameters:
  rainfall_mm: {title: "Rain\\nname: broken", unit: mm, range: {from: 0}}
inputs:
  cover: {title: "=1+1", scale: cover}
scales:
  cover: [{name: "bare, or burnt"}, {name: "=A1"}]
"""


@pytest.fixture
def site(tmp_path):
    return tmp_path / "new"


@pytest.fixture
def client_pack(tmp_path):
    (tmp_path / "packs" / "parts").mkdir(parents=True)
    (tmp_path / "packs" / "parts" / "base.yaml").write_text(BASE)
    (tmp_path / "packs" / "client.yaml").write_text(CLIENT)
    return tmp_path / "packs" / "client.yaml"


def text_of(site):
    return (site / "site.yaml").read_text(encoding="utf-8")


def edit(site, old, new):
    assert old in text_of(site)
    (site / "site.yaml").write_text(text_of(site).replace(old, new), encoding="utf-8")


def probes_alone(site):
    edit(site, "locations: walkover.xlsx", "")
    return load_site(site).probes


def drop_downs(site):
    book = openpyxl.load_workbook(site / "walkover.xlsx")
    sheet, lists = book["Locations"], {}
    for rule in (rule for rule in sheet.data_validations.dataValidation if rule.type == "list"):
        (cells,) = rule.sqref.ranges
        title, _, span = rule.formula1.partition("!")
        lists[sheet.cell(1, cells.min_col).value] = [row[0].value for row in book[title][span]]
    return lists


def fill(site, row):
    book = openpyxl.load_workbook(site / "walkover.xlsx")
    headers = [cell.value for cell in book["Locations"][1]]
    for header, value in row.items():
        book["Locations"].cell(2, headers.index(header) + 1, value)
    book.save(site / "walkover.xlsx")


def test_without_a_pack_it_says_which_it_chose(cli, site):
    result = cli("init", site)
    assert result.status == 0
    assert f"The pack is {shipped_ids()[0]}" in result.out
    assert "choose another with --rules" in result.out


@pytest.mark.parametrize("pack", shipped_ids())
def test_a_starter_holds_no_strength_and_no_score(cli, site, pack):
    cli("init", site, "--rules", pack)
    assert yaml.safe_load(text_of(site)) == {
        "format": 1,
        "name": "new",
        "rules": pack,
        "parameters": {"undrained_strength_kpa": None},
        "locations": "walkover.xlsx",
    }
    assert openpyxl.load_workbook(site / "walkover.xlsx")["Locations"].max_row == 1


def test_the_workbook_offers_each_scale_for_a_score_and_its_residual(cli, site):
    cli("init", site, "--rules", "ft-5-level")
    lists = drop_downs(site)
    scale = ["Not applicable", "Negligible", "Unlikely", "Probable", "Likely", "Very likely"]
    assert lists.pop("sensitive_area") == ["yes", "no"]
    assert lists["bog_pools"] == lists["bog_pools_residual"] == scale
    assert len(lists) == 20  # ten observed factors, and not the calculated one


def test_the_filled_workbook_is_read_back(cli, site):
    cli("init", site, "--rules", "ft-5-level")
    fill(site, {"id": "007", "peat_depth_m": 1.5, "bog_pools": "Not applicable", "other": 3, "other_note": "Deep"})
    (place,) = load_site(site).locations
    assert (place.id, place.values["peat_depth_m"].number) == ("007", 1.5)
    assert {name: entry.text for name, entry in place.columns.items()} == {
        "bog_pools": "Not applicable",
        "other": "3",
        "other_note": "Deep",
    }


def test_an_editor_is_offered_the_packs_names_and_shown_what_is_empty(cli, site):
    cli("init", site, "--rules", "natural-power")
    named = text_of(site).splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    schema = json.loads((site / named).read_text(encoding="utf-8"))
    factors = schema["$defs"]["location"]["properties"]["factors"]["properties"]
    assert factors["cracking"]["examples"] == ["none", "few", "frequent", "many", "continuous"]
    (error,) = Draft202012Validator(schema).iter_errors(yaml.safe_load(text_of(site)))
    assert list(error.path) == ["parameters", "undrained_strength_kpa"]


def test_a_packs_file_is_copied_with_those_it_extends_and_its_words_stay_words(cli, site, client_pack):
    assert cli("init", site, "--rules", client_pack).status == 0
    shutil.rmtree(client_pack.parent)
    written = yaml.safe_load(text_of(site))
    assert (written["name"], written["rules"]) == ("new", "client.yaml")
    assert written["parameters"] == {"undrained_strength_kpa": None, "rainfall_mm": None}
    assert (site / "parts" / "base.yaml").read_text() == BASE
    assert drop_downs(site)["cover"] == ["bare, or burnt", "=A1"]
    book = openpyxl.load_workbook(site / "walkover.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize("example", example_names())
def test_a_copied_example_loads_as_the_original_does(cli, site, example):
    assert cli("init", site, "--example", example).status == 0
    copy, original = load_site(site), load_site(SITES / example)
    assert (copy.locations, copy.probes, copy.submitted) == (original.locations, original.probes, original.submitted)
    schema = json.loads((site / text_of(site).splitlines()[0].partition("=")[2]).read_text(encoding="utf-8"))
    Draft202012Validator(schema).validate(yaml.safe_load(text_of(site)))


def test_an_example_can_take_another_pack(cli, site, client_pack):
    cli("init", site, "--example", "carnbuck", "--rules", client_pack)
    assert load_site(site).setting("rules") == "client.yaml"
    assert (site / "client.yaml").read_text() == CLIENT


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--example", "menbog"], "Did you mean meenbog?"),
        (["--example", "../sites/meenbog"], "is no worked example"),
        (["--rules", "ft-5"], "is no shipped pack"),
        (["--probes", "absent.csv"], "there is no such file"),
        (["--example", "meenbog", "--probes", "absent.csv"], "cannot go with --example"),
    ],
)
def test_a_bad_option_is_refused_and_nothing_is_written(cli, site, arguments, message):
    result = cli("init", site, *arguments)
    assert (result.status, site.exists()) == (2, False)
    assert message in result.err


@pytest.mark.parametrize("name", ["site.yaml", "site.yml", "walkover.xlsx"])
def test_a_file_that_is_there_is_never_overwritten(cli, site, name):
    site.mkdir()
    (site / name).write_text("mine")
    result = cli("init", site)
    assert result.status == 2
    assert f"{name}: exists already" in result.err
    assert {path.name: path.read_text() for path in site.iterdir()} == {name: "mine"}


def test_a_failure_part_way_leaves_no_half_made_site(cli, site):
    site.mkdir()
    (site / "submitted").write_text("a file, where the example needs a folder")
    assert cli("init", site, "--example", "carnbuck").status == 2
    assert [path.name for path in site.iterdir()] == ["submitted"]


def test_a_probe_file_is_copied_in_and_its_reading_is_told(cli, site, tmp_path):
    file = tmp_path / "survey #2: north.csv"
    file.write_text("Point;X;Y;Peat depth (cm)\nA;362850;570600;45\nTotal;;;45\n")
    result = cli("init", site, "--probes", file)
    assert "Peat depth (cm) is read as peat_depth_m, from cm." in result.out
    assert "Row 3 (Total, 45) is a total or a summary, and was skipped." in result.out
    assert "choose the `crs` line" in result.err
    assert "crs" not in yaml.safe_load(text_of(site))
    assert "EPSG:2157" not in text_of(site)
    edit(site, "# crs: EPSG:27700", "crs: EPSG:27700")
    (probe,) = probes_alone(site)
    assert (probe.id, probe.easting, probe.values["peat_depth_m"].number) == ("A", 362850, 0.45)


def test_grid_references_are_read_though_no_grid_is_chosen_yet(cli, site, tmp_path):
    (tmp_path / "p.csv").write_text("Grid ref,Depth (m)\nNY 62850 70600,1.2\n")
    assert "Grid ref is read as grid_reference." in cli("init", site, "--probes", tmp_path / "p.csv").out
    edit(site, "# crs: EPSG:27700", "crs: EPSG:27700")
    assert probes_alone(site)[0].northing == 570600


def test_a_doubt_is_left_for_the_user_with_the_line_that_would_settle_it(cli, site, tmp_path):
    (tmp_path / "p.csv").write_text("id,depth\nA,45\nB,120\n")
    result = cli("init", site, "--probes", tmp_path / "p.csv")
    assert result.status == 0
    assert "the depths look like centimetres" in result.err
    assert yaml.safe_load(text_of(site))["probes"] == "p.csv"
    edit(site, "\nprobes: p.csv", "")
    edit(site, "# probes: {", "probes: {")
    assert [probe.values["peat_depth_m"].number for probe in probes_alone(site)] == [0.45, 1.2]


def test_a_shapefile_brings_its_parts(cli, site, tmp_path):
    from pyogrio.raw import write

    points = shapely.to_wkb(shapely.points([[661051, 665506]]))
    write(tmp_path / "p.shp", points, [np.array([1.25])], ["depth_m"], geometry_type="Point", crs="EPSG:2157")
    (tmp_path / "p.txt").write_text("not part of it")
    cli("init", site, "--probes", tmp_path / "p.shp")
    assert {path.suffix for path in site.glob("p.*")} == {".shp", ".shx", ".dbf", ".prj", ".cpg"}
    edit(site, "# crs: EPSG:2157", "crs: EPSG:2157")
    assert probes_alone(site)[0].values["peat_depth_m"].number == 1.25


def test_a_probe_file_already_in_the_folder_stays_where_it_is(cli, site):
    (site / "data").mkdir(parents=True)
    (site / "data" / "p.csv").write_text("peat_depth_m\n1\n")
    assert cli("init", site, "--probes", site / "data" / "p.csv").status == 0
    assert yaml.safe_load(text_of(site))["probes"] == "data/p.csv"
    assert not (site / "p.csv").exists()


def test_a_probe_file_with_the_workbooks_name_is_refused(cli, site, tmp_path):
    (tmp_path / "Walkover.xlsx").write_text("peat_depth_m\n1\n")
    result = cli("init", site, "--probes", tmp_path / "Walkover.xlsx")
    assert (result.status, site.exists()) == (2, False)
    assert "Rename it." in result.err


def test_an_unfilled_starter_fails_with_what_to_fill_in(cli, site):
    cli("init", site, "--rules", "ft-5-level")
    result = cli("validate", site)
    assert result.status == 2
    assert "walkover.xlsx: has no rows below its headers. Fill it in" in result.err
    assert "parameters.undrained_strength_kpa is empty. Give it here, or for each location." in result.err
    fill(site, {"id": "T1", "peat_depth_m": 1, "slope_deg": 5})
    result = cli("validate", site)
    assert result.status == 2
    for lacking in ("undrained_strength_kpa", "watercourse_distance_m", "sensitive_area", "bog_pools", "other"):
        assert lacking in result.err


NEAR = {"watercourse_distance_m": "50 - 100"}
RUSHES = {"vegetation": "Probable", "vegetation_residual": "Negligible", "vegetation_note": "Rushes"}
FACET = {"substrate": "unknown", "geomorphology": "planar", "drainage": "none", "curvature": "rectilinear"}
FACET |= {"forestry": "none", "land_use": "machine_cutting", "land_use_residual": "grazing", "consequence": "Low"}


@pytest.mark.parametrize(
    ("pack", "walkover", "expected"),
    [
        # Probability 3, and 1 after controls, at impact 3.
        ("agec-4-level", NEAR | RUSHES, (9, "Substantial", 3)),
        ("ft-5-level", NEAR | RUSHES | {"sensitive_area": "no"}, (9, "Low", 3)),
        # Depth 3 + slope 3 + cracking 2, at impact 3.
        ("natural-power", NEAR | {"cracking": "few", "cracking_residual": "none"}, (24, "High", 18)),
        # 1 + 3 + 2 + 2 + 0 + 3 + 0 + 3 is 14, or likelihood 3; 11 is likelihood 2. The consequence is 2.
        ("east-point-geo", FACET, (6, "Low", 4)),
    ],
)
def test_a_starter_filled_from_its_drop_downs_is_assessed(cli, site, pack, walkover, expected):
    cli("init", site, "--rules", pack)
    edit(site, "  undrained_strength_kpa:", "  undrained_strength_kpa: 8")
    firsts = {header: names[0] for header, names in drop_downs(site).items() if not header.endswith("_residual")}
    fill(site, firsts | walkover | {"id": "T1", "peat_depth_m": 1, "slope_deg": 5})
    result = cli("assess", site, "--json")
    assert result.status == 0, result.err
    values = json.loads(result.out)["locations"][0]["values"]
    assert (values["risk"], values["rating"], values["residual_risk"]) == expected


def test_a_real_survey_is_assessed_once_its_grid_and_strength_are_given(cli, site, real):
    cli("init", site, "--rules", "agec-4-level", "--probes", next((real / "spadeadam").glob("*.CSV")))
    edit(site, "# crs: EPSG:27700", "crs: EPSG:27700")
    edit(site, "  undrained_strength_kpa:", "  undrained_strength_kpa: 5")
    edit(site, "locations: walkover.xlsx", "")
    result = cli("assess", site, "--json")
    assert result.status == 0, result.err
    depths = [probe["values"]["peat_depth_m"] for probe in json.loads(result.out)["probes"]]
    assert (len(depths), max(depths)) == (214, 9)
