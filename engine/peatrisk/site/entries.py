"""One value as a user typed it, in a YAML file or a table's cell."""

import datetime
import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from peatrisk.base.errors import Origin, listing, refusal


class Entry(NamedTuple):
    """`number`, `band` and `precision` are in the unit that the value's name ends with, whatever unit was typed.

    Words have neither a number nor a band. A band is an open interval, and either end may be infinite.
    `precision` is the step of the last digit typed: 0.1 for "3.0", 0.01 for "45 cm" read as metres.
    """

    text: str
    origin: Origin
    number: float | None = None
    band: tuple[float, float] | None = None
    precision: float = 0.0


class _Unit(NamedTuple):
    measures: str
    size: str
    spellings: str


# Keyed as a name ends. The first spelling is the one that messages use.
_UNITS = {
    "m": _Unit("length", "1", "m metre metres meter meters mbgl"),
    "cm": _Unit("length", "0.01", "cm cms centimetre centimetres centimeter centimeters"),
    "mm": _Unit("length", "0.001", "mm millimetre millimetres millimeter millimeters"),
    "km": _Unit("length", "1000", "km kilometre kilometres"),
    "ft": _Unit("length", "0.3048", "ft foot feet"),
    "inches": _Unit("length", "0.0254", "inches inch"),
    "deg": _Unit("angle", "1", "deg ° º ˚ degs degree degrees"),
    "pct": _Unit("share", "1", "% pct percent"),
    "rise_run": _Unit("gradient", "1", "rise/run m/m rise_run"),
    "kpa": _Unit("stress", "1", "kPa kN/m2 kN/m²"),
    "pa": _Unit("stress", "0.001", "Pa"),
    "mpa": _Unit("stress", "1000", "MPa"),
    "kn_m3": _Unit("unit weight", "1", "kN/m3 kN/m³ kn_m3"),
}
# The run over which a slope in each of these units gives the rise.
_RUNS = {"pct": 100, "rise_run": 1}
UNIT_SPELLINGS = {spelling.casefold(): key for key, unit in _UNITS.items() for spelling in unit.spellings.split()}

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("\u00a0\u202f\u2009\u2007\t", " ") | dict.fromkeys("\u200b\ufeff", "")
)
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.([0-9]{1,20}))?")
_NUMBER = (
    r"[+-]?(?:[0-9]{1,3}(?:[ ,.'’][0-9]{3})+(?:[.,][0-9]+)?|[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]{1,3})?"
)
_QUANTITY = rf"({_NUMBER}) ?({'|'.join(map(re.escape, UNIT_SPELLINGS))}|per cent|m bgl)?"
_ONE = re.compile(_QUANTITY)
_BETWEEN = re.compile(rf"{_QUANTITY} ?(?:-|to) ?{_QUANTITY}")
_ABOVE = re.compile(rf"(?:>=?|≥|over|above|more than|greater than|at least) ?{_QUANTITY}")
_OR_MORE = re.compile(rf"{_QUANTITY} ?(?:\+|or more)")
_BELOW = re.compile(rf"(?:<=?|≤|under|below|less than|up to) ?{_QUANTITY}")
_GRADIENT = re.compile(rf"1 ?v? ?(?:in|:) ?({_NUMBER}) ?h?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([ ,.'’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_LONGEST_NUMBER = 80


def unit_named(text: str) -> str | None:
    """The unit that `text` spells, as a name would end with it: "deg" for "°"."""
    return UNIT_SPELLINGS.get("".join(text.casefold().split()))


@lru_cache(maxsize=1024)
def unit_of(name: str) -> str | None:
    """The unit that a value called `name` is held in."""
    if name in ("easting", "northing"):
        return "m"
    return next((unit for unit in _UNITS if name.endswith(f"_{unit}")), None)


def units_for(name: str) -> list[str]:
    """The units in which a value called `name` may be typed."""
    own = unit_of(name)
    units = [key for key, unit in _UNITS.items() if own and unit.measures == _UNITS[own].measures]
    return [*units, *_RUNS] if own == "deg" and "slope" in name else units


def check_unit(unit: str, name: str, origin: Origin) -> str:
    """The unit that `unit` spells, provided that it suits `name`."""
    key = unit_named(unit)
    if key is None or key not in units_for(name):
        choices = listing((_UNITS[other].spellings.split()[0] for other in units_for(name)), last="or")
        raise refusal(origin, f"is given in {unit}, but {name} {f'is in {choices}' if choices else 'has no unit'}.")
    return key


def read_entry(text: str, name: str, origin: Origin, unit: str | None = None, decimal: str | None = None) -> Entry:
    """A number, a band or words.

    `unit` is that of a number typed without one. `decimal`, "." or ",", settles 1,234 and 1.234.
    Where the name has no unit, "1 - 2 m" is words: a pack may call one of a factor's classes so.
    """
    text = text.strip()
    if (unit is None or unit == unit_of(name)) and decimal != "," and (plain := _PLAIN.fullmatch(text)):
        return Entry(text, origin, float(text) + 0.0, None, 1 / 10 ** len(plain[1] or ""))
    if len(text) > _LONGEST_NUMBER:
        return Entry(text, origin)
    typed = " ".join(text.translate(_TYPOGRAPHY).casefold().split())
    if name.startswith("peat_depth") and typed.rstrip(".") == "no peat":
        return Entry(text, origin, 0.0)
    if "pct" in units_for(name) and unit_of(name) == "deg" and (match := _GRADIENT.fullmatch(typed)):
        return _gradient(_decimal(match[1], text, origin, decimal), text, origin)

    form = next(filter(None, (form.fullmatch(typed) for form in (_ONE, _BETWEEN, _ABOVE, _OR_MORE, _BELOW))), None)
    if form is None:
        return Entry(text, origin)
    numbers, units = form.groups()[::2], form.groups()[1::2]
    if any(units) and unit_of(name) is None:
        return Entry(text, origin)
    ends, steps = [], []
    for digits, own_unit in zip(numbers, units, strict=True):
        number = _decimal(digits, text, origin, decimal)
        if number is None or not math.isfinite(float(number) * 1e6):
            return Entry(text, origin)
        end, step = _converted(number, own_unit or units[-1] or unit or units[0], name, origin)
        ends.append(end)
        steps.append(step)

    low = -math.inf if form.re is _BELOW else ends[0]
    high = math.inf if form.re in (_ABOVE, _OR_MORE) else ends[-1]
    if low > high:
        raise refusal(origin, f"is {text}, but a band runs from its lower end to its higher. Swap the two.")
    if low == high:
        return Entry(text, origin, low, None, min(steps))
    return Entry(text, origin, None, (low, high), min(steps))


def _decimal(digits: str, text: str, origin: Origin, decimal: str | None) -> Decimal | None:
    """`digits` without its thousands marks, or None if they fall where no convention puts them."""
    if grouped := _GROUPED.fullmatch(digits):
        mark = grouped[1]
        either = mark in ".," and sum(map(digits.count, ".,")) == 1
        if either and mark == "," and decimal is None:
            whole, fraction = digits.replace(",", ""), digits.replace(",", ".")
            raise refusal(origin, f"is {text}, which could mean {whole} or {fraction}. Type one of those.")
        if not either or mark != (decimal or "."):
            digits = digits.replace(mark, "")
    try:
        return Decimal(digits.replace(",", "."))
    except ArithmeticError:
        return None


def _step(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(min(int(number.as_tuple().exponent), 300))


def _converted(number: Decimal, unit: str | None, name: str, origin: Origin) -> tuple[float, float]:
    """The number and the step of its last digit, in the name's unit."""
    step, own = _step(number), unit_of(name)
    key = own if unit is None else check_unit(unit, name, origin)
    if own == "deg" and (run := _RUNS.get(key or "")):
        return _degrees(number, run), _degrees(number + step / 2, run) - _degrees(number - step / 2, run)
    size = Decimal(_UNITS[key].size) / Decimal(_UNITS[own].size) if key and own else Decimal(1)
    return float(number * size) + 0.0, float(step * size)


def _gradient(run: Decimal | None, text: str, origin: Origin) -> Entry:
    if run is None or run <= 0:
        return Entry(text, origin)
    half = _step(run) / 2
    return Entry(text, origin, _degrees(1, run), None, _degrees(1, run - half) - _degrees(1, run + half))


def _degrees(rise: Decimal | int, run: Decimal | int) -> float:
    return math.degrees(math.atan2(rise, run))


_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number for number, month in enumerate(_MONTHS.split(), 1) for spelling in (month, month[:3], month[:4])
}
_TIME = r"(?:[t ][0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?(?:z|[+-][0-9:]+)?)?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_DATES = (
    rf"(?P<year>[0-9]{{4}})[-/.](?P<month>[0-9]{{1,2}})[-/.]{_DAY}{_TIME}",
    rf"{_DAY}(?: of)?[-/. ]+(?P<month>[0-9]{{1,2}}|[a-z]+)[-/., ]+(?P<year>[0-9]{{4}}|[0-9]{{2}}){_TIME}",
    rf"(?P<month>[a-z]+)\.? {_DAY},? (?P<year>[0-9]{{4}})",
)


def read_date(text: str, origin: Origin) -> datetime.date:
    """A date in ISO form or day first, whatever the locale. A two-digit year lies from 1969 to 2068."""
    typed = re.sub(r"^[a-z]{3,6}day,? ", "", " ".join(text.translate(_TYPOGRAPHY).casefold().split()))
    fix = "Write it day first, as 21/12/2026, or as 2026-12-21."
    match = next(filter(None, (re.fullmatch(form, typed) for form in _DATES)), None)
    if match is None:
        raise refusal(origin, f"is {text.strip() or 'empty'}, which is not a date. {fix}")
    month = int(match["month"]) if match["month"].isdigit() else _MONTH_NUMBERS.get(match["month"], 0)
    year = int(match["year"])
    if len(match["year"]) == 2:
        year += 1900 if year >= 69 else 2000
    try:
        return datetime.date(year, month, int(match["day"]))
    except ValueError:
        raise refusal(origin, f"is {text.strip()}, but there is no such day. {fix}") from None
