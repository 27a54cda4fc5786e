"""Draws the charts of the ground."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from peatrisk.report.figures.canvas import ACCENT, INK, MUTED
from peatrisk.report.figures.chart_painters.plot import DASHES, Plot
from peatrisk.report.figures.chart_painters.sheet import PALE, tint
from peatrisk.report.figures.chart_plans.ground import Histogram, Vanes
from peatrisk.spatial.variogram import Variogram

_DOTS: dict[str, Any] = {"linestyle": "none", "markeredgewidth": 0.7, "markersize": 3.6}


def paint_histogram(figure: Figure, data: Histogram) -> None:
    plot, width, fill = Plot(figure, data.x_title, data.y_title), data.width_m, tint(ACCENT, 0.62)
    plot.scale((0, len(data.counts) * width), (0, 1.08 * float(data.counts.max())), whole_y=True)
    bars = [(number * width, count) for number, count in enumerate(data.counts.tolist())] + [(0, data.bare)]
    shapes = [[(x, 0), (x, count), (x + width, count), (x + width, 0)] for x, count in bars]
    fills = [*[fill] * len(data.counts), PALE]
    plot.axes.add_collection(PolyCollection(shapes, facecolors=fills, edgecolors=ACCENT, linewidths=0.4))
    if data.bare:
        plot.key("Depth above zero", fill)
        plot.key(f"Depth of zero ({data.bare:,})", PALE)
    for (depth, name), dashes in zip(data.marks, DASHES[1:], strict=False):
        plot.uprights(name, [depth], color=INK, linewidth=1, linestyle=dashes)


def paint_vanes(figure: Figure, data: Vanes) -> None:
    plot = Plot(figure, data.x_title, "Depth of the test (m)")
    strength, depth = np.concatenate([data.in_peat, data.remoulded, data.not_in_peat]).max(axis=0)
    plot.scale((0, 1.08 * max(strength, 1, *data.design_kpa)), (1.08 * max(depth, 0.5), 0))
    kinds: list[tuple[str, Any, dict[str, Any]]] = [
        ("Peak, in peat", data.in_peat, {"marker": "o", "color": ACCENT, "markeredgecolor": "white", "markersize": 5}),
        ("Remoulded", data.remoulded, {"marker": "^", "color": "#b35c00", "markerfacecolor": "white"}),
        ("Not in peat", data.not_in_peat, {"marker": "x", "color": MUTED}),
    ]
    for name, tests, style in kinds:
        if len(tests):
            plot.series(f"{name} ({len(tests):,})", *tests.T, **_DOTS | style)
    plot.design(data.design_kpa)


def paint_variogram(figure: Figure, variogram: Variogram) -> None:
    plot, end = Plot(figure, "Distance between probes (m)", "Semivariance (m²)"), 1.06 * max(variogram.lags_m)
    distances = np.linspace(end / 500, end, 200)
    model, ranged = variogram(distances), variogram.range_m <= end
    plot.scale((0, end), (0, 1.12 * max(float(model.max()), *variogram.semivariances)))
    plot.series("Pairs of probes", variogram.lags_m, variogram.semivariances, marker="o", color=ACCENT, **_DOTS)
    plot.series(f"{variogram.model.capitalize()} model", distances, model, color=INK, linewidth=1)
    reach = f"Range {variogram.range_m:,.0f} m"
    if ranged:
        plot.uprights(reach, [variogram.range_m], color=MUTED, linewidth=0.8, linestyle=DASHES[1])
    else:
        plot.key(reach)
    plot.key(f"Nugget {variogram.nugget:.3f} m²")
    plot.key(f"Sill {variogram.sill:.3f} m²")
