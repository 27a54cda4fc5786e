"""Tables that read without fault, but would make the ground look better than it is."""

import openpyxl
import pytest

from peatrisk.base.errors import InputError, Log, Origin
from peatrisk.base.files import Folder
from peatrisk.site.sources import Source
from peatrisk.site.tables.read import read_table


@pytest.fixture
def read(tmp_path):
    """The table, and the warnings that it gave."""

    def read(text, kind="probes", file="p.csv", **options):
        log = Log()
        if text:
            (tmp_path / file).write_text(text, encoding="utf-8")
        table = read_table(Source(file, Origin("site.yaml", 4, kind), **options), Folder(tmp_path), kind, None, log)
        log.raise_problems()
        return table, log.warnings

    return read


def column(table, name):
    return [row.values[name].number for row in table.rows]


def ids(table):
    return [row.values["id"].text for row in table.rows]


@pytest.mark.parametrize("header", ["Gradient", "Slope"])
def test_slopes_all_below_one_need_a_unit(read, header):
    with pytest.raises(InputError, match=r"p.csv:2: .* is 0.2 with no unit.*units: \{slope_deg: rise/run\}"):
        read(f"id,Depth (m),{header}\nA,2,0.2\nB,3,0.15")


@pytest.mark.parametrize(
    ("header", "units", "degrees"),
    [
        ("Gradient", {"slope_deg": "rise/run"}, 11.31),
        ("Gradient (m/m)", {}, 11.31),
        ("Slope (rise/run)", {}, 11.31),
        ("Gradient", {"slope_deg": "deg"}, 0.2),
        ("Slope (°)", {}, 0.2),
        ("slope_deg", {}, 0.2),
    ],
)
def test_a_stated_unit_settles_a_small_slope(read, header, units, degrees):
    table, _ = read(f"id,Depth (m),{header}\nA,2,0.2", units=units)
    assert column(table, "slope_deg") == pytest.approx([degrees], abs=0.005)


@pytest.mark.parametrize("slopes", [("0.5", "3"), ("0", "0"), ("0.5°", "0.2 deg"), ("1 in 100", "1:200")])
def test_slopes_that_cannot_be_rise_over_run_need_no_unit(read, slopes):
    assert len(read("id,Depth (m),Slope\nA,1,{}\nB,1,{}".format(*slopes))[0].rows) == 2


@pytest.mark.parametrize(
    ("unit", "depths", "likely"), [("cm", (2.5, 3.1), "m"), ("cm", (2, ">4"), "m"), ("mm", (45, 110), "cm")]
)
def test_depths_too_small_for_the_unit_in_their_header_need_the_sites_word(read, unit, depths, likely):
    with pytest.raises(InputError, match=rf"p.csv:3: .*units: \{{peat_depth_m: {likely}\}}"):
        read(f"id,Depth ({unit})\nA,{depths[0]}\nB,{depths[1]}")


def test_shallow_depths_pass_in_metres_or_once_the_site_confirms_their_unit(read):
    assert column(read("id,Depth (cm)\nA,2.5", units={"peat_depth_m": "cm"})[0], "peat_depth_m") == [0.025]
    assert column(read("id,Depth (cm)\nA,2.5\nB,20")[0], "peat_depth_m") == [0.025, 0.2]
    assert column(read("id,Depth (m)\nA,0.1\nB,0.05")[0], "peat_depth_m") == [0.1, 0.05]


def test_doubts_of_depth_and_slope_come_together(read):
    with pytest.raises(InputError) as caught:
        read("id,Depth,Slope\nA,250,0.1")
    assert len(caught.value.problems) == 2


@pytest.mark.parametrize("rows", ["A,1,2\nMax,4,12", "A,1,2\nB,1,2\nMax,2,4", "Min,4,12\nA,1,2"])
def test_a_row_called_max_that_is_worse_than_all_the_others_stops_the_run(read, rows):
    with pytest.raises(InputError, match="or a real row"):
        read(f"id,Depth (m),Slope\n{rows}")


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("probes", "id,Depth (m),Slope\nA,1.0,20\nB,5.0,2\nMax,4.2,16"),
        ("probes", "id,Depth (m),Slope\nA,1.0,2\nB,2.0,2\nSum,7.0,12"),
        ("locations", "id,vegetation\nA,1\nB,1\nCount,5"),
    ],
)
def test_a_skipped_row_that_sums_up_nothing_is_warned_of(read, kind, text):
    table, (warning,) = read(text, kind)
    assert ids(table) == ["A", "B"]
    assert warning.startswith("p.csv: Row 4 (")


def test_true_summaries_are_skipped_with_only_a_note(read):
    table, warnings = read("id,Depth (m)\nA,1.0\nB,2.0\nMean,1.5\nC,4.0\nD,4.4\nMean,4.2\nMax,4.4\nTotal,11.4\nCount,4")
    assert (ids(table), warnings) == (["A", "B", "C", "D"], [])


def test_a_heading_between_rows_is_no_probe_but_an_id_with_no_reading_is(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "Depth (m)"], ["A", 1], ["Phase 2"], ["Northern area"], ["B"], ["Zone 1", 2], ["Zone 2"]):
        book.active.append(row)
    book.active.merge_cells("A3:B3")
    book.save(tmp_path / "p.xlsx")
    table, _ = read("", file="p.xlsx")
    assert ids(table) == ["A", "B", "Zone 1", "Zone 2"]
    assert "Row 3 (Phase 2) is a heading, and was skipped." in table.notes
