"""How points lie in relation to lines, polygons and other points."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.spatial.chunks import at_points
from peatrisk.spatial.segments import Segments
from peatrisk.spatial.terrain import angle_to_contour_deg

Geometry = Any


class Features:
    """Shapely geometries, flattened to two dimensions. Where a line is asked for, a polygon's outline is one."""

    def __init__(self, geometries: Iterable[Geometry]) -> None:
        import shapely

        parts, owner = _single_parts(np.fromiter(geometries, object))
        is_polygon = shapely.get_dimensions(parts) == 2
        polygons = parts[is_polygon]
        self._owner = owner[is_polygon]
        self._bounds = shapely.bounds(polygons)
        # A prepared geometry is not safe to share between threads, so each call makes its own from these.
        self._polygons = shapely.to_wkb(polygons)
        lines = np.concatenate([parts[~is_polygon], shapely.get_rings(polygons)])
        self._segments = Segments(*shapely.get_coordinates(lines, return_index=True)) if len(lines) else None

    def distance_m(self, x: Floats, y: Floats) -> Floats:
        """Distance to the nearest feature: 0 inside a polygon, and infinite if there are no features."""
        return np.where(self.covers(x, y), 0, at_points(self._nearest, x, y)[0])

    def least_angle_to_contour(self, x: Floats, y: Floats, aspect_deg: Floats, within_m: float) -> Floats:
        """The smallest angle to the contour of any line within `within_m`. NaN if none is, or there is no aspect."""
        return np.asarray(at_points(partial(self._least_angle, within_m=within_m), x, y, aspect_deg)[0])

    def covers(self, x: Floats, y: Floats) -> Bools:
        """Whether each point is in a polygon or on its outline."""
        covered = np.zeros(np.shape(x), bool)
        for _, points in self._covered(x, y):
            covered.flat[points] = True
        return covered

    def highest(self, x: Floats, y: Floats, values: Floats) -> Floats:
        """The highest of the features' `values` among polygons covering each point. NaN if none does, or one is NaN."""
        highest = np.full(np.size(x), -np.inf)
        for feature, points in self._covered(x, y):
            highest[points] = np.maximum(highest[points], values[feature])
        return np.where(highest == -np.inf, np.nan, highest).reshape(np.shape(x))

    def _nearest(self, x: Floats, y: Floats) -> Floats:
        return np.full(len(x), np.inf) if self._segments is None else self._segments.nearest(x, y)[0]

    def _least_angle(self, x: Floats, y: Floats, aspect_deg: Floats, within_m: float) -> Floats:
        least = np.full(len(x), np.nan)
        if self._segments is not None:
            for point, segment in self._segments.within(x, y, within_m):
                np.fmin.at(least, point, angle_to_contour_deg(self._segments.bearing_deg[segment], aspect_deg[point]))
        return least

    def _covered(self, x: Floats, y: Floats) -> Iterator[tuple[int, Ints]]:
        """Each polygon's feature, and the flat indices of the points that it covers."""
        import shapely

        if not len(self._polygons):
            return
        x, y = np.ravel(x), np.ravel(y)
        order = np.argsort(y, kind="stable")
        west, south, east, north = self._bounds.T
        first, last = np.searchsorted(y[order], south, "left"), np.searchsorted(y[order], north, "right")
        for part in np.flatnonzero(last > first):
            points = order[first[part] : last[part]]
            points = points[(x[points] >= west[part]) & (x[points] <= east[part])]
            if points.size:
                polygon = shapely.from_wkb(self._polygons[part])
                shapely.prepare(polygon)
                yield int(self._owner[part]), points[shapely.intersects_xy(polygon, x[points], y[points])]


def stations(line: Geometry, spacing_m: float) -> tuple[Floats, Floats, Floats]:
    """Chainage, easting and northing every `spacing_m` along a line, and at its end."""
    import shapely

    # The slack keeps rounding in the length from putting two stations at the end.
    chainage_m = np.append(np.arange(0, line.length - 1e-6, spacing_m), line.length)
    x, y = shapely.get_coordinates(shapely.line_interpolate_point(line, chainage_m)).T
    return chainage_m, x, y


def _single_parts(geometries: Geometry) -> tuple[Geometry, Ints]:
    """The points, lines and polygons within `geometries`, and the index of the geometry that each came from."""
    import shapely

    owner = np.arange(len(geometries))
    while (shapely.get_type_id(geometries) >= shapely.GeometryType.MULTIPOINT).any():
        geometries, parent = shapely.get_parts(geometries, return_index=True)
        owner = owner[parent]
    present = shapely.get_num_coordinates(geometries) > 0
    return geometries[present], owner[present]
