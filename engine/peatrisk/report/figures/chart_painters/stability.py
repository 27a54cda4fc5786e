"""Draws depth against slope."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from peatrisk.base.arrays import Floats
from peatrisk.report.figures.canvas import INK, MUTED
from peatrisk.report.figures.chart_painters.plot import DASHES, Plot
from peatrisk.report.figures.chart_painters.sheet import tint
from peatrisk.report.figures.chart_plans.lettering import clipped, width_mm
from peatrisk.report.figures.chart_plans.stability import DepthSlope

_MARKERS = "o^sDv"
_TINT = 0.16
_POINTS = 6.5
_LABEL_MM = 3.0
_DIRECTIONS = np.radians([30, 0, 60, -30, 90, 150, -60, 120, 180, -90, -150, -120])
_REACHES_MM = (2.2, 4.5, 7.5, 11, 15, 20, 27)


def paint(figure: Figure, data: DepthSlope) -> None:
    plot = Plot(figure, data.x_title, data.y_title)
    plot.scale((0, data.slopes_deg[-1]), (0, data.depths_m[-1]))
    for each in sorted(data.classes, key=lambda each: each.rank):
        style = _style(each.colour, each.rank)
        # Thousands of probes share a few hundred readings, and one mark will do for each.
        probes = np.unique(each.probes.round(2), axis=0)
        plot.axes.plot(*probes.T, **style | _probe(each.rank), zorder=3 + 2 * each.rank, clip_on=False)
        plot.axes.plot(*each.locations.T, **style, zorder=4 + 2 * each.rank, clip_on=False)
    for each in data.classes:
        plot.key(f"{each.name} ({len(each.probes) + len(each.locations):,})", **_style(each.colour, each.rank))
    if all(any(len(getattr(each, kind)) for each in data.classes) for kind in ("probes", "locations")):
        plot.key("Large marks are locations, and small ones probes")
    _limits(plot, data)
    _label(plot, data)


def _style(colour: str, rank: int) -> dict[str, Any]:
    marker = _MARKERS[min(rank, len(_MARKERS) - 1)]
    return {"linestyle": "none", "marker": marker, "color": colour, "markersize": 5.2, "mec": INK, "mew": 0.8}


def _probe(rank: int) -> dict[str, Any]:
    return {"markersize": 3.4, "mew": 0.35} if rank else {"markersize": 2.4, "mew": 0.3, "mec": MUTED}


def _limits(plot: Plot, data: DepthSlope) -> None:
    if not data.limits:
        return
    # The reciprocal is finite on level ground, and nearly linear between the points of the mesh.
    mesh = data.slopes_deg, data.depths_m, np.ma.masked_invalid(1 / np.maximum(data.fos, 1e-6))
    levels = [1 / limit for limit in reversed(data.limits)]
    dashes = [DASHES[number % len(DASHES)] for number in range(len(levels))][::-1]
    fills = [(zone and zone.colour) or "white" for zone in reversed(data.zones)]
    plot.key(f"{data.fos_title}:")
    if mesh[2].count():
        plot.axes.contourf(*mesh, [*levels, 2e6], colors=fills, alpha=_TINT)
        plot.axes.contour(*mesh, levels, colors=INK, linewidths=0.8, linestyles=dashes, zorder=20)
    for limit, style, zone, fill in zip(data.limits[::-1], dashes, data.zones[::-1], fills, strict=True):
        beyond = ", beyond the chart" if (data.fos > limit).all() else ""
        plot.key(f"{limit:g}{beyond}", linestyle=style)
        if zone and not beyond:
            plot.key(zone.name, tint(fill, _TINT))


def _label(plot: Plot, data: DepthSlope) -> None:
    left, bottom, width, height = plot.frame
    scale = width / data.slopes_deg[-1], height / data.depths_m[-1]
    marks = np.concatenate([points for each in data.classes for points in (each.probes, each.locations)])
    marks = np.unique((marks * scale + (left, bottom)).round(), axis=0)
    sharing: dict[tuple[float, float], list[str]] = {}
    for name, slope, depth in data.named:
        sharing.setdefault((left + slope * scale[0], bottom + depth * scale[1]), []).append(clipped(name, 30, _POINTS))
    taken = [(x - 1, y - 1, x + 1, y + 1) for x, y in sharing]
    for (x, y), names in sharing.items():
        words = ", ".join(names)
        words = words if width_mm(words, _POINTS) < 45 else f"{names[0]} and {len(names) - 1} more"
        west, south, east, north = box = _clearest(plot, x, y, width_mm(words, _POINTS) + 0.8, np.array(taken), marks)
        end = min(max(x, west), east), min(max(y, south), north)
        start = np.add((x, y), np.subtract(end, (x, y)) / math.dist(end, (x, y)) * 0.9)
        taken += [box, *((a - 0.2, b - 0.2, a + 0.2, b + 0.2) for a, b in np.linspace(start, end, 8)[1:-1])]
        plot.line([tuple(start), end], INK, 0.4)
        plot.shape([(west, south), (east, south), (east, north), (west, north)], "white", alpha=0.85, zorder=4)
        plot.text((west + east) / 2, (south + north) / 2, words, _POINTS, ha="center")


def _clearest(plot: Plot, x: float, y: float, length: float, taken: Floats, marks: Floats) -> tuple[float, ...]:
    """The box near a point that stays in the frame, meets no other label, and hides the fewest marks."""
    left, bottom, width, height = plot.frame
    reach, turn = (part.ravel() for part in np.meshgrid(_REACHES_MM, _DIRECTIONS, indexing="ij"))
    across, up = np.cos(turn).round(6), np.sin(turn).round(6)
    west = x + reach * across + (np.sign(across) - 1) * length / 2
    south = y + reach * up + (np.sign(up) - 1) * _LABEL_MM / 2
    boxes = np.column_stack([west, south, west + length, south + _LABEL_MM])

    def meeting(low: Floats, high: Floats) -> Any:
        return ((boxes[:, None, :2] < high) & (boxes[:, None, 2:] > low)).all(axis=2).sum(axis=1)

    outside = (boxes[:, :2] < (left, bottom)).any(axis=1) | (boxes[:, 2:] > (left + width, bottom + height)).any(axis=1)
    near = marks[(np.abs(marks - (x, y)) < (_REACHES_MM[-1] + length, _REACHES_MM[-1] + _LABEL_MM)).all(axis=1)]
    hidden = np.minimum(meeting(near - 1, near + 1), 6)
    cost = 1e5 * outside + 1e3 * meeting(taken[:, :2] - 0.2, taken[:, 2:] + 0.2) + 3 * hidden + reach
    return tuple(boxes[cost.argmin()].tolist())
