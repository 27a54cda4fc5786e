"""The sheet of parameters, with a live count of the results beneath them."""

import math
from collections.abc import Mapping, Sequence

from xlsxwriter.utility import xl_col_to_name

from peatrisk.assessment.binding import Reading
from peatrisk.assessment.verdicts import is_verdict
from peatrisk.report.workbook.cells import NO, YES, Names, content, guarded
from peatrisk.report.workbook.grid import HEAD_ROWS
from peatrisk.report.workbook.layout import Layout
from peatrisk.report.workbook.pages import Page, lines_for, number_format
from peatrisk.report.workbook.scales import Scales, checked
from peatrisk.rules.model import NOT_ASSESSED, Pack, Quantity
from peatrisk.rules.values import allowed_values

SHEET = "Parameters"

_FIRST = 4
_WIDTHS = [40.0, 13, 13, 13, 13, 13, 24, 42]
_HEADS = ["Parameter", "Value", "Unit", "Value used", "As issued", "Places with their own", "Allowed", "Source"]


def shared_values(pack: Pack, readings: Mapping[str, Reading]) -> dict[str, float]:
    """A band is no one value, so each place holds it as its own."""
    found = {item.name: readings.get(item.name) for item in pack.having("parameter")}
    return {name: each.value if each and math.isnan(each.band[0]) else math.nan for name, each in found.items()}


def write_parameters(
    page: Page, pack: Pack, readings: Mapping[str, Reading], layouts: Sequence[Layout], scales: Scales, names: Names
) -> dict[str, str]:
    """Gives the defined name of each checked value."""
    page.widths(_WIDTHS)
    page.put(0, 0, SHEET, "title")
    page.put(1, 0, "Change a value, and every place follows it unless it has one of its own.", "remark")
    page.heads(_FIRST - 1, _HEADS, 2)
    values, used = shared_values(pack, readings), {}
    for row, (name, value) in enumerate(values.items(), _FIRST):
        quantity, reading = pack[name], readings.get(name)
        typed = names.define(name, f"{SHEET}!$B${row + 1}")
        used[name] = names.define(f"used_{name}", f"{SHEET}!$D${row + 1}")
        issued = None if math.isnan(value) else content(value, quantity)
        numbers = "" if quantity.classed or quantity.boolean else number_format(None)
        source = "" if issued is None else quantity.source if reading and reading.source.kind == "pack" else "The site"
        texts = {0: quantity.title, 6: f"{YES} or {NO}" if quantity.boolean else allowed_values(quantity), 7: source}
        page.height(row, max(lines_for(text, _WIDTHS[column]) for column, text in texts.items()))
        for column, text in texts.items():
            page.put(row, column, text, "text")
        page.put(row, 1, issued, "typed", numbers)
        page.put(row, 2, quantity.unit, "formula")
        page.put(row, 3, content(value, quantity), "formula", numbers, guarded(checked(quantity, typed, scales)))
        page.put(row, 4, issued, "working", numbers)
        page.put(row, 5, sum(len(layout.own.get(name, ())) for layout in layouts) or None, "working", "#,##0")
    page.mark_unknown((_FIRST, 3, _FIRST + len(values), 3))
    row = _FIRST + len(values) + 1
    for quantity in filter(is_verdict, pack.having("step")):
        if counted := [layout for layout in layouts if (quantity.name, "used") in layout.slots]:
            row = _write_counts(page, row, quantity, counted)
    return used


def _write_counts(page: Page, row: int, quantity: Quantity, layouts: Sequence[Layout]) -> int:
    heads = [f"{layout.group.name} {when}" for layout in layouts for when in ("now", "as issued")]
    page.heads(row, [quantity.title, *heads], 2)
    classes = [*(item.name for item in (quantity.scale.classes if quantity.scale else ())), NOT_ASSESSED]
    for line, name in enumerate(classes, row + 1):
        page.put(line, 0, name, "text")
        for number, layout in enumerate(layouts):
            slot = layout.slots[quantity.name, "used"]
            column, count = xl_col_to_name(slot.column.index), slot.values.count(name)
            cells = f"{slot.grid.name}!${column}${HEAD_ROWS + 1}:${column}${slot.grid.last_row}"
            page.put(line, 1 + 2 * number, count, "formula", "#,##0", f"SUMPRODUCT(--({cells}=$A{line + 1}))")
            page.put(line, 2 + 2 * number, count, "working", "#,##0")
    page.colour((row + 1, 0, row + len(classes), 0), quantity)
    return row + len(classes) + 2
