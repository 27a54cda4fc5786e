"""Terrain that was padded with 0, or -1, and not marked as no data. Left so, it would pass for level ground."""

from dataclasses import replace
from functools import partial

import numpy as np

from peatrisk.base.arrays import Bools, Floats
from peatrisk.base.errors import Log, Origin
from peatrisk.site.geo.tiles import Tile


def without_fill(tile: Tile, log: Log) -> Tile:
    """The warning rests on a sample of the rows, but fill is blanked wherever it lies."""
    for row in (0, tile.rows // 2, tile.rows - 2):
        sample = tile.read(slice(max(row, 0), min(row + 2, tile.rows)), slice(0, tile.columns))
        if (fill := _fill(sample)).any():
            log.warn(
                Origin(tile.name),
                f"has level patches at exactly {sample[fill][0] + 0:g} m, which may be the sea or ground that was not "
                "surveyed. They count as no data.",
            )
            break
    return replace(tile, read=partial(_read, tile))


def _read(tile: Tile, rows: slice, columns: slice) -> Floats:
    # With a margin, a cell is judged alike in every window.
    top, left = max(rows.start - 1, 0), max(columns.start - 1, 0)
    values = tile.read(slice(top, min(rows.stop + 1, tile.rows)), slice(left, min(columns.stop + 1, tile.columns)))
    if (values <= 0).any():
        values[_fill(values)] = np.nan
    return values[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]


def _fill(values: Floats) -> Bools:
    """The cells of each square of four at one whole height, 0 or less. Ground that only passes through 0 has none."""
    corners = [(rows, columns) for rows in (np.s_[:-1], np.s_[1:]) for columns in (np.s_[:-1], np.s_[1:])]
    first = values[corners[0]]
    level = (first <= 0) & (first == np.floor(first))
    for corner in corners[1:]:
        level &= values[corner] == first
    fill = np.zeros(values.shape, bool)
    for corner in corners:
        fill[corner] |= level
    return fill
