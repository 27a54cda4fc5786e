"""Stops where a column's figures do not suit the unit in which they would be read."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from peatrisk.base.errors import InputError, Problem
from peatrisk.site.entries import Entry, unit_named
from peatrisk.site.sources import Source
from peatrisk.site.tables.advice import site_line
from peatrisk.site.tables.model import Column

_DEPTHS = ("peat_depth", "depth_m", "top_m", "base_m")
# Peat this deep is all but unknown, and a survey in metres that reaches 10 m has fractions somewhere.
_DEEPEST_M = 12
_DEEPEST_WHOLE_M = 9
# What _DEEPEST_M comes to if it is typed under a header in centimetres.
_SHALLOWEST_M = 0.12

_Rows = Sequence[Mapping[str, Entry]]


def check_units(rows: _Rows, columns: Sequence[Column], source: Source, kind: str) -> None:
    """A unit that the site states is never doubted."""
    unsettled = [each for each in columns if each.recognised and each.name not in source.units]
    depths = [each for each in unsettled if each.name.startswith(_DEPTHS)]
    problems = [
        *_too_deep(rows, [each.name for each in depths if not each.unit], source, kind),
        *_too_shallow(rows, [each for each in depths if each.unit in ("cm", "mm")], source, kind),
        *_too_flat(rows, [each.name for each in unsettled if each.name == "slope_deg" and not each.unit], source, kind),
    ]
    if problems:
        raise InputError(problems)


def _too_deep(rows: _Rows, names: list[str], source: Source, kind: str) -> Iterator[Problem]:
    entries = _entries(rows, names)
    if bare := _figures([entry for entry in entries if not _own_unit(entry)]):
        deepest, entry = max(bare, key=lambda each: each[0])
        whole = all(float(end).is_integer() for end, _ in bare)
        other_units = any(_own_unit(each) not in (None, "m") for each in entries)
        if deepest > (_DEEPEST_WHOLE_M if whole else _DEEPEST_M) or other_units:
            cause = "others in its column are not in metres" if other_units else "the depths look like centimetres"
            line = site_line(source, kind, units=dict.fromkeys(names, "cm"))
            yield Problem(entry.origin, f"is {entry.text} with no unit, and {cause}. State cm or m in the site: {line}")


def _too_shallow(rows: _Rows, columns: list[Column], source: Source, kind: str) -> Iterator[Problem]:
    names = [column.name for column in columns]
    if bare := _figures([entry for entry in _entries(rows, names) if not _own_unit(entry)]):
        deepest, entry = max(bare, key=lambda each: each[0])
        if deepest <= _SHALLOWEST_M:
            unit = columns[0].unit
            likely, words = ("cm", "centimetres") if unit == "mm" and deepest > _DEEPEST_M / 1000 else ("m", "metres")
            line = site_line(source, kind, units=dict.fromkeys(names, likely))
            yield Problem(
                entry.origin,
                f"is {entry.text} in a column of {unit}, and none is deeper, so the depths look like {words}. "
                f"State {likely} or {unit} in the site: {line}",
            )


def _too_flat(rows: _Rows, names: list[str], source: Source, kind: str) -> Iterator[Problem]:
    entries = _entries(rows, names)
    if all(end < 1 for end, _ in _figures(entries)):
        bare = [entry for entry in entries if not (_own_unit(entry) or re.search("in|:", entry.text, re.IGNORECASE))]
        if figures := _figures(bare):
            _, entry = max(figures, key=lambda each: each[0])
            line = site_line(source, kind, units=dict.fromkeys(names, "rise/run"))
            yield Problem(
                entry.origin,
                f"is {entry.text} with no unit, and every slope is below 1, so they may be rise over run. "
                f"State rise/run or deg in the site: {line}",
            )


def _entries(rows: _Rows, names: list[str]) -> list[Entry]:
    return [row[name] for name in names for row in rows if name in row]


def _own_unit(entry: Entry) -> str | None:
    return None if entry.text[-1].isdigit() else unit_named(re.sub(r"^.*[0-9.]|\+$", "", entry.text))


def _figures(entries: list[Entry]) -> list[tuple[float, Entry]]:
    """Each number, or end of a band, that would change with the unit."""
    return [(end, entry) for entry in entries for end in entry.band or (entry.number or 0,) if 0 < end < math.inf]
