import math
import random
from contextlib import suppress

import pytest

from peatrisk.base.errors import InputError, Log, Origin
from peatrisk.base.files import Folder
from peatrisk.site.ags import read_ags
from peatrisk.site.sources import Source
from peatrisk.site.tables.read import read_table

AGS = """\
"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_TYPE","LOCA_NATE","LOCA_NATN","LOCA_GREF"
"UNIT","","","m","m",""
"DATA","TP1","TP","600000.00","750000.00","ITM"
"DATA","TP2","TP","600010.00","750000.00","ITM"
"DATA","TP3","TP","600020.00","750000.00","ITM"
"DATA","004","CP","","",""

"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC","GEOL_LEG"
"UNIT","","m","m","",""
"DATA","TP1","0.00","1.20","Spongy PEAT","601"
"DATA","TP1","1.20","2.00","Firm CLAY","201"
"DATA","TP2","0.00","0.50","MADE GROUND","102"
"DATA","TP2","0.50","3.00","Plastic PEAT",""
"DATA","TP3","0.00","1.00","Loose SAND",""

"GROUP","IVAN"
"HEADING","LOCA_ID","IVAN_DPTH","IVAN_IVAN","IVAN_IVAR"
"UNIT","","m","kPa","kPa"
"DATA","TP1","0.50","12","4"
"DATA","TP1","1.20",">120",""
"DATA","004","1.00","30",""
"""
HERE = Origin("site.yaml", 4, "probes")


@pytest.fixture
def read(tmp_path):
    def read(text, site_crs="EPSG:2157", **options):
        (tmp_path / "x.ags").write_text(text, encoding="utf-8")
        log = Log()
        investigation = read_ags(Source("x.ags", HERE, **options), Folder(tmp_path), site_crs, log)
        log.raise_problems()
        return investigation, "\n".join(log.warnings)

    return read


def test_each_hole_has_the_base_of_its_peat_and_its_doubts(read):
    investigation, warnings = read(AGS)
    assert [
        (hole.id, hole.easting, hole.peat_base_m, hole.base_proven, hole.buried) for hole in investigation.holes
    ] == [
        ("TP1", 600000, 1.2, True, False),
        ("TP2", 600010, 3, False, True),
        ("TP3", 600020, 0, True, False),
        ("004", None, None, False, False),
    ]
    assert "buried under other strata in TP2." in warnings
    assert "1 hole ending in peat, which may go deeper: TP2." in warnings


def test_a_vane_knows_whether_it_is_in_peat(read):
    investigation, warnings = read(AGS)
    found = [
        (vane.id, vane.depth_m, vane.strength_kpa, vane.remoulded_kpa, vane.in_peat) for vane in investigation.vanes
    ]
    assert found == [("TP1", 0.5, 12, 4, True), ("TP1", 1.2, 120, None, False), ("004", 1, 30, None, None)]
    assert "x.ags:22: IVAN[TP1].IVAN_IVAN is >120, and was taken as 120 kPa." in warnings


def test_holes_serve_as_probes(tmp_path):
    (tmp_path / "x.AGS").write_text(AGS)
    table = read_table(Source("x.AGS", HERE), Folder(tmp_path), "probes", "EPSG:2157", Log())
    entries = [row.values.get("peat_depth_m") for row in table.rows]
    assert [entry and entry[2:4] for entry in entries] == [(1.2, None), (None, (3, math.inf)), (0, None), None]


@pytest.mark.parametrize(
    ("description", "peat"),
    [
        ("Firm brown sandy clayey PEAT with wood fragments.", True),
        ("dark brown fibrous peat", True),
        ("Interbedded SILT and PEAT", True),
        ("Soft black, with rootlets, PEAT", True),
        ("Soft grey CLAY with laminations of fine brown PEAT.", False),
        ("soft clay with pockets of PEAT", False),
        ("Very peaty CLAY", False),
        ("Peat stained SAND", False),
        ("Rock. No PEAT", False),
    ],
)
def test_without_a_legend_code_the_principal_soil_decides(read, description, peat):
    assert read(AGS.replace("Loose SAND", description))[0].holes[2].strata[0].peat is peat


def test_a_legend_code_that_denies_the_description_is_flagged(read):
    investigation, warnings = read(AGS.replace('"601"', '"101"'))
    assert investigation.holes[0].peat_base_m == 0
    assert "x.ags:12: GEOL[TP1] reads like peat" in warnings


def test_the_unit_row_is_honoured(read):
    investigation, _ = read(AGS.replace('"","m","m","",""', '"","ft","ft","",""').replace('"kPa",', '"MPa",'))
    assert (investigation.holes[1].peat_base_m, investigation.vanes[0].strength_kpa) == (0.9144, 12_000)


def test_the_grid_is_honoured(read):
    # The two Irish grids differ by 400 km and 500 km, give or take some tens of metres.
    hole = read(AGS, site_crs="EPSG:29903")[0].holes[0]
    assert (hole.easting, hole.northing) == pytest.approx((200_000, 250_000), abs=100)
    assert "names no grid (LOCA_GREF) for 3 positions" in read(AGS.replace("ITM", ""))[1]
    assert read(AGS.replace("ITM", "LOCAL"), crs="EPSG:2157")[0].holes[0].easting == 600_000


def test_blank_lines_and_faults_in_other_groups_change_nothing(read):
    holes = read(AGS.replace("\n", "\n\n") + '"GROUP","SAMP"\n"DATA","broken\n')[0].holes
    assert [hole.peat_base_m for hole in holes] == [1.2, 3, 0, None]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"DATA","TP2","0.50"', '"DTA","TP2","0.50"', "x.ags:15: is not a whole row of the GEOL group"),
        ('"Spongy PEAT",', "", "x.ags:12: is not valid AGS4"),
        ('"DATA","TP3","0.00"', '"HEADING","TP3","0.00"', "x.ags:16: is out of place"),
        ('"TP3","0.00"', '"TP9","0.00"', "belongs to no location"),
        ('"TP3","TP"', '"TP2","TP"', "needs a LOCA_ID of its own"),
        ('"0.50","3.00"', '"0.50",""', r"GEOL\[TP2\].GEOL_BASE is empty"),
        ('"0.50","3.00"', '"3.00","0.50"', "runs from 3 to 0.5 m"),
        ('"","m","m","",""', '"","m","","",""', "GEOL_BASE has no unit"),
        ("Loose SAND", "", "no description or standard legend code"),
        ("ITM", "LOCAL", "probes: {file: x.ags, crs: EPSG:2157}"),
        (AGS, "id,depth\n", "not an AGS4 file"),
        (AGS, '"**PROJ"\n', "is in AGS 3"),
    ],
    ids=lambda each: each[:25],
)
def test_a_fault_gets_its_line_and_cause(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(AGS.replace(old, new))


def test_a_damaged_file_gives_a_result_or_a_message(read):
    chance = random.Random(4)
    for _ in range(600):
        start = chance.randrange(len(AGS))
        piece = chance.choice(["", '"', ",", "\n", "»", "-", "9e999", '"GROUP",', '","line_number'])
        with suppress(InputError):
            investigation, _ = read(AGS[:start] + piece + AGS[start + chance.choice([0, 1, 4, 60, 2000]) :])
            assert all(0 <= (hole.peat_base_m or 0) < math.inf for hole in investigation.holes)


@pytest.mark.parametrize(
    ("name", "crs", "counts"),
    [
        ("portrush", "EPSG:29903", (37, 124, 19, 0)),
        ("crawfordsburn", "EPSG:29903", (3, 17, 0, 9)),
        ("glasgow", "EPSG:27700", (35, 127, 3, 81)),
    ],
)
def test_real_investigations_have_their_known_holes_strata_peat_and_vanes(real, name, crs, counts):
    log = Log()
    investigation = read_ags(Source(f"{name}.ags", HERE), Folder(real / "ags"), crs, log)
    strata = [stratum for hole in investigation.holes for stratum in hole.strata]
    assert not log.problems
    assert (
        len(investigation.holes),
        len(strata),
        sum(each.peat for each in strata),
        len(investigation.vanes),
    ) == counts
    assert not any(vane.in_peat for vane in investigation.vanes)
    assert all(hole.buried for hole in investigation.holes if hole.peat_base_m)


def test_a_real_ags_3_file_is_named_as_such(real):
    with pytest.raises(InputError, match="AGS 3"):
        read_ags(Source("version-3.ags", HERE), Folder(real / "ags"), None, Log())
