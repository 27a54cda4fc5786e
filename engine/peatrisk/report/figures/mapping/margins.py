"""What surrounds a map: its frame, grid ticks, scale bar, north arrow and coordinate system."""

import math

import numpy as np

from peatrisk.report.figures.canvas import MUTED
from peatrisk.report.figures.colours import INK
from peatrisk.report.figures.mapping.lettering import shortened, width_of, wrapped
from peatrisk.report.figures.mapping.pen import Pen
from peatrisk.report.figures.mapping.scene import Style
from peatrisk.report.figures.mapping.sheet import Box, View, round_down

_RULE = Style("line", edge=INK, width=0.2)
_TICK_MM = 1.3


def draw_margins(pen: Pen, view: View, crs: str) -> None:
    sheet, frame = view.sheet, view.sheet.frame
    size = min(sheet.text, 2.2)
    pen.box(frame, _RULE)
    _north_arrow(pen, frame.left + 1.5, frame.bottom - 6.2, size)
    end = _scale_bar(pen, view, frame.left + 9, frame.bottom - 3, size)
    if sheet.ticks:
        _ticks(pen, view, size)
        room = frame.right - end - 3
        first, *rest = wrapped(crs, size, room)
        for line, drop in ((first, 3.2), (shortened(" ".join(rest), size, room), 5.9)):
            pen.text(line, frame.right, frame.bottom - drop, size, MUTED, along=1)


def _ticks(pen: Pen, view: View, size: float) -> None:
    frame, (west, south, east, north) = view.sheet.frame, view.bounds
    step = round_down(view.scale * min(50, frame.height * 0.6))
    runs = []
    for easting in np.arange(math.ceil(west / step), east / step) * step:
        x, text = frame.left + (easting - west) / view.scale, f"{easting:.0f}"
        runs += [[(x, frame.top), (x, frame.top - _TICK_MM)], [(x, frame.bottom), (x, frame.bottom + _TICK_MM)]]
        if min(x - frame.left, frame.right - x) > width_of(text, size) / 2:
            pen.text(text, x, frame.top + 1, size, MUTED, along=0.5)
    for northing in np.arange(math.ceil(south / step), north / step) * step:
        y, text = frame.bottom + (northing - south) / view.scale, f"{northing:.0f}"
        runs += [[(frame.left, y), (frame.left + _TICK_MM, y)], [(frame.right, y), (frame.right - _TICK_MM, y)]]
        if min(y - frame.bottom, frame.top - y) > width_of(text, size) / 2:
            pen.text(text, frame.left - 1, y, size, MUTED, along=0.5, upright=True)
    pen.lines(runs, _RULE)


def _north_arrow(pen: Pen, x: float, y: float, size: float) -> None:
    for side, fill in ((-1.3, INK), (1.3, "#ffffff")):
        half = [(x, y + 4.8), (x + side, y), (x, y + 1.1), (x, y + 4.8)]
        pen.lines([half], Style("area", fill, INK), closed=True)
    pen.text("N", x + 1.7, y + 2.4, size, bold=True)


def _scale_bar(pen: Pen, view: View, x: float, y: float, size: float) -> float:
    """Gives how far to the right it reaches."""
    metres = round_down(view.scale * min(50, view.sheet.frame.width * 0.55))
    length, parts = metres / view.scale, 5 if f"{metres:g}".startswith("5") else 4
    for part in range(parts):
        fill = "#ffffff" if part % 2 else INK
        pen.box(Box(x + part * length / parts, y, length / parts, 1.0), Style("area", fill, INK))
    text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    pen.text("0", x, y - 1.2 * size, size, along=0.5)
    pen.text(text, x + length, y - 1.2 * size, size, along=0.5)
    return x + length + width_of(text, size) / 2
