"""One pair of axes with its key to the right, so that the key never hides the data."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from peatrisk.report.figures.canvas import INK, MUTED, RULE
from peatrisk.report.figures.chart_painters.sheet import Sheet
from peatrisk.report.figures.chart_plans.lettering import clipped, wrapped

DASHES = ("-", (0, (5, 2)), (0, (1.2, 1.4)), (0, (6, 1.5, 1.2, 1.5)))

_LEFT, _BOTTOM, _TOP, _KEY = 15.0, 10.5, 2.5, 44.0
_POINTS = 7
_LINE_MM = 3.1


class Plot(Sheet):
    def __init__(self, figure: Figure, x_title: str, y_title: str) -> None:
        super().__init__(figure)
        self.frame = left, bottom, width, height = (
            _LEFT,
            _BOTTOM,
            self.width - _LEFT - _KEY,
            self.height - _BOTTOM - _TOP,
        )
        self.axes = figure.add_axes((left / self.width, bottom / self.height, width / self.width, height / self.height))
        self.axes.set_autoscale_on(False)
        # Ticks are most of what Matplotlib spends on a chart, and `scale` draws all that is wanted of them.
        self.axes.set_axis_off()
        self.text(left + width / 2, 2.2, clipped(x_title, width, 7.5), 7.5, ha="center")
        upright = {"rotation": 90, "rotation_mode": "anchor", "ha": "center"}
        self.text(3.4, bottom + height / 2 + 1, clipped(y_title, height + 2 * _TOP, 7.5), 7.5, **upright)
        self._key_y = self.height - _TOP - 1.5

    def scale(self, x: tuple[float, float], y: tuple[float, float], whole_y: bool = False) -> None:
        """Sets the limits, and draws the axes with their grid."""
        self.axes.set(xlim=x, ylim=y)
        left, bottom, width, height = self.frame
        gap, grid, ticks = (float("nan"),) * 2, [], []
        for value, share in _ticks(x, MaxNLocator(9, steps=[1, 2, 5, 10])):
            at = left + share * width
            grid += [(at, bottom), (at, bottom + height), gap]
            ticks += [(at, bottom), (at, bottom - 1), gap]
            self.text(at, bottom - 3.2, value, ha="center")
        for value, share in _ticks(y, MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole_y)):
            at = bottom + share * height
            grid += [(left, at), (left + width, at), gap]
            ticks += [(left, at), (left - 1, at), gap]
            self.text(left - 1.8, at, value, ha="right")
        self.line(grid, RULE, 0.3, zorder=-2)
        self.line([*ticks, (left, bottom + height), (left, bottom), (left + width, bottom)], MUTED, zorder=-1)

    def series(self, name: str, x: Any, y: Any, **style: Any) -> None:
        self.axes.plot(x, y, clip_on=False, **style)
        self.key(name, **style)

    def uprights(self, name: str, places: Sequence[float], **style: Any) -> None:
        for place in places:
            self.axes.plot([place, place], self.axes.get_ylim(), **style)
        self.key(name, **style)

    def design(self, strengths: Sequence[float]) -> None:
        if strengths:
            used = " to ".join(f"{strength:g}" for strength in strengths)
            self.uprights(f"Design strength, {used}\u00a0kPa", strengths, color=INK, linewidth=1.2)

    def key(self, name: str, fill: Any = None, **style: Any) -> None:
        """Adds an entry: a patch of `fill`, a line or marker in `style`, or with neither a heading."""
        x, y = self.width - _KEY + 4, self._key_y
        indent = 7.5 if fill is not None or style else 0
        if fill is not None:
            self.box(x, y - 1.2, 6, 2.4, fill, MUTED)
        elif style:
            colour, width = style.pop("color", INK), style.pop("linewidth", 0.8)
            self.line([(x, y), (x + 3, y), (x + 6, y)], colour, width, markevery=[1], **style)
        for line in wrapped(name.split(" "), _KEY - 4 - indent, _POINTS):
            self.text(x + indent, self._key_y, line, _POINTS, color=INK if indent else MUTED)
            self._key_y -= _LINE_MM
        self._key_y -= 1.3


def _ticks(ends: tuple[float, float], locator: MaxNLocator) -> list[tuple[str, float]]:
    """Each tick's text, and how far along the axis it is."""
    values = [round(float(value), 10) + 0.0 for value in locator.tick_values(*sorted(ends))]
    places = max(len(f"{value:.10f}".rstrip("0").partition(".")[2]) for value in values)
    shares = [(value - ends[0]) / (ends[1] - ends[0]) for value in values]
    return [(f"{value:,.{places}f}", share) for value, share in zip(values, shares, strict=True) if 0 <= share <= 1]
