"""Which input moves a result most, and which classes would change within the error of a measurement."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import unacceptable, verdicts
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.model import Pack
from peatrisk.rules.thresholds import samples_between
from peatrisk.site.model import Site

VARIATION = 0.1

_GOVERNING = 3
_POINTS = 201


@dataclass(frozen=True)
class Swing:
    """The result with one input lowered, and raised, by VARIATION of its value."""

    name: str
    lowered: float
    raised: float


@dataclass(frozen=True)
class Influence:
    """The inputs that move one location's `step`, the strongest first."""

    row: int
    step: str
    value: float
    swings: tuple[Swing, ...]


@dataclass(frozen=True)
class Flip:
    """`step` would go from `before` to `after` were the input `name` as much as `at`."""

    row: int
    name: str
    at: float
    step: str
    before: float
    after: float
    worse: bool


def measurement_errors(site: Site, pack: Pack) -> dict[str, float]:
    stated = {item.name: item.measurement_error for item in pack.having("input")} | site.setting(
        "measurement_error", default={}
    )
    return {name: float(error) for name, error in stated.items() if error and name in pack}


def influences(results: Results) -> tuple[Influence, ...]:
    """For the location with the worst rating, and those with the lowest factors of safety."""
    pack = results.pack
    step = next((name for name in (n.FOS, n.RISK) if name in results.values), None)
    if step is None:
        return ()
    column = results.values[step]
    order = np.argsort(-column if pack[step].higher_is_worse else column, kind="stable").tolist()
    rows = [
        row
        for row in dict.fromkeys([*order[:1], *results.worst_first[:1].tolist(), *order])
        if math.isfinite(column[row])
    ]
    names = [item.name for item in pack.needed_for([step]) if item.observed and not item.domain.discrete]
    found = []
    for row in rows[:_GOVERNING]:
        given, bands = results.inputs_at(row)
        swings = []
        for name in (name for name in names if name not in bands and math.isfinite(given[name])):
            span = pack[name].domain.span
            if span.high - span.low <= 2 * VARIATION * given[name]:
                continue  # A constant, such as the weight of water.
            ends = np.clip(given[name] * np.array([1 - VARIATION, 1 + VARIATION]), span.low, span.high)
            lowered, raised = np.broadcast_to(evaluate(pack, given | {name: ends}, [step], bands)[step], 2).tolist()
            if lowered != raised and math.isfinite(lowered + raised):
                swings.append(Swing(name, lowered, raised))
        swings.sort(key=lambda swing: -round(abs(swing.raised - swing.lowered), 9))
        found += [Influence(row, step, float(column[row]), tuple(swings))] if swings else []
    return tuple(found)


def flips(results: Results, errors: Mapping[str, float]) -> tuple[Flip, ...]:
    """For each class that one input's error could change, the worst change, at the nearest value that makes it.

    A value typed as a band already stands at its worst, and is left alone.
    """
    pack, found = results.pack, []
    steps = [name for name in verdicts(pack) if name in results.values]
    for row in range(len(results)):
        given, bands = results.inputs_at(row)
        for name, error in errors.items():
            if name not in given or name in bands or not math.isfinite(value := float(given[name])):
                continue
            points = samples_between(pack, name, value - error, value + error, _POINTS)
            points = points[np.argsort(np.abs(points - value), kind="stable")]
            varied = evaluate(pack, given | {name: points}, steps, bands)
            for step in steps:
                before, classes = float(results.values[step][row]), np.broadcast_to(varied[step], len(points))
                sign = 1 if pack[step].higher_is_worse else -1
                change = np.nan_to_num((classes - before) * sign)
                place = change.argmax() if change.max() > 0 else change.argmin()
                if change[place]:
                    worse = bool(change[place] > 0)
                    found.append(Flip(row, name, float(points[place]), step, before, float(classes[place]), worse))
    return tuple(sorted(found, key=lambda flip: not flip.worse))


def at_the_edge(results: Results, errors: Mapping[str, float]) -> list[int]:
    """The rows whose stability would be a class worse with one input at the end of its error."""
    pack = results.pack
    if n.STABILITY not in results.values:
        return []
    edge = np.zeros(len(results), bool)
    for name in (name for name in errors if name in results.given):
        span = pack[name].domain.span
        ends = np.clip(results.given[name] + np.array([[-errors[name]], [errors[name]]]), span.low, span.high)
        varied = evaluate(pack, {**results.given, name: ends}, [n.STABILITY], results.bands)[n.STABILITY]
        worse = (varied > results.values[n.STABILITY]) & unacceptable(pack[n.STABILITY], varied)
        edge |= np.atleast_2d(worse).any(axis=0)
    return np.flatnonzero(edge).tolist()
