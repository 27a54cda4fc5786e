import datetime
import io
import json
import math
import random
import subprocess
import sys
import zipfile
from contextlib import suppress

import openpyxl
import pytest
import xlsxwriter

from peatrisk.base.errors import InputError, Log, Origin
from peatrisk.base.files import Folder
from peatrisk.site.sources import Source
from peatrisk.site.tables.model import Column
from peatrisk.site.tables.read import read_table

CLEAN = "id,easting,northing,peat_depth_m,slope_deg\nP1,661051,665506,0.5,3\n007,661060,665510,1.25,4.5\n"
PROBES = [
    {"id": "P1", "easting": 661051, "northing": 665506, "peat_depth_m": 0.5, "slope_deg": 3},
    {"id": "007", "easting": 661060, "northing": 665510, "peat_depth_m": 1.25, "slope_deg": 4.5},
]
BODY = CLEAN.partition("\n")[2]
IN_CM = "P1,661051,665506,50,3\n007,661060,665510,125,4.5\n"


def open_table(folder, name, kind="probes", site_crs="EPSG:2157", log=None, **options):
    found = Log() if log is None else log
    table = read_table(Source(name, Origin("site.yaml", 4, kind), **options), Folder(folder), kind, site_crs, found)
    if log is None:
        found.raise_problems()
    return table


@pytest.fixture
def read(tmp_path):
    def read(content, name="x.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_table(tmp_path, name, **options)

    return read


def value(entry):
    return entry.band or (entry.text if entry.number is None else entry.number)


def values(table):
    return [{name: value(entry) for name, entry in row.values.items()} for row in table.rows]


def depths(table):
    return [row.get("peat_depth_m") for row in values(table)]


def message(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def workbook(rows, change=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Probes"
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(data)
    return data.getvalue()


SHEET = [list(PROBES[0]), *(list(probe.values()) for probe in PROBES)]
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": CLEAN.replace("slope_deg", "Slope (°)").encode("cp1252"),
    "semicolons": CLEAN.replace(",", ";"),
    "a declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("0.5", '"0,5"').replace("1.25", '"1,250"'),
    "thousands": CLEAN.replace("661051", '"661,051"'),
    "titles": "Peat depths\nLocation:,Derry; north,Job,1234\n\n" + CLEAN,
    "a units row": "ID,E,N,Depth,Slope\n,m,m,(cm),degrees\n" + IN_CM,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "a total": CLEAN + "Total,,,1.75,\n",
    "an average of everything": CLEAN + "Average,661055.5,665508,0.875,3.75\n",
    "a label beside the figure": CLEAN + ",,Mean depth:,0.875,\nMax,,,1.25,4.5\n",
    "a footnote": CLEAN + "Note: probed by hand\n",
    "a repeated header": CLEAN.replace("007", CLEAN.partition("\n")[0] + "\n007"),
    "case and spacing": " Probe No. , EASTING ,Northing (m),PeatDepth [m],slope  angle\n" + BODY.replace(",", " , "),
    "usual names": "Point,X,Y,Peat depth (cm),Slope (°)\n" + IN_CM,
    "a unit as a suffix": "name,x,y,depth_cm,slope\n" + IN_CM,
    "units in cells": "id,x,y,depth,slope\nP1,661051,665506,50 cm,3°\n007,661060,665510,1250mm,4.5 deg\n",
    "a workbook": workbook(SHEET),
    "a merged title": workbook([["Survey"], [], *SHEET], lambda sheet: sheet.merge_cells("A1:E1")),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(read, form):
    assert values(read(FORMS[form])) == PROBES


def test_the_table_says_how_it_was_read(read):
    table = read("Survey\nProbe,Depth,Slope %,Surcharge (kPa)\n,cm,,\nP12,45,100,10\nTotal,45,,\n")
    assert table.columns == (
        Column("Probe", "id", None, True),
        Column("Depth", "peat_depth_m", "cm", True),
        Column("Slope %", "slope_deg", "pct", True),
        Column("Surcharge (kPa)", "surcharge_kpa", "kpa", False),
    )
    assert values(table) == [{"id": "P12", "peat_depth_m": 0.45, "slope_deg": 45, "surcharge_kpa": 10}]
    assert table.rows[0].values["peat_depth_m"].origin == ("x.csv", 4, "probes[P12].peat_depth_m")
    assert [note[:5] for note in table.notes] == ["Row 1", "Row 3", "Row 5"]


def test_an_empty_depth_is_not_zero_and_a_bound_is_not_a_number(read):
    table = read("id,depth\nA,No peat\nB,\nC,n/a\nD,>4.0\nE,-\n")
    assert depths(table) == [0, None, None, (4, math.inf), None]
    assert "rows 4 and 6" in table.notes[0]


def test_a_lone_column_of_decimal_commas_is_one_column(read):
    assert depths(read("Depth (m)\n0,5\n1,25\n")) == [0.5, 1.25]


def test_ids_notes_and_classes_stay_text(read):
    rows = values(read('id,note,class,odd\n1e3,None,None,5 - 1\n=1+1,010,n/a,"1,234"\n', kind="locations"))
    assert rows == [
        {"id": "1e3", "note": "None", "class": "None", "odd": "5 - 1"},
        {"id": "=1+1", "note": "010", "class": "n/a", "odd": "1,234"},
    ]


def test_a_real_probe_is_not_taken_for_a_total(read):
    table = read("id,x,y,depth,growth\nSummit,1,2,0.5,average\nMax Hill 1,,,0.6,max\nTotal Bog 3,1,2,0.7,\n")
    assert depths(table) == [0.5, 0.6, 0.7]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,depth\nA,45\nB,3\n", "probes: {file: x.csv, units: {peat_depth_m: cm}}"),
        ("id,depth\nA,10\nB,5\n", "look like centimetres"),
        ("id,depth\nA,45 cm\nB,5\n", "x.csv:3: probes[B].peat_depth_m is 5 with no unit"),
        ("Depth,Peat depth\n1,2\n", "probes: {file: x.csv, columns: {peat_depth_m: Peat depth}}"),
        ("depth,depth\n1,2\n", "more than one column headed depth"),
        ("id,Dybde\nA,1\n", "x.csv:1: has no column for peat_depth_m. Its headers are id and Dybde"),
        ("id,depth (m)\n,cm\nA,1\n", "the row below says cm"),
        ('id,depth\nA,"1,234"\n', "could mean 1234 or 1.234"),
        ("depth,slope\n(m),(rad)\n1,0.1\n", "slope is given in rad"),
        ("site,id,depth\nBog,1,1\nBog,2,1\nTotal,2,2\n", "x.csv:4: could be a total"),
        ("id,depth\nA,0,5\n", "x.csv:2: has more cells"),
        ("id,depth,note\nA,0,5,\n", "x.csv:2: has more cells"),
        ("id,depth,\nA,0,5\n", "x.csv:2: has more cells"),
        ("id,depth,slope\nA,3\n", "x.csv:2: has only 2 of 3 cells"),
        ('id,depth,note\nA,1,"wet\nB,2,dry\n', "x.csv:2: has unbalanced quotation marks"),
        ('id,depth,note\nA,1,"wet\nB,2,dry"\n', "takes in the rows down to line 3"),
        ("id,depth\nA,#DIV/0!\n", "spreadsheet error #DIV/0!"),
        ("id,depth\nA,01-Feb\n", "is the date 01-Feb"),
        (CLEAN + ",,,1.75,\n", "x.csv:4: has no id or position, and equals the total"),
        (CLEAN + "Max,661060,665510,1.25,4.5\n", "x.csv:4: could be a total"),
        ("id,depth\nA,1\nT1 Average,1\n", "x.csv:3: could be a total"),
        ("id,depth\nA,1\n\nid,depth,slope\nB,2,3\n", "x.csv:4: starts a second table"),
        ("easting,depth\n661051,1\n", "no column for northing"),
        ("x,y,depth\n661051,,1\n", "x.csv:2: probes has half of a position"),
        ("grid ref,depth\nNY 628 7060,1\n", "not a grid reference"),
        ("lat,lon,depth\n95,-7,1\n", "not a latitude"),
        ("", "is empty"),
        ("id,depth\n", "no rows below its headers"),
        ("depth" + ",a" * 1000 + "\n1\n", "limit of 1,000 columns"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls workbook"),
        (workbook(SHEET)[:900], "is damaged"),
        (workbook([["depth"], ["=1+1"]]), "x.csv:2: probes.peat_depth_m is a formula that was never calculated"),
        (workbook([["depth"], ["#REF!"]]), "spreadsheet error #REF!"),
        (workbook([["depth"], [datetime.date(2026, 2, 1)]]), "is the date 2026-02-01"),
        (workbook(SHEET, lambda sheet: sheet.merge_cells("D2:D3")), "x.csv:3: lies in the merged cells D2:D3"),
        (workbook(SHEET, lambda sheet: sheet.merge_cells("D1:E1")), "a header lies in the merged cells D1:E1"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "binary",
)
def test_what_is_ambiguous_or_broken_gets_its_cause_and_fix(read, content, expected):
    assert expected in message(read, content)


def test_every_bad_cell_is_reported_and_left_out(read):
    log = Log()
    table = read("id,depth,slope\nA,deep,3\nB,1,8 kPa\n", log=log)
    assert values(table) == [{"id": "A", "slope_deg": 3}, {"id": "B", "peat_depth_m": 1}]
    assert [problem.origin.field for problem in log.problems] == ["probes[A].peat_depth_m", "probes[B].slope_deg"]


def test_the_site_settles_columns_units_and_the_decimal_mark(read):
    columns = {"peat_depth_m": "second depth", "water_table_m": "WT (cm)"}
    table = read("Depth;Second depth;WT (cm)\n1;1,250;20\n", columns=columns, units={"peat_depth_m": "ft"}, decimal=",")
    assert values(table) == [{"depth": 1, "peat_depth_m": 0.381, "water_table_m": 0.2}]
    assert "Did you mean slope_deg?" in message(read, CLEAN, columns={"slope_deg": "slop_deg"})
    assert "peat_depth_m is in m, cm" in message(read, CLEAN, units={"peat_depth_m": "kPa"})
    assert "is not a column of x.csv" in message(read, CLEAN, units={"depth": "cm"})


def test_an_easting_with_a_comma_is_in_thousands(read):
    assert values(read('x,y,depth\n"361,051","565,530",1\n'))[0]["northing"] == 565530


def test_an_id_is_not_taken_for_a_unit_nor_changed_by_an_invisible_space(read):
    assert values(read("id,slope\nPA,\nT\u00a01\u200b,\n", kind="locations")) == [{"id": "PA"}, {"id": "T 1"}]


def test_our_own_header_states_its_unit(read):
    assert depths(read("peat_depth_m\n45\n")) == [45]


def test_a_row_of_data_is_not_taken_for_the_header(read):
    assert "Its headers are WTG" in message(read, "WTG,kind,depth\nT1,turbine,0.5\n", kind="locations")


@pytest.mark.parametrize(
    ("kind", "content", "row"),
    [
        (
            "locations",
            "Turbine,Type,Min depth (m),Peat depth (max),slope_deg,slope,Distance to watercourse\nT1,pad,0,2,3,1,>150",
            {"id": "T1", "kind": "pad", "peat_depth_min_m": 0, "peat_depth_max_m": 2}
            | {"slope_deg": 3, "slope": 1, "watercourse_distance_m": (150, math.inf)},
        ),
        (
            "factors",
            "Location,Factor,Probability,Residual probability\n01,pools,Few,1",
            {"location": "01", "factor": "pools", "score": "Few", "residual": 1},
        ),
        (
            "vanes",
            "Depth (m),Cu (kN/m²),Remoulded (kPa)\n0.5,12,4",
            {"depth_m": 0.5, "undrained_strength_kpa": 12, "remoulded_strength_kpa": 4},
        ),
        ("von_post", "Core,Von Post\nC1,H5", {"id": "C1", "von_post": "H5"}),
        (
            "trial_pits",
            "Pit,From (m),To (m),Description\nTP1,0,1.2,PEAT",
            {"id": "TP1", "top_m": 0, "base_m": 1.2, "description": "PEAT"},
        ),
        ("hazards", "Hazard,Mitigation\nBog burst,Drain", {"hazard": "Bog burst", "control": "Drain"}),
        ("submitted", "Location,Slope,FoS min\nT1,3,1.50", {"location": "T1", "slope": 3, "fos_min": 1.5}),
    ],
)
def test_each_kind_knows_its_own_headers(read, kind, content, row):
    assert values(read(content, kind=kind)) == [row]


@pytest.mark.parametrize(
    ("reference", "crs", "position"),
    [
        ("NY 62850 70600", "EPSG:27700", (362850, 570600)),
        ("hu4512041230", "EPSG:27700", (445120, 1141230)),
        ("TG 5140 1317", "EPSG:27700", (651400, 313170)),
        ("O 15904 34671", "EPSG:29903", (315904, 234671)),
        ("V8036384421", "EPSG:29902", (80363, 84421)),
    ],
)
def test_a_grid_reference_becomes_an_easting_and_northing(read, reference, crs, position):
    (row,) = values(read(f"Grid ref,depth\n{reference},1\n", site_crs=crs))
    assert (row["easting"], row["northing"]) == position


def test_a_coarse_grid_reference_is_flagged(read):
    log = Log()
    read("NGR,depth\nNY628706,1\n", site_crs="EPSG:27700", log=log)
    assert "no better than 100 m" in log.warnings[0]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Latitude,Longitude,depth\n53.5,-8,1\n", {}),
        ("Lat;Long;depth\n53°30'00\"N;8,0° W;1\n", {}),
        ("y,x,depth\n53.5,-8,1\n", {"crs": "EPSG:4326"}),
    ],
)
def test_the_origin_of_itm_in_degrees_lands_on_its_false_origin(read, content, options):
    (row,) = values(read(content, **options))
    assert (row["easting"], row["northing"]) == pytest.approx((600_000, 750_000), abs=0.01)
    assert "crs: EPSG:2157" in message(read, content, site_crs=None, **options)


def test_a_header_that_names_its_grid_is_believed(read):
    # The two Irish grids differ by 400 km and 500 km, give or take some tens of metres.
    (row,) = values(read("Easting (ITM),Northing (ITM),depth\n600000,750000,1\n", site_crs="EPSG:29903"))
    assert (row["easting"], row["northing"]) == pytest.approx((200_000, 250_000), abs=100)


@pytest.mark.parametrize("name", ["x.gpkg", "x.shp"])
def test_a_gis_layer_reads_as_the_clean_file(tmp_path, name):
    import numpy as np
    import pyogrio.raw
    import shapely

    points = shapely.to_wkb(shapely.points([(661051, 665506), (661060, 665510)]))
    fields = [np.array(["P1", "007"], dtype=object), np.array([0.5, 1.25]), np.array([3, 4.5])]
    names = ["id", "peat_depth", "slope_deg"]
    pyogrio.raw.write(tmp_path / name, points, fields, names, geometry_type="Point", crs="EPSG:2157")
    assert values(open_table(tmp_path, name)) == PROBES


def test_a_point_outranks_stale_coordinates_among_its_attributes(read):
    geometry = {"type": "Point", "coordinates": [-8, 53.5]}
    feature = {"type": "Feature", "geometry": geometry, "properties": {"easting": 1, "northing": 2, "depth": 0.5}}
    (row,) = values(read(json.dumps({"type": "FeatureCollection", "features": [feature]}), "x.geojson"))
    assert (row["easting"], row["northing"]) == pytest.approx((600_000, 750_000), abs=0.01)


def test_a_number_format_gives_precision_and_unit_but_never_rounds(read):
    def change(sheet):
        for cell, form in {"A2": "000", "B2": "0.00", "C2": "0%", "B3": "0.0", "B4": '0" cm"'}.items():
            sheet[cell].number_format = form

    table = read(workbook([["id", "depth (m)", "slope"], [7, 0.3, 1], [8, 1.234], [9, 45]], change), decimal=",")
    assert values(table)[0] == {"id": "007", "peat_depth_m": 0.3, "slope_deg": 45}
    entries = [row.values["peat_depth_m"] for row in table.rows]
    assert [(entry.text, entry.number, entry.precision) for entry in entries] == [
        ("0.30", 0.3, 0.01),
        ("1.234", 1.234, 0.001),
        ("45 cm", 0.45, 0.01),
    ]


def test_only_a_second_table_makes_a_workbook_ambiguous(read):
    def ancillary(sheet):
        sheet.parent.create_sheet("Empty")
        for title in ("Lists", "Guide", "Read me", "Old"):
            sheet.parent.create_sheet(title, 0).append(["words"])
        sheet.parent["Old"].sheet_state = "hidden"

    assert values(read(workbook(SHEET, ancillary))) == PROBES
    two = workbook(SHEET, lambda sheet: sheet.parent.create_sheet("Phase 2").append(["depth"]))
    assert "probes: {file: x.xlsx, sheet: Probes}" in message(read, two, "x.xlsx")
    assert values(read(two, sheet="probes")) == PROBES
    assert "Did you mean Probes?" in message(read, two, sheet="Probe")


def test_a_formula_gives_its_result_but_never_a_placeholder_of_zero(read):
    def calculated(result):
        data = io.BytesIO()
        with xlsxwriter.Workbook(data) as book:
            sheet = book.add_worksheet()
            sheet.write(0, 0, "depth")
            sheet.write_formula(1, 0, "=3/2", None, result)
        return data.getvalue()

    assert depths(read(calculated(1.5))) == [1.5]
    assert "never calculated" in message(read, calculated(0))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr("peatrisk.site.tables.workbook.UNPACKED_BYTES", 1_000_000)
    data = io.BytesIO(workbook(SHEET))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2_000_000))
    assert "unpacks to 2 MB, over the limit of 1 MB" in message(read, data.getvalue())


def test_a_clean_csv_needs_no_heavy_library(tmp_path):
    (tmp_path / "x.csv").write_text(CLEAN)
    script = (
        "import sys, pathlib; from peatrisk.site.tables.read import *\n"
        "read_table(Source('x.csv', Origin('s')), Folder(pathlib.Path()), 'probes', 'EPSG:2157', Log())\n"
        "print({'pandas', 'openpyxl', 'pyproj', 'shapely'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).strip() == "set()"


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        piece = chance.choice([b"", b'"', b",", b";", b"\n", b"\0", b"\xff", b"-", b"9e999", b"Total", b".", b"%"])
        data[start : start + chance.choice([0, 1, 1, 5, 40])] = piece
    return bytes(data)


def assert_a_result_or_a_message(read, data):
    with suppress(InputError):
        for row in read(data).rows:
            assert all(entry.number is None or math.isfinite(entry.number) for entry in row.values.values())


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_a_result_or_a_message(read, form):
    chance, content = random.Random(form), FORMS[form]
    for _ in range(60):
        assert_a_result_or_a_message(read, damaged(content if isinstance(content, bytes) else content.encode(), chance))


def test_a_workbook_with_a_damaged_sheet_gives_a_result_or_a_message(read):
    chance, sound = random.Random(1), zipfile.ZipFile(io.BytesIO(workbook(SHEET)))
    for _ in range(80):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for name in sound.namelist():
                archive.writestr(name, damaged(sound.read(name), chance) if "sheet1" in name else sound.read(name))
        assert_a_result_or_a_message(read, data.getvalue())


def test_spadeadam_is_read_in_centimetres(real):
    found = depths(open_table(real / "spadeadam", "peatdepths-spade-LM-20180412.CSV", site_crs="EPSG:27700"))
    assert (len(found), min(found), max(found), round(sum(found) / 214, 3)) == (214, 0, 9, 0.865)


def test_geilo_is_read_once_its_column_is_named(real):
    assert "columns: {peat_depth_m: HEADER}" in message(open_table, real / "norway", "torvdybder.csv")
    table = open_table(real / "norway", "torvdybder.csv", columns={"peat_depth_m": "Dybde"})
    found = depths(table)
    assert (len(found), min(found), max(found), round(sum(found) / 1137, 3)) == (1137, 0, 3, 1.079)
    assert values(table)[0]["northing"] == 6710064.03


def test_maroy_is_never_read_in_metres(real):
    file, columns = (real / "norway", "data_maroy_torvdybder.csv"), {"peat_depth_m": "Dybde"}
    assert "columns: {peat_depth_m: Dybde}, units: {peat_depth_m: cm}}" in message(open_table, *file, columns=columns)
    found = depths(open_table(*file, columns=columns, units={"peat_depth_m": "cm"}))
    assert (len(found), found[0]) == (78, 1.92)
