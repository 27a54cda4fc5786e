"""Evaluates a pack over arrays of any shape that broadcast: rows, grid cells, or rows by samples."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from peatrisk.base.arrays import Bools, Floats
from peatrisk.rules.formula import Expr
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Pack, Quantity, Row
from peatrisk.rules.operations import OPERATIONS

Values = Mapping[str, Any]
Bands = Mapping[str, tuple[Floats, Floats]]

# Long enough to hide the cost of each call, and short enough that intermediate arrays stay in the processor's cache.
BLOCK = 65_536
_HELD = 8_000_000  # numbers in a block's steps together, however large the pack
# Anything else is quicker to work out again than to keep.
_COSTLY = ("sin", "cos", "tan", "ln", "exp")


def evaluate(
    pack: Pack, given: Values, targets: Iterable[str] | None = None, bands: Bands | None = None
) -> dict[str, Floats]:
    """The targets (by default everything) and all that they depend on. Values that do not vary stay scalars.

    A value given for a calculated quantity replaces it wherever it is not NaN. `bands` holds the ends of open
    intervals, NaN where a value is exact: a table that reads a band takes the most adverse row that it touches.
    """
    return _run(list(pack.quantities.values()) if targets is None else pack.needed_for(targets), given, bands or {})


def evaluate_long(
    pack: Pack, given: Values, targets: Iterable[str], size: int, bands: Bands | None = None
) -> dict[str, Floats]:
    """As `evaluate`, for columns too long for the cache. Only the targets are kept, each `size` long.

    Any band must be the same for every row.
    """
    results = {name: np.empty(size) for name in targets}
    needed = pack.needed_for(results)
    block = min(BLOCK, _HELD // (len(needed) + 1))
    for start in range(0, size, block):
        part = slice(start, start + block)
        values = _run(
            needed, {name: value[part] if np.ndim(value) else value for name, value in given.items()}, bands or {}
        )
        for name, column in results.items():
            column[part] = values[name]
    return results


def _run(quantities: list[Quantity], given: Values, bands: Bands) -> dict[str, Floats]:
    values: dict[str, Floats] = {}
    shared: dict[Expr, Floats] = {}
    with np.errstate(all="ignore"):
        for quantity in quantities:
            if quantity.calculated:
                value = _calculate(quantity, values, bands, shared)
            else:
                value = np.asarray(np.nan if quantity.default is None else quantity.default)
            if quantity.name in given:
                stated = np.asarray(given[quantity.name], dtype=float)
                value = np.where(np.isnan(stated), value, stated) if quantity.calculated else stated
            values[quantity.name] = value
    return values


def calculate(quantity: Quantity, values: Values, bands: Bands) -> Floats:
    """What a step's own formula or table gives, whatever may have replaced it."""
    with np.errstate(all="ignore"):
        return _calculate(quantity, values, bands, {})


def _calculate(quantity: Quantity, values: Values, bands: Bands, shared: dict[Expr, Floats]) -> Floats:
    if quantity.formula is not None:
        return _formula(quantity.formula, values, shared)
    if quantity.lookup and quantity.reads[0] not in bands:
        # fmin turns NaN into the place just past the end.
        places = np.fmin(values[quantity.reads[0]], len(quantity.lookup)).astype(np.intp)
        return np.asarray(np.array([*quantity.lookup, np.nan]).take(places, mode="clip"))
    tests = [matches(row, values, bands) for row in quantity.rows]
    if any(name in bands for name in quantity.reads):
        results = [np.where(test, row.value, np.nan) for test, row in zip(tests, quantity.rows, strict=True)]
        worst = reduce(np.fmax if quantity.higher_is_worse else np.fmin, results)
        # A band may also touch a row that an unknown value keeps from matching, and that row may be the worst.
        doubts = [_might_match(row, values, bands) & ~test for test, row in zip(tests, quantity.rows, strict=True)]
        return np.where(reduce(np.logical_or, doubts), np.nan, worst)
    # At most one row matches, so a sum finds its place without a branch.
    kind = np.uint8 if len(tests) < 256 else np.intp
    place: Any = reduce(np.add, [test * kind(number) for number, test in enumerate(tests, 1)])
    return np.asarray(np.array([np.nan, *(row.value for row in quantity.rows)]).take(place))


def matches(row: Row, values: Values, bands: Bands) -> Bools:
    tests = [_passes(name, spans, values, bands) for name, spans in row.when.items()]
    return np.asarray(reduce(np.logical_and, tests) if tests else True)


def _might_match(row: Row, values: Values, bands: Bands) -> Bools:
    possible = np.asarray(True)
    for name, spans in row.when.items():
        unknown = np.isnan(values[name]) & np.isnan(bands[name][0] if name in bands else np.nan)
        possible = possible & (unknown | _passes(name, spans, values, bands))
    return possible


def _passes(name: str, spans: tuple[Interval, ...], values: Values, bands: Bands) -> Bools:
    test = reduce(np.logical_or, [span.holds(values[name]) for span in spans])
    if name not in bands:
        return test
    low, high = bands[name]
    return np.where(np.isnan(low), test, reduce(np.logical_or, [span.meets(low, high) for span in spans]))


def _formula(expr: Expr, values: Values, shared: dict[Expr, Floats]) -> Floats:
    if expr.op == "name":
        return np.asarray(values[expr.name])
    if not expr.args:
        return np.asarray(expr.number)
    if expr.op in _COSTLY and expr in shared:
        return shared[expr]
    result = np.asarray(OPERATIONS[expr.op](*[_formula(arg, values, shared) for arg in expr.args]))
    if expr.op in _COSTLY:
        shared[expr] = result
    return result
