"""Source zones, and how far their debris runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.spatial.frame import Frame
from peatrisk.spatial.hollows import OFF_TERRAIN
from peatrisk.spatial.paths import Ground

# Paths shared among the cell faces on a source's downhill outline, and the fewest that any face gets.
_PATHS, _FEWEST_PER_FACE = 2048, 4
_CHUNK = 16_384


@dataclass(frozen=True)
class Zone:
    """The area covered up to a zone's end, and the deposit's thickness over it."""

    end_m: float
    area_m2: float
    thickness_m: float


@dataclass(frozen=True, eq=False)
class Runout:
    """Distances are along the path, from the source's edge to where debris first enters a cell.

    `zones` holds only those reached. `ended` is "off_terrain" if any path left the terrain; otherwise "stalled" or
    "limit" if any ran to the end of the last zone; otherwise "stopped" if any met a stop; otherwise "level".
    """

    cells: Ints
    zone: Ints
    distance_m: Floats
    zones: tuple[Zone, ...]
    volume_m3: float
    length_m: float
    ended: str
    left_terrain: bool
    depth_assumed: bool


def label_zones(mask: Bools) -> tuple[Ints, int]:
    """Number the areas of `mask` from 1, joining cells that touch even at a corner. The rest is 0."""
    from scipy import ndimage

    labels, count = ndimage.label(mask, np.ones((3, 3)), output=np.intp)
    return labels, int(count)


def count_facets(scores: Sequence[Floats]) -> int:
    """The number of areas, joined by cell faces, in which every grid is constant. A cell with any NaN is in none."""
    from scipy import ndimage

    # At double the size, the cells between cells say whether the two are joined.
    rows, columns = scores[0].shape
    joined = np.ones((2 * rows - 1, 2 * columns - 1), bool)
    joined[1::2, 1::2] = False
    for score in scores:
        joined[::2, ::2] &= ~np.isnan(score)
        joined[1::2, ::2] &= score[1:] == score[:-1]
        joined[::2, 1::2] &= score[:, 1:] == score[:, :-1]
    return int(ndimage.label(joined)[1])


def route(
    frame: Frame,
    elevation: Floats,
    depth: Floats,
    source: Bools,
    stops: Bools,
    zone_ends_m: Sequence[float],
    stall_thickness_m: float,
) -> Runout:
    """Send the debris of one source down the terrain, thinning zone by zone."""
    source_cells = np.flatnonzero(source)
    if not source_cells.size:
        raise ValueError("A runout needs at least one source cell.")
    ground = Ground(elevation, stops, frame.cell_m, zone_ends_m[-1])
    starts = _starts(ground, source, source_cells, zone_ends_m[-1] / frame.cell_m)
    _, entered, entry_m = (np.concatenate(column) for column in zip(*ground.trace(*starts, source), strict=True))
    cells, distance_m = _first_entries(source_cells, entered, entry_m)
    zone = np.searchsorted(zone_ends_m, distance_m, side="right")

    depths = depth.take(cells[zone == 0])
    unknown = np.isnan(depths)
    # With no depth known at all the volume is NaN, and the debris never stalls.
    volume_m3 = float(np.where(unknown, np.fmax.reduce(depths), depths).sum()) * frame.cell_m**2
    zones = []
    for end_m, count in zip(zone_ends_m, np.bincount(zone).cumsum().tolist(), strict=False):
        area_m2 = count * frame.cell_m**2
        zones.append(Zone(float(end_m), float(area_m2), volume_m3 / area_m2))
        if zones[-1].thickness_m <= stall_thickness_m:
            break

    stalled = zones[-1].thickness_m <= stall_thickness_m
    last_m = zones[-1].end_m if stalled else float(zone_ends_m[-1])
    reached = zone < len(zones)
    left_terrain = bool((entry_m[entered == OFF_TERRAIN] < last_m).any())
    if left_terrain:
        ended = "off_terrain"
    elif entry_m.max() >= last_m:
        ended = "stalled" if stalled else "limit"
    else:
        ended = "stopped" if stops.take(entered[entered >= 0]).any() else "level"
    return Runout(
        cells=cells[reached],
        zone=zone[reached],
        distance_m=distance_m[reached],
        zones=tuple(zones),
        volume_m3=volume_m3,
        length_m=min(float(entry_m.max()), last_m),
        ended=ended,
        left_terrain=left_terrain,
        depth_assumed=bool(unknown.any()),
    )


def worst_within_reach(frame: Frame, elevation: Floats, stops: Bools, values: Floats, reach_m: float) -> Floats:
    """For each cell, the highest of `values` on the path from its centre, itself included, with no thinning.

    NaN where the path meets unknown terrain or an unknown value, unless it also meets the highest value there is.
    """
    ground = Ground(elevation, stops, frame.cell_m, reach_m)
    values = np.ravel(np.asarray(values, np.float64))
    highest = np.fmax.reduce(values)
    worst, unknown = values.copy(), np.isnan(values)
    undecided = np.flatnonzero(values != highest)
    for start in range(0, len(undecided), _CHUNK):
        cells = undecided[start : start + _CHUNK]
        for path, entered, _ in ground.trace(cells, np.full((2, len(cells)), 0.5)):
            origin, met = cells[path], np.where(entered >= 0, values.take(entered, mode="clip"), -np.inf)
            worst[origin] = np.fmax(worst[origin], met)
            unknown[origin[(entered == OFF_TERRAIN) | np.isnan(met)]] = True
    return np.where(unknown & (worst != highest), np.nan, worst).reshape(frame.shape)


def _starts(ground: Ground, source: Bools, cells: Ints, reach_cells: float) -> tuple[Ints, Floats]:
    """A path from the centre of each source cell, and a row of them along each face by which debris leaves."""
    near, far = ground.falls(cells)
    faces = []
    for axis in (0, 1):
        for side, falling in enumerate([near[axis] < 0, far[axis] > 0]):
            move = np.zeros((2, 1), np.intp)
            move[axis] = 2 * side - 1
            outside = ground.beside(cells, move)
            faces.append((axis, side, cells[falling & ((outside < 0) | ~source.take(outside, mode="clip"))]))
    # Enough that no cell lies between two paths, even as they fan out from the top of a cone.
    wanted = math.ceil(2 * reach_cells)
    each = max(min(wanted, _PATHS // max(sum(len(face) for *_, face in faces), 1)), _FEWEST_PER_FACE)
    starts, offsets = [cells], [np.full((2, len(cells)), 0.5)]
    for axis, side, face in faces:
        offset = np.tile((np.arange(each) + 0.5) / each, (2, len(face)))
        offset[axis] = side
        starts.append(np.repeat(face, each))
        offsets.append(offset)
    return np.concatenate(starts), np.concatenate(offsets, axis=1)


def _first_entries(source_cells: Ints, entered: Ints, entry_m: Floats) -> tuple[Ints, Floats]:
    """Every cell reached, in order, and the least distance at which it is."""
    real = entered >= 0
    cells = np.concatenate([source_cells, entered[real]])
    first = cells.min()
    least_m = np.full(cells.max() - first + 1, np.inf)
    np.minimum.at(least_m, cells - first, np.concatenate([np.zeros(len(source_cells)), entry_m[real]]))
    reached = np.flatnonzero(np.isfinite(least_m))
    return reached + first, least_m[reached]
