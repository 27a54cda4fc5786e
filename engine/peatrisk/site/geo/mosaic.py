"""Tiles whose cells line up, read as one grid: copied if it is the site's grid, and otherwise resampled."""

from dataclasses import dataclass

import numpy as np

from peatrisk.base.arrays import Floats, Ints
from peatrisk.site.geo.conversion import Conversion
from peatrisk.site.geo.tiles import Placing, Tile

ALIGNED = 1e-3  # of a cell
_BLOCK = 512  # cells a side that are resampled at once
_KNOT = 16  # Every 16th cell is converted exactly; between them a straight line is true to a millimetre or so.


@dataclass(frozen=True)
class Mosaic:
    """Each tile comes with the row and column of its first cell on `placing`. The first with data at a cell wins."""

    placing: Placing
    conversion: Conversion | None
    tiles: tuple[tuple[Tile, int, int], ...]

    def copy(self, top: int, left: int, rows: int, columns: int) -> Floats:
        window = np.full((rows, columns), np.nan)
        for tile, row, column in self.tiles:
            north, south = max(top, row), min(top + rows, row + tile.rows)
            west, east = max(left, column), min(left + columns, column + tile.columns)
            if north < south and west < east:
                part = window[north - top : south - top, west - left : east - left]
                values = tile.read(slice(north - row, south - row), slice(west - column, east - column))
                np.copyto(part, values, where=np.isnan(part))
        return window

    def read(self, grid: Placing, top: int, left: int, rows: int, columns: int) -> Floats:
        """A window of `grid`, which is in the site's system."""
        first = self.tiles[0][0]
        if self.conversion is None and (start := offset(self.placing, grid, max(first.rows, first.columns))):
            return self.copy(top - start[0], left - start[1], rows, columns)
        window = np.empty((rows, columns))
        for row in range(0, rows, _BLOCK):
            for column in range(0, columns, _BLOCK):
                block = window[row : row + _BLOCK, column : column + _BLOCK]
                down, across = np.arange(block.shape[0]) + top + row, np.arange(block.shape[1]) + left + column
                block[:] = self._bilinear(*self._cells(grid, down, across))
        return window

    def _cells(self, grid: Placing, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
        """Where the centres of the grid's cells fall among ours. Knots are fixed to the grid, not to the window."""
        (row, down), (column, across) = np.divmod(rows, _KNOT), np.divmod(columns, _KNOT)
        knots = np.meshgrid(np.arange(column[0], column[-1] + 2), np.arange(row[0], row[-1] + 2))
        x, y = grid.position(knots[0] * _KNOT + 0.5, knots[1] * _KNOT + 0.5)
        if self.conversion:
            x, y = self.conversion.back(x, y)
        row, column = row - row[0], column - column[0]

        def between_knots(values: Floats) -> Floats:
            along = _blend(values[:, column], values[:, column + 1], across / _KNOT)
            return np.round(_blend(along[row], along[row + 1], down[:, None] / _KNOT) - 0.5, 6)

        with np.errstate(invalid="ignore"):
            our_columns, our_rows = self.placing.cell(x, y)
            return between_knots(our_rows), between_knots(our_columns)

    def _bilinear(self, row: Floats, column: Floats) -> Floats:
        """NaN wherever a cell that counts has no data: to lean on the others would flatten the slope."""
        result = np.full(row.shape, np.nan)
        near = np.zeros(row.shape, dtype=bool)
        for tile, top, left in self.tiles:
            near |= (row >= top) & (row < top + tile.rows) & (column >= left) & (column < left + tile.columns)
        if near.any():
            row, column = row[near], column[near]
            north, south = np.floor(row).astype(np.intp), np.ceil(row).astype(np.intp)
            west, east = np.floor(column).astype(np.intp), np.ceil(column).astype(np.intp)
            top, left = int(north.min()), int(west.min())
            values = self.copy(top, left, int(south.max()) - top + 1, int(east.max()) - left + 1)
            upper, lower = (
                _blend(values[each - top, west - left], values[each - top, east - left], column - west)
                for each in (north, south)
            )
            result[near] = _blend(upper, lower, row - north)
        return result


def offset(placing: Placing, grid: Placing, cells: int) -> tuple[int, int] | None:
    """The row and column of `grid` at which `placing` starts, if the two line up for so many cells each way."""
    across, down = np.array([0.0, cells, 0.0]), np.array([0.0, 0.0, cells])
    columns, rows = grid.cell(*placing.position(across, down))
    row, column = round(rows[0]), round(columns[0])
    error = max(np.abs(rows - down - row).max(), np.abs(columns - across - column).max())
    return (row, column) if error <= ALIGNED else None


def _blend(first: Floats, second: Floats, share: Floats) -> Floats:
    return first + (second - first) * share
