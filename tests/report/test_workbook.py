"""The workbook's formulas, recalculated by LibreOffice, against the engine."""

import csv
import itertools
import math
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import pytest

import peatrisk
from peatrisk.report.workbook import write
from peatrisk.report.workbook.write import write_workbook
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.formula import walk
from peatrisk.rules.load import shipped_packs
from peatrisk.rules.operations import OPERATIONS

SITES = Path(__file__).resolve().parents[2] / "sites"
WORKED = {"agec-4-level": "meenbog", "ft-5-level": "white-hill"}
PACKS = [pack.id for pack in shipped_packs()]
CU = "undrained_strength_kpa"
UNKNOWN = "Not assessed"
AWKWARD = ["=1+1", "<b>T1", "007", "{=A1}", "<r>x</r>", "https://example.org"]
ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>"""
# Each place is Acceptable and Trivial as issued, and then has one cell changed.
SPOILED = {
    "cleared depth": ("peat_depth_m:typed", None),
    "cleared slope": ("slope_deg:typed", None),
    "words": ("peat_depth_m:typed", "deep"),
    "negative": ("peat_depth_m:typed", -1),
    "too steep": ("slope_deg:typed", 90),
    "cleared distance": ("watercourse_distance_m:typed", None),
    "outside its band": ("watercourse_distance_m:typed", 10),
    "half a band": ("watercourse_distance_m:low", None),
    "cleared strength": (f"{CU}:typed", None),
}
SPOILED_SCORES = {"cleared score": None, "no such score": 7, "half a score": 0.5, "wildcard": "*"}


class Book:
    """A workbook's values, with cells found by the names in the fourth row."""

    def __init__(self, path, formulas=False):
        self.book = openpyxl.load_workbook(path, data_only=not formulas)

    def column(self, sheet, name):
        page = self.book[sheet]
        index = [cell.value for cell in page[4]].index(name) + 1
        return [page.cell(row, index) for row in range(5, page.max_row + 1)]

    def at(self, place, name, sheet="Locations"):
        row = [cell.value for cell in self.book[sheet]["A"][4:]].index(place)
        return self.column(sheet, name)[row]

    def named(self, name):
        ((sheet, cell),) = self.book.defined_names[name].destinations
        return self.book[sheet][cell.replace("$", "")]

    def typed(self, sheet, value):
        return next(cell for row in self.book[sheet].iter_rows() for cell in row if cell.value == value)


def groups_of(assessment):
    tracks = assessment.along_tracks
    found = {"Locations": assessment.at_locations, "Probes": assessment.at_probes, "Tracks": tracks and tracks.points}
    return {sheet: results for sheet, results in found.items() if results}


def agrees(cell, quantity, value):
    if math.isnan(value):
        return cell == UNKNOWN
    if quantity.classed or quantity.boolean:
        return cell == (quantity.plain(value) if quantity.classed else "Yes" if value else "No")
    return not isinstance(cell, str) and math.isclose(cell, np.clip(value, -1e300, 1e300), rel_tol=1e-9, abs_tol=1e-12)


def differences(book, assessment, strength=None):
    """Every value but the shared parameters, at every place. A place keeps a strength of its own."""
    found = []
    for sheet, results in groups_of(assessment).items():
        pack, values = results.pack, results.values
        if strength:
            own = [(source := results.source(CU, row)) and source.kind == "place" for row in range(len(results))]
            given = {**results.given, CU: np.where(np.array(own, bool), values[CU], strength)}
            values = evaluate(pack, given, values, results.bands)
        for name in (name for name in values if pack[name].role != "parameter"):
            if sheet == "Locations" and (factor := pack[name].factor) in pack.factors:
                cells = book.column("Register", pack[name].own_name)[pack.factors.index(factor) :: len(pack.factors)]
            else:
                cells = book.column(sheet, name)
            for place, cell, value in zip(results.ids, cells, np.broadcast_to(values[name], len(cells)), strict=True):
                if not agrees(cell.value, pack[name], value):
                    found.append((sheet, place, name, cell.value, value))
    return found


def edited(source, target, changes):
    """A copy with some cells retyped, and with every formula's stored result made wrong."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for part in old.namelist():
            text = old.read(part).decode()
            for cell, value in changes:
                if part == f"xl/worksheets/sheet{cell.parent.parent.index(cell.parent) + 1}.xml":
                    body = "/>" if value is None else f"><v>{value}</v></c>"
                    body = f' t="inlineStr"><is><t>{escape(value)}</t></is></c>' if isinstance(value, str) else body
                    start = f'<c r="{cell.coordinate}"'
                    text, count = re.subn(f"{start}[^>]*?(/>|>.*?</c>)", start + body, text)
                    assert count == 1
            new.writestr(part, re.sub("</f><v>[^<]*</v>", "</f><v>-777</v>", text))


def site_with(folder, rules, rows, more=""):
    folder.mkdir(exist_ok=True)
    with (folder / "locations.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    (folder / "site.yaml").write_text(f"format: 1\nname: '=2+2'\nrules: {rules}\nlocations: locations.csv\n{more}")
    return peatrisk.assess(folder)


def invented(folder):
    folder.mkdir()
    shutil.copy(Path(__file__).with_name("every-operation.yaml"), folder)
    numbers = ["", -8, -1, 0, 0.5, 1, 2, 4]
    others = itertools.cycle(
        itertools.product(["", "true", "false"], ["", "Bare", "B*", '<5% "moss"'], ["", 3, "2 - 20", "> 10", "< 5"])
    )
    rows = [
        {"id": f"L{number}", "u": x, "v": y, "wear": ["slight", 4, 1, "heavy", ""][number % 5 - number % 2]}
        | dict(zip(("wet", "cover", "gap"), next(others), strict=True))
        for number, (_, x, y) in enumerate(itertools.product(range(2), numbers, numbers))
    ]
    return site_with(folder, "every-operation.yaml", rows)


def sprawling(folder):
    """A table, a formula and a register that no one spreadsheet formula could hold."""
    folder.mkdir()
    rows = [f"{{when: {{u: {{from: {n}, below: {n + 1}}}}}, value: {n * 7 % 300}}}" for n in range(300)]
    factors = ", ".join(f"f{n}: {{title: F{n}, formula: u + {n}}}" for n in range(270))
    (folder / "pack.yaml").write_text(f"""
format: 1
id: sprawling
version: 1.0.0
title: Sprawling
inputs: {{u: {{title: X, range: {{from: 0, below: 300}}, optional: true}}}}
scales: {{verdict: [{{name: Calm, acceptable: true}}, {{name: Dire, acceptable: false}}]}}
factors: {{rows: {{{factors}}}}}
steps:
  long: {{title: Long, source: Invented, table: [{", ".join(rows)}]}}
  deep: {{title: Deep, formula: {"abs(" * 90}u - 5{")" * 90}}}
  wide: {{title: Wide, formula: max(factors.score)}}
  verdict: {{title: Verdict, scale: verdict, formula: 'if(long + deep + wide > 500, "Dire", "Calm")'}}
""")
    return site_with(folder, "pack.yaml", [{"id": f"L{x}", "u": x} for x in (0, 42.5, 171, 299.9, "")])


def plain(folder):
    folder.mkdir()
    usual = "peat_depth_m: 1, slope_deg: 2, watercourse_distance_m: 200 - 300"
    places = [f"{{id: '{name}', {usual}}}" for name in (*SPOILED, *SPOILED_SCORES, *AWKWARD, "untouched")]
    places += [
        f"{{id: own, {usual}, {CU}: 12}}",
        f"{{id: judged, {usual}, overrides: {{rating: {{value: Substantial, reason: '=Seen to creep'}}}}}}",
        f"{{id: relented, {usual}, overrides: {{rating: {{value: Substantial, reason: Doubt}}}}}}",
        "{id: bare, peat_depth_m: 0, watercourse_distance_m: 20}",
        "{id: level, peat_depth_m: 3, slope_deg: 0, watercourse_distance_m: 40 - 120}",
        "{id: unprobed, slope_deg: 0, watercourse_distance_m: 200}",
    ]
    scores = ", ".join(f"{name}: 0" for name in peatrisk.load_rules("agec-4-level").factors if name != "fos")
    (folder / "site.yaml").write_text(
        f"format: 1\nname: '=2+2'\nrules: agec-4-level\nparameters: {{{CU}: 6}}\n"
        f"defaults: {{factors: {{{scores}}}}}\nlocations: [{', '.join(places)}]\n"
    )
    return peatrisk.assess(folder)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workbooks")


@pytest.fixture(scope="module")
def assessments(folder):
    found = {pack: peatrisk.assess(SITES / WORKED.get(pack, "invented-moor"), pack) for pack in PACKS}
    found |= {make.__name__: make(folder / make.__name__) for make in (invented, sprawling, plain)}
    for name, assessment in found.items():
        write_workbook(assessment, folder / f"{name}.xlsx")
    return found


@pytest.fixture(scope="module")
def recalculated(folder, assessments):
    """Opens, by name, a workbook that a reviewer has changed and LibreOffice has recalculated."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    book = Book(folder / "plain.xlsx", formulas=True)
    spoiled = [(book.at(place, name), value) for place, (name, value) in SPOILED.items()]
    for place, value in SPOILED_SCORES.items():
        first = book.at(place, "score:stated", "Register")
        spoiled.append((first.offset(row=1), value))
    spoiled.append((book.at("relented", "rating:override"), None))
    variants = {name: (name, []) for name in assessments}
    variants |= {f"{pack}-weak": (pack, [(book.named(CU), 2.5)]) for pack in PACKS}
    variants |= {
        "spoiled": ("plain", spoiled),
        "no-strength": ("plain", [(book.named(CU), None)]),
        "stricter": ("plain", [(book.typed("Rules", 1.3), 9)]),
        "no-threshold": ("plain", [(book.typed("Rules", 1.3), None)]),
    }
    for part in ("stale", "profile/user"):
        (folder / part).mkdir(parents=True)
    (folder / "profile/user/registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
    for name, (source, changes) in variants.items():
        edited(folder / f"{source}.xlsx", folder / "stale" / f"{name}.xlsx", changes)
    command = [
        "soffice",
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    subprocess.run([*command, "--outdir", folder / "fresh", *(folder / "stale").iterdir()], check=True, timeout=600)
    return lambda name, state="fresh": Book(folder / state / f"{name}.xlsx")


@pytest.mark.parametrize("name", [*PACKS, "invented", "sprawling", "plain"])
def test_the_formulas_give_the_engines_values(name, assessments, recalculated):
    assert differences(recalculated(name), assessments[name]) == []


@pytest.mark.parametrize("pack", PACKS)
def test_the_results_follow_a_change_of_strength(pack, assessments, recalculated):
    book = recalculated(f"{pack}-weak")
    assert differences(book, assessments[pack], strength=2.5) == []
    assert any(name == "fos_min" for _, _, name, *_ in differences(book, assessments[pack]))


def test_the_comparison_would_notice_results_that_were_not_recalculated(assessments, recalculated):
    found = differences(recalculated("plain", "stale"), assessments["plain"])
    assert {name for _, _, name, *_ in found} >= {"fos_min", "stability", "rating", "fos.score"}


@pytest.mark.parametrize("name", ["ft-5-level", "invented", "sprawling", "plain"])
def test_a_viewer_that_does_not_calculate_shows_what_one_that_does_would(name, folder, recalculated):
    stored, fresh = Book(folder / f"{name}.xlsx").book, recalculated(name).book
    for sheet in stored:
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            other = fresh[sheet.title][cell.coordinate].value
            if (cell.value or None) != (other or None):
                assert cell.value == pytest.approx(other), (sheet, cell.coordinate)


def test_the_invented_pack_uses_every_operation(assessments):
    formulas = [item.formula for item in assessments["invented"].pack.quantities.values() if item.formula]
    assert {part.op for formula in formulas for part in walk(formula)} >= OPERATIONS.keys()


def test_a_factor_of_safety_is_the_one_worked_by_hand(recalculated):
    # 6 / (20 sin 2° cos 2°), and twice that with the place's own strength.
    book = recalculated("plain")
    assert book.at("untouched", "fos_undrained_loaded").value == pytest.approx(8.601, abs=0.001)
    assert book.at("own", "fos_undrained_loaded").value == pytest.approx(17.203, abs=0.001)


@pytest.mark.parametrize("place", [*SPOILED, *SPOILED_SCORES])
def test_a_cell_that_is_cleared_or_mistyped_leaves_the_place_not_assessed(place, recalculated):
    book = recalculated("spoiled")
    assert [book.at(place, name).value for name in ("rating:issued", "rating")] == ["Trivial", UNKNOWN]
    assert book.at("untouched", "rating").value == "Trivial"


def test_without_the_sites_strength_only_a_place_with_its_own_is_assessed(recalculated):
    book = recalculated("no-strength")
    assert [book.at(place, "stability").value for place in ("untouched", "own")] == [UNKNOWN, "Acceptable"]


def test_one_changed_threshold_moves_both_rows_that_meet_at_it(recalculated):
    book = recalculated("stricter")
    assert [book.at(place, "stability").value for place in ("untouched", "level")] == ["Marginal", "Acceptable"]


def test_a_cleared_threshold_leaves_every_place_not_assessed(recalculated):
    assert {cell.value for cell in recalculated("no-threshold").column("Locations", "stability")} == {UNKNOWN}


def test_no_peat_level_ground_and_a_missing_depth_are_told_apart(recalculated):
    book = recalculated("plain")
    found = [book.at(place, "stability").value for place in ("bare", "level", "unprobed")]
    assert found == ["No peat", "Acceptable", UNKNOWN]
    assert book.at("level", "impact").value == 4


def test_an_override_shows_both_values_and_its_reason_until_it_is_cleared(recalculated):
    book, names = recalculated("spoiled"), ("rating:calculated", "rating", "residual_rating", "rating:reason")
    assert [book.at("judged", name).value for name in names] == ["Trivial", *["Substantial"] * 2, "=Seen to creep"]
    assert [book.at("relented", name).value for name in names[:3]] == ["Trivial"] * 3


def test_users_text_stays_text(folder, assessments):
    book = Book(folder / "plain.xlsx", formulas=True).book
    texts = {cell.value for cell in book["Locations"]["A"] if cell.data_type == "s" and not cell.hyperlink}
    assert texts >= set(AWKWARD)
    assert (book["Read me"]["A1"].value, book["Read me"]["A1"].data_type) == ("=2+2", "s")


def test_every_step_is_a_formula_within_excels_limits_and_functions(folder, assessments):
    known = "IF IFERROR AND OR NOT NA MIN MAX SUM PRODUCT SUMPRODUCT INDEX MATCH CHOOSE COUNT COUNTA COUNTIF ISNUMBER"
    known += " SIN COS TAN RADIANS MOD SQRT LN EXP ABS INT TRUNC SIGN SUBSTITUTE"
    for name in ("invented", "sprawling", "plain"):
        book = Book(folder / f"{name}.xlsx", formulas=True)
        for step in assessments[name].pack.having("step"):
            if step.name in assessments[name].at_locations.values:
                assert {cell.data_type for cell in book.column("Locations", step.name)} == {"f"}
        for formula in (cell.value for cell in book.book["Locations"][5] if cell.data_type == "f"):
            assert len(formula) <= 8192
            assert max(itertools.accumulate((mark == "(") - (mark == ")") for mark in formula)) <= 64
            assert set(re.findall(r"(\w+)\(", formula)) <= set(known.split())


def test_ratings_take_the_packs_colours_by_conditional_format(folder, assessments):
    book = Book(folder / "plain.xlsx")
    cell = book.at("untouched", "rating")
    rules = [rule for each in cell.parent.conditional_formatting if cell.coordinate in each for rule in each.rules]
    assert {rule.formula[0]: rule.dxf.fill.bgColor.rgb for rule in rules}['"Unacceptable"'] == "FF9E1B32"


def test_values_from_the_layers_are_marked(folder, assessments):
    book = Book(folder / "east-point-geo.xlsx")
    assert book.column("Probes", "slope_deg:typed")[0].font.italic
    assert not book.column("Probes", "peat_depth_m:typed")[0].font.italic


def test_the_same_assessment_gives_the_same_bytes(folder, assessments):
    write_workbook(replace(assessments["plain"]), folder / "again.xlsx")
    assert (folder / "again.xlsx").read_bytes() == (folder / "plain.xlsx").read_bytes()


def test_a_calculation_too_large_for_a_spreadsheet_is_refused(folder, assessments, monkeypatch):
    monkeypatch.setattr(write, "_ROWS", 100)
    with pytest.raises(peatrisk.InputError, match="rows on the workbook's Register sheet"):
        write_workbook(assessments["plain"], folder / "large.xlsx")
    assert not (folder / "large.xlsx").exists()
