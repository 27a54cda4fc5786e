"""The sheet of rule tables. The formulas elsewhere refer to its thresholds and values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_rowcol_to_cell

from peatrisk.report.workbook.cells import NO, SOUND_NAME, YES, Names, content
from peatrisk.report.workbook.pages import Page, number_format
from peatrisk.report.workbook.scales import Scales, is_value
from peatrisk.rules.describe import column_title, declared_name, heading
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Pack, Quantity, Row

SHEET = "Rules"

_FIRST_TEST = 3
_PER_TEST = 4
_WORDS = {">=": "from", ">": "above", "<=": "up to", "<": "below", "==": "is"}


@dataclass(frozen=True)
class End:
    """One comparison of a table's row, and the cell that holds its threshold."""

    op: str
    value: float
    cell: str


@dataclass(frozen=True)
class Line:
    """A table's row on the sheet. `tests` has, by each name's place in `reads`, the ends of each of its spans."""

    cell: str
    tests: dict[int, list[list[End]]] = field(default_factory=dict)


Tables = Mapping[tuple[str, int], list[Line]]


def table_key(pack: Pack, quantity: Quantity) -> tuple[str, int]:
    """The same for a table as each factor has it, before and after controls."""
    return declared_name(pack[quantity.before or quantity.name]), len(quantity.reads)


def write_rules(
    page: Page, pack: Pack, used: Iterable[Quantity], scales: Scales, sound: list[str], names: Names
) -> Tables:
    """`sound` holds the tests of the scales, which join those of the tables in one verdict."""
    tables = {table_key(pack, item): pack[item.before or item.name] for item in used if item.rows}
    most = max((len(item.reads) for item in tables.values()), default=1)
    page.widths([18, 18, 9, *[7, 12, 7, 12] * most])
    page.sheet.set_portrait()
    page.put(0, 0, SHEET, "title")
    page.put(1, 0, "Where rows overlap, the most adverse applies. In a gap, the result is not assessed.", "remark")
    row, found = 3, {}
    for key, table in tables.items():
        page.put(row, 0, heading(pack, table), "heading")
        page.put(row + 1, 0, f"Source: {table.source}", "remark")
        page.heads(row + 2, [column_title(pack, table, table.name), "Label", "Sound"], 2)
        for place, name in enumerate(table.reads):
            first = _FIRST_TEST + place * _PER_TEST
            page.sheet.merge_range(row + 2, first, row + 2, first + _PER_TEST - 1, "", page.book.format("head", ""))
            page.put(row + 2, first, column_title(pack, table, name), "head")
        writer = _TableWriter(page, pack, table, scales, row + 3)
        found[key] = [writer.line(stated) for stated in table.rows]
        row = writer.row + 1
    page.put(row, 0, "Scales and tables are sound", "heading")
    for line, test in enumerate(sound, row + 1):
        page.put(line, 0, test.partition("(")[2].partition(")")[0], "name")
        page.put(line, 2, YES, "working", formula=_verdict(test))
    last, count = (
        row + len(sound),
        sum(_height(stated) for item in tables.values() for stated in item.rows) + len(sound),
    )
    page.put(last + 1, 0, "All of them", "head")
    page.put(last + 1, 2, YES, "formula", formula=_verdict(f'COUNTIF(C1:C{last + 1},"{YES}")={count}'))
    page.when_equal((0, 2, last + 1, 2), f'"{NO}"', bg_color="#9e1b32", font_color="#ffffff")
    names.targets[SOUND_NAME] = f'{SHEET}!$C${last + 2}="{YES}"'
    return found


def _verdict(test: str) -> str:
    return f'IF(IFERROR({test},FALSE),"{YES}","{NO}")'


def _height(row: Row) -> int:
    return max(map(len, row.when.values()), default=1)


def _ends(span: Interval) -> list[tuple[int, str, float]]:
    """Each comparison, with how far along the test's columns it stands."""
    if span.is_point:
        return [(0, "==", span.low)]
    ends = [(0, ">=" if span.low_closed else ">", span.low), (2, "<=" if span.high_closed else "<", span.high)]
    return [end for end in ends if math.isfinite(end[2])]


class _TableWriter:
    def __init__(self, page: Page, pack: Pack, table: Quantity, scales: Scales, row: int) -> None:
        self.page, self.pack, self.table, self.scales, self.row = page, pack, table, scales, row
        self._thresholds: dict[tuple[str, float], str] = {}
        self._checks: list[str] = []

    def line(self, stated: Row) -> Line:
        """A row that lists several values takes a line of the sheet for each."""
        scale = self.table.scale
        named = scale.named(stated.label) if scale and scale.scored else None
        link = self.scales[scale.name].cell(named) if scale and named and named.value == stated.value else ""
        line = Line(self._put(0, self.table, stated.value, link))
        self.page.colour((self.row, 0, self.row, 0), self.table)
        self.page.put(self.row, 1, stated.label, "text")
        for choice in range(_height(stated)):
            for place, name in enumerate(self.table.reads):
                first = _FIRST_TEST + place * _PER_TEST
                for column in range(first, first + _PER_TEST):
                    self.page.put(self.row, column, None, "formula")
                if choice < len(spans := stated.when.get(name, ())):
                    line.tests.setdefault(place, []).append(self._span(first, name, spans[choice], choice > 0))
            self.page.put(self.row, 2, YES, "working", formula=_verdict(f"AND({','.join(self._checks)})"))
            self.row, self._checks = self.row + 1, []
        return line

    def _span(self, first: int, name: str, span: Interval, another: bool) -> list[End]:
        ends = []
        for offset, op, value in _ends(span):
            self.page.put(self.row, first + offset, "or" if another else _WORDS[op], "formula")
            # Where one row ends and the next begins there is one number to change, so that no gap opens.
            link = "" if span.is_point else self._thresholds.get((name, value), "")
            ends.append(End(op, value, self._put(first + offset + 1, self.pack[name], value, link)))
            if not span.is_point:
                self._thresholds.setdefault((name, value), ends[-1].cell.removeprefix(f"{SHEET}!"))
        return ends

    def _put(self, column: int, quantity: Quantity, value: float, link: str) -> str:
        shown, cell = content(value, quantity), xl_rowcol_to_cell(self.row, column, True, True)
        numbers = "" if isinstance(shown, str) else number_format(None)
        self.page.put(self.row, column, shown, "formula" if link else "typed", numbers, link)
        self._checks.append(is_value(quantity, cell, self.scales))
        return f"{SHEET}!{cell}"
