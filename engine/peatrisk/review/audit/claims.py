"""Reads the submitted tables as claims, and accounts for every cell that cannot be one."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import get_close_matches

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.names import STABILITY
from peatrisk.assessment.results import Results
from peatrisk.base.errors import InputError, counted
from peatrisk.base.schema import read_truth
from peatrisk.review.audit.headers import describes, factor_named, headers_of
from peatrisk.review.audit.model import Claim, Unchecked
from peatrisk.rules.model import NOT_ASSESSED, Pack, Quantity, folded
from peatrisk.rules.values import value_of
from peatrisk.site.entries import Entry
from peatrisk.site.model import Submitted

_UNBOUNDED = ("unbounded", "inf", "infinite", "infinity", "∞")
# A value that lies exactly half way may fairly be printed either way, whatever its last binary digit.
_HALF = 0.5 + 1e-9


def read_claims(assessment: Assessment) -> tuple[list[Claim], list[Unchecked]]:
    read: list[Claim | Unchecked] = []
    for table, submitted in enumerate(assessment.site.submitted):
        results = assessment.at_probes if submitted.rows == "probes" else assessment.at_locations
        columns, others = _sorted_columns(table, submitted, results)
        read += [*others, *_read_rows(table, submitted, results, columns)]
    return [each for each in read if isinstance(each, Claim)], [each for each in read if isinstance(each, Unchecked)]


def _sorted_columns(table: int, submitted: Submitted, results: Results) -> tuple[list[str], list[Unchecked]]:
    """The columns that can be checked, and those that cannot."""
    pack = results.pack
    headers = headers_of(pack, pack.factors[0] if submitted.rows == "factors" and pack.factors else "")
    columns, others = [], []
    for column in submitted.table.columns:
        cells = [row.values[column.name] for row in submitted.table.rows if column.name in row.values]
        name = headers.get(folded(column.name))
        if name and (name in results.values or not len(results)):
            columns.append(column.name)
        elif not cells or describes(pack, column.name) or (name and pack[name].observed):
            continue
        elif name:
            reason = f"{pack.id} does not calculate it for {submitted.rows}."
            others.append(Unchecked(table, None, column.header, len(cells), reason))
        elif any(_may_be_result(pack, cell) for cell in cells):
            endings = sorted((header for header in headers if column.name.endswith(f"_{header}")), key=len)
            close = endings[-1:] or get_close_matches(column.name, headers, n=1, cutoff=0.8)
            reason = f"{pack.id} has no step of this name for {submitted.rows}."
            reason += f" The nearest is {close[0]}." if close else ""
            others.append(Unchecked(table, None, column.header, len(cells), reason))
        else:
            others.append(Unchecked(table, None, column.header, 0, "It holds only remarks."))
    return columns, others


def _may_be_result(pack: Pack, cell: Entry) -> bool:
    classed = any(scale.named(cell.text) for scale in pack.scales.values())
    return classed or cell.number is not None or cell.band is not None or read_truth(cell.text) is not None


def _read_rows(table: int, submitted: Submitted, results: Results, columns: list[str]) -> Iterator[Claim | Unchecked]:
    pack = results.pack
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(results.ids):
        rows_of.setdefault(name, []).append(row)
    met: Counter[tuple[str, str | None]] = Counter()
    keys = ("location", "id") if submitted.rows == "factors" else ("id", "location")
    for line, typed in enumerate(submitted.table.rows):
        cells = {column: typed.values[column] for column in columns if column in typed.values}
        name = next((typed.values[key].text for key in keys if key in typed.values), "")
        named = typed.values["factor"].text if "factor" in typed.values else ""
        factor = factor_named(pack, named) if submitted.rows == "factors" else ""
        rows, turn = rows_of.get(name, []), met[name, factor]
        met[name, factor] += 1
        if factor is not None and turn < len(rows):
            yield from _read_cells(table, line, results, rows[turn], factor, cells)
        elif cells:
            noun = "probe" if submitted.rows == "probes" else "location"
            if not rows:
                reason = f"The site has no {noun} of this id" if name else "The row has no id"
            elif factor is None:
                reason = f"{named} is no factor of {pack.id}" if named else "The row names no factor"
            else:
                reason = f"The row is repeated, and the site has only {counted(len(rows), noun)} of this id"
            headers = headers_of(pack, factor or "")
            inputs = sum(pack[headers[key]].role in ("input", "parameter") for key in cells if key in headers)
            yield Unchecked(table, name or None, None, max(1, len(cells) - inputs), f"{reason} ({typed.origin}).")


def _read_cells(
    table: int, line: int, results: Results, row: int, factor: str, cells: Mapping[str, Entry]
) -> Iterator[Claim | Unchecked]:
    pack = results.pack
    for column, entry in cells.items():
        quantity = _subject(results, pack[headers_of(pack, factor)[folded(column)]], entry)
        unknown = math.isnan(results.values[quantity.name][row])
        if unknown and folded(entry.text) == folded(NOT_ASSESSED):
            continue
        if unknown:
            reason = "The site does not give it" if quantity.observed else "The site lacks an input that it rests on"
        elif meaning := _meaning(quantity, entry):
            yield Claim(table, line, results, row, quantity.name, factor, entry, *meaning)
            continue
        else:
            reason = f'"{entry.text}" cannot be read as a value of {quantity.own_name}'
        yield Unchecked(table, results.ids[row], column, 1, f"{reason} ({entry.origin}).")


def _subject(results: Results, quantity: Quantity, entry: Entry) -> Quantity:
    """A class of stability printed in place of a figure, such as "No peat", is a claim about stability."""
    if entry.number is None and STABILITY in results.values and not (quantity.scale or quantity.observed):
        stability = results.pack[STABILITY]
        if stability.scale and stability.scale.named(entry.text):
            return stability
    return quantity


def _meaning(quantity: Quantity, entry: Entry) -> tuple[float | None, float, float] | None:
    """The value, and the least and greatest that would be printed so."""
    if not (quantity.scale or quantity.boolean):
        if entry.band:
            low, high = entry.band
            # "> 1" says of a score that it is not 1.
            strict = quantity.domain.discrete and entry.text[0] in "<>" and "=" not in entry.text
            return None, *((math.nextafter(low, high), math.nextafter(high, low)) if strict else (low, high))
        if entry.text.casefold() in _UNBOUNDED:
            return math.inf, math.inf, math.inf
    try:
        value = value_of(quantity, entry.text, entry.number, entry.origin)
    except InputError:
        return None
    exact = quantity.domain.discrete and quantity.domain.holds(value)
    half = 0.0 if exact or entry.number is None else entry.precision * _HALF
    return value, value - half, value + half
