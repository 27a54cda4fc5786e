"""Values, classes and symbols as they stand in the report's tables."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from peatrisk.assessment.printing import head, shown
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import is_verdict
from peatrisk.base.errors import counted
from peatrisk.report.blocks import Cell, Rich, Span, Table, plain
from peatrisk.rules.model import Pack, Quantity

DERIVED, REPLACED = "†", "*"

_UNASSESSED = "#c4c8cc"
_MARKS = {
    DERIVED: "Derived from the probes, terrain or map layers, and not measured there.",
    REPLACED: "Set by the assessor.",
}


def symbol(quantity: Quantity) -> Rich:
    """`c_u` is c with a subscript u. A quantity with no symbol goes by its title."""
    base, _, below = quantity.symbol.partition("_")
    if not base:
        return (Span(quantity.title),)
    return (Span(base, italic=True), *([Span(below, script="sub")] if below else []))


def short_head(quantity: Quantity) -> str | Rich:
    if not quantity.symbol:
        return head(quantity)
    return (*symbol(quantity), *([Span(f" ({quantity.unit})")] if quantity.unit else []))


def value_cell(pack: Pack, name: str, value: float, mark: str = "") -> str | Cell:
    """A class has its colour, and is bold if it is not acceptable or not known."""
    quantity, text = pack[name], shown(pack, name, value) + mark
    if not (quantity.classed and quantity.scale):
        return text
    found = quantity.scale.at(value)
    if found is None:
        return Cell(text, _UNASSESSED, bold=True)
    return Cell(text, found.colour, bold=is_verdict(quantity) and not found.acceptable)


def chip(quantity: Quantity, value: float) -> Rich:
    found = quantity.scale.at(value) if quantity.scale else None
    return (Span(str(quantity.plain(value)), colour=found.colour if found else _UNASSESSED),)


def result_cell(results: Results, name: str, row: int) -> str | Cell:
    source = results.source(name, row)
    mark = DERIVED if source and source.kind == "layers" else ""
    mark += REPLACED * any(each.row == row and each.name == name for each in results.overrides)
    if band := results.band(name, row):
        return band + mark
    return value_cell(results.pack, name, float(results.values[name][row]), mark)


def results_table(
    results: Results,
    noun: str,
    names: Iterable[str],
    caption: str,
    rows: Sequence[int] | None = None,
    symbols: bool = True,
) -> Table | None:
    """Those of `names` that the results have, for some or all of the places."""
    pack, known = results.pack, [name for name in dict.fromkeys(names) if name in results.values]
    rows = range(len(results)) if rows is None else rows
    if not (known and len(rows)):
        return None
    heads = [noun, *((short_head if symbols else head)(pack[name]) for name in known)]
    body: list[list[str | Cell]] = [
        [results.ids[row], *(result_cell(results, name, row) for name in known)] for row in rows
    ]
    return Table(heads, body, caption, marks_note(body))


def values_cells(pack: Pack, values: Mapping[str, float], names: Sequence[str]) -> list[str | Cell]:
    return [value_cell(pack, name, values.get(name, math.nan)) for name in names]


def marks_note(rows: Sequence[Sequence[str | Cell]]) -> str:
    texts = [cell if isinstance(cell, str) else str(cell.text) for row in rows for cell in row[1:]]
    return " ".join(f"{mark} {meaning}" for mark, meaning in _MARKS.items() if any(mark in text[-2:] for text in texts))


def without_empty_columns(table: Table) -> Table:
    if table.groups or not table.heads:
        return table
    kept = [place for place in range(len(table.heads)) if any(plain(row[place]) for row in table.rows)]
    return replace(
        table, heads=[table.heads[place] for place in kept], rows=[[row[place] for place in kept] for row in table.rows]
    )


def varying(results: Results) -> list[str]:
    """The parameters that are not the same at every place."""
    parameters = (item.name for item in results.pack.having("parameter") if item.name in results.values)
    return [name for name in parameters if len(set(results.values[name].tolist())) > 1]


def hectares(area_ha: float) -> str:
    """Never 0.00 for ground that exists."""
    return "< 0.01" if 0 < area_ha < 0.005 else f"{area_ha:,.2f}"


def percent(part: float, whole: float) -> str:
    """Never 0 or 100 unless it is exactly so."""
    share = 100 * part / whole if whole else 0.0
    return "< 0.1" if 0 < share < 0.05 else "> 99.9" if 99.95 <= share < 100 else f"{share:.1f}"


def out_of(count: int, total: int, noun: str) -> str:
    if total == 1:
        return f"the only {noun}" if count else f"no {noun}"
    return f"{'all' if count == total else f'{count:,}' if count else 'none'} of the {counted(total, noun)}"


def words(name: str) -> str:
    return name.replace("_", " ")
