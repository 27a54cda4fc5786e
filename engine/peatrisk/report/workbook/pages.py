"""Writes cells in the workbook's few looks. Whatever is not written as a formula stays a value."""

import math
from typing import Any

from xlsxwriter.worksheet import Worksheet

from peatrisk.report.blocks import ink_on
from peatrisk.report.workbook.cells import Content
from peatrisk.rules.model import NOT_ASSESSED, Quantity

_INK, _MUTED, _ACCENT, _RULE = "#1d2329", "#5c6670", "#1f5673", "#c9ced3"
_CELL = {"border": 1, "border_color": _RULE, "valign": "vcenter"}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _ACCENT},
    "heading": {"valign": "vcenter", "bold": True, "font_size": 11, "font_color": _ACCENT},
    "remark": {"font_color": _MUTED},
    "prose": {"align": "left", "indent": 1, "text_wrap": True, "valign": "vcenter"},
    "section": {"bold": True, "font_color": "#ffffff", "bg_color": _ACCENT},
    "head": _CELL | {"bold": True, "bg_color": "#e8eef2", "text_wrap": True, "align": "center"},
    "name": _CELL | {"font_size": 7, "font_color": _MUTED, "bg_color": "#e8eef2", "align": "center", "shrink": True},
    "text": _CELL | {"align": "left", "text_wrap": True, "indent": 1},
    "formula": _CELL,
    "typed": _CELL | {"font_color": "#0033cc", "bg_color": "#fffbe6"},
    "derived": _CELL | {"font_color": "#0033cc", "bg_color": "#e9f5e9", "italic": True},
    "unused": _CELL | {"bg_color": "#eeeeee"},
    "working": _CELL | {"font_color": _MUTED},
}
_A4 = 9
_LINE_POINTS = 13


def number_format(decimals: int | None) -> str:
    digits = "General" if decimals is None else f"0.{'0' * decimals}".rstrip(".")
    return f'[>=999999999999999]"Unbounded";[<=-999999999999999]"-Unbounded";{digits}'


class _Sheet(Worksheet):  # type: ignore[misc]
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        # XlsxWriter would search each formula for some thirty newer functions, which is most of its time. We use none.
        return formula


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[str, str], Any] = {}

    def page(self, name: str) -> "Page":
        return Page(self, self.workbook.add_worksheet(name, _Sheet))

    def format(self, look: str, numbers: str) -> Any:
        if (look, numbers) not in self._formats:
            style = {"font_size": 10, "font_color": _INK} | _LOOKS[look] | ({"num_format": numbers} if numbers else {})
            aligned = {"align": "right" if numbers else "center"} if "border" in style else {}
            self._formats[look, numbers] = self.workbook.add_format(aligned | style)
        return self._formats[look, numbers]


class Page:
    """Rows must be written from the top down, since each is let go when the next begins."""

    def __init__(self, book: Book, sheet: Any) -> None:
        self.book, self.sheet = book, sheet
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&8&A&R&8Page &P of &N")
        sheet.fit_to_pages(1, 0)

    def put(self, row: int, column: int, value: Content, look: str, numbers: str = "", formula: str = "") -> None:
        """With a formula, `value` is its result, for viewers that do not calculate."""
        style = self.book.format(look, numbers)
        if formula:
            self.sheet.write_formula(row, column, formula, style, "" if value is None else value)
        elif value is None or value == "":
            self.sheet.write_blank(row, column, None, style)
        elif not isinstance(value, str):
            self.sheet.write_number(row, column, value, style)
        elif value.startswith("<r>"):
            # XlsxWriter would pass such a string into the file as XML, unless it comes in pieces.
            self.sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:], style)
        else:
            self.sheet.write_string(row, column, value, style)

    def heads(self, row: int, heads: list[str], lines: int = 1) -> None:
        self.height(row, lines)
        for column, words in enumerate(heads):
            self.put(row, column, words, "head")

    def widths(self, widths: list[float]) -> None:
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def height(self, row: int, lines: int) -> None:
        self.sheet.set_row(row, min(400, 4 + _LINE_POINTS * lines))

    def colour(self, cells: tuple[int, int, int, int], quantity: Quantity) -> None:
        """Gives cells the colours of the quantity's classes, in such a way that they follow a recalculation."""
        for item in quantity.scale.classes if quantity.scale else ():
            if item.colour:
                value = '"' + item.name.replace('"', '""') + '"' if quantity.classed else item.value
                self.when_equal(cells, value, bg_color=item.colour, font_color=ink_on(item.colour))

    def mark_unknown(self, cells: tuple[int, int, int, int]) -> None:
        self.when_equal(cells, f'"{NOT_ASSESSED}"', bg_color="#5c6670", font_color="#ffffff", italic=True)

    def when_equal(self, cells: tuple[int, int, int, int], value: str | float, **style: Any) -> None:
        self.when(cells, {"type": "cell", "criteria": "==", "value": value}, **style)

    def when(self, cells: tuple[int, int, int, int], rule: dict[str, Any], **style: Any) -> None:
        self.sheet.conditional_format(*cells, rule | {"format": self.book.workbook.add_format(style)})


def lines_for(text: str, width: float) -> int:
    """How many lines a wrapped cell takes, erring on the side of more."""
    return max(1, math.ceil(len(text) * 1.12 / width))
