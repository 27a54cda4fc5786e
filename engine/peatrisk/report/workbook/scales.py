"""The sheet of scales, and the formulas that check a typed value."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from peatrisk.report.workbook.cells import NO, SOUND_NAME, UNBOUNDED_NAME, YES, Names, literal
from peatrisk.report.workbook.pages import Page, number_format
from peatrisk.rules.model import Class, Quantity, Scale

SHEET = "Scales"


@dataclass(frozen=True)
class Listed:
    """Where a scale is. `classes` and `scores` are defined names, and `first` is the number of its first row."""

    scale: Scale
    classes: str
    scores: str
    first: int

    def cell(self, item: Class) -> str:
        """The cell that holds what a class is worth: its score, or else its name."""
        return f"{SHEET}!${'B' if self.scale.scored else 'A'}${self.first + self.scale.classes.index(item)}"

    def position(self, cell: str) -> str:
        if any(mark in item.name for item in self.scale.classes for mark in "~*?"):
            # MATCH would take these for wildcards.
            cell = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({cell},"~","~~"),"*","~*"),"?","~?")'
        return f"MATCH({cell},{self.classes},0)"

    def has(self, cell: str) -> str:
        return f"SUMPRODUCT(--({self.classes}={cell}))=1"


Scales = Mapping[str, Listed]


def write_scales(page: Page, scales: Iterable[Scale], names: Names) -> tuple[Scales, list[str]]:
    """Also gives the tests that no class or score has been cleared."""
    page.widths([30, 10, 12, 70])
    page.sheet.set_portrait()
    page.put(0, 0, SHEET, "title")
    page.put(
        1, 0, "Classes with no score run from least to most adverse. Scores may be changed, but not names.", "remark"
    )
    row, listed, tests = 3, {}, []
    for scale in scales:
        page.put(row, 0, scale.name, "heading")
        page.heads(row + 1, ["Class", "Score", "Acceptable", "Action"])
        first, size = row + 3, len(scale.classes)
        for line, item in enumerate(scale.classes, row + 2):
            page.put(line, 0, item.name, "text")
            page.put(line, 1, *((item.value, "typed", number_format(None)) if scale.scored else (None, "formula", "")))
            page.put(line, 2, {True: YES, False: NO, None: ""}[item.acceptable], "formula")
            page.put(line, 3, item.action, "text")
        spans = [f"{SHEET}!${column}${first}:${column}${first + size - 1}" for column in "AB"]
        classes = names.define(f"classes_{scale.name}", spans[0])
        scores = names.define(f"scores_{scale.name}", spans[1]) if scale.scored else ""
        tests.append(f"COUNTA({classes})={size}")
        tests += [f"COUNT({scores})={size}"] if scores else []
        listed[scale.name] = Listed(scale, classes, scores, first)
        row += size + 3
    return listed, tests


def is_value(quantity: Quantity, cell: str, scales: Scales) -> str:
    """A test that a cell holds the right kind of thing, whatever its size."""
    if quantity.boolean:
        return f'OR({cell}="{YES}",{cell}="{NO}")'
    return scales[quantity.scale.name].has(cell) if quantity.scale and quantity.classed else f"ISNUMBER({cell})"


def checked(quantity: Quantity, cell: str, scales: Scales, *also: str) -> str:
    """A typed value if the pack allows it, and otherwise an error. A score may be typed as its class."""
    tests, value = [is_value(quantity, cell, scales)], cell
    if quantity.scale and quantity.scale.scored:
        listed = scales[quantity.scale.name]
        tests = [f"IF(ISNUMBER({cell}),COUNTIF({listed.scores},{cell})>0,{listed.has(cell)})"]
        value = f"IF(ISNUMBER({cell}),{cell},SUMPRODUCT(({listed.classes}={cell})*{listed.scores}))"
    elif not (quantity.boolean or quantity.classed):
        tests += _within(quantity, cell)
    return f"IF(AND({','.join([SOUND_NAME, *tests, *also])}),{value},NA())"


def _within(quantity: Quantity, cell: str) -> list[str]:
    domain = quantity.domain
    if domain.values is not None and len(domain.values) <= 50:
        return [f"OR({','.join(f'{cell}={literal(value)}' for value in domain.values)})"]
    low, high, low_closed, high_closed = domain.span
    tests = [f"{cell}>{'=' * low_closed}{literal(low)}", f"{cell}<{'=' * high_closed}{literal(high)}"]
    if math.isinf(low) and math.isinf(high):
        tests = [f"ABS({cell})<={UNBOUNDED_NAME}"]
    return tests + [f"{cell}=INT({cell})"] * domain.whole
