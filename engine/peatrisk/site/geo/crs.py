"""Brings positions into the site's system, and names the likely cause when they land in the wrong place."""

from itertools import permutations
from math import hypot

import numpy as np
from numpy.typing import ArrayLike

from peatrisk.base.arrays import Bools, Floats
from peatrisk.base.errors import InputError, Log, Origin, counted, refusal
from peatrisk.site.geo.conversion import area_of_use, conversion
from peatrisk.site.geo.systems import HOME_GRIDS, Bounds, check_crs, crs_title, normal_crs, parse_crs

__all__ = ["check_crs", "check_overlap", "check_positions", "crs_title", "normal_crs", "transform"]

_MARGIN_M = 50_000
_UTM_MARGIN_M = 700_000  # Norway, for one, maps the whole country in one zone.
_WIDEST_SITE_DEG = 5
_DEGREES_FIX = "If they are longitude and latitude, give the file crs: EPSG:4326."


def transform(
    x: ArrayLike, y: ArrayLike, source_crs: str, target_crs: str, origin: Origin, log: Log
) -> tuple[Floats, Floats]:
    """Positions in the target system. `x` is always the easting or longitude, and NaN stays NaN."""
    xs, ys = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
    known = ~(np.isnan(xs) | np.isnan(ys))
    if normal_crs(source_crs) == normal_crs(target_crs) or not known.any():
        return xs, ys
    in_degrees = parse_crs(source_crs, origin).is_geographic
    if in_degrees and (wrong := known & ~_like_degrees(xs, ys)).any():
        raise refusal(
            origin,
            f"has {_examples(xs, ys, wrong)} that cannot be longitude and latitude, yet its system is "
            f"{crs_title(source_crs)}. Give the file the crs that it is really in.",
        )
    near = (_middle(xs[known]), _middle(ys[known]))
    found = conversion(source_crs, target_crs, near, origin, log)
    if found is None:
        return xs, ys
    new_x, new_y = found.forward(xs, ys)
    lost = known & ~(np.isfinite(new_x) & np.isfinite(new_y))
    if in_degrees and (area := _usual_area(target_crs, origin)):
        astray = not _inside(new_x, new_y, area).any()
        if astray and _inside(*found.forward(ys[known], xs[known]), area).all():
            raise refusal(origin, "has its longitudes and latitudes swapped. Longitude is x, and comes first.")
    if lost.any():
        raise refusal(
            origin,
            f"has {_examples(xs, ys, lost)} that cannot be converted from {crs_title(source_crs)} to "
            f"{crs_title(target_crs)}. Check the file's crs.",
        )
    return np.where(known, new_x, np.nan), np.where(known, new_y, np.nan)


def check_positions(x: ArrayLike, y: ArrayLike, crs: str, origin: Origin, log: Log) -> None:
    """Log an error if any position cannot be in the site's system. NaN is no position, and passes."""
    xs, ys = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
    known = ~(np.isnan(xs) | np.isnan(ys))
    xs, ys = xs[known], ys[known]
    if (wrong := (xs == 0) & (ys == 0)).any():
        log.error(origin, f"has {counted(int(wrong.sum()), 'position')} at 0, 0. Leave an unknown position empty.")
        xs, ys = xs[~wrong], ys[~wrong]
    if (wrong := _like_degrees(xs, ys)).any():
        log.error(
            origin, f"has {_examples(xs, ys, wrong)} in degrees, but {crs_title(crs)} is in metres. {_DEGREES_FIX}"
        )
        return
    area = _usual_area(crs, origin)
    if area is None or not (wrong := ~_inside(xs, ys, area)).any():
        return
    causes = ["Eastings and northings look swapped."] if _inside(ys[wrong], xs[wrong], area).all() else []
    if fits := [code for code, grid in HOME_GRIDS.items() if _inside(xs, ys, grid.area).all()]:
        others = " or ".join(map(crs_title, fits))
        causes.append(f"{'Or the' if causes else 'The'} figures may be in {others}: if so, give that as their crs.")
    cause = " ".join(causes) or "Check the figures and the crs."
    log.error(origin, f"has {_examples(xs, ys, wrong)} well outside the area of {crs_title(crs)}. {cause}")


def check_overlap(bounds: Bounds, site_bounds: Bounds, origin: Origin, name: str, log: Log) -> None:
    """Log an error if the layer called `name` misses the site. Both bounds are west, south, east, north."""
    if _gap_m(bounds, site_bounds) == 0:
        return
    west, south, east, north = bounds
    if plainly_degrees(bounds):
        cause = f"Its coordinates look like degrees. {_DEGREES_FIX}"
    elif _gap_m((south, west, north, east), site_bounds) == 0:
        cause = "Its eastings and northings look swapped."
    elif code := _other_grid(bounds, site_bounds):
        cause = f"It would fit if it were in {crs_title(code)}. If it is, give the file crs: {code}."
    else:
        gap_km = _gap_m(bounds, site_bounds) / 1000
        cause = (
            f"They are {gap_km:,.{0 if gap_km >= 10 else 2}f} km apart. Check that it is the right file, and its crs."
        )
    log.error(origin, f"names {name}, which does not overlap the site. {cause}")


def plainly_degrees(bounds: Bounds) -> bool:
    west, south, east, north = bounds
    small = max(east - west, north - south) <= _WIDEST_SITE_DEG
    return small and bool(_like_degrees(np.array([west, east]), np.array([south, north])).all())


def _other_grid(bounds: Bounds, site_bounds: Bounds) -> str | None:
    x, y = np.array(bounds)[[0, 0, 2, 2]], np.array(bounds)[[1, 3, 1, 3]]
    for source, target in permutations(HOME_GRIDS, 2):
        try:
            new_x, new_y = transform(x, y, source, target, Origin(""), Log())
        except InputError:
            continue
        if _gap_m((new_x.min(), new_y.min(), new_x.max(), new_y.max()), site_bounds) == 0:
            return source
    return None


def _usual_area(crs: str, origin: Origin) -> Bounds | None:
    """The system's area of use, with a margin."""
    across_m = _MARGIN_M
    if grid := HOME_GRIDS.get(normal_crs(crs)):
        area: Bounds | None = grid.area
    else:
        system = parse_crs(crs, origin)
        area = area_of_use(system) if system.is_projected else None
        across_m = _UTM_MARGIN_M if system.utm_zone else _MARGIN_M
    return area and (area[0] - across_m, area[1] - _MARGIN_M, area[2] + across_m, area[3] + _MARGIN_M)


def _middle(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])


def _gap_m(a: Bounds, b: Bounds) -> float:
    return hypot(max(a[0] - b[2], b[0] - a[2], 0), max(a[1] - b[3], b[1] - a[3], 0))


def _inside(x: Floats, y: Floats, area: Bounds) -> Bools:
    return (x >= area[0]) & (y >= area[1]) & (x <= area[2]) & (y <= area[3])


def _like_degrees(x: Floats, y: Floats) -> Bools:
    return (np.abs(x) <= 180) & (np.abs(y) <= 180) & (np.minimum(np.abs(x), np.abs(y)) <= 90)


def _examples(x: Floats, y: Floats, which: Bools) -> str:
    count = int(which.sum())
    return (
        f"{counted(count, 'position')} ({'the first is ' if count > 1 else ''}{x[which][0]:.10g}, {y[which][0]:.10g})"
    )
