"""Ordinary kriging from the nearest probes."""

from dataclasses import replace
from functools import partial

import numpy as np

from peatrisk.base.arrays import Floats, Ints
from peatrisk.spatial.chunks import at_points
from peatrisk.spatial.probes import AT_PROBE_M, Probes
from peatrisk.spatial.variogram import Variogram, fit_variogram

# Batches small enough to stay in the processor's cache.
_SETS, _POINTS = 256, 2048


class Kriging:
    """Exact at a probe. With a nugget, the surface just beside a probe is already smoothed."""

    def __init__(
        self, x: Floats, y: Floats, depth: Floats, variogram: Variogram | None = None, neighbours: int = 16
    ) -> None:
        self.probes = Probes(x, y, depth)
        self.neighbours = neighbours
        self.variogram = variogram or fit_variogram(self.probes, neighbours)
        # The weights depend on the variogram's shape alone. Scaling it to a sill of 1 lets equal depths be solved.
        sill = self.variogram.sill
        self._shape = replace(self.variogram, nugget=self.variogram.nugget / sill if sill else 1.0, sill=1.0)

    def estimate(self, x: Floats, y: Floats, workers: int = 1) -> Floats:
        """Depth in metres at each point."""
        return np.asarray(at_points(partial(self._at, with_error=False), x, y, workers=workers)[0])

    def estimate_with_error(self, x: Floats, y: Floats, workers: int = 1) -> tuple[Floats, Floats]:
        """Depth and its standard deviation, both in metres."""
        depth, deviation = at_points(partial(self._at, with_error=True), x, y, outputs=2, workers=workers)
        return depth, deviation

    def leave_one_out(self) -> Floats:
        """Each probe's depth as estimated from the others, with the same variogram. NaN for a lone probe."""
        if self.probes.count == 1:
            return np.full(1, np.nan)

        def from_others(x: Floats, y: Floats) -> Floats:
            distance_m, index = self.probes.nearest(x, y, self.neighbours + 1)
            return self._krige(x, y, distance_m[:, 1:], index[:, 1:], with_error=False)

        return np.asarray(at_points(from_others, self.probes.x, self.probes.y)[0])

    def _at(self, x: Floats, y: Floats, with_error: bool) -> Floats:
        return self._krige(x, y, *self.probes.nearest(x, y, self.neighbours), with_error)

    def _krige(self, x: Floats, y: Floats, distance_m: Floats, index: Ints, with_error: bool) -> Floats:
        """A row of estimates, and one of standard deviations if asked for."""
        points, size = index.shape
        members = np.sort(index, axis=1)
        sets, which = _distinct(members)
        towards = np.ones((points, size + 1))
        for start in range(0, points, _POINTS):
            batch = slice(start, start + _POINTS)
            east, north = self.probes.x.take(members[batch]), self.probes.y.take(members[batch])
            towards[batch, :size] = self._semivariances(east - x[batch, None], north - y[batch, None])

        # Solving for the depths instead of for a point (dual kriging) serves every point with the same neighbours.
        # They are taken from a datum so that equal depths come back exactly.
        datum = self.probes.depth[sets[:, 0]]
        depths = np.zeros((len(sets), size + 1, 1))
        depths[:, :size, 0] = self.probes.depth[sets] - datum[:, None]
        duals = np.empty((len(sets), size + 1))
        variance = np.zeros(points)
        for start in range(0, len(sets), _SETS):
            batch = slice(start, start + _SETS)
            matrices = self._matrices(sets[batch])
            duals[batch] = np.linalg.solve(matrices, depths[batch])[:, :, 0]
            if with_error:
                served = np.flatnonzero((which >= start) & (which < batch.stop))
                weights = np.einsum("pij,pj->pi", np.linalg.inv(matrices)[which[served] - start], towards[served])
                variance[served] = (weights * towards[served]).sum(axis=1)

        at_probe = distance_m[:, 0] <= AT_PROBE_M
        estimate = datum[which] + np.einsum("pi,pi->p", duals[which], towards)
        rows = [np.maximum(np.where(at_probe, self.probes.depth[index[:, 0]], estimate), 0)]
        if with_error:
            rows.append(np.sqrt(np.maximum(variance, 0) * self.variogram.sill) * ~at_probe)
        return np.array(rows)

    def _semivariances(self, east: Floats, north: Floats) -> Floats:
        return self._shape(np.sqrt(east * east + north * north))

    def _matrices(self, sets: Ints) -> Floats:
        """The semivariances within each set of probes, bordered by the condition that weights sum to 1."""
        size = sets.shape[1]
        first, second = np.triu_indices(size, 1)
        x, y = self.probes.x[sets.T], self.probes.y[sets.T]
        semivariances = self._semivariances(x[first] - x[second], y[first] - y[second])
        matrices = np.zeros((size + 1, size + 1, len(sets)))
        matrices[first, second] = matrices[second, first] = semivariances
        matrices[size, :size] = matrices[:size, size] = 1
        return matrices.transpose(2, 0, 1)


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    """The different rows, and which of them each row is."""
    # Neighbouring cells mostly repeat a row, and dropping those first leaves far fewer to sort.
    changed = np.ones(len(rows), bool)
    changed[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    runs = rows[changed]
    packed = runs.astype(np.min_scalar_type(runs.max()))
    as_bytes = packed.view(np.dtype((np.void, packed.itemsize * packed.shape[1]))).ravel()
    _, first, which = np.unique(as_bytes, return_index=True, return_inverse=True)
    return runs[first], which[np.cumsum(changed) - 1]
