"""Which of a pack's steps pass judgement, and which of two results is the worse."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from peatrisk.assessment.names import FOS, RATING, RISK, STABILITY
from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.rules.model import Pack, Quantity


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
    return float(np.max(values) if quantity.higher_is_worse else np.min(values))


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
