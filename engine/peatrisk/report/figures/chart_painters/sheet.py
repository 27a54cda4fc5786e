"""Draws on a figure in millimetres from its lower left corner."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from peatrisk.report.figures.canvas import INK

Point = tuple[float, float]

PALE = "#e8eef2"

_HEAD_MM = 1.9


def tint(colour: str, strength: float) -> tuple[float, ...]:
    return tuple(1 - strength * (1 - part) for part in to_rgb(colour))


class Sheet:
    def __init__(self, figure: Figure) -> None:
        self.figure, self.pixels_per_mm = figure, figure.dpi / 25.4
        self.width, self.height = (float(inches) * 25.4 for inches in figure.get_size_inches())
        self.mm = Affine2D().scale(self.pixels_per_mm)

    def text(self, x: float, y: float, words: str, size: float = 7, **style: Any) -> Text:
        """`y` is the middle of a capital letter, so that all words on a line share one baseline."""
        text = Text(x, y - size * 0.128, words, fontsize=size, transform=self.mm, zorder=5, **style)
        self.figure.add_artist(text)
        return text

    def symbol(self, x: float, y: float, symbol: str, size: float = 9, **style: Any) -> float:
        """Writes `c_u` as c with a subscript, and gives the x at which it ends."""
        letter, _, subscript = symbol.partition("_")
        x += self.length(self.text(x, y, letter, size, style="italic", **style))
        return x + self.length(self.text(x, y - size * 0.11, subscript, size * 0.7, **style)) if subscript else x

    def length(self, text: Text) -> float:
        return float(text.get_window_extent().width / self.pixels_per_mm)

    def line(self, points: Sequence[Point], colour: str = INK, width: float = 0.6, **style: Any) -> None:
        x, y = zip(*points, strict=True)
        self.figure.add_artist(Line2D(x, y, color=colour, linewidth=width, transform=self.mm, **style))

    def shape(self, points: Sequence[Point], fill: Any, edge: str = "none", **style: Any) -> None:
        self.figure.add_artist(Polygon(points, fc=fill, ec=edge, linewidth=0.5, transform=self.mm, **style))

    def box(self, x: float, y: float, width: float, height: float, fill: Any, edge: str = "none") -> None:
        self.shape([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], fill, edge)

    def arrow(self, start: Point, end: Point, colour: str = INK, width: float = 0.9) -> None:
        along = np.subtract(end, start) / math.dist(start, end) * _HEAD_MM
        neck, across = end - along, along[::-1] * (0.38, -0.38)
        self.line([start, tuple(neck)], colour, width)
        self.shape([end, tuple(neck + across), tuple(neck - across)], colour, zorder=3)
