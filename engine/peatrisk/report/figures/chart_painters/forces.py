"""Draws the forces on a slice of an infinite slope."""

import math
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from peatrisk.report.figures.canvas import ACCENT, INK, MUTED
from peatrisk.report.figures.chart_painters.sheet import Point, Sheet
from peatrisk.report.figures.chart_plans.lettering import clipped
from peatrisk.report.figures.chart_plans.method import Term

_ANGLE = math.radians(13)
_LEFT, _RIGHT, _DEPTH = 2.0, 102.0, 24.0
_SLICE = 36.0, 64.0
_KEY = 109.0
_PEAT, _BLOCK, _BELOW, _WATER = "#efe6d8", "#dcc9ab", "#e2e5e8", "#2b7bba"


def _at(x: float, above_base: float = 0) -> Point:
    return x, 8 + (_RIGHT - x) * math.tan(_ANGLE) + above_base


def _band(left: float, right: float, low: float, high: float) -> list[Point]:
    return [_at(left, low), _at(right, low), _at(right, high), _at(left, high)]


def paint(figure: Figure, terms: Mapping[str, Term]) -> None:
    sheet = Sheet(figure)
    # A pack need not give a symbol, and a letter then ties the drawing to its key.
    symbols = {part: term.symbol or f"({chr(97 + number)})" for number, (part, term) in enumerate(terms.items())}
    _ground(sheet, symbols)
    _forces(sheet, symbols)
    y = sheet.height / 2 + 2.6 * (len(terms) - 1)
    for part, term in terms.items():
        start = max(_KEY + 7, sheet.symbol(_KEY, y, symbols[part], 8) + 1.5)
        sheet.text(start, y, clipped(term.title, sheet.width - start, 7))
        y -= 5.2


def _ground(sheet: Sheet, symbols: Mapping[str, str]) -> None:
    sheet.shape([_at(_LEFT), _at(_RIGHT), (_RIGHT, 1), (_LEFT, 1)], _BELOW)
    sheet.shape(_band(_LEFT, _RIGHT, 0, _DEPTH), _PEAT)
    sheet.shape(_band(*_SLICE, 0, _DEPTH), _BLOCK, MUTED)
    sheet.line([_at(_LEFT, _DEPTH), _at(_RIGHT, _DEPTH)], width=0.8)
    sheet.line([_at(_LEFT), _at(_RIGHT)], width=1.3, solid_capstyle="butt")
    along: dict[str, Any] = {"rotation": -math.degrees(_ANGLE), "rotation_mode": "anchor", "color": MUTED}
    sheet.text(*_at(4, -2.2), "Sliding surface", **along)
    sheet.text(*_at(4, _DEPTH - 3.2), "Peat", **along)
    _dimension(sheet, 22, _DEPTH)
    sheet.symbol(*_at(23.3, _DEPTH / 2), symbols["depth"])

    x, y = _at(_RIGHT - 2, _DEPTH)
    corner = _at(x - 30, _DEPTH)
    sheet.line([corner, (x, corner[1])], MUTED, linestyle=(0, (4, 2)))
    turns = [_ANGLE * step / 8 for step in range(9)]
    sheet.line([(corner[0] + 21 * math.cos(turn), corner[1] - 21 * math.sin(turn)) for turn in turns])
    sheet.symbol(corner[0] + 22.5, y + 4.2, symbols["slope"])

    if "water" in symbols:
        level = 0.72 * _DEPTH
        sheet.line([_at(_LEFT, level), _at(_RIGHT, level)], _WATER, 0.8, linestyle=(0, (5, 2)))
        x, y = _at(96, level)
        sheet.shape([(x, y), (x - 1.3, y + 2.2), (x + 1.3, y + 2.2)], "white", _WATER)
        _dimension(sheet, 84, level)
        x, y = _at(85.3, level / 2)
        sheet.symbol(sheet.symbol(x, y, symbols["water"]) + 0.7, y, symbols["depth"])


def _dimension(sheet: Sheet, x: float, height: float) -> None:
    for end in (0, height):
        sheet.arrow(_at(x, height / 2), _at(x, end), INK, 0.5)


def _forces(sheet: Sheet, symbols: Mapping[str, str]) -> None:
    left, right = _SLICE
    middle = (left + right) / 2
    if "load" in symbols:
        for step in range(6):
            x = left + step * (right - left) / 5
            sheet.arrow(_at(x, _DEPTH + 6), _at(x, _DEPTH), ACCENT)
        sheet.line([_at(left, _DEPTH + 6), _at(right, _DEPTH + 6)], ACCENT, 0.9)
        sheet.symbol(*_at(middle, _DEPTH + 9), symbols["load"], color=ACCENT)
    sheet.arrow(_at(middle, 15), _at(middle, 6), ACCENT, 1.4)
    if "weight" in symbols:
        x, y = _at(middle + 1.8, 12)
        sheet.symbol(sheet.symbol(x, y, symbols["weight"], color=ACCENT) + 0.7, y, symbols["depth"], color=ACCENT)
    sheet.arrow(_at(left + 6, 2.2), _at(right - 6, 2.2), ACCENT, 1.4)
    if "driving" in symbols:
        sheet.symbol(*_at(right - 5, 2.8), symbols["driving"], color=ACCENT)
    sheet.arrow(_at(right - 6, -2.2), _at(left + 6, -2.2), INK, 1.4)
    x, y = _at(left + 5, -9)
    for part in (part for part in ("strength", "cohesion", "friction") if part in symbols):
        if x > left + 5:
            x += sheet.length(sheet.text(x + 1, y, "and" if part == "friction" else "or", color=MUTED)) + 2
        x = sheet.symbol(x, y, symbols[part])
