"""Depth as the mean of the nearest probes, weighted by the inverse square of distance."""

import numpy as np

from peatrisk.base.arrays import Floats, Ints
from peatrisk.spatial.chunks import at_points
from peatrisk.spatial.probes import AT_PROBE_M, Probes

NEIGHBOURS = 12


class InverseDistance:
    def __init__(self, x: Floats, y: Floats, depth: Floats) -> None:
        self.probes = Probes(x, y, depth)

    def estimate(self, x: Floats, y: Floats, workers: int = 1) -> Floats:
        """Depth in metres at each point."""
        (depth,) = at_points(lambda x, y: self._mean(*self.probes.nearest(x, y, NEIGHBOURS)), x, y, workers=workers)
        return np.maximum(np.asarray(depth, np.float64), 0)

    def leave_one_out(self) -> Floats:
        """Each probe's depth as estimated from the others. NaN for a lone probe."""
        if self.probes.count == 1:
            return np.full(1, np.nan)
        return self._mean(*self.probes.others(NEIGHBOURS))

    def _mean(self, distance_m: Floats, index: Ints) -> Floats:
        weight = 1 / np.maximum(distance_m, AT_PROBE_M) ** 2
        depth = self.probes.depth[index]
        # Summing differences keeps equal depths exact, so that they cannot stray across a class boundary.
        change = (weight * (depth - depth[:, :1])).sum(axis=1) / weight.sum(axis=1)
        return depth[:, 0] + np.where(distance_m[:, 0] <= AT_PROBE_M, 0, change)
