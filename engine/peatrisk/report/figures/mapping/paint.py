"""Draws a scene."""

from typing import Any

import matplotlib.figure
import shapely
from matplotlib.artist import Artist

from peatrisk.base.errors import counted
from peatrisk.report.figures.mapping.ground import ground_pixels
from peatrisk.report.figures.mapping.labels import place_labels
from peatrisk.report.figures.mapping.legend import draw_legend
from peatrisk.report.figures.mapping.margins import draw_margins
from peatrisk.report.figures.mapping.pen import Pen
from peatrisk.report.figures.mapping.scene import Cells, Key, Layer, Points, Scene, Shapes, Style
from peatrisk.report.figures.mapping.sheet import View


def paint(figure: matplotlib.figure.Figure, scene: Scene) -> None:
    figure.add_artist(_Map(scene))


class _Map(Artist):
    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.scene = scene

    def draw(self, renderer: Any) -> None:
        scene, view = self.scene, self.scene.view
        frame = view.sheet.frame
        page, pen = Pen(renderer), Pen(renderer, frame)
        marks = [mark for layer in scene.layers for mark in layer.marks]
        cells = [mark for mark in marks if isinstance(mark, Cells)]
        if cells or scene.hillshade:
            page.image(ground_pixels(view, scene.hillshade, cells), frame.left, frame.bottom)
        for mark in marks:
            if isinstance(mark, Shapes):
                _draw_shapes(pen, mark, view)
        # A mark that no label may cover is not covered by a lesser mark either.
        points = sorted((mark for mark in marks if isinstance(mark, Points)), key=lambda mark: mark.guarded)
        for mark in points:
            pen.points(view.on_page(mark.xy), mark.style)
        left_out = _draw_labels(pen, scene, points)
        notes = (Key(f"{counted(left_out, 'label')} left out, for want of room."),) if left_out else ()
        draw_margins(page, view, scene.crs)
        draw_legend(page, [*scene.layers, Layer(keys=notes)], view.sheet)


def _draw_shapes(pen: Pen, mark: Shapes, view: View) -> None:
    parts = shapely.get_parts(mark.shapes)
    areas = shapely.get_dimensions(parts) == 2
    for runs, closed in ((shapely.get_rings(shapely.orient_polygons(parts[areas])), True), (parts[~areas], False)):
        pen.lines([view.on_page(shapely.get_coordinates(run)) for run in runs], mark.style, closed)


def _draw_labels(pen: Pen, scene: Scene, points: list[Points]) -> int:
    """Gives the number left out, not counting minor ones."""
    labels = [label for layer in scene.layers for label in layer.labels]
    placed = place_labels(labels, points, scene.view)
    for each in placed:
        if each.leader:
            pen.lines([each.leader], Style("line", edge=each.label.colour, cased=True))
    for each in placed:
        label, x, y = each.label, each.box.left + 0.25, each.box.bottom + 0.2 * each.size
        pen.text(label.text, x, y, each.size, label.colour, bold=not label.minor, halo=True)
    return sum(not label.minor for label in labels) - sum(not each.label.minor for each in placed)
