"""Monte Carlo through the pack. All places get the same seeded draws, so they differ only by their data."""

import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.distributions import Distribution, read_distribution, sampled
from peatrisk.assessment.footprints import Spot
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.observations import Vocabulary
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base import limits
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, listing
from peatrisk.rules.evaluate import Bands, evaluate
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site

SAMPLES = 1_000
SEED = 1
CONFIDENCE = 0.95
FAILURE = "failure"

_BLOCK = 32_768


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
            if not any(part.bad for part in child.children.values()):
                with log.gathering():
                    found.append(read_distribution(pack[name], child))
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
        each.name: sampled(pack[each.name], each, draws[each.name], own[each.name], depth_sd)
        for each in sampling.distributions
        if not own[each.name].ndim and each.form != "kriging"
    }
    shares: dict[str, Floats] = {}
    for start in range(0, size, rows):
        part = np.s_[start : start + rows, None]
        block = {name: values[part] if np.ndim(values) else values for name, values in given.items()} | common
        for each in (each for each in sampling.distributions if each.name not in common):
            spread = depth_sd[part] if each.form == "kriging" else depth_sd
            block[each.name] = sampled(pack[each.name], each, draws[each.name], block[each.name], spread)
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


def check_kriging(ground: Ground, sampling: Sampling, log: Log) -> None:
    if sampling.uses_kriging and not (n.DEPTH in ground.names and ground.surface.variogram):
        origin = ground.site.document["uncertainty"]["distributions"][n.DEPTH].origin
        log.error(origin, "asks for kriging, but too few probes have positions. Give a normal distribution instead.")


def uncertainty_of(
    ground: Ground, sampling: Sampling, locations: Results, spots: Sequence[Spot], log: Log
) -> Uncertainty:
    pack, size = locations.pack, len(locations)
    # The error of the surface says nothing of a depth that was measured.
    depth_sd = np.zeros(size)
    if sampling.uses_kriging:
        for row in (row for row in range(size) if n.DEPTH in locations.derived(row)):
            depth_sd[row] = ground.depth_error(spots[row].x, spots[row].y).max()
    outcomes = outcomes_of(pack, list(locations.values))
    shares = simulate(pack, sampling, locations.given, size, outcomes, locations.bands, depth_sd)
    varying = {name for each in sampling.distributions for name in pack.resting_on(each.name)}
    # An override holds in every sample, which would pass for certainty.
    for override in (each for each in locations.overrides if each.name in varying):
        for outcome in pack.resting_on(override.name).intersection(outcomes):
            for key in (key for key in shares if key.partition(".")[0] == (FAILURE if outcome == n.FOS else outcome)):
                shares[key][override.row] = np.nan
            log.warn(
                None,
                f"No probability that rests on {override.name} is given at {locations.ids[override.row]}, "
                "where it is overridden.",
            )
    for each in sampling.distributions:
        _warn_of_replacement(each, locations, log)
    return _summarised(pack, sampling, shares, size)


def _warn_of_replacement(stated: Distribution, locations: Results, log: Log) -> None:
    own = locations.values[stated.name]
    if ids := [locations.ids[row] for row in np.flatnonzero((own < stated.low) | (own > stated.high))]:
        log.warn(
            None,
            f"{stated.name} at {listing(ids)} lies outside the bounds of its distribution, "
            "so the probabilities there describe other ground.",
        )
    elif (stated.mean is not None or stated.form in ("uniform", "triangular")) and len(set(own[~np.isnan(own)])) > 1:
        log.warn(
            None,
            f"{stated.name} differs between the locations, but its distribution gives them all the same samples. "
            "A normal or lognormal one with no mean keeps each location's own value.",
        )


def _summarised(pack: Pack, sampling: Sampling, shares: Mapping[str, Floats], size: int) -> Uncertainty:
    def column(key: str) -> list[Probability]:
        return [Probability.of(share, sampling.samples) for share in shares.get(key, np.full(size, np.nan)).tolist()]

    rating = rating_of(pack)
    scale = pack[rating].scale if rating else None
    classes = {item.name: column(f"{rating}.{item.value:g}") for item in scale.classes} if scale else {}
    ratings = tuple({name: found[row] for name, found in classes.items()} for row in range(size))
    return Uncertainty(sampling, tuple(column(FAILURE)), ratings)


def _uniform(sampling: Sampling, name: str) -> Floats:
    """Seeded by name too, so that adding one distribution leaves the draws of the others as they were."""
    draws = np.random.default_rng([int(sampling.seed), zlib.crc32(name.encode())]).random(sampling.samples)
    return np.clip(draws, 1e-12, 1 - 1e-12)
