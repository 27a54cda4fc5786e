"""Exact distances from many points to many straight segments.

A KD-tree holds marks along each segment, its ends among them. A segment at distance d has a mark within
√(d² + (spacing / 2)²), so the marks within that radius name every segment that could be as near.
"""

from collections.abc import Iterator

import numpy as np

from peatrisk.base.arrays import Floats, Ints

_SPACING_M = (2.0, 20.0)
_MOST_MARKS = 2_000_000
_MOST_PAIRS = 200_000


class Segments:
    def __init__(self, vertices: Floats, line: Ints) -> None:
        """Join the consecutive vertices of each line. A line with no length is kept as a point."""
        from scipy.spatial import cKDTree

        joined = np.flatnonzero((line[1:] == line[:-1]) & (vertices[1:] != vertices[:-1]).any(axis=1))
        lone = np.flatnonzero(~np.isin(line, line[joined]))
        start = vertices[np.concatenate([joined, lone])]
        run = vertices[np.concatenate([joined + 1, lone])] - start
        self._x, self._y = start.T.copy()
        self._east, self._north = run.T.copy()
        length_m = np.hypot(self._east, self._north)
        self._squared = np.where(length_m > 0, length_m**2, 1)
        self.bearing_deg = np.where(length_m > 0, np.degrees(np.arctan2(self._east, self._north)) % 180, np.nan)

        spacing_m = max(float(np.clip(np.median(length_m), *_SPACING_M)), length_m.sum() / _MOST_MARKS)
        pieces = np.ceil(length_m / spacing_m).astype(np.intp)
        self._segment = np.repeat(np.arange(len(start)), pieces + 1)
        along = np.arange(len(self._segment)) - (np.cumsum(pieces + 1) - pieces - 1)[self._segment]
        marks = start[self._segment] + run[self._segment] * (along / np.maximum(pieces, 1)[self._segment])[:, None]
        # Cells split at their middle suit marks strung along lines far better than cells split at the median.
        self._tree = cKDTree(marks, leafsize=32, balanced_tree=False, compact_nodes=False)
        self._margin_m = spacing_m / 2 + 1e-6

    def nearest(self, x: Floats, y: Floats) -> tuple[Floats, Ints]:
        """Distance to the nearest segment, and which it is."""
        distance_m, nearest = np.empty(len(x)), np.empty(len(x), np.intp)
        unsure = np.ones(len(x), bool)
        count = 5
        while unsure.any():
            for points in _batches(np.flatnonzero(unsure), count):
                mark_m, mark = self._tree.query(np.column_stack([x[points], y[points]]), count)
                segment = self._segment.take(mark, mode="clip")
                exact_m = self._distance_m(x[points, None], y[points, None], segment)
                best = np.arange(len(points)), exact_m.argmin(axis=1)
                distance_m[points], nearest[points] = exact_m[best], segment[best]
                unsure[points] = mark_m[:, -1] <= np.hypot(exact_m[best], self._margin_m)
            count *= 4
        return distance_m, nearest

    def within(self, x: Floats, y: Floats, within_m: float) -> Iterator[tuple[Ints, Ints]]:
        """Batches of (point, segment) pairs no further apart than `within_m`. A pair may come more than once."""
        radius_m = np.hypot(within_m, self._margin_m)
        unsure = np.ones(len(x), bool)
        count = 8
        while unsure.any():
            for points in _batches(np.flatnonzero(unsure), count):
                mark_m, mark = self._tree.query(
                    np.column_stack([x[points], y[points]]), count, distance_upper_bound=radius_m
                )
                found = np.isfinite(mark_m)
                unsure[points] = found[:, -1]
                row, column = np.nonzero(found & ~found[:, -1:])
                point, segment = points[row], self._segment[mark[row, column]]
                near = self._distance_m(x[point], y[point], segment) <= within_m
                yield point[near], segment[near]
            count *= 4

    def _distance_m(self, x: Floats, y: Floats, segment: Ints) -> Floats:
        x, y, east, north = x - self._x[segment], y - self._y[segment], self._east[segment], self._north[segment]
        along = np.clip((x * east + y * north) / self._squared[segment], 0, 1)
        return np.asarray(np.sqrt((x - along * east) ** 2 + (y - along * north) ** 2))


def _batches(points: Ints, marks_each: int) -> list[Ints]:
    size = max(_MOST_PAIRS // marks_each, 1)
    return [points[start : start + size] for start in range(0, len(points), size)]
