"""Draws the pack's sweep and the margin in strength."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from peatrisk.report.figures.canvas import ACCENT, INK, MUTED
from peatrisk.report.figures.chart_painters.plot import DASHES, Plot
from peatrisk.report.figures.chart_plans.robustness import MarginChart, SweepChart

_SERIES = ((ACCENT, "o", ACCENT), ("#b35c00", "s", "white"), (MUTED, "^", MUTED), (INK, "D", "white"))


def paint_sweep(figure: Figure, data: SweepChart) -> None:
    plot = Plot(figure, data.x_title, data.y_title)
    everything = np.concatenate([[0.0], data.limits, *(results for _, results in data.series)])
    room = (data.values[-1] - data.values[0]) * 0.03 or 0.5
    ends = data.values[0] - room, data.values[-1] + room
    plot.scale(ends, (1.1 * float(np.nanmin(everything)), 1.1 * float(np.nanmax(everything)) or 1))
    for (name, results), (colour, marker, fill) in zip(data.series, cycle(_SERIES)):
        plot.series(name, data.values, results, color=colour, linewidth=1.2, marker=marker, ms=4, mfc=fill, zorder=3)
    for limit, dashes in reversed(list(zip(data.limits, cycle(DASHES)))):
        plot.series(f"Limit of {limit:g}", ends, [limit, limit], color=INK, linewidth=0.7, linestyle=dashes)


def paint_margin(figure: Figure, data: MarginChart) -> None:
    plot, end = Plot(figure, data.x_title, data.y_title), float(data.strengths_kpa[-1])
    plot.scale((0, end), (0, 108 if len(data.vanes_kpa) else 100))
    for name, colour, shares in data.curves:
        plot.axes.fill_between(data.strengths_kpa, shares, facecolor=colour, edgecolor=INK, linewidth=0.4)
        plot.key(name, colour)
    plot.design(data.design_kpa)
    for (name, strength), dashes in zip(data.failures, cycle(DASHES[1:])):
        plot.axes.plot([strength, strength], plot.axes.get_ylim(), color="white", linewidth=1)
        plot.uprights(f"{name} failure, {strength:g}\u00a0kPa", [strength], color=INK, linewidth=1, linestyle=dashes)
    if len(data.vanes_kpa):
        within = data.vanes_kpa[data.vanes_kpa <= end]
        beyond = f" ({more:,} more beyond the chart)" if (more := len(data.vanes_kpa) - len(within)) else ""
        style = {"linestyle": "none", "marker": "|", "markersize": 6, "mew": 0.8, "color": ACCENT}
        plot.series(f"Vane readings{beyond}", within, np.full(len(within), 104), **style)
