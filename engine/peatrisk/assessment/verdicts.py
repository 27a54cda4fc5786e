"""Which of a pack's steps pass judgement, and which of two results is the worse."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from peatrisk.assessment.names import FOS, RATING, RISK, STABILITY
from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.thresholds import samples_between

_TRIALS = 2_000


def is_verdict(quantity: Quantity) -> bool:
    classes = quantity.scale.classes if quantity.scale and quantity.classed else ()
    return quantity.calculated and any(item.acceptable is not None for item in classes)


@lru_cache(maxsize=64)
def verdicts(pack: Pack) -> tuple[str, ...]:
    """The steps, before controls, whose scale says what is acceptable: the rating, stability, and then any others."""
    found = [item.name for item in pack.having("step") if is_verdict(item) and not item.before]
    leading = RATING if RATING in found else next((name for name in reversed(found) if name != STABILITY), None)
    return tuple(sorted(found, key=lambda name: (name != leading, name != STABILITY)))


def rating_of(pack: Pack) -> str | None:
    """The step that rates risk, if the pack has one."""
    return next((name for name in verdicts(pack) if name != STABILITY), None)


def unacceptable(quantity: Quantity, values: Floats) -> Bools:
    """Where a class was given and is not marked acceptable. What was not assessed is neither."""
    classes = quantity.scale.classes if quantity.scale else ()
    return np.isin(values, [item.value for item in classes if not item.acceptable])


def worst(quantity: Quantity, values: Floats) -> float:
    """The most adverse value, or NaN if any is unknown."""
    return float(np.max(values) if quantity.higher_is_worse and quantity.statistic != "min" else np.min(values))


@lru_cache(maxsize=1024)
def rises_with_harm(pack: Pack, name: str) -> bool:
    """Whether more of an observed value is worse, as with a load and unlike a strength. No pack says, so we try it."""
    random, targets = np.random.default_rng(0), [*verdicts(pack), *(step for step in (RISK, FOS) if step in pack)]
    given = {
        item.name: random.choice(samples_between(pack, item.name, -math.inf, math.inf, 20), (1, _TRIALS))
        for item in pack.needed_for([*targets, name])
        if item.observed
    }
    given[name] = np.sort([given[name][0], random.permutation(given[name][0])], axis=0)
    values = evaluate(pack, given, targets)
    rises = falls = 0
    for step in targets:
        less, more = np.broadcast_to(values[step] if pack[step].higher_is_worse else -values[step], (2, _TRIALS))
        rises, falls = rises + int(np.count_nonzero(more > less)), falls + int(np.count_nonzero(more < less))
    return rises >= falls


def severity(pack: Pack, values: Mapping[str, Floats]) -> list[Floats]:
    """Keys by which to rank results, the weightiest first. Higher is worse."""
    names = [name for name in verdicts(pack) if name in values]
    failing = sum((unacceptable(pack[name], values[name]) * 1.0 for name in names), np.zeros(()))
    ranked = [*names, *(name for name in (RISK,) if name in values)]
    keys = [values[name] if pack[name].higher_is_worse else -values[name] for name in ranked]
    return list(np.broadcast_arrays(failing, *keys))


def worst_first(pack: Pack, values: Mapping[str, Floats], size: int) -> Ints:
    """Row numbers in order of severity, and then of the factor of safety. Unknown values come last."""
    keys = [*severity(pack, values), *([-values[FOS]] if FOS in values else [])]
    return np.lexsort([np.broadcast_to(-key, size) for key in reversed(keys)])


def governing(pack: Pack, values: Mapping[str, Floats], size: int) -> int:
    """The one row that may speak for all. Only a result that is already unacceptable can outweigh an unknown one."""
    judged = [np.broadcast_to(values[name], size) for name in verdicts(pack) if name in values]
    triggered = sum((values[name] != 0 for name in values if pack[name].role == "condition"), np.zeros(()))
    failing, *classes = severity(pack, values)
    keys = [failing, np.isnan(judged).sum(axis=0), *classes, *([-values[FOS]] if FOS in values else []), triggered]
    return int(np.lexsort([np.broadcast_to(-key, size) for key in reversed(keys)])[0])
