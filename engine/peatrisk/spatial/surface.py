"""The peat depth surface: each method cross-validated, and one chosen."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from types import MappingProxyType

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.spatial.chunks import at_points
from peatrisk.spatial.inverse_distance import InverseDistance
from peatrisk.spatial.kriging import Kriging
from peatrisk.spatial.natural_neighbour import CollinearError, NaturalNeighbour
from peatrisk.spatial.probes import merge_coincident
from peatrisk.spatial.variogram import FEWEST_PROBES, Variogram

METHODS = ("kriging", "natural_neighbour", "inverse_distance")

_NEAREST = 8

Interpolator = Kriging | NaturalNeighbour | InverseDistance


@dataclass(frozen=True)
class CrossValidation:
    """Leave-one-out errors. The mean is of estimate less probe, so a negative one is too shallow."""

    rmse_m: float
    mean_error_m: float


@dataclass(frozen=True)
class Surface:
    method: str
    errors: Mapping[str, CrossValidation]
    variogram: Variogram | None
    probes: int
    merged: int
    spacing_m: float
    _chosen: Interpolator = field(repr=False, compare=False)
    _kriging: Kriging | None = field(repr=False, compare=False)

    def estimate(self, x: Floats, y: Floats, workers: int = 1) -> Floats:
        """Depth in metres, however far from a probe."""
        return self._chosen.estimate(x, y, workers)

    def kriging_error(self, x: Floats, y: Floats) -> Floats:
        """Kriging's standard deviation in metres, whichever method was chosen. NaN if there is no variogram."""
        if self._kriging is None:
            return np.full(np.shape(x), np.nan)
        return self._kriging.estimate_with_error(x, y)[1]

    def probe_distance_m(self, x: Floats, y: Floats) -> Floats:
        """Distance to the nearest probe."""
        return np.asarray(at_points(lambda x, y: self._chosen.probes.nearest(x, y, 1)[0][:, 0], x, y)[0])

    def nearest_depth(self, x: Floats, y: Floats) -> Floats:
        """The depth at the nearest probe."""
        probes = self._chosen.probes
        return probes.depth[probes.nearest(x, y, 1)[1][:, 0]]

    def deepest_within(self, x: Floats, y: Floats, radius_m: float) -> Floats:
        """The greatest depth among the nearest few probes within `radius_m` of each point, and 0 if there is none."""
        probes = self._chosen.probes
        _, index = probes.tree.query(np.column_stack([x, y]), _NEAREST, distance_upper_bound=radius_m)
        return np.asarray(np.append(probes.depth, 0)[index].max(axis=1))


def fit_surface(x: Floats, y: Floats, depth: Floats, method: str = "best") -> Surface:
    """Fit every method that these probes allow. "best" takes the lowest leave-one-out error.

    A method asked for that cannot run also gives way to the best: compare `Surface.method`, and tell the user.
    """
    if method not in ("best", *METHODS):
        raise ValueError(f"{method!r} is not an interpolation method.")
    given = len(depth)
    # Sorted, so that ties between equally near probes do not depend on the order of a file's rows.
    order = np.lexsort((y, x))
    x, y, depth = merge_coincident(*(np.asarray(column)[order] for column in (x, y, depth)))

    fitted: dict[str, Interpolator] = {}
    kriging = None
    if len(depth) >= FEWEST_PROBES:
        fitted["kriging"] = kriging = Kriging(x, y, depth)
        with suppress(CollinearError):
            fitted["natural_neighbour"] = NaturalNeighbour(x, y, depth)
    fitted["inverse_distance"] = InverseDistance(x, y, depth)

    several = len(depth) > 1
    errors = {name: _cross_validate(each) for name, each in fitted.items()} if several else {}
    if method not in fitted:
        method = min(errors, key=lambda name: errors[name].rmse_m, default="inverse_distance")
    chosen = fitted[method]
    return Surface(
        method=method,
        errors=MappingProxyType(errors),
        variogram=kriging.variogram if kriging else None,
        probes=len(depth),
        merged=given - len(depth),
        spacing_m=float(np.median(chosen.probes.others(1)[0])) if several else np.nan,
        _chosen=chosen,
        _kriging=kriging,
    )


def _cross_validate(interpolator: Interpolator) -> CrossValidation:
    error_m = interpolator.leave_one_out() - interpolator.probes.depth
    return CrossValidation(float(np.sqrt(np.mean(error_m**2))), float(error_m.mean()))
