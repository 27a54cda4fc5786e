"""The lie of the land, lit from the north-west. It is only a backdrop, and no result rests on it."""

import math

import numpy as np

from peatrisk.report.figures.mapping.scene import Hillshade
from peatrisk.report.figures.mapping.sheet import Bounds
from peatrisk.site.model import Site
from peatrisk.spatial.frame import Frame

_STRIP_CELLS = 2_000_000
# Peatland is gentle, so the shading is half-way to its deepest at about this gradient.
_GRADIENT = 0.2


def hillshade_of(site: Site, bounds: Bounds, most: int) -> Hillshade | None:
    """At about `most` cells a side or fewer. The terrain is read a strip at a time."""
    if (terrain := site.terrain) is None:
        return None
    west, south = np.maximum(bounds[:2], terrain.bounds[:2]).tolist()
    east, north = np.minimum(bounds[2:], terrain.bounds[2:]).tolist()
    if west >= east or south >= north:
        return None
    block = math.ceil(max(east - west, north - south) / terrain.cell_m / most)
    frame = Frame.covering((west, south, east, north), terrain.cell_m * block, terrain.anchor).grown(1)
    rows = max(1, _STRIP_CELLS // (frame.columns * block**2))
    heights = []
    for start in range(0, frame.rows, rows):
        strip = frame.strip(start, start + rows)
        fine = terrain.read(strip.west, strip.north, strip.rows * block, strip.columns * block)
        heights.append(fine.reshape(strip.rows, block, -1).mean(axis=1).reshape(strip.rows, -1, block).mean(axis=2))
    southward, eastward = np.gradient(np.concatenate(heights), frame.cell_m)
    facing = (southward + eastward) / math.sqrt(2)
    light = 128 + 126 * facing / (np.abs(facing) + _GRADIENT)
    return Hillshade(frame, np.nan_to_num(light).astype(np.uint8))
