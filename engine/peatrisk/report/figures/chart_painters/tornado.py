"""Draws a tornado for each governing location."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from peatrisk.assessment.sensitivity import VARIATION
from peatrisk.report.figures.canvas import ACCENT, INK, MUTED, RULE
from peatrisk.report.figures.chart_painters.sheet import Sheet, tint
from peatrisk.report.figures.chart_plans.lettering import clipped, width_mm
from peatrisk.report.figures.chart_plans.robustness import BAR_MM, Tornado

_FILLS = ACCENT, tint(ACCENT, 0.25)
_WIDEST_MM = 85
_POINTS = 6.5


def paint(figure: Figure, tornadoes: Sequence[Tornado]) -> None:
    sheet = Sheet(figure)
    width = min(_WIDEST_MM, sheet.width / len(tornadoes))
    for number, tornado in enumerate(tornadoes):
        _tornado(sheet, tornado, sheet.width / 2 + (number - (len(tornadoes) - 1) / 2) * width, width - 5)
    for x, fill, word in zip((-38, 4), _FILLS, ("lowered", "raised"), strict=True):
        sheet.box(sheet.width / 2 + x, 1.2, 6, 2.4, fill, ACCENT)
        sheet.text(sheet.width / 2 + x + 7.5, 2.4, f"Input {word} by {VARIATION:.0%}")


def _tornado(sheet: Sheet, tornado: Tornado, middle: float, width: float) -> None:
    top = sheet.height
    sheet.text(middle, top - 2.2, clipped(tornado.place, width * 0.87, 7.5), 7.5, ha="center", weight="bold")
    sheet.text(middle, top - 6, tornado.result, min(7, 7 * width / width_mm(tornado.result, 7)), ha="center")
    sheet.line([(middle - width / 2, top - 8.6), (middle + width / 2, top - 8.6)], RULE)
    room = width / 2 - 1 - max(width_mm(text, _POINTS) for bar in tornado.bars for text in bar.texts)
    scale = room / max(abs(change) for bar in tornado.bars for change in bar.changes)
    for number, bar in enumerate(tornado.bars):
        y = top - 14.8 - number * BAR_MM
        sheet.text(middle, y + 3.3, clipped(bar.title, width, _POINTS), _POINTS, ha="center", color=MUTED)
        # Where both changes go the same way, each has half of the bar's height.
        split = bar.changes[0] * bar.changes[1] > 0
        for side, (change, text, fill) in enumerate(zip(bar.changes, bar.texts, _FILLS, strict=True)):
            sheet.box(middle, y - 1.4 + 1.4 * side * split, change * scale, 1.4 if split else 2.8, fill, ACCENT)
            if change and not (split and abs(change) < abs(bar.changes[1 - side])):
                x = middle + change * scale + (0.9 if change > 0 else -0.9)
                sheet.text(x, y, text, _POINTS, ha="left" if change > 0 else "right")
        sheet.line([(middle, y - 1.9), (middle, y + 1.9)], INK, 0.8)
