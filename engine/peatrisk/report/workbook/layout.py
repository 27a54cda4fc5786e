"""Lays out a group of places: which columns it has, and what is typed in them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import is_verdict
from peatrisk.base.arrays import Floats
from peatrisk.report.workbook.cells import Content, content
from peatrisk.report.workbook.columns import Columns, note_column
from peatrisk.report.workbook.grid import WORKING, Column, Grid, Slot
from peatrisk.report.workbook.scales import Scales
from peatrisk.rules.evaluate import calculate
from peatrisk.rules.model import Quantity


@dataclass(frozen=True)
class Group:
    """`labels` holds further columns that identify a place, and `derived` what the layers gave to every place."""

    name: str
    noun: str
    results: Results
    register: bool = False
    labels: Mapping[str, Sequence[Content]] = field(default_factory=dict)
    derived: Sequence[str] = ()


def contents(quantity: Quantity | None, values: Floats, size: int) -> list[Content]:
    return [content(value, quantity) for value in np.broadcast_to(values, size).tolist()]


class Layout:
    """`slots` is keyed by a quantity's name and a part of it. A parameter that all places share has none."""

    def __init__(self, group: Group, shared: Mapping[str, float], scales: Scales) -> None:
        self.group, self.results, self.pack, self.scales = group, group.results, group.results.pack, scales
        results, size = self.results, len(group.results)
        self.quantities = [item for name, item in self.pack.quantities.items() if name in results.values]
        self.factors = [name for name in self.pack.factors if group.register and f"{name}.score" in results.values]
        self.main = Grid(group.name, size, frozen=1 + len(group.labels))
        self.register = Grid("Register", size, range(1, len(self.factors) + 1), frozen=2)
        self.slots: dict[tuple[str, str], Slot] = {}
        self.own: dict[str, list[int]] = {}
        self._columns = Columns(self.pack, scales)
        self._label(self.main, 0, {group.noun: results.ids, **group.labels})
        for line, factor in enumerate(self.factors, 1):
            title = self.pack[f"{factor}.score"].title
            self._label(self.register, line, {group.noun: results.ids, "Factor": [title] * size})
            if results.notes:
                notes = [results.notes.get((row, factor)) for row in range(size)]
                self.register.add("#note", note_column(), line, notes, "text")
        for quantity in self.quantities:
            if quantity.calculated:
                self._add_step(quantity)
            else:
                self._add_input(quantity, shared.get(quantity.name, math.nan))
        for grid in self.grids:
            grid.arrange()

    @property
    def grids(self) -> list[Grid]:
        return [self.main, self.register] if self.factors else [self.main]

    def _label(self, grid: Grid, line: int, labels: Mapping[str, Sequence[Content]]) -> None:
        for title, values in labels.items():
            numeric = any(isinstance(value, float) for value in values)
            longest = 34 if title == "Factor" else max(len(str(value)) for value in [title, *values]) + 3
            column = Column("", title, width=min(max(longest, 12), 40), numeric=numeric)
            grid.add(f"#{title}", column, line, values, "formula" if numeric else "text")

    def _add_input(self, quantity: Quantity, shared: float) -> None:
        name, results = quantity.name, self.results
        rows = list(range(len(results)))
        if quantity.role == "parameter":
            rows = self.own[name] = [row for row in rows if not self._shares(name, row, shared)]
            if not rows:
                return
        typed = self._typed(quantity, "typed", results.values[name])
        typed.look, typed.typed = "formula", {row: self._look(name, row) for row in rows}
        for part, ends in zip(("low", "high"), results.bands.get(name, ()), strict=False):
            self._add(quantity, part, [None if math.isnan(end) else content(end) for end in ends.tolist()], "typed")
        self._add(quantity, "used", contents(quantity, results.values[name], len(results)))

    def _add_step(self, quantity: Quantity) -> None:
        name, results, size = quantity.name, self.results, len(self.results)
        held = quantity.before if quantity.role != "score" else ""
        reasons = {each.row: each.reason for own in (held, name) for each in results.overrides if each.name == own}
        if reasons or quantity.observed:
            given = results.given.get(name, np.full(size, np.nan))
            stated = self._typed(quantity, "stated" if quantity.observed else "override", given)
            # A judgement holds after controls too, unless the assessor gives another.
            follows = (held, "override") in self.slots
            rows = [each.row for each in results.overrides if each.name == name] if follows else range(size)
            stated.look, stated.typed = "formula", {row: self._look(name, row) for row in rows}
        if reasons:
            self._add(
                quantity, "calculated", contents(quantity, calculate(quantity, results.values, results.bands), size)
            )
            self._add(quantity, "reason", [reasons.get(row) for row in range(size)], "text")
        used = self._add(quantity, "used", contents(quantity, results.values[name], size))
        if is_verdict(quantity) and not quantity.factor:
            self._add(quantity, "issued", used.values, "working")

    def _shares(self, name: str, row: int, shared: float) -> bool:
        source, value = self.results.source(name, row), self.results.values[name][row]
        if name in self.group.derived or (source and source.kind in ("place", "layers")) or name in self.results.bands:
            return False
        return bool(value == shared or (math.isnan(value) and math.isnan(shared)))

    def _look(self, name: str, row: int) -> str:
        source = self.results.source(name, row)
        return "derived" if name in self.group.derived or (source and source.kind == "layers") else "typed"

    def _typed(self, quantity: Quantity, part: str, values: Floats) -> Slot:
        cells: list[Content] = []
        for row, value in enumerate(np.broadcast_to(values, len(self.results)).tolist()):
            source, scale = self.results.source(quantity.name, row), quantity.scale
            entry = source.entry if source and quantity.role != "parameter" else None
            named = scale.named(entry.text) if scale and entry and entry.number is None else None
            cells.append(
                None
                if math.isnan(value)
                else named.name
                if named and named.value == value
                else content(value, quantity)
            )
        return self._add(quantity, part, cells, "typed")

    def _add(self, quantity: Quantity, part: str, values: Sequence[Content], look: str = "formula") -> Slot:
        line = self.factors.index(quantity.factor) + 1 if quantity.factor in self.factors else 0
        column = self._columns.of(quantity, "stated" if line and part == "typed" else part, in_register=line > 0)
        if look == "typed" and any(isinstance(value, str) and len(value) > column.width for value in values):
            column.width = 24
        grid = self.register if line else self.main
        slot = grid.add(column.name, column, line, values, "working" if column.section == WORKING else look)
        slot.column.width = max(slot.column.width, column.width)
        self.slots[quantity.name, part] = slot
        return slot
