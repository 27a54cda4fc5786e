"""The values that a quantity can take, worked out from its inputs so that tables need cover only those."""

import math
from collections.abc import Iterable
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from peatrisk.rules.intervals import Interval
from peatrisk.rules.operations import OPERATIONS


class Domain(NamedTuple):
    """Never too narrow, and sometimes wider than the truth. `values` lists the members where they are few."""

    span: Interval = Interval()
    whole: bool = False
    values: tuple[float, ...] | None = None

    @classmethod
    def of(cls, members: Iterable[float]) -> "Domain":
        values = tuple(sorted(set(members)))
        return cls(Interval(values[0], values[-1]), all(float(value).is_integer() for value in values), values)

    @property
    def discrete(self) -> bool:
        return self.whole or self.values is not None

    def holds(self, value: float) -> bool:
        if self.values is not None:
            return value in self.values
        return bool(self.span.holds(value)) and (not self.whole or float(value).is_integer())


TRUTH = Domain.of([0.0, 1.0])


def domain_of(op: str, args: list[Domain]) -> Domain:
    """The domain of an arithmetic operation's result."""
    if op == "if":
        then, otherwise = args[1:]
        if then.values is not None and otherwise.values is not None:
            return Domain.of(then.values + otherwise.values)
        return _between([*then.span[:2], *otherwise.span[:2]], then.whole and otherwise.whole)
    if op in ("min", "max", "sum", "product"):
        pair = {"sum": "+", "product": "*"}.get(op, op)
        return reduce(lambda left, right: _paired(pair, left, right), args)
    return _paired(op, *args) if len(args) == 2 else _single(op, args[0])


def _paired(op: str, left: Domain, right: Domain) -> Domain:
    whole = left.whole and right.whole and op not in ("/", "^")
    with np.errstate(all="ignore"):
        corners = [float(OPERATIONS[op](a, b)) for a, b in product(left.span[:2], right.span[:2])]
    if op in ("min", "max") and left.values is not None and right.values is not None:
        return Domain.of(value for value in left.values + right.values if min(corners) <= value <= max(corners))
    if op == "*":
        corners = [0.0 if math.isnan(corner) else corner for corner in corners]
    elif op == "/" and right.span.low <= 0 <= right.span.high:
        return Domain(Interval(0.0)) if min(left.span.low, right.span.low) >= 0 else Domain()
    elif op == "^":
        whole = left.whole and right.whole and right.span.low >= 0
        if left.span.low < 0:
            even = right.span.is_point and right.span.low % 2 == 0
            return Domain(Interval(0.0) if even else Interval(), whole)
    return _between(corners, whole)


def _single(op: str, operand: Domain) -> Domain:
    low, high = operand.span[:2]
    if op in ("sin", "cos", "tan"):
        acute = low >= 0 and high <= 90
        return Domain(Interval(0.0 if acute else -math.inf) if op == "tan" else Interval(0.0 if acute else -1.0, 1.0))
    if op in ("sqrt", "ln"):
        low = max(low, 0.0)
    with np.errstate(all="ignore"):
        ends = [float(OPERATIONS[op](end)) for end in (low, high)]
    if op == "abs" and low < 0 < high:
        ends.append(0.0)
    return _between(ends, op == "floor" or (operand.whole and op in ("abs", "negative")))


def _between(ends: list[float], whole: bool) -> Domain:
    return Domain(Interval() if any(map(math.isnan, ends)) else Interval(min(ends), max(ends)), whole)
