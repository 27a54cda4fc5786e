"""Turns a step's formula or table into a spreadsheet formula."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from peatrisk.report.workbook.cells import NO, YES
from peatrisk.report.workbook.rules import End, Tables, table_key
from peatrisk.report.workbook.scales import Scales
from peatrisk.report.workbook.terms import Calculator, Term, constant
from peatrisk.rules.domains import TRUTH, Domain
from peatrisk.rules.formula import Expr
from peatrisk.rules.model import Pack, Quantity, Scale

_UNKNOWN = Term("NA()", np.asarray(np.nan), Domain.of([0.0]))


def term_at(cell: str, quantity: Quantity, values: object, loose: bool = True) -> Term:
    words = quantity if quantity.classed or quantity.boolean else None
    return Term(cell, np.asarray(values), quantity.domain, loose=loose, words=words)


@dataclass(frozen=True)
class Translator:
    """`read` gives the cell that holds a value, and `band` the cells of its band's ends if any place has one."""

    pack: Pack
    scales: Scales
    tables: Tables
    calculator: Calculator
    read: Callable[[str], Term]
    band: Callable[[str], tuple[Term, Term] | None]

    def formula(self, quantity: Quantity) -> str:
        """It gives the value as its cell holds it, or an error."""
        if quantity.formula is not None:
            term, _ = self._expr(quantity.formula, quantity.scale)
        else:
            term = self._banded(quantity) if any(map(self.band, quantity.reads)) else self._table(quantity)
        if term.words and (quantity.classed or quantity.boolean):
            return term.text
        term = self._number(term)
        if quantity.scale and quantity.classed:
            return f"INDEX({self.scales[quantity.scale.name].classes},{term.firm})"
        return f'IF({term.text if term.truth else term.firm},"{YES}","{NO}")' if quantity.boolean else term.text

    def _number(self, term: Term) -> Term:
        """A class as its place on its scale, counted from 1, and a truth as 1 or 0."""
        if term.words is None:
            return term
        if (scale := term.words.scale) and term.words.classed:
            places = Domain.of(map(float, range(1, len(scale.classes) + 1)))
            return Term(self.scales[scale.name].position(term.text), term.values - scale.classes[0].value + 1, places)
        cell = self.calculator.brief(term).text
        return Term(f'IF({cell}="{YES}",1,IF({cell}="{NO}",0,NA()))', term.values, TRUTH)

    def _apply(self, op: str, *args: Term) -> Term:
        return self.calculator.apply(op, *map(self._number, args))

    def _expr(self, expr: Expr, scale: Scale | None) -> tuple[Term, Scale | None]:
        """Also gives the scale that a quoted class beside this one belongs to, found as the pack's loader finds it."""
        if expr.op == "name":
            return self.read(expr.name), self.pack[expr.name].scale
        if expr.op == "class" and scale and (item := scale.named(expr.name)):
            listed = self.scales[scale.name]
            if scale.scored:
                return replace(constant(item.value), text=listed.cell(item)), None
            return replace(constant(scale.classes.index(item) + 1.0), text=listed.position(listed.cell(item))), scale
        if not expr.args:
            return constant(expr.number), None
        done = {place: self._expr(arg, scale) for place, arg in enumerate(expr.args) if arg.op != "class"}
        scale = next((found for _, found in list(done.values())[expr.op == "if" :] if found), scale)
        parts = [done.get(place) or self._expr(arg, scale) for place, arg in enumerate(expr.args)]
        given = parts[-1][1] if expr.op in ("if", "min", "max") else None
        return self._apply(expr.op, *(term for term, _ in parts)), given if given and not given.scored else None

    def _table(self, quantity: Quantity) -> Term:
        """The most adverse row comes first, in case a changed threshold makes two overlap."""
        lines = zip(quantity.rows, self.tables[table_key(self.pack, quantity)], strict=True)
        term = _UNKNOWN
        for row, line in sorted(lines, key=lambda pair: pair[0].value, reverse=not quantity.higher_is_worse):
            passes = [self._passes(quantity.reads[place], spans) for place, spans in line.tests.items()]
            test = self._joined("AND", passes)
            # A row that reads an unknown value does not match, and another still may.
            test = Term(f"IFERROR({test.text},FALSE)", np.nan_to_num(test.values), TRUTH, truth=True)
            term = self.calculator.apply("if", test, term_at(line.cell, quantity, row.value, loose=False), term)
        return term

    def _banded(self, quantity: Quantity) -> Term:
        """The most adverse of the rows that a band touches. It is unknown if any row may or may not match."""
        none = constant(-math.inf if quantity.higher_is_worse else math.inf)
        results = []
        for row, line in zip(quantity.rows, self.tables[table_key(self.pack, quantity)], strict=True):
            tests = [self._touches(quantity.reads[place], spans) for place, spans in line.tests.items()]
            test = self._apply("and", *tests) if len(tests) > 1 else self._joined("AND", tests)
            results.append(self._apply("if", test, term_at(line.cell, quantity, row.value, loose=False), none))
        worst = self.calculator.brief(self._apply("max" if quantity.higher_is_worse else "min", *results))
        return self._apply("if", self._apply("==", worst, none), _UNKNOWN, worst)

    def _compared(self, op: str, term: Term, name: str, end: End) -> Term:
        return self._apply(op, term, term_at(end.cell, self.pack[name], end.value, loose=False))

    def _passes(self, name: str, spans: list[list[End]]) -> Term:
        value = self.read(name)
        known = [self._apply("==", value, value)]
        tests = ([self._compared(end.op, value, name, end) for end in ends] or known for ends in spans)
        return self._joined("OR", [self._joined("AND", each) for each in tests])

    def _touches(self, name: str, spans: list[list[End]]) -> Term:
        if (band := self.band(name)) is None:
            return self._passes(name, spans)
        (low, high), value, meets = band, self.read(name), []
        for ends in spans:
            tests = [self._compared(">", high, name, end) for end in ends if end.op[0] in ">="]
            tests += [self._compared("<", low, name, end) for end in ends if end.op[0] in "<="]
            meets.append(self._joined("AND", tests))
        banded = Term(f"COUNT({value.text},{low.text})=2", ~np.isnan(low.values) * 1.0, TRUTH, 0, truth=True)
        return self._apply("if", banded, self._joined("OR", meets), self._passes(name, spans))

    def _joined(self, function: str, tests: Sequence[Term]) -> Term:
        """AND or OR as a spreadsheet has them, which are unknown if any operand is."""
        if len(tests) < 2:
            return tests[0] if tests else Term("TRUE", np.asarray(1.0), TRUTH, truth=True)
        if len(tests) > 30:
            return self._joined(function, [self._joined(function, half) for half in (tests[::2], tests[1::2])])
        values = reduce(np.minimum if function == "AND" else np.maximum, [test.values for test in tests])
        texts = (test.text if test.truth else test.firm for test in self.calculator.fitted(tests))
        return Term(f"{function}({','.join(texts)})", values, TRUTH, truth=True)
