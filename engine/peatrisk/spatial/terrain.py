"""Slope, aspect and curvature of a north-up grid of heights.

Each needs a cell and its eight neighbours, so the grid's edge and any cell beside nodata are NaN.
"""

import numpy as np

from peatrisk.base.arrays import Floats

_SUN_BEARING = np.radians(315)
_SUN_HEIGHT = np.radians(45)
# A gradient this small is rounding in the heights, and has no direction.
_LEVEL = 1e-10


def slope_deg(z: Floats, cell_m: float) -> Floats:
    """The steepest slope, by Horn's method."""
    return _framed(np.degrees(np.arctan(np.hypot(*_gradient(z, cell_m)))), z)


def aspect_deg(z: Floats, cell_m: float) -> Floats:
    """The bearing of the way down, clockwise from north. NaN where level."""
    east, north = _gradient(z, cell_m)
    bearing = (np.degrees(np.arctan2(east, north)) + 180) % 360
    return _framed(np.where(np.hypot(east, north) > _LEVEL, bearing, np.nan), z)


def profile_curvature(z: Floats, cell_m: float) -> Floats:
    """Curvature of the ground along the way down, in 1/m: positive where convex, 0 where level.

    −(zxx p² + 2 zxy p q + zyy q²) / ((p² + q²) (1 + p² + q²)^1.5), with p and q the gradient east and north.
    """
    p, q = _gradient(z, cell_m)
    z = np.asarray(z, np.float64)
    zxx = (z[1:-1, 2:] - 2 * z[1:-1, 1:-1] + z[1:-1, :-2]) / cell_m**2
    zyy = (z[2:, 1:-1] - 2 * z[1:-1, 1:-1] + z[:-2, 1:-1]) / cell_m**2
    zxy = (z[:-2, 2:] - z[:-2, :-2] - z[2:, 2:] + z[2:, :-2]) / (4 * cell_m**2)
    squared = p * p + q * q
    bend = -(zxx * p * p + 2 * zxy * p * q + zyy * q * q)
    sloping = ~(squared <= _LEVEL**2)
    return _framed(np.divide(bend, squared * (1 + squared) ** 1.5, out=np.zeros_like(bend), where=sloping), z)


def hillshade(z: Floats, cell_m: float) -> Floats:
    """Brightness from 0 to 1 under a sun 45° high in the north-west."""
    east, north = _gradient(z, cell_m)
    rise_to_sun = east * np.sin(_SUN_BEARING) + north * np.cos(_SUN_BEARING)
    light = (np.sin(_SUN_HEIGHT) - np.cos(_SUN_HEIGHT) * rise_to_sun) / np.sqrt(1 + east * east + north * north)
    return _framed(np.clip(light, 0, 1), z)


def angle_to_contour_deg(bearing_deg: Floats, aspect_deg: Floats) -> Floats:
    """0 for a line along the contour, 90 for one straight down the slope. NaN where there is no aspect."""
    return np.abs((np.asarray(bearing_deg, np.float64) - aspect_deg) % 180 - 90)


def _gradient(z: Floats, cell_m: float) -> tuple[Floats, Floats]:
    """Rise per metre eastwards and northwards, for all but the edge cells."""
    z = np.asarray(z, np.float64)
    across, up = z[:, 2:] - z[:, :-2], z[:-2] - z[2:]
    east = (across[:-2] + 2 * across[1:-1] + across[2:]) / (8 * cell_m)
    north = (up[:, :-2] + 2 * up[:, 1:-1] + up[:, 2:]) / (8 * cell_m)
    # Horn's weights skip the middle cell, which would give a hole in the terrain a slope.
    east[np.isnan(z[1:-1, 1:-1])] = np.nan
    return east, north


def _framed(inner: Floats, z: Floats) -> Floats:
    whole = np.full(z.shape, np.nan)
    whole[1:-1, 1:-1] = inner
    return whole
