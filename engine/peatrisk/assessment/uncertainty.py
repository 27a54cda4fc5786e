"""Monte Carlo through the pack. All places get the same seeded draws, so they differ only by their data."""

import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.observations import Vocabulary
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base import limits
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, refusal
from peatrisk.base.yamlfile import Node
from peatrisk.rules.evaluate import Bands, evaluate
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.values import valid_values
from peatrisk.site.model import Site

SAMPLES = 1_000
SEED = 1
CONFIDENCE = 0.95
FAILURE = "failure"

_BLOCK = 32_768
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


@dataclass(frozen=True)
class Sampling:
    distributions: tuple[Distribution, ...]
    samples: int = SAMPLES
    seed: int = SEED

    @property
    def uses_kriging(self) -> bool:
        return any(each.form == "kriging" for each in self.distributions)


@dataclass(frozen=True)
class Probability:
    """A share of samples, with its standard error and its one-sided Clopper-Pearson limit. NaN if not assessed."""

    probability: float
    standard_error: float
    upper_bound: float

    @classmethod
    def of(cls, share: float, samples: int) -> "Probability":
        from scipy.special import betaincinv

        if math.isnan(share):
            return cls(share, share, share)
        count = round(share * samples)
        bound = 1.0 if count == samples else float(betaincinv(count + 1, samples - count, CONFIDENCE))
        return cls(share, math.sqrt(share * (1 - share) / samples), round(bound, 9))


@dataclass(frozen=True)
class Uncertainty:
    """For each location in turn: that the lowest factor of safety is below 1, and that each rating results."""

    sampling: Sampling
    failure: tuple[Probability, ...]
    ratings: tuple[Mapping[str, Probability], ...]


def read_sampling(site: Site, vocabulary: Vocabulary, log: Log) -> Sampling | None:
    node, pack = site.document.get("uncertainty"), vocabulary.pack
    if node is None:
        return None
    if node.read("samples", SAMPLES) > limits.SAMPLES:
        log.error(node["samples"].origin, f"is over the limit of {limits.SAMPLES:,}. Use fewer.")
    found = []
    for name, child in node.entries("distributions").items():
        if name in vocabulary.variables:
            with log.gathering():
                found.append(_distribution(pack[name], child))
        else:
            vocabulary.check_variable(name, child.origin)
            log.warn(child.origin, f"was not used, since {pack.id} does not take {name}.")
    return Sampling(tuple(found), node.read("samples", SAMPLES), node.read("seed", SEED)) if found else None


def simulate(
    pack: Pack,
    sampling: Sampling,
    given: Mapping[str, Floats],
    size: int,
    outcomes: Sequence[str],
    bands: Bands,
    depth_sd: Floats,
) -> dict[str, Floats]:
    """For each of `size` places, the share of samples that fail and that give each class of the rating.

    `outcomes` names the steps to sample, and the shares are keyed FAILURE and "<rating>.<place on its scale>".
    """
    bands = {name: ends for name, ends in bands.items() if name not in {each.name for each in sampling.distributions}}
    draws = {each.name: _uniform(sampling, each.name) for each in sampling.distributions}
    rows = max(1, _BLOCK // sampling.samples)
    own = {each.name: np.asarray(given.get(each.name, np.nan)) for each in sampling.distributions}
    common = {
        each.name: _sampled(pack[each.name], each, draws[each.name], own[each.name], depth_sd)
        for each in sampling.distributions
        if not own[each.name].ndim and each.form != "kriging"
    }
    shares: dict[str, Floats] = {}
    for start in range(0, size, rows):
        part = np.s_[start : start + rows, None]
        block = {name: values[part] if np.ndim(values) else values for name, values in given.items()} | common
        for each in (each for each in sampling.distributions if each.name not in common):
            spread = depth_sd[part] if each.form == "kriging" else depth_sd
            block[each.name] = _sampled(pack[each.name], each, draws[each.name], block[each.name], spread)
        values = evaluate(pack, block, outcomes, {name: (low[part], high[part]) for name, (low, high) in bands.items()})
        for name in outcomes:
            results = np.atleast_2d(values[name])
            known = np.where(np.isnan(results.min(axis=1)), np.nan, 1 / results.shape[1])
            scale = pack[name].scale
            classes = {f"{name}.{item.value:g}": results == item.value for item in scale.classes} if scale else {}
            for key, hits in (classes or {FAILURE: results < 1}).items():
                shares.setdefault(key, np.empty(size))[start : start + rows] = np.count_nonzero(hits, axis=1) * known
    return {key: np.round(share * sampling.samples) / sampling.samples for key, share in shares.items()}


def outcomes_of(pack: Pack, available: Sequence[str]) -> list[str]:
    return [name for name in (n.FOS, rating_of(pack)) if name and name in available]


def summarised(pack: Pack, sampling: Sampling, shares: Mapping[str, Floats], size: int) -> Uncertainty:
    def column(key: str) -> list[Probability]:
        return [Probability.of(share, sampling.samples) for share in shares.get(key, np.full(size, np.nan)).tolist()]

    rating = rating_of(pack)
    scale = pack[rating].scale if rating else None
    classes = {item.name: column(f"{rating}.{item.value:g}") for item in scale.classes} if scale else {}
    ratings = tuple({name: found[row] for name, found in classes.items()} for row in range(size))
    return Uncertainty(sampling, tuple(column(FAILURE)), ratings)


def _uniform(sampling: Sampling, name: str) -> Floats:
    """Seeded by name too, so that adding one distribution leaves the draws of the others as they were."""
    draws = np.random.default_rng([sampling.seed, zlib.crc32(name.encode())]).random(sampling.samples)
    return np.clip(draws, 1e-12, 1 - 1e-12)


def _sampled(quantity: Quantity, stated: Distribution, draws: Floats, own: Floats, depth_sd: Floats) -> Floats:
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
    from scipy.special import ndtr, ndtri

    first, last = ndtr((low - mean) / sd), ndtr((high - mean) / sd)
    return np.asarray(np.clip(mean + sd * ndtri(first + draws * (last - first)), low, high))


def _distribution(quantity: Quantity, node: Node) -> Distribution:
    form = node.read("distribution")
    stated = {key: float(child.data) for key, child in node.children.items() if key != "distribution" and not child.bad}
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
