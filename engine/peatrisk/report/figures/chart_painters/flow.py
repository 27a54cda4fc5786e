"""Draws the stages of a method."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from peatrisk.report.blocks import ink_on
from peatrisk.report.figures.canvas import ACCENT, MUTED, RULE
from peatrisk.report.figures.chart_painters.sheet import PALE, Sheet
from peatrisk.report.figures.chart_plans import method as m
from peatrisk.report.figures.chart_plans.lettering import clipped, width_mm


def paint(figure: Figure, stages: Sequence[m.Stage]) -> None:
    sheet = Sheet(figure)
    top, left = sheet.height - 0.5, m.HEAD_MM + 3.5
    for number, stage in enumerate(stages):
        if number:
            sheet.arrow((m.HEAD_MM / 2, top + m.ARROW_MM), (m.HEAD_MM / 2, top), ACCENT)
        bottom = top - stage.height_mm
        sheet.box(0.3, bottom, m.HEAD_MM, stage.height_mm, PALE)
        sheet.box(0.3, bottom, sheet.width - 0.6, stage.height_mm, "none", MUTED)
        first = (top + bottom + (len(stage.head) - 1) * m.LINE_MM) / 2
        for row, line in enumerate(stage.head):
            sheet.text(m.HEAD_MM / 2, first - row * m.LINE_MM, line, m.POINTS, ha="center", weight="bold", color=ACCENT)
        body = len(stage.lines) * m.LINE_MM + bool(stage.classes) * m.CLASSES_MM
        y = (top + bottom + body) / 2
        for line in stage.lines:
            sheet.text(left, y - m.LINE_MM / 2, line, m.POINTS)
            y -= m.LINE_MM
        if stage.classes:
            _classes(sheet, stage.classes, left, y - m.CLASSES_MM / 2)
        top = bottom - m.ARROW_MM


def _classes(sheet: Sheet, classes: Sequence[tuple[str, str]], x: float, y: float) -> None:
    widths = [width_mm(name, m.POINTS) + 6 for name, _ in classes]
    shrink = min(1.0, m.BODY_MM / sum(widths))
    size = max(5.0, m.POINTS * shrink)
    for (name, colour), natural in zip(classes, widths, strict=True):
        width = natural * shrink - 1
        sheet.box(x, y - 2.1, width, 4.2, colour, RULE)
        sheet.text(x + width / 2, y, clipped(name, width, size), size, ha="center", color=ink_on(colour))
        x += width + 1
