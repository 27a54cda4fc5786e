"""The values at which a pack's answers jump: for printing figures safely, and for searching between two values."""

import math
from bisect import bisect_left
from functools import lru_cache

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.rules.formula import COMPARISONS, Expr, walk
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Pack


@lru_cache(maxsize=1024)
def tests_on(pack: Pack, name: str) -> frozenset[Interval]:
    """The spans that the pack tests a value against, directly or as the least or greatest of several."""
    spans: set[Interval] = set()
    for reader in (item for item in pack.quantities.values() if name in item.reads):
        spans.update(span for row in reader.rows for span in row.when.get(name, ()))
        if (formula := reader.formula) is None:
            continue
        own = Expr("name", name=name)
        if formula == own or (formula.op in ("min", "max") and own in formula.args):
            spans |= tests_on(pack, reader.name)
        for part in walk(formula):
            if part.op in COMPARISONS and own in part.args and (limit := _constant(pack, part, own)) is not None:
                inclusive = part.op in (("<=", ">") if part.args[0] == own else (">=", "<"))
                equality = part.op in ("==", "!=")
                spans.add(Interval(limit, limit) if equality else Interval(high=limit, high_closed=inclusive))
    return frozenset(spans)


def _constant(pack: Pack, comparison: Expr, own: Expr) -> float | None:
    other = comparison.args[comparison.args[0] == own]
    if other.op != "name":
        return other.number if other.op == "number" else None
    read = pack[other.name]
    return read.domain.span.low if read.domain.span.is_point else read.default


def edges_of(pack: Pack, name: str) -> list[float]:
    return list(_ends(tests_on(pack, name)))


def rounded(value: float, decimals: int, tests: frozenset[Interval]) -> str:
    """The value to `decimals` places, or to as many more as keep it on its own side of every threshold."""
    ends, text = _ends(tests), f"{value + 0.0:.{decimals}f}"
    if bisect_left(ends, value - 10.0**-decimals) == bisect_left(ends, value + 10.0**-decimals):
        return text
    for places in range(decimals, 18):
        text = f"{value + 0.0:.{places}f}"
        shown = float(text)
        near = [span for span in tests if min(abs(span.low - value), abs(span.high - value)) <= abs(shown - value)]
        if all(span.holds(shown) == span.holds(value) for span in near):
            break
    return text


@lru_cache(maxsize=1024)
def _ends(tests: frozenset[Interval]) -> list[float]:
    return sorted({end for span in tests for end in span[:2] if math.isfinite(end)})


def samples_between(pack: Pack, name: str, low: float, high: float, count: int) -> Floats:
    """Valid values of a quantity from `low` to `high`: evenly spread, and at and either side of each threshold."""
    domain = pack[name].domain
    if domain.values is not None:
        return np.array([value for value in domain.values if low <= value <= high])
    low, high = max(low, domain.span.low), min(high, domain.span.high)
    edges = [edge for edge in edges_of(pack, name) if low <= edge <= high]
    marks = [mark for mark in (low, high, *edges) if math.isfinite(mark)] or [0.0]
    room = 10 * max(1.0, *map(abs, marks))
    spread = np.linspace(low if math.isfinite(low) else -room, high if math.isfinite(high) else room, count)
    step = 1.0 if domain.whole else 1e-9
    points = np.concatenate([spread, *(np.add(marks, shift) for shift in (-step, 0.0, step))])
    points = np.unique(np.round(points) if domain.whole else points)
    return points[(points >= low) & (points <= high) & domain.span.holds(points)]
