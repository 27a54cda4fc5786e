"""The legend, in columns. Its type shrinks if need be, since no key may be left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from peatrisk.report.figures.canvas import MUTED
from peatrisk.report.figures.colours import INK
from peatrisk.report.figures.mapping.ground import swatch_pixels
from peatrisk.report.figures.mapping.lettering import wrapped
from peatrisk.report.figures.mapping.pen import Pen
from peatrisk.report.figures.mapping.scene import Layer, Style
from peatrisk.report.figures.mapping.sheet import Box, Sheet

# In heights of type.
_LINE, _PADDING, _GAP, _SWATCH, _INDENT = 1.2, 0.36, 0.7, 2.0, 2.6


@dataclass(frozen=True)
class _Entry:
    lines: Sequence[str]
    style: Style | None
    heading: bool = False

    @property
    def height(self) -> float:
        return len(self.lines) * _LINE + _PADDING


def draw_legend(pen: Pen, layers: Sequence[Layer], sheet: Sheet) -> None:
    box, size = sheet.legend, sheet.text
    width = box.width / sheet.columns
    room = width - (3 if sheet.columns > 1 else 0.3)
    while True:
        groups = _groups(layers, size, room)
        placed = _flow(groups, box.height / size, sheet.columns)
        tallest = size * sum(entry.height for entry in groups[0]) if groups and groups[0][0].heading else 0
        # The classes are easier to read in one column, which is worth slightly smaller type.
        whole = tallest <= box.height or size < 0.85 * sheet.text
        if not placed or (placed[-1][0] < sheet.columns and whole):
            break
        size *= 0.96
    for column, depth, entry in placed:
        left, top = box.left + column * width, box.top - depth * size
        if entry.style:
            _swatch(pen, entry.style, Box(left, top - 1.2 * size, _SWATCH * size, 1.2 * size))
        for number, line in enumerate(entry.lines):
            x, y = left + _INDENT * size * bool(entry.style), top - (0.95 + number * _LINE) * size
            pen.text(line, x, y, size, INK if entry.style or entry.heading else MUTED, bold=entry.heading)


def _groups(layers: Sequence[Layer], size: float, room: float) -> list[list[_Entry]]:
    """A group for each layer with a title, and then one for all the rest."""

    def entries(layer: Layer) -> list[_Entry]:
        keys = [
            _Entry(wrapped(key.label, size, room - _INDENT * size * bool(key.style)), key.style) for key in layer.keys
        ]
        return [_Entry(wrapped(layer.title, size, room, True), None, True), *keys] if layer.title and keys else keys

    rest = [entry for layer in layers if not layer.title for entry in entries(layer)]
    groups = [entries(layer) for layer in layers if layer.title]
    groups += [[entry for entry in rest if entry.style], [entry for entry in rest if not entry.style]]
    return [group for group in groups if group]


def _flow(groups: Sequence[Sequence[_Entry]], height: float, columns: int) -> list[tuple[int, float, _Entry]]:
    """Each entry's column and depth. A group starts a new column, if there is one, rather than be split."""
    placed, column, depth = [], 0, 0.0
    for group in groups:
        if depth and column < columns - 1 and depth + sum(entry.height for entry in group) > height:
            column, depth = column + 1, 0.0
        for entry in group:
            if depth + entry.height > height:
                column, depth = column + 1, 0.0
            placed.append((column, depth, entry))
            depth += entry.height
        depth += _GAP
    return placed


def _swatch(pen: Pen, style: Style, box: Box) -> None:
    middle = box.bottom + box.height / 2
    if style.form == "line":
        pen.lines([[(box.left, middle), (box.right, middle)]], style)
    elif style.form != "area":
        size = min(max(style.size, 0.8), box.height * 1.1)
        pen.points(np.array([[box.left + box.width / 2, middle]]), replace(style, size=size, edge=style.edge or MUTED))
    elif style.hatch:
        pen.image(swatch_pixels(style, box.width, box.height), box.left, box.bottom)
        pen.box(box, Style("area", edge=style.edge or MUTED, width=0.12))
    else:
        pen.box(box, style if style.edge else replace(style, edge=MUTED, width=0.12))
