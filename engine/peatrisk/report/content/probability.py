"""The probabilities of failure and of each rating."""

import math
from types import SimpleNamespace

from peatrisk.assessment import names as n
from peatrisk.assessment.distributions import Distribution
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head
from peatrisk.assessment.uncertainty import CONFIDENCE, Probability
from peatrisk.base.errors import listing
from peatrisk.report.blocks import Table
from peatrisk.rules.intervals import figure

_NOTABLE = 0.01


def probability_facts(assessment: Assessment) -> SimpleNamespace | None:
    if not (sampling := assessment.sampling):
        return None
    return SimpleNamespace(
        samples=sampling.samples,
        seed=sampling.seed,
        kriging=sampling.uses_kriging,
        likeliest=likeliest_failures(assessment),
    )


def probability_tables(assessment: Assessment) -> dict[str, Table | None]:
    return {"distributions": _distributions(assessment), "probabilities": _probabilities(assessment)}


def likeliest_failures(assessment: Assessment) -> str:
    """The locations that are likeliest to fail, if any has a chance of 1% or more."""
    if not (found := assessment.uncertainty):
        return ""
    chances = [
        (each, name)
        for each, name in zip(found.failure, assessment.at_locations.ids, strict=True)
        if each.probability >= _NOTABLE
    ]
    chances.sort(key=lambda pair: -pair[0].probability)
    return listing(
        (f"{name} {_chance(each, found.sampling.samples).partition(' ±')[0]}%" for each, name in chances), most=3
    )


def _distributions(assessment: Assessment) -> Table | None:
    if not assessment.sampling:
        return None
    pack = assessment.pack
    rows = [
        [head(pack[each.name]), each.form.capitalize(), _described(each)] for each in assessment.sampling.distributions
    ]
    return Table(["Value", "Distribution", "As stated"], rows, "The distributions that were sampled")


def _described(stated: Distribution) -> str:
    parts = []
    if stated.form == "kriging":
        parts.append("normal about the interpolated depth, with the kriging error as its standard deviation")
    elif stated.sd is not None:
        mean = "each place’s own value" if stated.mean is None else figure(stated.mean)
        parts.append(f"mean {mean}, standard deviation {figure(stated.sd)}")
    elif stated.mode is not None:
        parts.append(f"most likely {figure(stated.mode)}")
    parts.append(f"from {figure(stated.low)} to {figure(stated.high)}")
    text = "; ".join(parts)
    return text[:1].upper() + text[1:]


def _probabilities(assessment: Assessment) -> Table | None:
    found, locations = assessment.uncertainty, assessment.at_locations
    if not (found and len(locations)):
        return None
    classes = [name for name in found.ratings[0] if any(each[name].probability != 0 for each in found.ratings)]
    failing = n.FOS in locations.values
    rows = [
        [
            name,
            *[_chance(failure, found.sampling.samples)] * failing,
            *(_chance(ratings[key], found.sampling.samples) for key in classes),
        ]
        for name, failure, ratings in zip(locations.ids, found.failure, found.ratings, strict=True)
    ]
    heads = ["Location", *["Factor of safety below 1 (%)"] * failing, *(f"{name} (%)" for name in classes)]
    groups = [("", 1 + failing), ("Rating before controls", len(classes))] if classes else []
    note = (
        "± is one standard error of sampling. Where no sample, or every one, gave a result, "
        f"its {CONFIDENCE:.0%} confidence limit is shown."
    )
    return Table(heads, rows, "Probability of failure, and of each rating", note, groups)


def _chance(chance: Probability, samples: int) -> str:
    if math.isnan(chance.probability):
        return "unknown"
    places = max(1, math.ceil(math.log10(samples)) - 2)
    if chance.probability in (0, 1):
        bound = math.ceil(Probability.of(0, samples).upper_bound * 10 ** (places + 2)) / 10**places
        return f"> {100 - bound:.{places}f}" if chance.probability else f"< {bound:.{places}f}"
    return f"{100 * chance.probability:.{places}f} ± {100 * chance.standard_error:.{places}f}"
