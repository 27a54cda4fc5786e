"""What the terrain model says of a grid of cells, or of scattered points."""

from collections.abc import Callable, Collection

import numpy as np

from peatrisk.assessment.names import ASPECT, CURVATURE, ELEVATION, SLOPE
from peatrisk.base.arrays import Floats
from peatrisk.site.geo.terrain import Terrain
from peatrisk.spatial.frame import Frame, resample
from peatrisk.spatial.terrain import aspect_deg, profile_curvature, slope_deg

RELIEF = (ELEVATION, SLOPE, ASPECT, CURVATURE)

_SHAPES: dict[str, Callable[[Floats, float], Floats]] = {ASPECT: aspect_deg, CURVATURE: profile_curvature}
_WINDOW_CELLS = 1_000_000
_TILE = 512


def relief_on(terrain: Terrain, frame: Frame, names: Collection[str]) -> dict[str, Floats]:
    """Slope is found at the terrain's own cell size and then averaged, since averaging the heights would flatten it.

    Aspect and curvature describe the lie of a whole cell, so they come from the averaged heights.
    """
    rows = max(1, int(_WINDOW_CELLS * min(1, (terrain.cell_m / frame.cell_m) ** 2) / frame.columns))
    strips = [_strip(terrain, frame.strip(start, start + rows), names) for start in range(0, frame.rows, rows)]
    return {name: np.concatenate([strip[name] for strip in strips]) for name in names}


def relief_at(terrain: Terrain, x: Floats, y: Floats, cell_m: float, name: str) -> Floats:
    """The value of the cell, of this size, in which each point lies."""
    values = np.full(len(x), np.nan)
    west, south, east, north = terrain.bounds
    within = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
    side_m = _TILE * terrain.cell_m
    _, tile = np.unique(np.floor(x[within] / side_m) + 1j * np.floor(y[within] / side_m), return_inverse=True)
    order = np.argsort(tile, kind="stable")
    for points in np.split(within[order], np.flatnonzero(np.diff(tile[order])) + 1) if len(within) else ():
        bounds = x[points].min(), y[points].min(), x[points].max(), y[points].max()
        frame = Frame.covering(bounds, cell_m, terrain.anchor).grown(1)
        row, column, _ = frame.index(x[points], y[points])
        values[points] = relief_on(terrain, frame, [name])[name][row, column]
    return values


def _strip(terrain: Terrain, frame: Frame, names: Collection[str]) -> dict[str, Floats]:
    wider = frame.grown(1)
    native = Frame.covering(wider.bounds, terrain.cell_m, terrain.anchor).grown(1)
    z = terrain.read(native.west, native.north, native.rows, native.columns)

    def moved(values: Floats) -> Floats:
        return values[2:-2, 2:-2] if native == frame.grown(2) else resample(values, native, frame)

    found = {}
    for name in names:
        if name not in _SHAPES:
            found[name] = moved(slope_deg(z, native.cell_m) if name == SLOPE else z)
        elif frame.cell_m > native.cell_m:
            found[name] = _SHAPES[name](resample(z, native, wider), frame.cell_m)[1:-1, 1:-1]
        else:
            found[name] = moved(_SHAPES[name](z, native.cell_m))
    return found
