"""Values as a reader sees them."""

import math
from functools import lru_cache

from peatrisk.assessment.names import FOS
from peatrisk.rules.intervals import Interval, figure
from peatrisk.rules.model import NOT_ASSESSED, Pack, Quantity
from peatrisk.rules.thresholds import rounded, tests_on

UNKNOWN = "unknown"
UNBOUNDED = "–"


def shown(pack: Pack, name: str, value: float) -> str:
    """A class by its name, and a number with as many more digits as keep it on its own side of every threshold."""
    quantity = pack[name]
    if quantity.classed:
        return str(quantity.plain(value))
    if math.isnan(value):
        return NOT_ASSESSED if quantity.boolean else UNKNOWN
    if quantity.boolean:
        return "Yes" if value else "No"
    if math.isinf(value):
        return UNBOUNDED
    if quantity.decimals is None and (quantity.observed or quantity.domain.discrete):
        return figure(value, 6)
    return rounded(value, 2 if quantity.decimals is None else quantity.decimals, _tests(pack, name))


def head(quantity: Quantity) -> str:
    """The title with its unit, for the head of a column."""
    return f"{quantity.title} ({quantity.unit})" if quantity.unit else quantity.title


def with_unit(text: str, unit: str) -> str:
    return text if not unit or not text[-1:].isdigit() else f"{text}{'' if unit == '°' else ' '}{unit}"


@lru_cache(maxsize=1024)
def _tests(pack: Pack, name: str) -> frozenset[Interval]:
    # A reader holds every factor of safety against the same limits, whether or not the pack does.
    alike = FOS in pack and "fos" in name.split("_")
    return tests_on(pack, name) | (tests_on(pack, FOS) if alike else frozenset())
