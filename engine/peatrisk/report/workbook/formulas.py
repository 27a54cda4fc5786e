"""Fills a layout with its formulas."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from peatrisk.report.workbook.cells import guarded
from peatrisk.report.workbook.grid import WORKING, Column, Grid, Slot
from peatrisk.report.workbook.layout import Layout, contents
from peatrisk.report.workbook.rules import Tables
from peatrisk.report.workbook.scales import checked
from peatrisk.report.workbook.terms import ATOM, Calculator, Term
from peatrisk.report.workbook.translate import Translator, term_at
from peatrisk.rules.model import Quantity


class Filler:
    """`parameters` gives the defined name of each parameter's checked value."""

    def __init__(self, layout: Layout, tables: Tables, parameters: Mapping[str, str]) -> None:
        self.layout, self.slots, self.tables, self.parameters = layout, layout.slots, tables, parameters
        self._working: Counter[int] = Counter()

    def fill(self) -> None:
        for quantity in self.layout.quantities:
            if used := self.slots.get((quantity.name, "used")):
                used.formula = guarded(
                    self._step(quantity, used) if quantity.calculated else self._input(quantity, used)
                )

    def _input(self, quantity: Quantity, used: Slot) -> str:
        typed = self.slots[quantity.name, "typed"]
        typed.formula, cell, tests = self.parameters.get(quantity.name, ""), typed.cell(used.grid), []
        if typed.formula:
            typed.values = [value if row in typed.typed else used.values[row] for row, value in enumerate(typed.values)]
        if band := self._band(used.grid, quantity.name):
            low, high = (end.text for end in band)
            tests = [f"OR(COUNTA({low},{high})=0,AND(COUNT({low},{high})=2,{low}<{high},{cell}>={low},{cell}<={high}))"]
        return checked(quantity, cell, self.layout.scales, *tests)

    def _step(self, quantity: Quantity, used: Slot) -> str:
        layout, name, grid = self.layout, quantity.name, used.grid
        calculator = Calculator(partial(self._set_aside, used))
        readers = partial(self._read, grid), partial(self._band, grid)
        formula = Translator(layout.pack, layout.scales, self.tables, calculator, *readers).formula(quantity)
        if calculated := self.slots.get((name, "calculated")):
            calculated.formula, formula = guarded(formula), calculated.cell(grid)
        if not (stated := self.slots.get((name, "stated")) or self.slots.get((name, "override"))):
            return formula
        if quantity.role != "score" and (before := self.slots.get((quantity.before, "override"))):
            stated.formula = f'IF({before.cell(grid)}="","",{before.cell(grid)})'
        return f'IF({stated.cell(grid)}="",{formula},{checked(quantity, stated.cell(grid), layout.scales)})'

    def _read(self, grid: Grid, name: str) -> Term:
        slot = self.slots.get((name, "used"))
        cell = slot.cell(grid) if slot else self.parameters[name]
        return term_at(cell, self.layout.pack[name], self.layout.results.values[name])

    def _band(self, grid: Grid, name: str) -> tuple[Term, Term] | None:
        if (name, "low") not in self.slots:
            return None
        low, high = self.layout.results.bands[name]
        return Term(self.slots[name, "low"].cell(grid), low), Term(self.slots[name, "high"].cell(grid), high)

    def _set_aside(self, owner: Slot, term: Term) -> Term:
        self._working[owner.line] += 1
        key, grid = f"#working {self._working[owner.line]}", owner.grid
        column = Column(WORKING, "Part of a formula" if owner.line else f"Part of: {owner.column.head}", width=16)
        slot = grid.add(key, column, owner.line, contents(term.words, term.values, grid.places), "working")
        slot.formula = guarded(term.firm if term.truth else term.text)
        return replace(term, text=slot.cell(grid), binding=ATOM, loose=True, truth=False)
