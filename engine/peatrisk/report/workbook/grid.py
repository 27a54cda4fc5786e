"""A sheet with a row for each place, or for each place and factor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from xlsxwriter.utility import xl_col_to_name

from peatrisk.report.workbook.cells import Content
from peatrisk.report.workbook.pages import Page, lines_for, number_format
from peatrisk.rules.model import Quantity

HEAD_ROWS = 4
WORKING = "Working"

_PAGE_WIDTH = 175


@dataclass(eq=False)
class Column:
    """`edges` are thresholds, near which a value shows more digits."""

    section: str
    head: str
    name: str = ""
    width: float = 12.5
    quantity: Quantity | None = None
    numeric: bool = True
    decimals: int | None = None
    edges: Sequence[float] = ()
    choices: str | list[str] = ""
    order: tuple[int, ...] = ()
    index: int = 0


@dataclass(eq=False)
class Slot:
    """One cell for each place. `formula` is a template, whose {0} is the place's row and {1} its first factor's.

    The places in `typed` have their value in that look instead of the formula. `line` is 0, or a factor's number.
    """

    grid: "Grid"
    column: Column
    line: int
    values: Sequence[Content]
    look: str = "formula"
    formula: str = ""
    typed: dict[int, str] = field(default_factory=dict)

    def cell(self, seen_from: "Grid") -> str:
        sheet = "" if seen_from is self.grid else f"{self.grid.name}!"
        return f"{sheet}{xl_col_to_name(self.column.index)}{{{self.line}}}"


@dataclass(eq=False)
class Grid:
    """`lines` is (0,) for a row for each place, and otherwise numbers the factors."""

    name: str
    places: int
    lines: Sequence[int] = (0,)
    frozen: int = 1
    columns: dict[str, Column] = field(default_factory=dict)
    slots: list[Slot] = field(default_factory=list)

    @property
    def last_row(self) -> int:
        return HEAD_ROWS + self.places * len(self.lines)

    def add(self, key: str, column: Column, line: int, values: Sequence[Content], look: str = "formula") -> Slot:
        """Factors share the column that has their key."""
        column.index = len(self.columns)
        self.slots.append(Slot(self, self.columns.setdefault(key, column), line, values, look))
        return self.slots[-1]

    def arrange(self) -> None:
        """Puts the columns in order. One that is added afterwards goes last."""
        self.columns = dict(sorted(self.columns.items(), key=lambda pair: pair[1].order))
        for index, column in enumerate(self.columns.values()):
            column.index = index


def write_grid(page: Page, grid: Grid, factors: int) -> None:
    columns = list(grid.columns.values())
    _write_heads(page, grid, columns)
    formats = [number_format(column.decimals) if column.numeric else "" for column in columns]
    slots = {(slot.line, slot.column.index): slot for slot in grid.slots}
    row = HEAD_ROWS
    for place in range(grid.places):
        rows = [HEAD_ROWS + place + 1, *(HEAD_ROWS + place * factors + line + 1 for line in range(factors))]
        for line in grid.lines:
            for index, numbers in enumerate(formats):
                if (slot := slots.get((line, index))) is None:
                    page.put(row, index, None, "unused")
                elif place in slot.typed:
                    page.put(row, index, slot.values[place], slot.typed[place], numbers)
                else:
                    page.put(row, index, slot.values[place], slot.look, numbers, slot.formula.format(*rows))
            row += 1
    for column in columns:
        _dress(page, column, (HEAD_ROWS, column.index, row - 1, column.index))
    page.mark_unknown((HEAD_ROWS, grid.frozen, row - 1, len(columns) - 1))
    printed = [column for column in columns if column.section != WORKING]
    page.sheet.freeze_panes(HEAD_ROWS, grid.frozen)
    page.sheet.print_area(0, 0, row - 1, len(printed) - 1)
    page.sheet.repeat_rows(1, HEAD_ROWS - 2)
    page.sheet.repeat_columns(0, grid.frozen - 1)
    page.sheet.fit_to_pages(math.ceil(sum(column.width for column in printed) / _PAGE_WIDTH), 0)


def _write_heads(page: Page, grid: Grid, columns: list[Column]) -> None:
    page.widths([column.width for column in columns])
    page.put(0, 0, grid.name, "title")
    for section, members in groupby(columns, lambda column: column.section):
        for number, column in enumerate(members):
            page.put(1, column.index, None if number else section, "section")
    lines = max(lines_for(column.head, column.width - 2) for column in columns)
    page.heads(2, [column.head for column in columns], lines)
    for column in columns:
        page.put(3, column.index, column.name, "name")


def _dress(page: Page, column: Column, cells: tuple[int, int, int, int]) -> None:
    if column.quantity:
        page.colour(cells, column.quantity)
    if column.choices:
        page.sheet.data_validation(*cells, {"validate": "list", "source": column.choices})
    if column.edges and column.decimals is not None:
        cell, near = f"{xl_col_to_name(column.index)}{HEAD_ROWS + 1}", 0.51 * 10.0**-column.decimals
        tests = ",".join(f"AND({cell}<>{edge!r},ABS({cell}-{edge!r})<{near:.9f})" for edge in column.edges[:50])
        page.when(cells, {"type": "formula", "criteria": f"=OR({tests})"}, num_format="0.0000000")
