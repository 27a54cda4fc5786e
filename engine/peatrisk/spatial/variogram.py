"""How the difference between two depths grows with the distance between them."""

from dataclasses import dataclass

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.spatial.probes import AT_PROBE_M, Probes

FEWEST_PROBES = 3
_LAGS = 15
_MOST_PAIRS = 1_000_000


def _spherical(ranges: Floats) -> Floats:
    within = np.minimum(ranges, 1)
    return within * (1.5 - 0.5 * within * within)


def _exponential(ranges: Floats) -> Floats:
    return 1 - np.exp(-3 * ranges)


_MODELS = {"spherical": _spherical, "exponential": _exponential}


@dataclass(frozen=True)
class Variogram:
    """A spherical or exponential model, and the points it was fitted to. In m²; the sill includes the nugget."""

    model: str
    nugget: float
    sill: float
    range_m: float
    lags_m: tuple[float, ...] = ()
    semivariances: tuple[float, ...] = ()

    def __call__(self, distance_m: Floats) -> Floats:
        distance_m = np.asarray(distance_m, np.float64)
        rise = _MODELS[self.model](distance_m / self.range_m)
        return (self.nugget + (self.sill - self.nugget) * rise) * (distance_m > AT_PROBE_M)


def fit_variogram(probes: Probes, neighbours: int) -> Variogram:
    """The model nearest the empirical variogram, by least squares that favour short, well-filled lags."""
    if probes.count < FEWEST_PROBES:
        raise ValueError(f"A variogram needs at least {FEWEST_PROBES} probes.")
    # Kriging only ever asks about distances within one neighbourhood.
    longest_m = 2 * float(np.quantile(probes.others(neighbours)[0][:, -1], 0.9))
    lags_m, semivariances, pairs = _empirical(probes, longest_m)
    weight = pairs / lags_m
    weight /= weight.sum()
    ranges_m = np.geomspace(lags_m[0], 2 * longest_m, 80)
    fits = []
    for model, shape in _MODELS.items():
        rise = shape(lags_m / ranges_m[:, None])
        nugget, partial = _lines(rise, semivariances, weight)
        misfit = (nugget[:, None] + partial[:, None] * rise - semivariances) ** 2 @ weight
        best = misfit.argmin()
        figures = float(nugget[best]), float(nugget[best] + partial[best]), float(ranges_m[best])
        fits.append((misfit[best], Variogram(model, *figures, tuple(lags_m.tolist()), tuple(semivariances.tolist()))))
    return min(fits, key=lambda fit: fit[0])[1]


def _empirical(probes: Probes, longest_m: float) -> tuple[Floats, Floats, Floats]:
    """Mean distance, semivariance and number of pairs in each lag that has any."""
    from scipy.spatial import cKDTree

    # A large survey pairs an even sample of its probes with all the others.
    stride = 1 + probes.tree.count_neighbors(probes.tree, longest_m) // _MOST_PAIRS
    pairs = cKDTree(probes.tree.data[::stride]).sparse_distance_matrix(probes.tree, longest_m, output_type="ndarray")
    pairs = pairs[pairs["v"] > 0]
    halved_squares = (probes.depth[::stride][pairs["i"]] - probes.depth[pairs["j"]]) ** 2 / 2
    # Lags are narrowest near the origin, where the shape decides the weights.
    lag = np.minimum(np.sqrt(pairs["v"] / longest_m) * _LAGS, _LAGS - 1).astype(np.intp)
    counts = np.bincount(lag).astype(np.float64)
    filled = counts > 0
    counts = counts[filled]
    return np.bincount(lag, pairs["v"])[filled] / counts, np.bincount(lag, halved_squares)[filled] / counts, counts


def _lines(rise: Floats, semivariances: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """For each row of `rise`, the intercept and gradient of the weighted best line with neither negative."""
    mean_rise, mean = rise @ weight, semivariances @ weight
    centred = rise - mean_rise[:, None]
    gradient = np.maximum((centred * (semivariances - mean)) @ weight / np.maximum(centred**2 @ weight, 1e-12), 0)
    intercept = mean - gradient * mean_rise
    through_origin = (rise * semivariances) @ weight / (rise**2 @ weight)
    return np.maximum(intercept, 0), np.where(intercept < 0, through_origin, gradient)
