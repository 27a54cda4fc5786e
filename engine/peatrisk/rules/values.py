"""Reads one typed value of a quantity, whether a pack or a site typed it."""

from peatrisk.base.errors import Origin, listing, refusal, suggestion
from peatrisk.base.schema import read_truth
from peatrisk.base.yamlfile import Node
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Quantity


def value_of(quantity: Quantity, text: str, number: float | None, origin: Origin) -> float:
    """`number` is the text as a number, if it is one. The value is not checked against the quantity's range."""
    if quantity.boolean:
        truth = read_truth(text) if number not in (0, 1) else bool(number)
        if truth is None:
            raise refusal(origin, f"is {text}, but should be true or false.")
        return float(truth)
    if scale := quantity.scale:
        if number is not None and scale.scored:
            return number
        if found := scale.named(text):
            return found.value
        hint = suggestion(text, (item.name for item in scale.classes))
        raise refusal(origin, f"is {text}, which is not a class of {scale.name}. {hint}")
    if number is None:
        raise refusal(origin, f"is {text}, but should be a number{f' (in {quantity.unit})' if quantity.unit else ''}.")
    return number


def valid_value(quantity: Quantity, text: str, number: float | None, origin: Origin) -> float:
    value = value_of(quantity, text, number, origin)
    if not quantity.domain.holds(value):
        raise refusal(origin, f"is {text}, but {valid_values(quantity)}.")
    return value


def valid_values(quantity: Quantity) -> str:
    """Such as "slope must be from 0, below 90 °"."""
    return f"{'the score' if quantity.role == 'score' else quantity.own_name} must be {allowed_values(quantity)}"


def allowed_values(quantity: Quantity) -> str:
    domain = quantity.domain
    if domain.values is not None:
        return listing(map(quantity.text, domain.values), last="or")
    if domain.span == Interval():
        return "any whole number" if domain.whole else "any number"
    return f"{'a whole number ' if domain.whole else ''}{domain.span} {quantity.unit}".strip()


def typed(node: Node) -> tuple[str, float | None, Origin]:
    """The arguments for the functions above, from a pack's YAML."""
    numeric = isinstance(node.data, int | float) and not isinstance(node.data, bool)
    return node.text, float(node.data) if numeric else None, node.origin
