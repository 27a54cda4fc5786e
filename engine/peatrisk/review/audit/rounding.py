"""Whether some inputs that round to the typed ones would give a submitted figure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from peatrisk.assessment.results import Results
from peatrisk.base.arrays import Floats
from peatrisk.review.audit.model import Claim
from peatrisk.rules.evaluate import Bands, calculate, evaluate, matches
from peatrisk.rules.formula import COMPARISONS, walk
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.thresholds import samples_between

_POINTS = 17  # evenly spread along each input, besides those at its thresholds
_MOST_SAMPLES = 20_000  # of one place
_BATCH = 30_000  # samples evaluated at once

Box = dict[str, Floats]


def within_rounding(claims: Sequence[Claim], stated: Mapping[str, float]) -> set[Claim]:
    """Those of the claims that rounding could explain. `stated` has the steps that the site gives for its inputs."""
    reached: set[Claim] = set()
    for results in dict.fromkeys(claim.results for claim in claims):
        rows: dict[int, list[Claim]] = {}
        for claim in (claim for claim in claims if claim.results is results):
            rows.setdefault(claim.row, []).append(claim)
        needed = results.pack.needed_for({claim.name for each in rows.values() for claim in each})
        for boxes in _batches(results, list(rows), needed, stated):
            reached.update(_reached(results, boxes, rows, needed))
    return reached


def _batches(
    results: Results, rows: list[int], needed: list[Quantity], stated: Mapping[str, float]
) -> Iterator[dict[int, Box]]:
    inputs = [item.name for item in needed if item.role == "input" and not item.domain.discrete]
    boxes, size = {}, 0
    for row in rows:
        if box := _box(results, row, inputs, stated):
            boxes[row], size = box, size + _size(box)
        if boxes and (size >= _BATCH or row == rows[-1]):
            yield boxes
            boxes, size = {}, 0


def _box(results: Results, row: int, inputs: list[str], stated: Mapping[str, float]) -> Box:
    """Samples of every way in which a place's typed inputs could have been rounded."""
    axes = {}
    for name in inputs:
        source = results.source(name, row)
        if source and (entry := source.entry) and entry.number is not None:
            half = stated.get(name, entry.precision) / 2
            if half:
                axes[name] = _axis(results.pack, name, entry.number - half, entry.number + half)
    if math.prod(map(len, axes.values())) <= _MOST_SAMPLES:
        return {name: grid.ravel() for name, grid in zip(axes, np.meshgrid(*axes.values()), strict=True)}
    # A result is usually at its extreme in a corner, so the ends are drawn more often than the points between.
    draws = np.random.default_rng(0).uniform(-1, 2, (len(axes), _MOST_SAMPLES))
    return {
        name: axis.take((draw * len(axis)).astype(int), mode="clip")
        for (name, axis), draw in zip(axes.items(), draws, strict=True)
    }


@lru_cache(maxsize=4096)
def _axis(pack: Pack, name: str, low: float, high: float) -> Floats:
    return samples_between(pack, name, round(low, 12), round(high, 12), _POINTS)


def _size(box: Box) -> int:
    return len(next(iter(box.values())))


def _reached(
    results: Results, boxes: dict[int, Box], claims: dict[int, list[Claim]], needed: list[Quantity]
) -> Iterator[Claim]:
    pack, sizes = results.pack, [_size(box) for box in boxes.values()]
    owner, ends = np.repeat(list(boxes), sizes), np.cumsum(sizes)
    parts = {row: slice(end - size, end) for row, size, end in zip(boxes, sizes, ends, strict=True)}
    given = {item.name: results.given[item.name][owner] for item in needed if item.name in results.given}
    for row, box in boxes.items():
        for name, samples in box.items():
            given[name][parts[row]] = samples
    bands = {name: (low[owner], high[owner]) for name, (low, high) in results.bands.items()}
    values = evaluate(pack, given, [item.name for item in needed], bands)
    branches: dict[str, Floats] = {}
    for row, part in parts.items():
        for claim in claims[row]:
            found = np.broadcast_to(values[claim.name], len(owner))[part]
            if claim.holds(found).any():
                yield claim
            elif not claim.quantity.domain.discrete:
                if claim.name not in branches:
                    branches[claim.name] = _branches(pack, claim.name, values, bands, len(owner))
                if _spanned(claim, found, branches[claim.name][:, part]):
                    yield claim


def _branches(pack: Pack, name: str, values: Mapping[str, Floats], bands: Bands, size: int) -> Floats:
    """The outcome of each test on the way to a value. Between samples that agree on them all, it cannot jump."""
    tests: list[object] = [0]
    for item in pack.needed_for([name]):
        tests += [matches(row, values, bands) for row in item.rows]
        jumps = [part for part in walk(item.formula) if part.op in (*COMPARISONS, "floor")] if item.formula else []
        tests += [calculate(replace(item, formula=part), values, bands) for part in jumps]
    return np.nan_to_num([np.broadcast_to(np.asarray(test, float), size) for test in tests], nan=-1.0)


def _spanned(claim: Claim, found: Floats, branches: Floats) -> bool:
    """Whether two samples on the same branches lie on either side of the claim."""
    below, above = found < claim.low, (found > claim.high) & np.isfinite(found)
    if not (below.any() and above.any()):
        return False
    if (branches == branches[:, :1]).all():
        return True
    return not set(map(tuple, branches.T[below].tolist())).isdisjoint(map(tuple, branches.T[above].tolist()))
