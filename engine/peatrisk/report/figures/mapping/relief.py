"""The lie of the land, as a hillshade and as contours. It is only a backdrop, and no result rests on it."""

import math
from dataclasses import replace

import numpy as np
import shapely

from peatrisk.assessment.ground import Raster
from peatrisk.report.figures.mapping.features import shapes_layer
from peatrisk.report.figures.mapping.scene import Hillshade, Label, Layer, Style
from peatrisk.report.figures.mapping.sheet import Bounds, View, round_down
from peatrisk.site.model import Site
from peatrisk.spatial.frame import Frame

_STRIP_CELLS = 2_000_000
# Peatland is gentle, so the shading is half-way to its deepest at about this gradient.
_GRADIENT = 0.2
_CONTOUR = Style("line", edge="#9c8365", width=0.1)


def heights_of(site: Site, bounds: Bounds, most: int) -> Raster | None:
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
    return Raster(frame, np.concatenate(heights))


def hillshade_of(heights: Raster | None) -> Hillshade | None:
    """Lit from the north-west."""
    if heights is None:
        return None
    southward, eastward = np.gradient(heights.values, heights.frame.cell_m)
    facing = (southward + eastward) / math.sqrt(2)
    light = 128 + 126 * facing / (np.abs(facing) + _GRADIENT)
    return Hillshade(heights.frame, np.nan_to_num(light).astype(np.uint8))


def contours_layer(heights: Raster | None, view: View) -> Layer:
    """Ten to twenty-five levels at a round interval, with a height on every other one."""
    from contourpy import contour_generator

    if heights is None or np.isnan(heights.values).all():
        return Layer()
    low, high = float(np.nanmin(heights.values)), float(np.nanmax(heights.values))
    step = round_down(max((high - low) / 10, 0.5))
    tracer = contour_generator(heights.frame.eastings(), heights.frame.northings(), heights.values)
    lines, labels = [], []
    for number in range(math.ceil(low / step), math.ceil(high / step)):
        runs = [np.asarray(run) for run in tracer.lines(number * step) if len(run) > 3]
        lines += [shapely.linestrings(run).simplify(view.scale / 20) for run in runs]
        seen = max((run[view.shows(*run.T)] for run in runs), key=len, default=np.zeros((0, 2)))
        if len(seen) and number % 2 == 0:
            x, y = seen[len(seen) // 8]
            labels.append(Label(f"{number * step:g}", x, y, "#7a6244", minor=True, centred=True))
    return replace(shapes_layer(f"Contour, every {step:g} m", _CONTOUR, lines, view), labels=tuple(labels))
