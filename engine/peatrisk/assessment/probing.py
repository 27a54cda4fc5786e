"""Where the probes are too far apart: over the site, under the footprints and along the tracks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from peatrisk.assessment.footprints import Spot, points_over
from peatrisk.assessment.ground import Raster
from peatrisk.assessment.survey import Survey
from peatrisk.assessment.tracks import Track
from peatrisk.base.arrays import Bools, Floats
from peatrisk.spatial.frame import Frame

_MOST_CELLS = 250_000
_STEP_M = 5.0


@dataclass(frozen=True, eq=False)
class Coverage:
    """`gaps` is 1 where ground is too far from a probe, 0 where it is not, and NaN outside the site.

    `footprints` and `tracks` give the share of each that is probed closely enough, by id. `track_gaps` holds the
    eastings and northings, in two columns, of points on the tracks that are not.
    """

    gaps: Raster
    site_share: float
    footprints: Mapping[str, float]
    tracks: Mapping[str, float]
    track_gaps: Floats


def coverage_of(
    survey: Survey, extent: Any, spots: Mapping[str, Spot], tracks: Sequence[Track], rules: Mapping[str, float]
) -> Coverage:
    import shapely
    from scipy.spatial import KDTree

    probes = np.column_stack([survey.x, survey.y])[survey.usable]
    tree = KDTree(probes)

    def near(points: Floats, spacing_m: float) -> Bools:
        return np.asarray(tree.query(points)[0] <= rules["reach"] * spacing_m)

    west, south, east, north = extent.bounds
    cell_m = max(rules["site_spacing_m"] / 10, math.sqrt((east - west) * (north - south) / _MOST_CELLS))
    frame = Frame.covering(extent.bounds, cell_m)
    centres = np.column_stack(frame.centres())
    shapely.prepare(extent)
    inside = shapely.intersects_xy(extent, centres)
    gaps = np.full(frame.size, np.nan)
    gaps[inside] = ~near(centres[inside], rules["site_spacing_m"])

    footprints = {}
    for name, spot in spots.items():
        if len(spot.x):
            shape = spot.shape or shapely.Point(spot.x[0], spot.y[0]).buffer(rules["location_radius_m"])
            footprints[name] = float(
                near(points_over(shape, rules["footprint_spacing_m"] / 5), rules["footprint_spacing_m"]).mean()
            )
    along = [_along(track.line, probes, rules) for track in tracks]
    return Coverage(
        Raster(frame, gaps.reshape(frame.shape)),
        1 - float(gaps[inside].mean()) if inside.any() else 0.0,
        footprints,
        {track.id: float(probed.mean()) for track, (_, probed) in zip(tracks, along, strict=True)},
        np.concatenate([np.zeros((0, 2)), *(points[~probed] for points, probed in along)]),
    )


def _along(line: Any, probes: Floats, rules: Mapping[str, float]) -> tuple[Floats, Bools]:
    """Points on a track, and whether each has probes near it on the centre line and to either side."""
    import shapely

    from peatrisk.spatial.proximity import stations

    chainage, x, y = stations(line, _STEP_M)
    offset = rules["track_offset_m"]
    corridor = line.buffer(2 * offset)
    shapely.prepare(corridor)
    close = probes[shapely.intersects_xy(corridor, probes)]
    at = shapely.line_locate_point(line, shapely.points(close))
    back, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(line, np.clip(at + step, 0, line.length)))
        for step in (-1, 1)
    )
    heading, out = ahead - back, close - (ahead + back) / 2
    side = (heading[:, 0] * out[:, 1] - heading[:, 1] * out[:, 0]) / np.maximum(np.hypot(*heading.T), 1e-9)
    probed = np.ones(len(chainage), bool)
    for lane in (side < -offset / 2, np.abs(side) <= offset / 2, side > offset / 2):
        marks = np.concatenate([[-np.inf], np.sort(at[lane]), [np.inf]])
        after = np.searchsorted(marks, chainage)
        probed &= (
            np.minimum(marks[after] - chainage, chainage - marks[after - 1])
            <= rules["reach"] * rules["track_spacing_m"]
        )
    return np.column_stack([x, y]), probed
