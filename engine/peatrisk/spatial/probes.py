"""Probed depths at distinct positions, and the search for those nearest a point."""

import numpy as np

from peatrisk.base.arrays import Floats, Ints

COINCIDENT_M = 0.01
# A point this near a probe is at it, and takes its depth.
AT_PROBE_M = 1e-6


def merge_coincident(x: Floats, y: Floats, depth: Floats) -> tuple[Floats, Floats, Floats]:
    """Drop each probe that is within `COINCIDENT_M` of a deeper one, or of an earlier one as deep."""
    from scipy.spatial import cKDTree

    x, y, depth = _known(x, y, depth)
    deepest_first = np.argsort(-depth, kind="stable")
    # Exact repeats go first: thousands of probes typed at one position would make millions of pairs.
    kept = deepest_first[np.sort(np.unique((x + 1j * y)[deepest_first], return_index=True)[1])]
    pairs = cKDTree(np.column_stack([x[kept], y[kept]])).query_pairs(COINCIDENT_M, output_type="ndarray")
    kept = np.sort(np.delete(kept, pairs[:, 1]))
    return x[kept], y[kept], depth[kept]


class Probes:
    """At least one probe, each with a position of its own and a depth."""

    def __init__(self, x: Floats, y: Floats, depth: Floats) -> None:
        from scipy.spatial import cKDTree

        self.x, self.y, self.depth = _known(x, y, depth)
        self.count = len(self.depth)
        if not self.count:
            raise ValueError("A depth surface needs at least one probe.")
        self.tree = cKDTree(np.column_stack([self.x, self.y]))
        if self.count > 1 and self.others(1)[0].min() <= AT_PROBE_M:
            raise ValueError("Probes share a position: merge them first.")

    def nearest(self, x: Floats, y: Floats, count: int) -> tuple[Floats, Ints]:
        """Distances to, and indices of, up to `count` probes for each point, nearest first."""
        count = min(count, self.count)
        distance_m, index = self.tree.query(np.column_stack([x, y]), count)
        return distance_m.reshape(len(x), count), index.reshape(len(x), count)

    def others(self, count: int) -> tuple[Floats, Ints]:
        """The same for each probe, leaving itself out."""
        distance_m, index = self.nearest(self.x, self.y, count + 1)
        return distance_m[:, 1:], index[:, 1:]


def _known(x: Floats, y: Floats, depth: Floats) -> tuple[Floats, Floats, Floats]:
    columns = np.array([x, y, depth], np.float64)
    if not np.isfinite(columns).all():
        raise ValueError("Every probe in a depth surface needs a position and a depth.")
    return columns[0], columns[1], columns[2]
