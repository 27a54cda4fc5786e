"""What a pack asks of a site, in the words that the starter's files use."""

from peatrisk.rules.intervals import Interval, figure
from peatrisk.rules.model import Pack, Quantity

_STATISTICS = {"min": "least", "mean": "mean", "max": "greatest"}


def observed_factors(pack: Pack) -> list[Quantity]:
    """The scores that the assessor gives, or may give in place of a calculated one."""
    return [score for factor in pack.factors if (score := pack[f"{factor}.score"]).observed]


def key_of(quantity: Quantity) -> str:
    """Its name in a site."""
    return quantity.factor or quantity.name


def choices(quantity: Quantity) -> list[str]:
    if quantity.boolean:
        return ["yes", "no"]
    return [item.name for item in quantity.scale.classes] if quantity.scale else []


def allowed(quantity: Quantity) -> str:
    """Such as "a number from 0, below 90 (°)" or "none (1), few (2)"."""
    if quantity.scale and quantity.scale.scored:
        return ", ".join(f"{item.name} ({figure(item.value)})" for item in quantity.scale.classes)
    if names := choices(quantity):
        return ", ".join(names)
    domain = quantity.domain
    number = "a whole number" if domain.whole else "a number"
    span = "" if domain.span == Interval() else f" {domain.span}"
    return f"{number}{span} ({quantity.unit})" if quantity.unit else f"{number}{span}"


def advice(quantity: Quantity) -> str:
    """Sentences on how to arrive at the value."""
    sentences = [quantity.guidance.rstrip(".")]
    if quantity.calculated:
        sentences.append(f"Leave it empty to have it worked out from {', '.join(quantity.reads)}")
    elif quantity.default is not None:
        sentences.append(f"The pack's default is {quantity.text(quantity.default)}")
    elif quantity.role == "parameter":
        sentences.append("Give it for the whole site, or for each location")
    elif quantity.measurement_error is not None:
        sentences.append(f"Of several readings, give the {_STATISTICS[quantity.statistic]}")
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def described(quantity: Quantity) -> str:
    return f"{quantity.title}: {allowed(quantity)}. {advice(quantity)}".strip()
