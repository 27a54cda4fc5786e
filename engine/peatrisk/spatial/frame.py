"""Where a north-up grid lies, and moving values from one grid to another."""

import math
from dataclasses import dataclass, replace

import numpy as np

from peatrisk.base.arrays import Bools, Floats, Ints

# In cells. Rounding in a coordinate must not carry it across the cell edge on which it lies.
_SLACK = 1e-6


@dataclass(frozen=True)
class Frame:
    """A grid of square cells. Row 0 is the northernmost."""

    west: float
    north: float
    cell_m: float
    rows: int
    columns: int

    @classmethod
    def covering(
        cls, bounds: tuple[float, float, float, float], cell_m: float, anchor: tuple[float, float] = (0.0, 0.0)
    ) -> "Frame":
        """The smallest frame over (west, south, east, north) whose cell edges line up with `anchor`."""
        west, south = (math.floor((bounds[axis] - anchor[axis]) / cell_m + _SLACK) for axis in (0, 1))
        east, north = (math.ceil((bounds[axis + 2] - anchor[axis]) / cell_m - _SLACK) for axis in (0, 1))
        return cls(
            anchor[0] + west * cell_m, anchor[1] + north * cell_m, cell_m, max(north - south, 1), max(east - west, 1)
        )

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east, north."""
        return self.west, self.north - self.rows * self.cell_m, self.west + self.columns * self.cell_m, self.north

    def eastings(self) -> Floats:
        """The centre of each column."""
        return self.west + (np.arange(self.columns, dtype=np.float64) + 0.5) * self.cell_m

    def northings(self) -> Floats:
        """The centre of each row."""
        return self.north - (np.arange(self.rows, dtype=np.float64) + 0.5) * self.cell_m

    def centres(self) -> tuple[Floats, Floats]:
        """Easting and northing of every cell, row by row."""
        return np.tile(self.eastings(), self.rows), np.repeat(self.northings(), self.columns)

    def strip(self, start: int, stop: int) -> "Frame":
        """Rows `start` up to `stop`, or up to the last."""
        return replace(self, north=self.north - start * self.cell_m, rows=min(stop, self.rows) - start)

    def grown(self, cells: int) -> "Frame":
        """This frame with a margin all round."""
        margin_m = cells * self.cell_m
        return Frame(
            self.west - margin_m, self.north + margin_m, self.cell_m, self.rows + 2 * cells, self.columns + 2 * cells
        )

    def index(self, x: Floats, y: Floats) -> tuple[Ints, Ints, Bools]:
        """Row, column and whether each point is inside, the outer edge included. Outside, row and column are 0."""
        row, within_rows = _cell((self.north - np.asarray(y)) / self.cell_m, self.rows)
        column, within_columns = _cell((np.asarray(x) - self.west) / self.cell_m, self.columns)
        inside = within_rows & within_columns
        return row * inside, column * inside, inside


def resample(values: Floats, source: Frame, target: Frame) -> Floats:
    """`values` on another frame: the mean of finer cells, or else the cell under each centre.

    Ground beyond the source is unknown, like NaN within it, so a mean is never taken over part of a cell.
    """
    rows = _spans(source.north - target.north, target.rows, target.cell_m, source.cell_m)
    columns = _spans(target.west - source.west, target.columns, target.cell_m, source.cell_m)
    return _means(_means(values, *rows).T, *columns).T.copy()


def _cell(position: Floats, count: int) -> tuple[Ints, Bools]:
    inside = (position >= -_SLACK) & (position <= count + _SLACK)
    return np.minimum(np.where(inside, position + _SLACK, 0).astype(np.intp), count - 1), inside


def _spans(offset_m: float, count: int, target_m: float, source_m: float) -> tuple[Ints, Ints]:
    """Along one axis, the first source cell of each target cell and how many it takes."""
    edges = (offset_m + np.arange(count + 1) * target_m) / source_m
    if source_m < target_m * (1 - _SLACK):
        first = np.ceil(edges - 0.5 - _SLACK).astype(np.intp)
        return first[:-1], np.diff(first)
    return np.floor((edges[:-1] + edges[1:]) / 2 + _SLACK).astype(np.intp), np.ones(count, np.intp)


def _means(values: Floats, first: Ints, counts: Ints) -> Floats:
    """The mean of each span of rows."""
    known = (first >= 0) & (first + counts <= len(values))
    total = np.zeros((len(first), values.shape[1]))
    for step in range(counts.max(initial=0)):
        taking = known & (step < counts)
        total[taking] += values[first[taking] + step]
    total[~known] = np.nan
    total /= counts[:, None]
    return total
