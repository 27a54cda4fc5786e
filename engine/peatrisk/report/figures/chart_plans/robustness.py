"""The charts of how the results answer to their inputs: the pack's sweep, the margin in strength, and tornadoes."""

from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.margin import sweep_of
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head, shown, with_unit
from peatrisk.assessment.sensitivity import VARIATION
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import counted
from peatrisk.report.figures.chart_plans.stability import limits_of
from peatrisk.report.figures.model import TEXT_WIDTH, Figure
from peatrisk.rules.thresholds import edges_of

BAR_MM = 7.8
_MOST_BARS = 7
_STRENGTHS = 400


@dataclass(frozen=True, eq=False)
class SweepChart:
    x_title: str
    y_title: str
    values: tuple[float, ...]
    series: tuple[tuple[str, Floats], ...]
    limits: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class MarginChart:
    """Each curve is a name, a colour, and a percentage at each strength."""

    x_title: str
    y_title: str
    strengths_kpa: Floats
    curves: tuple[tuple[str, str, Floats], ...]
    design_kpa: tuple[float, ...]
    vanes_kpa: Floats
    failures: tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Bar:
    """The change in the result with one input lowered and raised, and each result as it is printed."""

    title: str
    changes: tuple[float, float]
    texts: tuple[str, str]


@dataclass(frozen=True)
class Tornado:
    place: str
    result: str
    bars: tuple[Bar, ...]


def plan_sweep(assessment: Assessment) -> Figure | None:
    pack = assessment.pack
    groups = {"locations": assessment.at_locations, "probes": assessment.at_probes}
    sweeps = {noun: sweep for noun, results in groups.items() if (sweep := sweep_of(results))}
    if not sweeps:
        return None
    first, series = next(iter(sweeps.values())), {}
    order = np.argsort(first.values)
    for step in dict.fromkeys(step for sweep in sweeps.values() for step in sweep.results):
        results = np.hstack([sweep.results[step] for sweep in sweeps.values() if step in sweep.results])
        worst = (np.fmax if pack[step].higher_is_worse else np.fmin).reduce(results, axis=1)[order]
        if np.isfinite(worst).any():
            series[step] = np.where(np.isfinite(worst), worst, np.nan)
    if not series:
        return None
    safety = n.FOS in pack and all("fos" in step.split("_") for step in series)
    limits = limits_of(pack) if safety else tuple(sorted({edge for step in series for edge in edges_of(pack, step)}))
    extreme = "most adverse" if any(pack[step].higher_is_worse for step in series) else "lowest"
    data = SweepChart(
        head(pack[first.parameter]),
        head(pack[next(iter(series))]) if len(series) == 1 else f"{extreme.capitalize()} result",
        tuple(sorted(first.values)),
        tuple((head(pack[step]), worst) for step, worst in series.items()),
        limits,
    )
    caption = f"The {extreme} result among the {' and '.join(sweeps)} as one parameter is varied."
    return Figure(caption, TEXT_WIDTH, 55, "chart_painters.robustness:paint_sweep", data)


def plan_margin(assessment: Assessment) -> Figure | None:
    pack, margin = assessment.pack, assessment.margin
    if margin is None:
        return None
    design = [value for value in margin.design_kpa if np.isfinite(value)]
    vanes = np.array(sorted(vane.strength_kpa for vane in assessment.site.vanes if vane.in_peat))
    failures = tuple((failure.name, failure.low) for failure in assessment.guidance.failures)
    needed = margin.required_kpa[np.isfinite(margin.required_kpa)]
    end = 1.15 * max(1.0, *needed[-1:], *design, *vanes[: len(vanes) // 2 + 1], *(kpa for _, kpa in failures))
    strengths = np.linspace(0, end, _STRENGTHS)
    scale = pack[n.STABILITY].scale if n.STABILITY in pack else None
    adverse = [item for item in scale.classes if item.acceptable is False] if scale else []
    names, colours = [f"Below: {pack[name].title}" for name in (n.REQUIRED, n.CRITICAL)], ["#c9ced3", "#5c6670"]
    # Only where a pack has one class for each of the two strengths can the curves go by the classes' names.
    if len(adverse) == len(names):
        names = [" or ".join(item.name for item in adverse), adverse[-1].name]
        colours = [item.colour or colour for item, colour in zip(adverse, colours, strict=True)]
    shares = [100 * count(strengths) / len(margin) for count in (margin.short, margin.unstable)]
    data = MarginChart(
        head(pack[n.STRENGTH]),
        f"{margin.noun.capitalize()}s on peat (%)",
        strengths,
        tuple(zip(names, colours, shares, strict=True)),
        tuple(sorted({*design[:1], *design[-1:]})),
        vanes,
        failures,
    )
    caption = (
        f"Margin in strength: the share of the {counted(len(margin), margin.noun)} on peat that would fall short "
        "under load at each undrained strength, were it the same everywhere."
    )
    return Figure(caption, TEXT_WIDTH, 62, "chart_painters.robustness:paint_margin", data)


def plan_influence(assessment: Assessment) -> Figure | None:
    pack, tornadoes = assessment.pack, []
    for influence in assessment.influences:
        step, bars = pack[influence.step], []
        for swing in influence.swings[:_MOST_BARS]:
            changes = swing.lowered - influence.value, swing.raised - influence.value
            texts = shown(pack, step.name, swing.lowered), shown(pack, step.name, swing.raised)
            bars.append(Bar(pack[swing.name].title, changes, texts))
        result = f"{step.title} {with_unit(shown(pack, step.name, influence.value), step.unit)}"
        tornadoes.append(Tornado(assessment.at_locations.ids[influence.row], result, tuple(bars)))
    if not tornadoes:
        return None
    caption = f"The result at each governing location with one input at a time lowered and raised by {VARIATION:.0%}."
    height = 19 + BAR_MM * max(len(tornado.bars) for tornado in tornadoes)
    return Figure(caption, TEXT_WIDTH, height, "chart_painters.tornado:paint", tuple(tornadoes))
