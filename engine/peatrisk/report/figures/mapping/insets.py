"""The ground round one location, for its register sheet."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.affinity import translate

from peatrisk.assessment import names as n
from peatrisk.assessment.grid import Grid
from peatrisk.assessment.micrositing import ALLOWANCE_M
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.verdicts import rating_of
from peatrisk.report.figures import colours
from peatrisk.report.figures.mapping import features, themes
from peatrisk.report.figures.mapping.scene import Key, Label, Layer, Points, Shapes, Style
from peatrisk.report.figures.mapping.sheet import INSET, View, view_of
from peatrisk.report.figures.mapping.zones import failing_ground
from peatrisk.report.figures.palette import bands_of
from peatrisk.rules.intervals import figure
from peatrisk.spatial.frame import Frame

_REACH_M, _FARTHEST_PROBE_M = 110, 400
_MOST_FIGURES = 30


def leading_layer(assessment: Assessment) -> str | None:
    """The layer of the grid that says most: the rating, or else stability, or else depth."""
    layers = assessment.grid.layers if assessment.grid else {}
    return next((name for name in (rating_of(assessment.pack), n.STABILITY, n.DEPTH) if name in layers), None)


def inset_view(assessment: Assessment, row: int) -> View:
    """Takes in the footprint wherever it could be moved to, and the nearest probe unless it is far off."""
    spot, survey = assessment.spots[row], assessment.survey
    x, y = float(spot.x[0]), float(spot.y[0])
    own = float(np.abs([spot.x - x, spot.y - y]).max())
    nearest = float(np.maximum(np.abs(survey.x - x), np.abs(survey.y - y))[survey.usable].min(initial=np.inf))
    probed = nearest if nearest <= _FARTHEST_PROBE_M else 0
    reach = max(_REACH_M, 1.1 * probed, 1.2 * (own + (_allowance(assessment) if assessment.moves else 0)))
    return view_of(INSET, (x - reach, y - reach, x + reach, y + reach))


def inset_layers(assessment: Assessment, row: int, view: View) -> list[Layer]:
    grid, name, layers = assessment.grid, leading_layer(assessment), []
    if grid and name:
        quantity = grid.layers[name]
        window = _window(grid, name, view)
        title = f"{quantity.title}, from probes" if name == n.DEPTH else f"{quantity.title} of the ground"
        layers.append(themes.cells_layer(title, bands_of(assessment, quantity), window, present_only=True))
        layers.append(features.grid_limit(assessment, view))
        if name != n.STABILITY and n.STABILITY in grid.layers:
            layers.append(failing_ground(assessment, _window(grid, n.STABILITY, view)))
    located = features.locations_layer(assessment, view)
    return [
        *layers,
        themes.failing_probes(assessment, view),
        _probes(assessment, view),
        *features.site_layers(assessment, view, ("drains", *features.USUAL)),
        located,
        *_micrositing(assessment, row),
    ]


def _window(grid: Grid, name: str, view: View) -> themes.Window:
    """The cells in view, or the nearest one if none is."""
    frame = grid.frame
    west, south, east, north = view.bounds
    rows, columns = (
        slice(first := int(np.clip(low // frame.cell_m, 0, count - 1)), max(first, int(high // frame.cell_m)) + 1)
        for low, high, count in (
            (frame.north - north, frame.north - south, frame.rows),
            (west - frame.west, east - frame.west, frame.columns),
        )
    )
    values, inside = grid.read(name, rows.start, rows.stop)[:, columns], grid.inside(rows.start, rows.stop)[:, columns]
    corner = frame.west + columns.start * frame.cell_m, frame.north - rows.start * frame.cell_m
    return Frame(*corner, frame.cell_m, *values.shape), values, inside


def _probes(assessment: Assessment, view: View) -> Layer:
    """With their depths beside them, where they are few enough to read."""
    layer, survey = themes.plain_probes(assessment, view), assessment.survey
    rows = np.flatnonzero(view.shows(survey.x, survey.y) & survey.usable)
    if not 0 < len(rows) <= _MOST_FIGURES:
        return layer
    labels = tuple(
        Label(
            ">" * bool(survey.at_least[row]) + figure(survey.depth_m[row], 3), survey.x[row], survey.y[row], minor=True
        )
        for row in rows[np.argsort(-survey.depth_m[rows], kind="stable")]
    )
    return replace(layer, keys=(replace(layer.keys[0], label="Probe depth (m)"),), labels=labels)


def _micrositing(assessment: Assessment, row: int) -> list[Layer]:
    move = next((move for move in assessment.moves or () if move.row == row), None)
    if move is None:
        return []
    spot, allowance = assessment.spots[row], _allowance(assessment)
    here = float(spot.x[0]), float(spot.y[0])
    ring = Style("line", edge=colours.INK, width=0.25, dashes=(0.9, 0.6), cased=True)
    circle = Shapes((shapely.Point(here).buffer(allowance, quad_segs=24),), ring)
    layers = [Layer(keys=(Key(f"{figure(allowance)} m allowance", ring),), marks=(circle,))]
    if not move.found:
        return [*layers, themes.note("No better position was found.")]
    there = np.array([[move.easting, move.northing]], float)
    star = Style("star", colours.PROPOSED, colours.INK, 0.15, 3.4, cased=True)
    way = Shapes((shapely.LineString([here, there[0]]),), Style("line", edge=colours.INK, width=0.2, cased=True))
    marks: list[Shapes | Points] = [way, Points(there, star, guarded=True)]
    if spot.shape is not None:
        outline = Style("area", edge=colours.PROPOSED, width=0.3, cased=True)
        marks.append(Shapes((translate(spot.shape, *(there[0] - here)),), outline))
    return [*layers, Layer(keys=(Key("Proposed position", star),), marks=tuple(marks))]


def _allowance(assessment: Assessment) -> float:
    return float(assessment.site.setting("micrositing_allowance_m", default=ALLOWANCE_M))
