"""Moves positions between coordinate systems.

A datum shift never uses a grid file, even one that is installed, so that a report gives the same figures wherever it
is verified.
"""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.site.geo.systems import WGS84, Bounds, crs_title, network_off, normal_crs, parse_crs

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

SAME_PLACE_M = 0.005
_WORLD = (-180.0, -90.0, 180.0, 90.0)


@dataclass(frozen=True)
class Conversion:
    """Safe to share between threads. A position that cannot be converted comes back infinite."""

    steps: tuple["Transformer", ...]

    def forward(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        for step in self.steps:
            x, y = _apply(step, x, y, "FORWARD")
        return x, y

    def back(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        for step in reversed(self.steps):
            x, y = _apply(step, x, y, "INVERSE")
        return x, y


class _Operation(NamedTuple):
    accuracy_m: float  # negative where the datum shift is unknown
    area: Bounds
    pipeline: str | None  # None where it needs a grid file


def conversion(source: str, target: str, near: tuple[float, float], origin: Origin, log: Log) -> Conversion | None:
    """How to convert positions around `near`, which is in the source system. None if the systems are equivalent."""
    from pyproj.exceptions import ProjError

    if normal_crs(source) == normal_crs(target):
        return None
    start, end = parse_crs(source, origin), parse_crs(target, origin)
    try:
        route = _route(start, end, near)
    except (ProjError, IndexError):
        route = None
    if route is None:
        raise refusal(
            origin,
            f"is in {crs_title(source)}, and no datum shift from that to {crs_title(target)} is known. "
            "Convert the file in a GIS, or give its EPSG code as crs.",
        )
    found, accuracy_m, grid_is_better = route
    x, y = near[0] + np.array([0.0, 1000.0, 0.0]), near[1] + np.array([0.0, 0.0, 1000.0])
    if start.is_projected and np.allclose(found.forward(x, y), (x, y), rtol=0, atol=SAME_PLACE_M):
        return None
    if grid_is_better:
        text = (
            f"Positions were converted from {crs_title(source)} to {crs_title(target)} without a datum shift grid, "
            f"which is accurate to about {accuracy_m:g} m. If that matters, convert the files in a GIS first."
        )
        if text not in log.warnings:
            log.warn(None, text)
    return found


def _route(start: "CRS", end: "CRS", near: tuple[float, float]) -> tuple[Conversion, float, bool] | None:
    """The best conversion that needs no grid file, its accuracy, and whether a grid would improve on it."""
    from pyproj import CRS

    one_ellipsoid = _axes_m(start) == _axes_m(end)
    if one_ellipsoid and start.is_bound and start.source_crs:
        start = start.source_crs  # An old .prj's own shift to WGS 84 would not cancel with ours back again.
    place = _projection(start).transform(*near, direction="INVERSE")
    direct = _operations(start, end)
    best = _best(direct, place)
    legs = [best]
    if best is None and one_ellipsoid:
        legs = [next((operation for operation in direct if operation.pipeline), None)]
    elif best is None:
        hub = CRS(WGS84)
        legs = [_best(_operations(start, hub), place), _best(_operations(hub, end), place)]
    usable = [leg for leg in legs if leg]
    if len(usable) < len(legs):
        return None
    accuracy_m = sum(leg.accuracy_m for leg in usable)
    better = any(not each.pipeline and 0 <= each.accuracy_m < accuracy_m for each in direct)
    return Conversion(tuple(_transformer(leg.pipeline) for leg in usable)), accuracy_m, better


def _best(operations: tuple[_Operation, ...], place: tuple[float, float]) -> _Operation | None:
    known = [operation for operation in operations if operation.pipeline and operation.accuracy_m >= 0]
    return min(known, key=lambda operation: (not _covers(operation, place), operation.accuracy_m), default=None)


def _covers(operation: _Operation, place: tuple[float, float]) -> bool:
    west, south, east, north = operation.area
    return west <= place[0] <= east and south <= place[1] <= north


def _axes_m(system: "CRS") -> tuple[float, float] | None:
    shape = system.ellipsoid
    return (round(shape.semi_major_metre, 1), round(shape.semi_minor_metre, 1)) if shape else None


@lru_cache(maxsize=64)
def _operations(start: "CRS", end: "CRS") -> tuple[_Operation, ...]:
    from pyproj.transformer import TransformerGroup

    network_off()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # that a grid is missing
        group = TransformerGroup(start, end, always_xy=True)
    found = []
    for each in group.transformers:
        # A definition that carries its own shift to WGS 84 states no accuracy, but is no guess.
        accuracy_m = each.accuracy if "ballpark" in each.description.lower() else max(each.accuracy, 0.0)
        area = each.area_of_use.bounds if each.area_of_use else _WORLD
        found.append(_Operation(accuracy_m, area, None if "grids=" in each.definition else each.definition))
    for other in group.unavailable_operations:
        found.append(_Operation(other.accuracy, other.area_of_use.bounds if other.area_of_use else _WORLD, None))
    return tuple(found)


@lru_cache(maxsize=64)
def _transformer(pipeline: str) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_pipeline(pipeline)


@lru_cache(maxsize=64)
def _projection(system: "CRS") -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(system.geodetic_crs, system, always_xy=True)


def area_of_use(system: "CRS") -> Bounds | None:
    """Where a projected system is meant to be used, in its own coordinates."""
    return _projection(system).transform_bounds(*system.area_of_use.bounds) if system.area_of_use else None


def _apply(step: "Transformer", x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
    # pyproj takes an array of one for a scalar, which numpy deprecates.
    one = x.size == 1
    new_x, new_y = step.transform(x.item() if one else x, y.item() if one else y, direction=direction)
    return np.reshape(new_x, x.shape), np.reshape(new_y, y.shape)
