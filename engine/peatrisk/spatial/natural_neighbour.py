"""Sibson's natural neighbour interpolation, with inverse distance outside the probes' convex hull."""

import numpy as np

from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.spatial.chunks import at_points
from peatrisk.spatial.inverse_distance import InverseDistance
from peatrisk.spatial.probes import AT_PROBE_M, Probes

# A point this near an edge is on it, and a triangle this thin is a straight line.
_ON_EDGE_M = 1e-7
_SLIVER_M = 1e-6
# Corners run anticlockwise, and edge i runs from corner _FROM[i] to corner _TO[i], opposite corner i.
_FROM, _TO = [1, 2, 0], [2, 0, 1]


class CollinearError(ValueError):
    """The probes lie on one line, and so enclose no ground."""


class NaturalNeighbour:
    def __init__(self, x: Floats, y: Floats, depth: Floats) -> None:
        self._outside = InverseDistance(x, y, depth)
        self.probes = self._outside.probes
        self._mesh = _Mesh(self.probes)

    def estimate(self, x: Floats, y: Floats, workers: int = 1) -> Floats:
        """Depth in metres at each point."""
        return np.asarray(at_points(self._at, x, y, workers=workers)[0])

    def leave_one_out(self) -> Floats:
        """Each probe's depth as estimated from the others."""
        x, y, depth = self.probes.x, self.probes.y, self.probes.depth
        estimate = self._outside.leave_one_out()
        # An estimate rests only on a probe's own neighbours, so probes that are not neighbours can go out together.
        groups = self._mesh.unconnected_groups()
        for group in range(groups.max() + 1):
            out = groups == group
            try:
                mesh = _Mesh(Probes(x[~out], y[~out], depth[~out]))
            except CollinearError:
                continue
            (within,) = at_points(mesh.interpolate, x[out], y[out])
            estimate[out] = np.where(np.isnan(within), estimate[out], np.maximum(within, 0))
        return estimate

    def _at(self, x: Floats, y: Floats) -> Floats:
        depth = self._mesh.interpolate(x, y)
        outside = np.isnan(depth)
        depth[outside] = self._outside.estimate(x[outside], y[outside])
        return np.maximum(depth, 0)


class _Mesh:
    """The Delaunay triangles of some probes. Arrays have a row for each corner or edge, and a column per triangle."""

    def __init__(self, probes: Probes) -> None:
        from scipy.spatial import Delaunay, QhullError

        self.probes = probes
        try:
            # Qhull squares the coordinates, which on a national grid would lose the centimetres.
            delaunay = Delaunay(probes.tree.data - probes.tree.data[0])
        except QhullError as error:
            raise CollinearError from error
        self.corners, across = delaunay.simplices.T.astype(np.intp), delaunay.neighbors.T.astype(np.intp)
        self.x, self.y = probes.x[self.corners], probes.y[self.corners]
        east, north = self.x[_TO] - self.x[_FROM], self.y[_TO] - self.y[_FROM]
        self.length_m = np.hypot(east, north)
        # Rounding leaves slivers between probes that are in line along the hull. They count as outside.
        solid = east[0] * north[1] - north[0] * east[1] > _SLIVER_M * self.length_m.max(axis=0)
        if not solid.any():
            raise CollinearError
        self.across = np.where((across >= 0) & solid[across], across, -1)
        self.start = np.full(probes.count, solid.argmax())
        self.start[self.corners[:, solid]] = np.flatnonzero(solid)
        # Circumcentres, measured from corner 0.
        self.centre = np.zeros((2, len(solid)))
        self.centre[:, solid] = _circumcentre(east[2, solid], north[2, solid], -east[1, solid], -north[1, solid])

    def unconnected_groups(self) -> Ints:
        """A small number for each probe, such that no edge joins two with the same."""
        earlier: list[list[int]] = [[] for _ in range(self.probes.count)]
        ends = np.sort([self.corners[_FROM].ravel(), self.corners[_TO].ravel()], axis=0)
        for low, high in zip(*ends.tolist(), strict=True):
            earlier[high].append(low)
        groups: list[int] = []
        for neighbours in earlier:
            taken = {groups[neighbour] for neighbour in neighbours}
            groups.append(next(group for group in range(len(taken) + 1) if group not in taken))
        return np.array(groups, np.intp)

    def interpolate(self, x: Floats, y: Floats) -> Floats:
        """Depth at each point; NaN outside the hull."""
        distances_m, index = self.probes.nearest(x, y, 1)
        distance_m, nearest = distances_m[:, 0], index[:, 0]
        datum = self.probes.depth[nearest]
        depth = np.where(distance_m <= AT_PROBE_M, datum, np.nan)
        apart = np.flatnonzero(distance_m > AT_PROBE_M)
        triangle = self._locate(x[apart], y[apart], self.start[nearest[apart]])
        inside = apart[triangle >= 0]
        depth[inside] = self._sibson(x[inside], y[inside], triangle[triangle >= 0], datum[inside])
        return depth

    def _locate(self, x: Floats, y: Floats, triangle: Ints) -> Ints:
        """Walk from `triangle` to the one that holds each point; -1 outside.

        SciPy's search starts from its last answer, so a point on an edge would depend on the point before it.
        """
        walking = np.arange(len(x))
        while walking.size:
            here = triangle[walking]
            east, north = self.x[:, here] - x[walking], self.y[:, here] - y[walking]
            within_m = (east[_FROM] * north[_TO] - north[_FROM] * east[_TO]) / self.length_m[:, here]
            beyond = within_m.min(axis=0) < -_ON_EDGE_M
            walking = walking[beyond]
            triangle[walking] = self.across[within_m.argmin(axis=0)[beyond], here[beyond]]
            walking = walking[triangle[walking] >= 0]
        return triangle

    def _sibson(self, x: Floats, y: Floats, triangle: Ints, datum: Floats) -> Floats:
        """Weight each neighbour by the area that the point's Voronoi cell would take from its own.

        The triangles whose circumcircles hold the point form a tree, which is searched outwards. The shoelace sum
        for each area is split into one term for each edge of those triangles, so no polygon is ever put in order.
        """
        count = len(x)
        point, previous = np.arange(count), np.full(count, -1)
        weighted, total, on_hull = np.zeros(count), np.zeros(count), np.full(count, np.nan)
        while point.size:
            # From here on the point is the origin.
            east, north = self.x[:, triangle] - x[point], self.y[:, triangle] - y[point]
            ax, ay, bx, by = east[_FROM], north[_FROM], east[_TO], north[_TO]
            depth = self.probes.depth[self.corners[:, triangle]] - datum[point]
            across = self.across[:, triangle]
            inner = (across >= 0) & ((across == previous) | self._encircles(across, x[point], y[point]))
            in_line = ~inner & (ax * by - ay * bx <= _ON_EDGE_M * self.length_m[:, triangle])

            # Where the bisector of each edge is cut: at the new cell's corner, or anywhere if the edge is an inner one.
            px, py = (ax + bx) / 2, (ay + by) / 2
            rim = ~inner & ~in_line
            px[rim], py[rim] = _circumcentre(ax[rim], ay[rim], bx[rim], by[rim])
            ux, uy = east[0] + self.centre[0, triangle] - px, north[0] + self.centre[1, triangle] - py
            from_a = (px - ax / 2) * uy - (py - ay / 2) * ux
            from_b = (py - by / 2) * ux - (px - bx / 2) * uy
            weighted += np.bincount(point, (from_a * depth[_FROM] + from_b * depth[_TO]).sum(axis=0), count)
            total += np.bincount(point, (from_a + from_b).sum(axis=0), count)

            # On the hull the new cell is unbounded, and the weights tend to a straight line along the edge.
            if in_line.any():
                in_line &= ax * bx + ay * by < 0
                to_a, to_b = np.hypot(ax, ay)[in_line], np.hypot(bx, by)[in_line]
                along = (depth[_FROM][in_line] * to_b + depth[_TO][in_line] * to_a) / (to_a + to_b)
                on_hull[point[np.nonzero(in_line)[1]]] = along

            edge, column = np.nonzero(inner & (across != previous))
            point, previous, triangle = point[column], triangle[column], across[edge, column]
        return np.asarray(datum + np.divide(weighted, total, out=on_hull, where=np.isnan(on_hull)))

    def _encircles(self, triangle: Ints, x: Floats, y: Floats) -> Bools:
        east, north = x - self.x[0][triangle], y - self.y[0][triangle]
        centre_east, centre_north = self.centre[:, triangle]
        return np.asarray(east * (east - 2 * centre_east) + north * (north - 2 * centre_north) < 0)


def _circumcentre(ax: Floats, ay: Floats, bx: Floats, by: Floats) -> tuple[Floats, Floats]:
    """The centre of the circle through the origin, a and b."""
    a, b, twice = ax * ax + ay * ay, bx * bx + by * by, 2 * (ax * by - ay * bx)
    return (a * by - b * ay) / twice, (b * ax - a * bx) / twice
