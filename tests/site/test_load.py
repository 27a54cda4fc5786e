import datetime
import json
import math
import random
import shutil

import pytest
from PIL import Image

from peatrisk.base import limits
from peatrisk.base.errors import InputError
from peatrisk.base.resources import SITES
from peatrisk.site.load import load_site

HEAD = "format: 1\nname: Moor\n"
ONE = HEAD + "locations:\n  - {id: T1, peat_depth_m: 1.5, slope_deg: 3}\n"
TYPED = (
    HEAD
    + """\
crs: EPSG:2157
parameters: {undrained_strength_kpa: 8}
defaults:
  sensitive_area: false
  factors: {bog_pools: 0}
locations:
  - id: Cúl Mór
    kind: turbine
    easting: 661051
    northing: 665506
    peat_depth_m: {min: 0.1, mean: 0.3, max: 0.50}
    slope_deg: 3°
    watercourse_distance_m: 100 - 150
    factors:
      vegetation: 2
      surface_water_flow: {score: 2, residual: 1, note: Ponded in drains}
    overrides:
      impact: {value: 1, reason: The stream lies upslope}
    controls: [Fence it off]
"""
)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "site").mkdir()
    return tmp_path / "site"


@pytest.fixture
def load(folder):
    """Loads a site from its text. A keyword such as `probes_csv` gives the text of probes.csv."""

    def call(text, allow=(), **files):
        (folder / "site.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        for name, content in files.items():
            (folder / ".".join(name.rsplit("_", 1))).write_text(content, encoding="utf-8")
        return load_site(folder, allow)

    return call


@pytest.fixture
def problems(load):
    def call(text, **files):
        with pytest.raises(InputError) as caught:
            load(text, **files)
        return [str(problem) for problem in caught.value.problems]

    return call


def test_a_typed_location_keeps_all_that_was_typed(load):
    site = load(TYPED)
    (place,) = site.locations
    assert (place.id, place.kind, place.easting, place.northing) == ("Cúl Mór", "turbine", 661051, 665506)
    assert [place.values[f"peat_depth_m.{key}"].number for key in ("min", "mean", "max")] == [0.1, 0.3, 0.5]
    assert place.values["peat_depth_m.max"].precision == 0.01
    assert place.values["slope_deg"].number == 3
    assert place.values["slope_deg"].origin == ("site.yaml", 14, "locations[Cúl Mór].slope_deg")
    assert place.values["watercourse_distance_m"].band == (100, 150)
    seen = place.factors["surface_water_flow"]
    assert (seen.score.number, seen.residual.number, seen.note) == (2, 1, "Ponded in drains")
    assert place.factors["vegetation"].residual is None
    assert (place.overrides["impact"].value.number, place.overrides["impact"].reason) == (1, "The stream lies upslope")
    assert place.controls == ("Fence it off",)
    assert site.parameters["undrained_strength_kpa"].number == 8
    assert site.defaults.values["sensitive_area"].text == "false"
    assert site.defaults.factors["bog_pools"].score.number == 0


def test_every_problem_is_reported_at_once_with_its_file_line_field_and_fix(problems):
    text = """\
format: 1
name: Moor
parametres: {undrained_strength_kpa: 5}
locations:
  - id: T7
    slope_deg: 95
    peat_depth_m: {min: 2, max: 1}
    overrides:
      impact: {value: 1}
probes: probes.csv
register: registr.csv
document: {date: 12/31/2026}
"""
    found = problems(text, probes_csv="id,peat_depth_m\nP1,1\nP2,deep\n", register_csv="")
    assert sorted(found) == sorted(
        [
            "site.yaml:3: parametres is not a known key. Did you mean parameters?",
            "site.yaml:6: locations[T7].slope_deg is 95, but a slope is from 0 to below 90 degrees.",
            "site.yaml:7: locations[T7].peat_depth_m.max is out of order: min, mean and max should rise, but are 2, 1.",
            "site.yaml:9: locations[T7].overrides.impact lacks reason. "
            "Add reason: Why the calculated value does not apply.",
            "site.yaml:11: register names registr.csv, but there is no such file. Did you mean register.csv?",
            "site.yaml:12: document.date is 12/31/2026, but there is no such day. "
            "Write it day first, as 21/12/2026, or as 2026-12-21.",
            "probes.csv:3: probes[P2].peat_depth_m is deep, which is not a number or a band. "
            "Correct it, and put any remark in its own column.",
        ]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD, "site.yaml:1: has nothing to assess."),
        (ONE.replace("format: 1", "format: 2"), "format is 2, but this release reads format 1 only"),
        (ONE + "name: Again\n", "site.yaml:5: name is given twice, here and on line 2."),
        (ONE + "  - {id: T1}\n", "site.yaml:5: locations[T1] has the same id as the location at site.yaml:4."),
        (ONE + "  - {slope_deg: 3}\n", "site.yaml:5: locations[2] has no id."),
        (ONE + "  - {id: ' ', slope_deg: 3}\n", "has no id."),
        (ONE + "  - {}\n", "site.yaml:5: locations[2] has no id."),
        (ONE + "  - {id: T2, easting: 661051}\n", "has only one of easting and northing."),
        (ONE + "  - {id: T2, easting: 661051, northing: 665506}\n", "has positions but no coordinate system."),
        (ONE + "  - {id: T2, easting: -8.1, northing: 53.2}\ncrs: EPSG:2157\n", "in degrees, but"),
        (ONE + "  - {id: T2, peat_depth_m: {min: '>4', max: 2}}\n", "is out of order"),
        (ONE + "  - {id: T2, peat_depth_m: 1,5}\n", "has a stray 5."),
        (ONE + "  - {id: T2, peat_depth_m: -1}\n", "a depth is 0 m or more."),
        (ONE + "  - id: T2\n    peat_depth_m: >4\n", 'Put it in quotes, as in ">4".'),
        (ONE + "  - id: T2\n    watercourse_distance_m: > 150\n", 'Put the value in quotes: "> 150".'),
        (ONE + "  - {id: T2, overrides: {risk: {value: 1, reason: ' '}}}\n", "an override needs a reason."),
        (ONE + "  - {id: T2, sheet: Two}\n", "says how to read a file, but no `file` is named beside it."),
        (ONE + "\t- {id: T2}\n", "Indent with spaces, not tabs."),
        (ONE + "probes: [{id: P1, slope_deg: 3}]\n", "probes[P1] lacks peat_depth_m."),
        (ONE + "probes: [{peat_depth_m: 1, controls: Fence}]\n", "probes[1].controls belongs to a location."),
        (ONE + "defaults: {overrides: {min: 1}}\n", "defaults.overrides belongs to a location."),
        (ONE + "foundations: [{location: T11, type: Piled}]\n", "is T11, which is no location. Did you mean T1?"),
        (ONE + "von_post: [{id: C1, von_post: H11}]\n", "is H11, but a von Post class is H1 to H10."),
        (ONE + "vanes: [{depth_m: 1}]\n", "vanes[1] lacks undrained_strength_kpa."),
        (ONE + "trial_pits: [{id: A, top_m: 2, base_m: 1, description: Peat}]\n", "is 1, but should be at least 2."),
        (ONE + "crs: EPSG:4326\n", "site.yaml:5: crs"),
        (ONE + "style: {templates: ours}\n", "holds no file named like one of our templates"),
    ],
)
def test_one_mistake_gets_one_message(problems, text, message):
    (found,) = problems(text)
    assert message in found


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", "  \n").replace("    ", "\u00a0" * 4),
        lambda text: text.replace("100 - 150", "“100 – 150”"),
        lambda text: f"---\n{text}...\n",
    ],
    ids=["mark", "UTF-16", "UTF-16 unmarked", "Windows-1252", "returns", "no-break spaces", "from Word", "markers"],
)
def test_a_site_reads_the_same_however_an_editor_saved_it(load, saved):
    (place,) = load(saved(TYPED)).locations
    assert (place.id, place.values["slope_deg"].number) == ("Cúl Mór", 3)
    assert place.values["watercourse_distance_m"].band == (100, 150)


@pytest.mark.parametrize("name", ["No", "007", "010", "1:10", "1.10", "1e3", "None", "2026-01-02", "=1+1", "a|b"])
def test_an_id_stays_the_text_that_was_typed(load, name):
    site = load(f"format: 1\nname: {name}\nlocations:\n  - id: {name}\n")
    assert site.name == site.locations[0].id == name


@pytest.mark.parametrize(
    ("key", "typed", "number"),
    [
        ("slope_deg", "010", 10),
        ("slope_deg", "1:10", math.degrees(math.atan(0.1))),
        ("slope_deg", "100 %", 45),
        ("peat_depth_m", "1e-3", 0.001),
        ("peat_depth_m", "1,5", 1.5),
        ("peat_depth_m", "45 cm", 0.45),
        ("peat_depth_m", "No peat", 0),
    ],
)
def test_a_number_is_read_as_an_engineer_means_it(load, key, typed, number):
    (place,) = load(f"{HEAD}locations:\n  - id: T1\n    {key}: {typed}\n").locations
    assert place.values[key].number == pytest.approx(number)


def test_an_empty_depth_is_not_zero(load):
    assert not load(f"{HEAD}locations:\n  - id: T1\n    peat_depth_m:\n").locations[0].values


@pytest.mark.parametrize("typed", ["2026-02-01", "01/02/2026", "1.2.26", "1 February 2026", "1st Feb 2026"])
def test_a_date_is_day_first_or_iso(load, typed):
    assert load(f"{ONE}document:\n  date: {typed}\n").writing.date == datetime.date(2026, 2, 1)


def test_aliases_that_expand_without_bound_are_refused(problems):
    lines = ["a0: &a0 [x, x]", *(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 12))]
    assert f"passes the limit of {limits.YAML_VALUES:,} values" in problems(ONE + "\n".join(lines))[0]


def test_a_typed_location_adds_to_the_row_with_its_id(load):
    text = HEAD + "locations:\n  - rows.csv\n  - {id: T2, note: Wet, overrides: {risk: {value: 3, reason: Seen}}}\n"
    first, second = load(text, rows_csv="id,slope_deg,vegetation\nT1,2,1\nT2,4,3\n").locations
    assert not first.overrides
    assert (second.values["slope_deg"].number, second.columns["vegetation"].number) == (4, 3)
    assert (second.note, second.overrides["risk"].reason) == ("Wet", "Seen")


def test_a_value_in_both_a_row_and_its_typed_location_is_refused(problems):
    text = HEAD + "locations: [rows.csv, {id: T1, peat_depth_m: 1}]\n"
    assert problems(text, rows_csv="id,peat_depth_max_m\nT1,2\n") == [
        "site.yaml:3: locations[T1] gives peat_depth_m, which rows.csv:2 gives too. Keep one."
    ]


def test_a_row_with_no_id_is_refused_rather_than_dropped(problems):
    (found,) = problems(HEAD + "locations: rows.csv\n", rows_csv="id,peat_depth_m,slope_deg\nT1,1,2\n,3,12\nT3,1,2\n")
    assert found == "rows.csv:3: locations has no id. Give it a name, such as T1."


def test_the_register_scores_each_location(load):
    rows = "location,factor,score,residual,note\nT1,Bog pools,3,1,Many\nT1,other,0,,\n"
    factors = load(ONE + "register: scores.csv\n", scores_csv=rows).locations[0].factors
    assert (factors["bog_pools"].score.number, factors["bog_pools"].residual.number) == (3, 1)
    assert (factors["bog_pools"].note, factors["other"].residual) == ("Many", None)


def test_a_register_row_that_cannot_be_used_is_refused(problems):
    rows = "location,factor,score\nT1,other,1\nT1,other,2\nT11,other,1\nT1,vegetation,\n"
    assert problems(ONE + "register: scores.csv\n", scores_csv=rows) == [
        "scores.csv:3: factors[T1] scores other at T1, as scores.csv:2 does too. Keep one.",
        "scores.csv:4: factors[T11].location is T11, which is no location. Did you mean T1?",
        "scores.csv:5: factors[T1] lacks score. Fill in the row or remove it.",
    ]


def test_probes_are_all_kept_whether_unnamed_repeated_or_without_a_depth(load):
    text = HEAD + "probes: [a.csv, {peat_depth_m: '>4'}]\n"
    site = load(text, a_csv="id,peat_depth_m\nP1,1\nP1,2\nP3,\n")
    assert [probe.id for probe in site.probes] == ["P1", "P1", "P3", "#4"]
    assert "peat_depth_m" not in site.probes[2].values
    assert site.probes[3].values["peat_depth_m"].band == (4, math.inf)
    assert site.warnings == ("More than one probe has the id P1. Each is assessed as it stands.",)


def test_a_layer_far_from_the_locations_is_refused(problems):
    line = {"type": "LineString", "coordinates": [[561000, 865000], [561100, 865100]]}
    crs = {"type": "name", "properties": {"name": "EPSG:2157"}}
    layer = {"type": "FeatureCollection", "crs": crs, "features": [{"type": "Feature", "geometry": line}]}
    (found,) = problems(TYPED + "watercourses: streams.geojson\n", streams_geojson=json.dumps(layer))
    assert "watercourses names streams.geojson, which does not overlap the site." in found


NAMING_A_FILE = [
    "probes: NAME.csv",
    "register: {file: NAME.csv}",
    "ags: NAME.ags",
    "crs: EPSG:2157\nterrain: [NAME.tif]",
    "crs: EPSG:2157\nboundary: NAME.geojson",
    "submitted: [{file: NAME.csv, rows: probes}]",
    "photographs: [{file: NAME.png, caption: A view}]",
    "sections: {walkover: NAME.md}",
    "sections: {walkover: '![A view](NAME.png)'}",
    "style: {logo: NAME.png}",
    "style: {word_template: NAME.docx}",
]


@pytest.mark.parametrize("line", NAMING_A_FILE)
@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("../other", "is outside the folders that may be read"),
        ("https://example.invalid/other", "never uses the network"),
        ("//example.invalid/other", "never uses the network"),
        ("absent", "there is no such file"),
    ],
)
def test_a_file_must_exist_inside_the_folder(problems, line, name, message):
    (found,) = problems(ONE + line.replace("NAME", name) + "\n")
    assert message in found


def test_a_link_that_leads_out_of_the_folder_is_refused_until_its_folder_is_allowed(load, problems, folder, tmp_path):
    (tmp_path / "survey.csv").write_text("peat_depth_m\n1.5\n")
    (folder / "probes.csv").symlink_to(tmp_path / "survey.csv")
    assert "name its folder with --allow" in problems(HEAD + "probes: probes.csv\n")[0]
    assert load(HEAD + "probes: probes.csv\n", allow=[tmp_path]).probes[0].values["peat_depth_m"].number == 1.5


def test_a_section_finds_its_pictures_beside_its_own_file(load, folder):
    (folder / "text").mkdir()
    Image.new("RGB", (4, 4)).save(folder / "text" / "a view.png")
    (folder / "text" / "walkover.md").write_text("Wet. ![View](a%20view.png)")
    section = load(ONE + "sections: {walkover: text\\walkover.md}\n").writing.sections["walkover"]
    assert section.markdown.startswith("Wet.")
    assert section.pictures == {"a%20view.png": folder / "text" / "a view.png"}


def test_a_picture_that_is_damaged_or_too_large_is_refused(problems, folder, monkeypatch):
    text = ONE + "photographs: [{file: view.png, caption: A view}]\n"
    assert "is not a sound PNG or JPEG picture" in problems(text, view_png="words")[0]
    Image.new("RGB", (20, 20)).save(folder / "view.png")
    monkeypatch.setattr(limits, "IMAGE_PIXELS", 399)
    assert "is over the limit of 399 pixels" in problems(text)[0]


def test_a_site_that_is_absent_or_that_notepad_renamed_says_what_to_do(folder):
    with pytest.raises(InputError, match="start one with `peatrisk init`"):
        load_site(folder)
    (folder / "site.yaml.txt").write_text(ONE)
    with pytest.raises(InputError, match=r"should be called site\.yaml\."):
        load_site(folder)


def damaged(lines, chance):
    """One slip of the hand: a line lost, repeated, moved or cut short, or a value of the wrong shape."""
    lines, place = list(lines), chance.randrange(len(lines))
    line = lines[place]
    odd = chance.choice(["", "[]", "{}", "[[1]]", "[~]", "{min: []}", "{file: []}", "-1", "1e999", ".nan", "x", "*a"])
    colons = [index for index, character in enumerate(line) if character == ":"] or [len(line)]
    start = chance.choice(colons) + 1
    end = next((index for index in range(start, len(line)) if line[index] in ",}"), len(line))
    swapped = f"{line[:start]} {odd}{line[end:]}"
    options = [[], [line, line], [f"  {line}"], [line[2:]], [line[: len(line) // 2]], *[[swapped]] * 8]
    lines[place : place + 1] = chance.choice(options)
    return lines


@pytest.mark.parametrize(("example", "rounds"), [("invented-moor", 40), ("carnbuck", 60), (None, 250)])
def test_a_damaged_site_gives_a_result_or_a_clear_error(load, folder, example, rounds):
    text = TYPED
    if example:
        shutil.copytree(SITES / example, folder, dirs_exist_ok=True)
        text = (folder / "site.yaml").read_text(encoding="utf-8")
    chance, refused = random.Random(1), 0
    for _ in range(rounds):
        try:
            load("\n".join(damaged(text.splitlines(), chance)))
        except InputError as error:
            refused += 1
            assert all(problem.origin.file and problem.text for problem in error.problems)
    assert 0 < refused < rounds
