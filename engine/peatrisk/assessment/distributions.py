"""The distribution of one uncertain value: as a site states it, and as samples."""

from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import refusal
from peatrisk.base.yamlfile import Node
from peatrisk.rules.model import Quantity
from peatrisk.rules.values import valid_values

_TAIL = 1e-3
_UNCUT = 1e-9
_NEEDS = {"uniform": ("min", "max"), "triangular": ("min", "mode", "max"), "normal": ("sd",), "lognormal": ("sd",)}
_MAY_HAVE = {"normal": ("mean", "min", "max"), "lognormal": ("mean", "min", "max")}


@dataclass(frozen=True)
class Distribution:
    """`low` and `high` are the stated bounds, or else those of the valid values. The mean may be a place's own."""

    name: str
    form: str
    low: float
    high: float
    mean: float | None = None
    sd: float | None = None
    mode: float | None = None


def sampled(quantity: Quantity, stated: Distribution, draws: Floats, own: Floats, depth_sd: Floats) -> Floats:
    """Draws through the inverse of the distribution, cut to its bounds. An unknown value stays unknown."""
    low, high = stated.low, stated.high
    with np.errstate(all="ignore"):
        if stated.form == "uniform":
            values = low + draws * (high - low)
        elif stated.mode is not None:
            rising, falling = (high - low) * (stated.mode - low), (high - low) * (high - stated.mode)
            early = draws < (stated.mode - low) / (high - low)
            values = np.where(early, low + np.sqrt(draws * rising), high - np.sqrt((1 - draws) * falling))
        else:
            mean = own if stated.mean is None else np.asarray(stated.mean)
            sd = depth_sd if stated.sd is None else np.asarray(stated.sd)
            if stated.form == "lognormal":
                variance = np.log1p((sd / mean) ** 2)
                values = np.exp(
                    _normal(draws, np.log(mean) - variance / 2, np.sqrt(variance), np.log(max(low, 0)), np.log(high))
                )
                values = np.where(mean > 0, values, mean)
            else:
                values = np.where(sd == 0, mean, _normal(draws, mean, sd, low, high))
            values = np.where(np.isinf(mean), mean, values)
    values = np.round(values) if quantity.domain.whole else values
    return np.where(np.isnan(own), np.nan, values)


def _normal(draws: Floats, mean: Floats, sd: Floats, low: float, high: float) -> Floats:
    from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

    below, above = (low - mean) / sd, (high - mean) / sd
    first, last = ndtr(below), ndtr(above)
    spread = ndtri(draws)
    # Most places are too far from the bounds to feel them, and share one set of deviates.
    if np.any(cut := first + (1 - last) > _UNCUT):
        cut, spread = np.broadcast_arrays(cut, spread)
        spread = spread.copy()
        spread[cut] = ndtri((first + draws * (last - first))[cut])
    if np.any(last - first < _TAIL):
        # So far out in a tail the two shares round to one number, so we work in logarithms, and in the lower tail.
        side = np.where(below > 0, -1.0, 1.0)
        logs = np.logaddexp(log_ndtr(side * below) + np.log1p(-draws), log_ndtr(side * above) + np.log(draws))
        spread = np.where(last - first < _TAIL, side * ndtri_exp(logs), spread)
    return np.asarray(np.clip(mean + sd * spread, low, high))


def read_distribution(quantity: Quantity, node: Node) -> Distribution:
    form = node.read("distribution")
    stated = {key: float(child.data) for key, child in node.children.items() if key != "distribution"}
    if quantity.domain.values is not None:
        raise refusal(node.origin, "is a class or a truth, which a distribution of numbers cannot describe. Remove it.")
    if form == "kriging" and quantity.name != n.DEPTH:
        raise refusal(node.origin, f"asks for kriging, which gives the error of {n.DEPTH} only. Choose another form.")
    if lacking := [key for key in _NEEDS.get(form, ()) if key not in node.children]:
        raise refusal(
            node.origin, f"is {form}, which needs {' and '.join(lacking)}. Add {'them' if lacking[1:] else 'it'}."
        )
    if stray := [key for key in stated if key not in (*_NEEDS.get(form, ()), *_MAY_HAVE.get(form, ()))]:
        raise refusal(node[stray[0]].origin, f"has no meaning for a {form} distribution. Remove it.")
    span = quantity.domain.span
    for key in (key for key in ("min", "mean", "mode", "max") if key in stated):
        if not span.low <= stated[key] <= span.high:
            raise refusal(node[key].origin, f"is {node[key].text}, but {valid_values(quantity)}.")
    low, high = stated.get("min", span.low), stated.get("max", span.high)
    if low >= high or any(not low <= stated[key] <= high for key in ("mean", "mode") if key in stated):
        raise refusal(node.origin, "is out of order: min, then the mean or mode, then max should rise. Correct them.")
    if form == "lognormal" and stated.get("mean", 1) <= 0:
        raise refusal(node["mean"].origin, "must be above 0 for a lognormal distribution.")
    return Distribution(quantity.name, form, low, high, stated.get("mean"), stated.get("sd"), stated.get("mode"))
