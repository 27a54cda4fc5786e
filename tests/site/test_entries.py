import datetime
import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from peatrisk.base.errors import InputError, Origin
from peatrisk.site.entries import read_date, read_entry

HERE = Origin("site.yaml", 7, "value")
INF = math.inf


@pytest.mark.parametrize(
    ("text", "name", "number", "precision"),
    [
        ("3.0", "slope_deg", 3, 0.1),
        ("010", "score", 10, 1),
        ("1e-3", "peat_depth_m", 0.001, 0.001),
        ("−2.5", "level_m", -2.5, 0.1),
        (".5", "peat_depth_m", 0.5, 0.1),
        ("0,45", "peat_depth_m", 0.45, 0.01),
        ("0,450", "peat_depth_m", 0.45, 0.001),
        ("661\u00a0051,5", "easting", 661051.5, 0.1),
        ("661,051.5", "easting", 661051.5, 0.1),
        ("661.051,5", "easting", 661051.5, 0.1),
        ("6,710,064", "northing", 6710064, 1),
        ("45 cm", "peat_depth_m", 0.45, 0.01),
        ("57cm", "peat_depth_m", 0.57, 0.01),
        ("350 mm", "peat_depth_m", 0.35, 0.001),
        ("10 ft", "peat_depth_m", 3.048, 0.3048),
        ("1.2 m", "rainfall_mm", 1200, 100),
        ("3°", "slope_deg", 3, 1),
        ("8 kPa", "undrained_strength_kpa", 8, 1),
        ("8 kN/m²", "undrained_strength_kpa", 8, 1),
        ("10.5 kN/m3", "unit_weight_kn_m3", 10.5, 0.1),
        ("No Peat", "peat_depth_max_m", 0, 0),
        ("2 - 2", "slope_deg", 2, 1),
    ],
)
def test_a_number_is_converted_exactly_and_keeps_its_precision(text, name, number, precision):
    assert read_entry(text, name, HERE) == (text, HERE, number, None, precision)


@pytest.mark.parametrize(("text", "degrees"), [("5 %", 2.8624), ("100%", 45), ("1 in 10", 5.7106), ("1:2", 26.5651)])
def test_a_gradient_becomes_an_angle(text, degrees):
    assert read_entry(text, "slope_deg", HERE).number == pytest.approx(degrees, abs=5e-5)


@pytest.mark.parametrize(
    ("text", "band"),
    [
        ("100 - 150", (100, 150)),
        ("100–150 m", (100, 150)),
        ("100 to 150", (100, 150)),
        ("50-75 cm", (0.5, 0.75)),
        ("50 cm - 1 m", (0.5, 1)),
        ("0,5-1,0", (0.5, 1)),
        ("> 150", (150, INF)),
        (">4.0", (4, INF)),
        ("≥ 4", (4, INF)),
        ("4.0+", (4, INF)),
        ("400cm+", (4, INF)),
        ("<50", (-INF, 50)),
    ],
)
def test_a_band_has_ends_and_no_number(text, band):
    entry = read_entry(text, "distance_m", HERE)
    assert (entry.number, entry.band) == (None, band)


def test_the_unit_in_a_cell_outranks_the_unit_of_its_column():
    assert [read_entry(text, "peat_depth_m", HERE, unit="cm").number for text in ("50", "2 m")] == [0.5, 2]


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [("1,234", ",", 1.234), ("1,234", ".", 1234), ("1.234", ",", 1234), ("1.234", None, 1.234), ("1.5", ",", 1.5)],
)
def test_a_known_decimal_mark_settles_three_digits(text, decimal, number):
    assert read_entry(text, "distance_m", HERE, decimal=decimal).number == number


@pytest.mark.parametrize(
    "text", ["nan", "inf", "-Infinity", "1e999", "1_000", "0x10", "1.2.3", "2026-12-21", "None", "No peat", "1²", ""]
)
def test_anything_else_is_words(text):
    assert read_entry(text, "slope_deg", HERE) == (text, HERE, None, None, 0)


def test_a_class_named_with_a_unit_is_words():
    assert read_entry("1 - 2 m", "bank_height", HERE)[2:4] == (None, None)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("1,234", "distance_m", "site.yaml:7: value is 1,234, which could mean 1234 or 1.234"),
        ("150 - 100", "distance_m", "from its lower end to its higher"),
        ("8 kPa", "peat_depth_m", "peat_depth_m is in m, cm, mm"),
        ("25 %", "friction_angle_deg", "friction_angle_deg is in deg"),
    ],
)
def test_what_is_doubtful_is_refused(text, name, message):
    with pytest.raises(InputError, match=message):
        read_entry(text, name, HERE)


@settings(derandomize=True, deadline=None, max_examples=500)
@given(
    st.lists(st.sampled_from([*"0019.,-+ e<>%°:", "000", "e308", "cm", "km", " in ", "to"]), max_size=9).map("".join),
    st.sampled_from(["slope_deg", "peat_depth_m", "score"]),
    st.sampled_from([None, ".", ","]),
)
def test_any_text_gives_a_finite_number_an_ordered_band_words_or_a_message(text, name, decimal):
    with suppress(InputError):
        entry = read_entry(text, name, HERE, decimal=decimal)
        assert entry.number is None or (math.isfinite(entry.number) and entry.band is None)
        assert entry.band is None or entry.band[0] < entry.band[1]
        assert math.isfinite(entry.precision)


@pytest.mark.parametrize(
    "text",
    ["2026-12-01", "2026-12-01T09:30:00", "01/12/2026", "1.12.26", "1-Dec-26", "1 Dec 2026", "1st December 2026"],
)
def test_dates_are_iso_or_day_first(text):
    assert read_date(text, HERE) == datetime.date(2026, 12, 1)


@pytest.mark.parametrize("text", ["12/21/2026", "30 Feb 2026", "1 Smarch 2026", "December 2026", "soon", ""])
def test_an_impossible_date_is_refused(text):
    with pytest.raises(InputError, match="day first"):
        read_date(text, HERE)
