"""Spans of numbers, as tables and valid ranges state them."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from peatrisk.base.arrays import Bools


class Interval(NamedTuple):
    """An infinite end is closed, since a value may itself be unbounded."""

    low: float = -math.inf
    high: float = math.inf
    low_closed: bool = True
    high_closed: bool = True

    @classmethod
    def stated(cls, ends: Mapping[str, float]) -> "Interval":
        low = ends.get("from", ends.get("above", -math.inf))
        high = ends.get("up_to", ends.get("below", math.inf))
        return cls(float(low), float(high), "above" not in ends, "below" not in ends)

    @property
    def is_point(self) -> bool:
        return self.low == self.high

    @property
    def is_empty(self) -> bool:
        return self.low > self.high or (self.is_point and not (self.low_closed and self.high_closed))

    def holds(self, value: Any) -> Bools:
        """Never true of NaN."""
        if self.is_point:
            return np.asarray(value == self.low)
        above = value >= self.low if self.low_closed else value > self.low
        if self.high == math.inf:
            return np.asarray(above)
        below = value <= self.high if self.high_closed else value < self.high
        return np.asarray(below if self.low == -math.inf else above & below)

    def meets(self, low: Any, high: Any) -> Bools:
        """Whether any of the open band from `low` to `high` lies within."""
        return np.asarray((low < self.high) & (high > self.low))

    def __str__(self) -> str:
        if self.is_point:
            return figure(self.low)
        ends = []
        if self.low > -math.inf:
            ends.append(f"{'from' if self.low_closed else 'above'} {figure(self.low)}")
        if self.high < math.inf:
            ends.append(f"{'up to' if self.high_closed else 'below'} {figure(self.high)}")
        return ", ".join(ends) or "any"


def figure(value: float, digits: int = 12) -> str:
    """A number as a person would type it."""
    if math.isinf(value):
        return "unbounded" if value > 0 else "-unbounded"
    return np.format_float_positional(value + 0.0, precision=digits, fractional=False, trim="-")
