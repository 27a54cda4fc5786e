"""Positions that lie far from the rest of the site."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from peatrisk.base.errors import Log
from peatrisk.site.model import Place

_FAR_M = 10_000
_FAR_SPREADS = 5
# Swapping must bring a position at least this many times nearer.
_NEARER = 10


def strays_among(places: Sequence[Place]) -> list[tuple[Place, float, bool]]:
    """Each with its distance from the middle of the site, and whether its easting and northing look swapped."""
    placed = [place for place in places if place.easting is not None]
    if len(placed) < 3:
        return []
    points = np.array([(place.easting, place.northing) for place in placed], float)
    middle = np.sort(points, axis=0)[len(placed) // 2]
    distance, swapped = np.hypot(*(points - middle).T), np.hypot(*(points[:, ::-1] - middle).T)
    far = distance > max(_FAR_M, _FAR_SPREADS * np.sort(distance)[len(placed) // 2])
    return [(placed[row], distance[row], swapped[row] * _NEARER < distance[row]) for row in np.flatnonzero(far)]


def without_swapped(groups: Sequence[tuple[Place, ...]], log: Log) -> list[tuple[Place, ...]]:
    """A position that looks swapped is logged and then left out, so that no more is blamed on it."""
    wrong = set()
    for place, distance_m, swapped in strays_among([place for group in groups for place in group]):
        if swapped:
            wrong.add(id(place))
            log.error(
                place.origin,
                f"is at {place.easting:.10g}, {place.northing:.10g}, which is {distance_m / 1000:,.0f} km from the "
                "rest of the site. Its easting and northing look swapped.",
            )
    return [
        tuple(replace(place, easting=None, northing=None) if id(place) in wrong else place for place in group)
        for group in groups
    ]
