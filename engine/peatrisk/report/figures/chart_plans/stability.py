"""The chart of depth against slope."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.margin import stability_chart
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import unacceptable, verdicts
from peatrisk.base.arrays import Bools, Floats
from peatrisk.base.errors import counted
from peatrisk.report.figures.model import TEXT_WIDTH, Figure
from peatrisk.rules.model import NOT_ASSESSED, Class, Pack
from peatrisk.rules.thresholds import edges_of

_MESH = 70
# On strong or gentle ground the chart widens until the curves come into view.
_ZOOMS = (1, 1.3, 1.6, 2, 2.5)
_FAILING_SHARE = 0.02
_LOWEST_NAMED = 3
_MOST_NAMED = 12


@dataclass(frozen=True, eq=False)
class Points:
    """The probes and the locations of one class, as rows of slope and depth. `rank` is 0 for an acceptable class."""

    name: str
    colour: str
    rank: int
    probes: Floats
    locations: Floats


@dataclass(frozen=True, eq=False)
class DepthSlope:
    """`zones` holds the class of the ground just below each of `limits`, if it is an adverse one."""

    x_title: str
    y_title: str
    fos_title: str
    slopes_deg: Floats
    depths_m: Floats
    fos: Floats
    limits: tuple[float, ...]
    zones: tuple[Class | None, ...]
    classes: tuple[Points, ...]
    named: tuple[tuple[str, float, float], ...]


def limits_of(pack: Pack) -> tuple[float, ...]:
    """The factors of safety at which stability changes class, or failing those any that the pack tests."""
    rows = pack[n.STABILITY].rows if n.STABILITY in pack else ()
    ends = {end for row in rows for span in row.when.get(n.FOS, ()) for end in span[:2] if math.isfinite(end)}
    return tuple(end for end in sorted(ends) or edges_of(pack, n.FOS) if end > 0)


def plan_depth_slope(assessment: Assessment) -> Figure | None:
    pack, groups = assessment.pack, (assessment.at_probes, assessment.at_locations)
    points = np.concatenate([_points(each)[_plotted(each)] for each in groups])
    if not (points[:, 1] > 0).any():
        return None
    limits = limits_of(pack)
    for zoom in _ZOOMS:
        slopes = _mesh(pack, n.SLOPE, points[:, 0], least=10 * zoom)
        depths = _mesh(pack, n.DEPTH, points[:, 1], least=2 * zoom)
        charts = [chart for each in sorted(groups, key=len)[::-1] if (chart := stability_chart(each, slopes, depths))]
        fos = charts[0][0]
        if not limits or (fos < limits[0]).mean() > _FAILING_SHARE:
            break
    named, left_out = _named(*groups)
    titles = head(pack[n.SLOPE]), head(pack[n.DEPTH]), pack[n.FOS].title
    zones = tuple(_zone(pack, (low + high) / 2) for low, high in pairwise((0.0, *limits)))
    data = DepthSlope(*titles, slopes, depths, np.array(fos), limits, zones, _classes(pack, *groups), named)

    sizes = {noun: int(_plotted(each).sum()) for noun, each in zip(("probe", "location"), groups, strict=True)}
    caption = "Depth against slope at " + " and ".join(counted(size, noun) for noun, size in sizes.items() if size)
    caption += ", naming the least stable and any location with an adverse result" if named else ""
    caption += f" ({left_out:,} more go unnamed)" if left_out else ""
    if limits and not all(alike and np.array_equal(other, fos, equal_nan=True) for other, alike in charts):
        caption += "; parameters differ between places, and the curves are for the commonest"
    if lacking := sum(map(len, groups)) - len(points):
        caption += f"; {lacking:,} with no depth or no slope cannot be shown"
    return Figure(f"{caption}.", TEXT_WIDTH, 80, "chart_painters.stability:paint", data)


def _points(results: Results) -> Floats:
    if not {n.FOS, n.DEPTH, n.SLOPE} <= results.values.keys():
        return np.full((len(results), 2), np.nan)
    return np.column_stack([results.values[n.SLOPE], results.values[n.DEPTH]])


def _plotted(results: Results) -> Bools:
    return np.asarray(np.isfinite(_points(results)).all(axis=1))


def _mesh(pack: Pack, name: str, values: Floats, least: float) -> Floats:
    end = max(min(max(float(values.max()) * 1.12, least), pack[name].domain.span.high - 0.1), float(values.max()))
    # Closest near zero, where the curves bend most.
    return np.asarray(np.linspace(0.02, 1, _MESH) ** 2 * end)


def _stability_classes(pack: Pack) -> tuple[Class, ...]:
    scale = pack[n.STABILITY].scale if n.STABILITY in pack else None
    return scale.classes if scale else ()


def _zone(pack: Pack, fos: float) -> Class | None:
    rows = pack[n.STABILITY].rows if n.STABILITY in pack else ()
    values = {row.value for row in rows if any(span.holds(fos) for span in row.when.get(n.FOS, ()))}
    found = [item for item in _stability_classes(pack) if {item.value} == values and item.acceptable is False]
    return found[0] if found else None


def _classes(pack: Pack, probes: Results, locations: Results) -> tuple[Points, ...]:
    classes = _stability_classes(pack)
    adverse = [item for item in classes if item.acceptable is False]
    groups = [(_points(each), _plotted(each), each.values.get(n.STABILITY, np.nan)) for each in (probes, locations)]
    found = []
    for item in classes:
        rank = adverse.index(item) + 1 if item in adverse else 0
        chosen = (points[plotted & (values == item.value)] for points, plotted, values in groups)
        found.append(Points(item.name, item.colour or "#ffffff", rank, *chosen))
    rest = (points[plotted & ~np.isin(values, [item.value for item in classes])] for points, plotted, values in groups)
    found.append(Points(NOT_ASSESSED if classes else "Assessed", "#8d959d", 0, *rest))
    return tuple(each for each in found if len(each.probes) + len(each.locations))


def _named(probes: Results, locations: Results) -> tuple[tuple[tuple[str, float, float], ...], int]:
    """The labels, and how many locations that are not acceptable there was no room for."""
    lowest = []
    for group, results in enumerate((probes, locations)):
        if (plotted := _plotted(results)).any():
            fos = np.where(plotted, results.values[n.FOS], np.inf)
            rows = np.argsort(fos, kind="stable")[:_LOWEST_NAMED].tolist()
            lowest += [(group, row) for row in rows if math.isfinite(fos[row])]
    adverse = np.zeros(len(locations), bool)
    for name in (name for name in verdicts(locations.pack) if name in locations.values):
        adverse |= unacceptable(locations.pack[name], locations.values[name]) & _plotted(locations)
    chosen = list(dict.fromkeys([*lowest, *((1, row) for row in locations.worst_first.tolist() if adverse[row])]))
    labels = []
    for group, row in chosen[:_MOST_NAMED]:
        results = (probes, locations)[group]
        labels.append((results.ids[row], float(results.values[n.SLOPE][row]), float(results.values[n.DEPTH][row])))
    return tuple(dict.fromkeys(labels)), max(0, len(chosen) - _MOST_NAMED)
