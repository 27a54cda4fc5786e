"""The ground that each location covers, and what the layers say of it as a whole."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from peatrisk.assessment.attributes import Feature, features_of
from peatrisk.assessment.binding import Reading
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.names import DEPTH
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, listing
from peatrisk.site.model import Site

_SPACING_M = 5.0
_MOST_POINTS = 2_500
_STATISTICS: dict[str, Callable[[Floats], Any]] = {"min": np.min, "mean": np.mean, "max": np.max}


@dataclass(frozen=True, eq=False)
class Spot:
    """Points that stand for a location: its position and, where it has one, the whole of its footprint."""

    x: Floats
    y: Floats
    shape: Any = None


def footprints_of(site: Site, log: Log) -> tuple[list[Any], list[Feature]]:
    """Each location's footprint or None, and the footprints that belong to no location."""
    features = features_of(site, "footprints", "Footprint", log)
    if not features:
        return [None] * len(site.locations), []
    import shapely

    ids = [place.id for place in site.locations]
    owned: list[list[Any]] = [[] for _ in ids]
    stray = []
    for feature in features:
        inside = [
            row
            for row, place in enumerate(site.locations)
            if place.easting is not None and shapely.intersects_xy(feature.shape, place.easting, place.northing)
        ]
        for row in (owners := [ids.index(feature.name)] if feature.name in ids else inside):
            owned[row].append(feature.shape)
        if not owners:
            stray.append(feature)
    if stray:
        names = listing(feature.name for feature in stray)
        log.warn(
            stray[0].origin, f"has outlines with no location of that id or inside them, and so no register: {names}."
        )
    return [shapely.union_all(shapes) if shapes else None for shapes in owned], stray


def spots_of(site: Site, shapes: Sequence[Any]) -> list[Spot]:
    spacing = min(_SPACING_M, site.terrain.cell_m) if site.terrain else _SPACING_M
    spots = []
    for place, shape in zip(site.locations, shapes, strict=True):
        points = np.array([] if place.easting is None else [place.easting, place.northing], float).reshape(-1, 2)
        if shape is not None:
            points = np.concatenate([points, points_over(shape, spacing)])
        spots.append(Spot(points[:, 0], points[:, 1], shape))
    return spots


def points_over(shape: Any, spacing_m: float) -> Floats:
    """Eastings and northings in two columns: a lattice within a polygon, and points round its edge."""
    import shapely

    west, south, east, north = shape.bounds
    spacing_m = max(spacing_m, math.sqrt((east - west) * (north - south) / _MOST_POINTS))
    x, y = np.meshgrid(
        np.arange(west + spacing_m / 2, east, spacing_m), np.arange(south + spacing_m / 2, north, spacing_m)
    )
    inside = shapely.intersects_xy(shape, x, y)
    edge = shapely.get_coordinates(shapely.segmentize(shape.simplify(spacing_m / 50), spacing_m))
    return np.concatenate([np.column_stack([x[inside], y[inside]]), np.unique(edge, axis=0)])


def over_spots(
    ground: Ground, spots: Sequence[Spot], names: Collection[str], shared: Mapping[str, Reading]
) -> dict[str, Floats]:
    """The statistic that the pack names for each value. A footprint that is partly unknown is unknown."""
    ends = np.cumsum([len(spot.x) for spot in spots])
    found = ground.at(np.concatenate([spot.x for spot in spots]), np.concatenate([spot.y for spot in spots]), names)
    results = {}
    for name, values in found.items():
        quantity, column = ground.pack[name], []
        adverse = "max" if quantity.higher_is_worse else "min"
        statistic = _STATISTICS[adverse if quantity.domain.discrete else quantity.statistic]
        for part in np.split(values, ends[:-1]):
            if name in ground.mapped and name in shared and not np.isnan(part).all():
                part = np.where(np.isnan(part), shared[name].value, part)
            column.append(statistic(part) if len(part) else np.nan)
        results[name] = np.round(np.array(column, float), 3 if name == DEPTH else 7)
    return results
