"""What a row of submitted figures implies: the one input that would give it, and the classes that it would lead to."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from peatrisk.assessment.verdicts import is_verdict
from peatrisk.base.arrays import Floats
from peatrisk.review.audit.model import Cause, Claim, RatingChange
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.model import Quantity
from peatrisk.rules.thresholds import edges_of

_MOST_CANDIDATES = 2_000  # on either side of the site's value


def cause_of(row: Sequence[Claim], differing: Sequence[Claim]) -> Cause | None:
    """The roundest value of one input that gives a row's differing figures; of several, the nearest to the site's."""
    wrong = [claim for claim in differing if not claim.repeats_input]
    if not wrong:
        return None
    # The row's other figures must still follow. But scores are often taken from other inputs than the sums beside them.
    scores_only = all(claim.quantity.domain.discrete for claim in wrong)
    figures = [
        claim for claim in row if not claim.repeats_input and (claim.quantity.domain.discrete or not scores_only)
    ]
    for claim in (claim for claim in differing if claim.repeats_input):
        if claim.value is not None and _fitting(figures, claim.name, np.array([claim.value])).size:
            return Cause(claim.name, claim.value)
    results, place = row[0].results, row[0].row
    read = results.pack.needed_for(claim.name for claim in wrong)
    # Some value fits any one figure if it is sought finely enough, which would explain nothing.
    measured = sum(not claim.quantity.domain.discrete for claim in figures)
    finest = 2 if measured > 1 else 1
    for decimals in range(finest + 1):
        found = []
        for item in read:
            if item.role == "input" or (item.role == "parameter" and decimals < finest):
                own = float(results.values[item.name][place])
                fits = _fitting(figures, item.name, _candidates(row[0], item, own, decimals))
                if fits.size:
                    value = float(fits[np.argmin(np.abs(fits - own))])
                    distance = abs(value - own) / (abs(value) + abs(own) or 1)
                    found.append((item.role == "parameter", distance, Cause(item.name, value)))
        if found:
            # A score that two inputs could each have given points at neither.
            return min(found)[-1] if measured or len(found) == 1 else None
    return None


def rating_changes(row: Sequence[Claim], departing: Sequence[Claim]) -> dict[Claim, RatingChange]:
    """The class that each departing claim alters: its own, or else one that rests on it."""
    results, place = row[0].results, row[0].row
    pack = results.pack
    changes: dict[Claim, RatingChange] = {}
    figures = {claim: _nearest(claim) for claim in departing}
    printed = {claim.name: claim for claim in row}
    judged = [item for item in pack.having("step") if is_verdict(item) and item.name in results.values]
    pins = {claim.name: value for claim, value in figures.items() if not is_verdict(claim.quantity)}
    implied = _with(row[0], pins, [item.name for item in judged]) if pins else {}
    for item in (item for item in judged if pins):
        theirs = _nearest(printed[item.name]) if item.name in printed else float(implied[item.name])
        ours = float(results.values[item.name][place])
        if theirs != ours and not math.isnan(theirs + ours):
            read = {each.name for each in pack.needed_for([item.name])}
            change = _change(item, theirs, ours)
            for claim in (claim for claim in departing if claim.name in pins and claim.name in read):
                if claim not in changes or change.worse > changes[claim].worse:
                    changes[claim] = change
    own = (claim for claim in departing if is_verdict(claim.quantity))
    return changes | {claim: _change(claim.quantity, figures[claim], claim.recomputed) for claim in own}


def _change(quantity: Quantity, theirs: float, ours: float) -> RatingChange:
    return RatingChange(quantity.name, theirs, ours, (ours > theirs) == quantity.higher_is_worse)


def _nearest(claim: Claim) -> float:
    """The submitted value, or of a bound the end that is nearest to ours."""
    return min(max(claim.recomputed, claim.low), claim.high) if claim.value is None else claim.value


def _with(claim: Claim, changed: Mapping[str, Any], targets: Iterable[str]) -> dict[str, Floats]:
    """The results at a claim's place, with some values changed."""
    given, bands = claim.results.inputs_at(claim.row)
    kept = {name: band for name, band in bands.items() if name not in changed}
    return evaluate(claim.results.pack, {**given, **changed}, targets, kept)


def _fitting(figures: Sequence[Claim], name: str, candidates: Floats) -> Floats:
    values = _with(figures[0], {name: candidates}, [claim.name for claim in figures])
    fits = np.ones(len(candidates), bool)
    for claim in figures:
        fits &= claim.holds(values[claim.name])
    return candidates[fits]


def _candidates(claim: Claim, quantity: Quantity, own: float, decimals: int) -> Floats:
    domain = quantity.domain
    if not math.isfinite(own) or (decimals and domain.discrete):
        return np.empty(0)
    if domain.values is not None:
        return np.array(domain.values)
    scale = 10**decimals
    around = np.round(own * scale) + np.arange(-_MOST_CANDIDATES, _MOST_CANDIDATES + 1)
    edges = np.add.outer(np.round(np.multiply(edges_of(claim.results.pack, quantity.name), scale)), [-1, 0, 1])
    points: Floats = np.union1d(around, edges) / scale
    return points[domain.span.holds(points)]
