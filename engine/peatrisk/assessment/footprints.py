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
from peatrisk.assessment.verdicts import rises_with_harm
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, listing
from peatrisk.rules.evaluate import calculate
from peatrisk.rules.model import Quantity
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

    @property
    def outline(self) -> Any:
        """The position and the footprint as one shape."""
        import shapely

        return shapely.union_all([shapely.Point(self.x[0], self.y[0]), self.shape])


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
    """The statistic that the pack names for each value, or the most adverse of mapped classes and design values.

    Where the layers cover part of a footprint, `shared` speaks for the rest. Failing that, all of it is unknown.
    """
    ends = np.cumsum([len(spot.x) for spot in spots])
    x, y = np.concatenate([spot.x for spot in spots]), np.concatenate([spot.y for spot in spots])
    results = {}
    for name, values in ground.at(x, y, names).items():
        quantity, column = ground.pack[name], []
        statistic = quantity.statistic
        if quantity.domain.discrete or quantity.role == "parameter":
            statistic = "max" if rises_with_harm(ground.pack, name) else "min"
        if name == DEPTH and statistic == "max":
            # A smoothed surface is shallower than its deepest probes.
            values = np.maximum(values, ground.surface.deepest_within(x, y, _SPACING_M))
        filled = np.where(np.isnan(values), _elsewhere(ground, quantity, x, y, shared), values)
        for part, whole in zip(np.split(values, ends[:-1]), np.split(filled, ends[:-1]), strict=True):
            column.append(np.nan if np.isnan(part).all() else _STATISTICS[statistic](whole))
        results[name] = np.round(np.array(column, float), 3 if name == DEPTH else 7)
    return results


def _elsewhere(ground: Ground, quantity: Quantity, x: Floats, y: Floats, shared: Mapping[str, Reading]) -> Floats:
    """What holds at the points that a layer misses."""
    if quantity.calculated and ground.names.issuperset(quantity.reads):
        return calculate(quantity, ground.at(x, y, quantity.reads), {})
    reading = None if quantity.name in ground.rasters else shared.get(quantity.name)
    if reading is None or reading.exact:
        return np.asarray(reading.value if reading else np.nan)
    end = reading.band[rises_with_harm(ground.pack, quantity.name)]
    return np.asarray(end if math.isfinite(end) else reading.value)
