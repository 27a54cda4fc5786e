"""Whether two formulas, or two tables, say the same thing however they are written."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from peatrisk.base.arrays import Ints
from peatrisk.base.errors import Origin
from peatrisk.rules.cases import Cases
from peatrisk.rules.describe import column_title
from peatrisk.rules.domains import TRUTH, Domain, domain_of
from peatrisk.rules.formula import Expr, parse
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Class, Pack, Quantity, Row, folded

_SAME_OPERATION = {"sum": "+", "product": "*"}
_MIRRORED = {">": "<", ">=": "<="}
_UNDONE = {"-": ("+", "negative"), "/": ("*", "reciprocal")}
_ANY_ORDER = ("+", "*", "min", "max", "and", "or")
_MOST_CASES = 20


def same_formula(old: Quantity, new: Quantity) -> bool:
    """Compared as typed, so that `max(factors.risk)` stays the same formula when a factor is added."""
    first, second = (_normal(parse(item.formula_text, item.origin)) for item in (old, new))
    return first == second


def _normal(expr: Expr) -> Expr:
    """One spelling for each way of ordering and bracketing the same terms."""
    if expr.op == "number":
        return expr._replace(name="")
    if expr.op == "class":
        return expr._replace(name=folded(expr.name))
    op, args = _SAME_OPERATION.get(expr.op, expr.op), [_normal(arg) for arg in expr.args]
    if op in _MIRRORED:
        op, args = _MIRRORED[op], args[::-1]
    elif op in _UNDONE:
        op, inverse = _UNDONE[op]
        terms = args[1].args if args[1].op == op else args[1:]
        args = [args[0], *(term.args[0] if term.op == inverse else Expr(inverse, (term,)) for term in terms)]
    elif op == "^" and args[1] == Expr("number", number=2.0):
        op, args = "*", [args[0], args[0]]
    if op in _ANY_ORDER:
        args = [term for arg in args for term in (arg.args if arg.op == op else [arg])]
    return expr._replace(op=op, args=tuple(sorted(args) if op in (*_ANY_ORDER, "==", "!=") else args))


def unlike_cases(old: Pack, before: Quantity, new: Pack, after: Quantity) -> Iterator[tuple[str, str, str]]:
    """Where two tables disagree: the cases in words, and what each table gives there."""
    columns = [_in_either(name, old, new) for name in dict.fromkeys((*after.reads, *before.reads))]
    tables = [[_restated(row, pack, columns) for row in table.rows] for pack, table in ((old, before), (new, after))]
    cases = Cases(columns, [row for rows in tables for row in rows])
    if cases.too_many:
        if tables[0] != tables[1]:
            yield "", "one table", "another, too large to compare case by case"
        return
    results = ["no row"]
    first, second = _given(cases, before, tables[0], results), _given(cases, after, tables[1], results)
    pairs = dict.fromkeys(zip(first[first != second].tolist(), second[first != second].tolist(), strict=True))
    blocks = ((block, was, now) for was, now in pairs for block in cases.blocks((first == was) & (second == now)))
    for block, was, now in islice(blocks, _MOST_CASES):
        parts = []
        for column, spans in block:
            pack, table = (new, after) if column.name in after.reads else (old, before)
            title = column_title(pack, table, column.name)
            parts.append(f"{title[:1].lower()}{title[1:]} is {column.spans_text(spans)}")
        yield " and ".join(parts), results[was], results[now]
    if next(blocks, None):
        yield "other cases arise", "one result", "another"


def _in_either(name: str, old: Pack, new: Pack) -> Quantity:
    """The column with every value that it has in either pack. Classes are matched by name, not by place."""
    versions = [pack[name] for pack in (new, old) if name in pack]
    column = versions[0]
    if column.scale and column.classed:
        names = [item.name for version in versions if version.scale for item in version.scale.classes]
        classes = tuple(Class(text, float(place)) for place, text in enumerate(dict.fromkeys(names)))
        domain = Domain.of(item.value for item in classes)
        return replace(column, scale=replace(column.scale, classes=classes), domain=domain)
    first, last = column.domain, versions[-1].domain
    return column if first == last else replace(column, domain=domain_of("if", [TRUTH, first, last]))


def _restated(row: Row, pack: Pack, columns: list[Quantity]) -> Row:
    when = dict(row.when)
    for column in columns:
        if column.scale and column.classed and column.name in when and pack[column.name].classed:
            named = (column.scale.named(pack[column.name].text(span.low)) for span in when[column.name])
            when[column.name] = tuple(Interval(item.value, item.value) for item in named if item)
    return Row(when, row.value, "", Origin(""))


def _given(cases: Cases, table: Quantity, rows: list[Row], results: list[str]) -> Ints:
    """Each case's result, as its place in `results`."""
    given = np.zeros(cases.shape, np.intp)
    for row in rows:
        if (text := table.text(row.value, 17)) not in results:
            results.append(text)
        given[cases.matching(row)] = results.index(text)
    return given
