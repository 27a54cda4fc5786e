"""Draws in millimetres straight on to Matplotlib's renderer. Axes and an Artist for each mark would be far slower."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray

from peatrisk.base.arrays import Floats
from peatrisk.report.figures.colours import INK
from peatrisk.report.figures.mapping.lettering import lettered
from peatrisk.report.figures.mapping.scene import Style
from peatrisk.report.figures.mapping.sheet import PIXEL_MM, Box

_POINTS_PER_MM = 72 / 25.4
_CASING_MM = 0.36
_HALO_MM = 0.6


class Pen:
    """Marks are cut off at `clip`, if it is set."""

    def __init__(self, renderer: Any, clip: Box | None = None) -> None:
        self.renderer, self.clip = renderer, clip
        self._page = Affine2D().scale(1 / PIXEL_MM)

    def lines(self, runs: Sequence[Any], style: Style, closed: bool = False) -> None:
        """Runs of points. Closed ones are filled too, and those that wind the other way are holes."""
        if not len(runs):
            return
        ends = np.cumsum([len(run) for run in runs])
        codes = np.full(ends[-1], Path.LINETO)
        codes[[0, *ends[:-1]]] = Path.MOVETO
        if closed:
            codes[ends - 1] = Path.CLOSEPOLY
        path = Path(np.concatenate(runs), codes)
        for context, fill in self._passes(style, closed):
            self.renderer.draw_path(context, path, self._page, fill)

    def box(self, box: Box, style: Style) -> None:
        left, bottom, right, top = box.left, box.bottom, box.right, box.top
        self.lines([[(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]], style, closed=True)

    def points(self, xy: Floats, style: Style) -> None:
        size = Affine2D().scale(style.size / 2 / PIXEL_MM)
        for context, fill in self._passes(style, closed=True):
            self.renderer.draw_markers(context, _marker(style.form), size, Path(xy), self._page, fill)

    def text(
        self,
        text: str,
        x: float,
        y: float,
        size: float,
        colour: str = INK,
        *,
        bold: bool = False,
        along: float = 0.0,
        halo: bool = False,
        upright: bool = False,
    ) -> None:
        """`y` is the baseline, and `along` is the share of the text that lies before the point."""
        path, width = lettered(text, bold)
        scale, shift = size / PIXEL_MM, along * width * size
        if upright:
            matrix = [[0, -scale, round(x / PIXEL_MM)], [scale, 0, (y - shift) / PIXEL_MM], [0, 0, 1]]
        else:
            matrix = [[scale, 0, (x - shift) / PIXEL_MM], [0, scale, round(y / PIXEL_MM)], [0, 0, 1]]
        placing = Affine2D(np.array(matrix, float))
        if halo:
            self.renderer.draw_path(self._context("#ffffff", _HALO_MM, 0.9), path, placing)
        self.renderer.draw_path(self._context(colour, 0), path, placing, to_rgba(colour))

    def image(self, pixels: NDArray[np.uint8], left: float, bottom: float) -> None:
        """Rows of red, green, blue and alpha, the top one first."""
        self.renderer.draw_image(self._context(INK, 0), round(left / PIXEL_MM), round(bottom / PIXEL_MM), pixels[::-1])

    def _passes(self, style: Style, closed: bool) -> list[tuple[Any, Any]]:
        context = self._context(style.edge or INK, style.width if style.edge else 0)
        if style.dashes:
            context.set_dashes(0, [length * _POINTS_PER_MM for length in style.dashes])
        fill = to_rgba(style.fill, style.opacity) if style.fill and closed else None
        casing = [(self._context("#ffffff", style.width + _CASING_MM, 0.85), None)] if style.cased else []
        return [*casing, (context, fill)]

    def _context(self, colour: str, width: float, opacity: float = 1.0) -> Any:
        context = self.renderer.new_gc()
        context.set_foreground(to_rgba(colour, opacity), isRGBA=True)
        context.set_linewidth(width * _POINTS_PER_MM)
        context.set_snap(False)
        if self.clip:
            context.set_clip_rectangle(Bbox.from_bounds(*(side / PIXEL_MM for side in self.clip)))
        return context


@lru_cache
def _marker(form: str) -> Path:
    """Two units across."""
    if form == "cross":
        return Path([(-0.8, -0.8), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8)], [Path.MOVETO, Path.LINETO] * 2)
    if form == "square":
        return Path([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], closed=True)
    if form == "star":
        return Path.unit_regular_star(5, 0.45)
    return Path.unit_circle() if form == "circle" else Path.unit_regular_polygon(3 if form == "triangle" else 4)
