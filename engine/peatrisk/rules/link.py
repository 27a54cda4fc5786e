"""Links drafts into quantities: every name known, no cycle, each operation given the right kind of value."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from peatrisk.base.errors import Log, Origin, Problem, refusal, suggestion
from peatrisk.base.yamlfile import Node
from peatrisk.rules.coverage import prove
from peatrisk.rules.declare import Declarations, Draft, read_interval
from peatrisk.rules.domains import TRUTH, Domain, domain_of
from peatrisk.rules.formula import COMPARISONS, Expr, written
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Quantity, Row, Scale
from peatrisk.rules.values import typed, valid_value, value_of

_LOOKUP_SIZE = 256


class _Kind(NamedTuple):
    """What an expression gives: a number, a truth, or a class of a scale."""

    domain: Domain
    boolean: bool = False
    scale: Scale | None = None


def link(declared: Declarations, log: Log) -> tuple[dict[str, Quantity], list[Problem]]:
    """The quantities in order of calculation, and a remark on each table row that can never match."""
    linked: dict[str, Quantity] = {}
    reached: dict[Origin, bool] = {}
    for name in _ordered(declared, log):
        draft = declared.drafts[name]
        # A twin can only repeat the faults of the step that it copies.
        if all(read in linked for read in draft.reads) and (
            not draft.quantity.before or draft.quantity.before in linked
        ):
            with log.gathering():
                quantity = linked[name] = _linked(draft, linked)
                if quantity.rows and not quantity.before:
                    for row, matches in zip(quantity.rows, prove(quantity, linked, log), strict=True):
                        reached[row.origin] = reached.get(row.origin, False) or matches
    remark = "can never match, since the values that it asks for cannot arise. Correct the row or remove it."
    return linked, [Problem(origin, remark) for origin, matches in reached.items() if not matches]


def _ordered(declared: Declarations, log: Log) -> list[str]:
    """Names in the order declared, except that each follows those that it reads."""
    drafts = declared.drafts
    needs = {}
    for name, draft in drafts.items():
        needs[name] = [read for read in (draft.quantity.before, *draft.reads) if read in drafts]
        if not draft.quantity.before:
            _report_unknown(draft, declared, log)
    while True:
        try:
            TopologicalSorter(needs).prepare()
            break
        except CycleError as error:
            cycle: list[str] = error.args[1][::-1]
            if not drafts[cycle[0]].quantity.before:
                log.error(drafts[cycle[0]].node.origin, f"depends on itself: {' → '.join(cycle)}. Break the loop.")
            needs |= {name: [] for name in cycle}
    order: dict[str, None] = {}
    waiting = list(reversed(needs))
    while waiting:
        if earlier := [read for read in needs[waiting[-1]] if read not in order]:
            waiting += reversed(earlier)
        else:
            order[waiting.pop()] = None
    return list(order)


def _report_unknown(draft: Draft, declared: Declarations, log: Log) -> None:
    unknown = [name for name in draft.reads if name not in declared.drafts and name not in declared.broken]
    if not unknown:
        return
    factor, node = draft.quantity.factor, draft.node
    known = [name.removeprefix(f"{factor}.") for name in declared.drafts]
    for name in unknown:
        owner, _, own = name.partition(".")
        if owner in declared.factors and name not in draft.quantity.formula_text and name not in draft.columns:
            name, known = f"factors.{own}", [other.replace(f"{owner}.", "factors.") for other in declared.drafts]
        places = [row["when"][name] for row in node.each("table") if name in row["when"].children]
        origin = places[0].origin if places else (node.get("formula") or node.get("when") or node).origin
        log.error(origin, f"uses {name}, which the pack does not declare. {suggestion(name, known)}")


def _linked(draft: Draft, linked: Mapping[str, Quantity]) -> Quantity:
    quantity = draft.quantity
    if quantity.formula is not None:
        return _with_formula(quantity, quantity.formula, (draft.node.get("formula") or draft.node).origin, linked)
    if nodes := draft.node.each("table"):
        boolean = not quantity.scale and all(isinstance(node["value"].data, bool) for node in nodes)
        quantity = replace(quantity, boolean=boolean)
        log = Log()
        rows = []
        for node in nodes:
            with log.gathering():
                rows.append(_row(node, quantity, draft.columns, linked))
        log.raise_problems()
        domain = quantity.domain if quantity.scale else TRUTH if boolean else Domain.of(row.value for row in rows)
        return replace(quantity, rows=tuple(rows), domain=domain, lookup=_lookup(rows, linked))
    return quantity


def _lookup(rows: list[Row], linked: Mapping[str, Quantity]) -> tuple[float, ...]:
    names = {name for row in rows for name in row.when}
    if len(names) != 1 or not all(row.when for row in rows):
        return ()
    domain = linked[name := names.pop()].domain
    if not (domain.whole and domain.span.low >= 0 and domain.span.high < _LOOKUP_SIZE):
        return ()
    numbers = np.arange(domain.span.high + 1)
    values = np.full(len(numbers), np.nan)
    for row in rows:
        for span in row.when[name]:
            values[span.holds(numbers)] = row.value
    return tuple(values.tolist())


def _with_formula(quantity: Quantity, formula: Expr, origin: Origin, linked: Mapping[str, Quantity]) -> Quantity:
    formula, kind = _checked(formula, quantity.scale, origin, linked)
    if quantity.role == "condition" and not kind.boolean:
        raise refusal(origin, "needs a condition that is true or false, such as `depth > 2`.")
    if quantity.classed and kind.scale != quantity.scale:
        raise refusal(origin, "does not give a class of the step's scale. Use a table to turn numbers into classes.")
    domain = kind.domain
    if quantity.observed:
        domain = domain_of("if", [TRUTH, domain, quantity.domain])
    return replace(quantity, formula=formula, domain=domain, boolean=kind.boolean, scale=quantity.scale or kind.scale)


def _row(node: Node, quantity: Quantity, columns: Mapping[str, str], linked: Mapping[str, Quantity]) -> Row:
    when = {}
    for name, test in node["when"].children.items():
        column = linked[columns[name]]
        if isinstance(test.data, str) and not (column.scale or column.boolean):
            raise refusal(
                test.origin, f"is {test.text}, but should be a number, or a span like {{above: 1, up_to: 3}}."
            )
        if not test.children:
            points = [value_of(column, *typed(item)) for item in node["when"].each(name)]
            when[column.name] = tuple(Interval(point, point) for point in points)
        elif column.boolean or column.classed:
            raise refusal(test.origin, f"is a span of numbers, but {name} is not a number. Name its values instead.")
        else:
            when[column.name] = (read_interval(test),)
    given = node["value"]
    if not quantity.scale and isinstance(given.data, str):
        raise refusal(
            given.origin,
            f"is {given.text}, but the step has no scale. Add `scale:`, and list the classes under `scales`.",
        )
    value = valid_value(quantity, *typed(given))
    found = quantity.scale and (quantity.scale.named(given.text) or quantity.scale.at(value))
    return Row(when, value, node.read("label", found.name if found and not quantity.classed else ""), node.origin)


def _checked(expr: Expr, scale: Scale | None, origin: Origin, linked: Mapping[str, Quantity]) -> tuple[Expr, _Kind]:
    """The expression with its quoted classes looked up, on `scale` unless a neighbour has a scale of its own."""
    if expr.op == "number":
        return expr, _Kind(Domain.of([expr.number]), expr.name in ("true", "false"))
    if expr.op == "name":
        read = linked[expr.name]
        return expr, _Kind(read.domain, read.boolean, read.scale if read.classed else None)
    if expr.op == "class":
        found = scale.named(expr.name) if scale else None
        if not scale or not found:
            hint = (
                suggestion(expr.name, (item.name for item in scale.classes))
                if scale
                else "Compare it with a step that has a scale."
            )
            raise refusal(origin, f'uses "{expr.name}", which is not a class here. {hint}')
        return expr._replace(number=found.value), _Kind(Domain.of([found.value]), scale=None if scale.scored else scale)
    done = {place: _checked(arg, scale, origin, linked) for place, arg in enumerate(expr.args) if arg.op != "class"}
    beside = [linked[arg.name].scale if arg.op == "name" else kind.scale for arg, kind in done.values()]
    scale = next((found for found in beside[expr.op == "if" :] if found), scale)
    parts = [done.get(place) or _checked(arg, scale, origin, linked) for place, arg in enumerate(expr.args)]
    expr = expr._replace(args=tuple(arg for arg, _ in parts))
    return expr, _result(expr, [kind for _, kind in parts], origin)


def _result(expr: Expr, kinds: list[_Kind], origin: Origin) -> _Kind:
    logical = expr.op in ("and", "or", "not")
    for arg, kind in zip(expr.args, kinds if logical else kinds[: expr.op == "if"], strict=False):
        if not kind.boolean:
            raise refusal(
                origin, f"uses {written(arg)} as a condition, but it is not true or false. Compare it with something."
            )
    values = kinds[expr.op == "if" :]
    scales = {kind.scale for kind in values}
    if scales != {None} and (len(scales) > 1 or expr.op not in ("if", "min", "max", *COMPARISONS)):
        raise refusal(
            origin, "mixes classes with numbers or with another scale. Use a table to turn one into the other."
        )
    if logical or expr.op in COMPARISONS:
        return _Kind(TRUTH, boolean=True)
    boolean = expr.op in ("if", "min", "max") and all(kind.boolean for kind in values)
    scale = scales.pop()
    domain = (
        Domain.of(item.value for item in scale.classes)
        if scale
        else domain_of(expr.op, [kind.domain for kind in kinds])
    )
    return _Kind(TRUTH if boolean else domain, boolean, scale)
