"""How a map's page is divided, and what ground its frame shows. Page millimetres run from the bottom left."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peatrisk.base.arrays import Bools, Floats
from peatrisk.report.figures.model import LANDSCAPE_PAGE, PORTRAIT_PAGE, TEXT_WIDTH

Bounds = tuple[float, float, float, float]

DPI = 200
PIXEL_MM = 25.4 / DPI

_LEAST_M = 200
_MARGIN_MM = 3


class Box(NamedTuple):
    left: float
    bottom: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def top(self) -> float:
        return self.bottom + self.height


@dataclass(frozen=True)
class Sheet:
    """The scale bar and north arrow lie under the frame, where they hide no ground. `text` is a height of type."""

    width: float
    height: float
    frame: Box
    legend: Box
    columns: int
    text: float
    ticks: bool = True


def _beside(width: float, height: float, legend: float, text: float) -> Sheet:
    frame = Box(3.5, 8, width - legend - 7.5, height - 11.5)
    return Sheet(width, height, frame, Box(width - legend, 0.5, legend, frame.top - 0.5), 1, text)


LANDSCAPE = _beside(*LANDSCAPE_PAGE, legend=54, text=2.6)
PORTRAIT = Sheet(*PORTRAIT_PAGE, Box(3.5, 51, 166, PORTRAIT_PAGE[1] - 54.5), Box(3.5, 0.5, 166, 41.5), 3, 2.6)
HALF = _beside(TEXT_WIDTH, 102, legend=46, text=2.4)
SUMMARY = _beside(TEXT_WIDTH, 75, legend=50, text=2.4)
INSET = Sheet(80, 62, Box(0.3, 7, 54, 54.7), Box(56, 0.3, 24, 61.4), 1, 2.05, ticks=False)


@dataclass(frozen=True)
class View:
    """`scale` is metres of ground to a millimetre of page."""

    sheet: Sheet
    west: float
    south: float
    scale: float

    @property
    def bounds(self) -> Bounds:
        frame = self.sheet.frame
        return self.west, self.south, self.west + frame.width * self.scale, self.south + frame.height * self.scale

    def on_page(self, xy: Floats) -> Floats:
        return np.asarray((xy - (self.west, self.south)) / self.scale + self.sheet.frame[:2])

    def shows(self, x: Floats, y: Floats) -> Bools:
        west, south, east, north = self.bounds
        return np.asarray((x >= west) & (x <= east) & (y >= south) & (y <= north))


def view_of(sheet: Sheet, bounds: Bounds) -> View:
    """The bounds in the middle of the frame, as large as they fit."""
    west, south, east, north = bounds
    frame = sheet.frame
    scale = max(
        max(east - west, _LEAST_M) / (frame.width - 2 * _MARGIN_MM),
        max(north - south, _LEAST_M) / (frame.height - 2 * _MARGIN_MM),
    )
    return View(sheet, (west + east - frame.width * scale) / 2, (south + north - frame.height * scale) / 2, scale)


def round_down(length: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(length))
    return next((times * power for times in (5, 2) if times * power <= length), power)


def page_view(bounds: Bounds) -> View:
    """On whichever full page shows the ground the larger."""
    return min((view_of(sheet, bounds) for sheet in (PORTRAIT, LANDSCAPE)), key=lambda view: view.scale)
