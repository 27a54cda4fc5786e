"""Paths down a terrain model, many at once and a cell at a time.

Within a cell, each component of the flow varies linearly between the falls across its two opposite faces, which
gives the path in closed form (Pollock's particle tracking). A path so leaves by a face, never by a corner, and only
for lower ground. Paths are straight on any plane, part on a spur and meet in a valley.

Pairs of rows hold (south, east), in cells.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.spatial.hollows import HELD, OFF_TERRAIN, Hollows

OUT_OF_REACH = min(OFF_TERRAIN, HELD) - 1

# Distance is summed over chords this many cells long, so that zigzags along a valley floor do not use up the reach.
_CHORD_CELLS = 3
_NOT_STUCK = -1


@dataclass
class _Paths:
    """The paths still moving, along the last axis of each array."""

    number: Ints
    cell: Ints
    offset: Floats  # within the cell, from 0 to 1
    heading: Floats
    stuck: Ints  # the cell whose way out is being followed
    chord: Floats
    before_chord: Floats
    distance: Floats

    def where(self, kept: Bools) -> "_Paths":
        return _Paths(*(getattr(self, field.name).compress(kept, axis=-1) for field in fields(self)))


class Ground:
    """A terrain model with its stops. Cells are flat indices."""

    def __init__(self, elevation: Floats, stops: Bools, cell_m: float, reach_m: float) -> None:
        self._rows, self._columns = elevation.shape
        self._elevation, self._stops = np.ravel(np.asarray(elevation, np.float64)), np.ravel(np.asarray(stops, bool))
        self._cell_m, self._reach_m = cell_m, reach_m
        self._hollows = Hollows(elevation, stops, reach_m / cell_m)

    def trace(self, cell: Ints, offset: Floats, source: Bools | None = None) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Step by step: which paths moved, the cell that each entered, and its distance in metres on entering.

        Distance counts from the edge of the first cell, and afresh from any `source` cell passed through.
        A path's last cell is a stop, or is OFF_TERRAIN, HELD or OUT_OF_REACH.
        """
        count = len(cell)
        paths = _Paths(
            np.arange(count),
            cell.copy(),
            offset.copy(),
            np.zeros((2, count)),
            np.full(count, _NOT_STUCK),
            np.zeros((2, count)),
            np.zeros(count),
            np.zeros(count),
        )
        unknown = np.isnan(self._elevation[cell])
        yield paths.number[unknown], np.full(unknown.sum(), OFF_TERRAIN), paths.distance[unknown]
        paths = paths.where(~unknown)
        starting = np.ones(len(paths.cell), bool)
        while len(paths.cell):
            _measure(paths, self._advance(paths), starting)
            # Rounded, so that a cell whose edge is exactly at a zone's end is always in the next zone.
            distance_m = np.round(paths.distance * self._cell_m, 6)
            paths.cell[distance_m >= self._reach_m] = OUT_OF_REACH
            yield paths.number, paths.cell, distance_m
            moving = (paths.cell >= 0) & ~self._stops.take(paths.cell, mode="clip")
            if not moving.all():
                paths = paths.where(moving)
            starting = np.zeros(len(paths.cell), bool) if source is None else source.take(paths.cell)

    def falls(self, cell: Ints) -> tuple[Floats, Floats]:
        """The fall southwards and eastwards across the north and west faces, then across the south and east."""
        row, column = np.divmod(cell, self._columns)
        height, stride = self._elevation[cell], np.array([[self._columns], [1]])
        near = self._elevation.take(cell - stride, mode="clip") - height
        far = height - self._elevation.take(cell + stride, mode="clip")
        near[0, row == 0] = near[1, column == 0] = np.nan
        far[0, row == self._rows - 1] = far[1, column == self._columns - 1] = np.nan
        if np.isnan(near + far).any():
            # Unknown ground is taken to carry on as the known ground does.
            near, far = np.nan_to_num(np.where(np.isnan(near), far, near)), np.where(np.isnan(far), near, far)
            far = np.nan_to_num(far)
        return near, far

    def beside(self, cell: Ints, move: Ints) -> Ints:
        """The cells one `move` away, or OFF_TERRAIN."""
        row, column = np.divmod(cell, self._columns) + move
        following = row * self._columns + column
        on_grid = (row >= 0) & (row < self._rows) & (column >= 0) & (column < self._columns)
        return np.where(on_grid & ~np.isnan(self._elevation.take(following, mode="clip")), following, OFF_TERRAIN)

    def _advance(self, paths: _Paths) -> Floats:
        """Take each path into its next cell, and return how it moved."""
        leaving, move = _cross(paths.offset, *self.falls(paths.cell))
        free = paths.stuck == _NOT_STUCK
        still = np.flatnonzero(free & ~move.any(axis=0))
        if still.size:
            # With no fall to follow, debris keeps its heading for as long as the ground does not rise.
            heading, cell = paths.heading[:, still], paths.cell[still]
            leaving[:, still], move[:, still] = _cross(paths.offset[:, still], heading, heading)
            ahead = self.beside(cell, move[:, still])
            blocked = (ahead == cell) | ((ahead >= 0) & (self._elevation[ahead] > self._elevation[cell]))
            paths.stuck[still[blocked]] = cell[blocked]
        following = self.beside(paths.cell, move)

        guided = np.flatnonzero(paths.stuck != _NOT_STUCK)
        if guided.size:
            cell = paths.cell[guided]
            following[guided], out = self._ways_out(paths.stuck[guided], cell)
            paths.stuck[guided[out]] = _NOT_STUCK
            towards = np.where(following[guided] < 0, cell, following[guided])
            move[:, guided] = np.subtract(np.divmod(towards, self._columns), np.divmod(cell, self._columns))
            leaving[:, guided] = 0.5 + move[:, guided] / 2

        moved = leaving - paths.offset
        paths.heading = np.where(np.abs(moved).sum(axis=0) > 1e-9, moved, paths.heading)
        paths.heading[:, guided] = move[:, guided]
        paths.cell, paths.offset = following, leaving - move
        return moved

    def _ways_out(self, stuck: Ints, cell: Ints) -> tuple[Ints, Bools]:
        size = len(self._elevation)
        pairs, which = np.unique(stuck * size + cell, return_inverse=True)
        following, out = np.array([self._hollows.onward(*divmod(pair, size)) for pair in pairs.tolist()])[which].T
        return following, out.astype(bool)


def _cross(offset: Floats, near: Floats, far: Floats) -> tuple[Floats, Ints]:
    """Where each path leaves its cell, and its move to the next. No move if the flow brings it to rest."""
    change = far - near
    speed = near + change * offset
    forwards = speed > 0
    at_face = np.where(forwards, far, near)
    with np.errstate(all="ignore"):
        ratio = at_face / speed
        # Both factors tend to 1 as the flow becomes uniform.
        time = (forwards - offset) / speed * np.where(ratio == 1, 1, np.log(ratio) / (ratio - 1))
        time[~(at_face * speed > 0)] = np.inf
        first = time.min(axis=0)
        leaves = np.isfinite(first)
        first[~leaves] = 0
        growth = np.minimum(change * first, 100)
        leaving = np.clip(offset + speed * first * np.where(growth == 0, 1, np.expm1(growth) / growth), 0, 1)
    by_row = time[0] <= time[1]
    through = np.array([by_row, ~by_row]) & leaves
    return np.where(through, forwards, leaving), through * (2 * forwards - 1)


def _measure(paths: _Paths, moved: Floats, starting: Bools) -> None:
    paths.chord += moved
    if starting.any():
        paths.chord[:, starting] = paths.before_chord[starting] = paths.distance[starting] = 0
    length = np.sqrt((paths.chord**2).sum(axis=0))
    paths.distance = np.maximum(paths.distance, paths.before_chord + length)
    complete = length >= _CHORD_CELLS
    paths.before_chord += length * complete
    paths.chord *= ~complete
