"""Runs the examples that a pack carries."""

import math
from decimal import Decimal

from peatrisk.base.errors import Log, Problem, refusal, suggestion
from peatrisk.base.yamlfile import Node
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.model import NOT_ASSESSED, Pack, Quantity, folded
from peatrisk.rules.values import typed, valid_value, value_of

_WORDS = {"unbounded": math.inf, folded(NOT_ASSESSED): math.nan}


def run_examples(pack: Pack) -> tuple[int, list[Problem]]:
    """How many examples there are, and each expectation that fails. A malformed example raises InputError."""
    log, failures = Log(), []
    examples = pack.document.each("examples")
    for example in examples:
        with log.gathering():
            failures += _failures(pack, example)
    log.raise_problems()
    return len(examples), failures


def _failures(pack: Pack, example: Node) -> list[Problem]:
    given: dict[str, float] = {}
    for name, node in example.entries("given").items():
        # `factors.score` stands for every factor that the assessor scores and the example does not name.
        every = [f"{factor}.score" for factor in pack.factors if pack[f"{factor}.score"].observed]
        for key in (
            [key for key in every if key not in example["given"].children] if name == "factors.score" else [name]
        ):
            quantity = _quantity(pack, key, node)
            given[key] = _WORDS.get(folded(node.text)) or valid_value(quantity, *typed(node))
    if not example.entries("expect"):
        raise refusal(example.origin, "expects nothing, so it cannot fail. Add a result under `expect`.")
    values = evaluate(pack, given)
    failures = []
    for name, node in example.entries("expect").items():
        quantity = _quantity(pack, name, node)
        expected = _WORDS.get(folded(node.text)) or value_of(quantity, *typed(node))
        if not _agrees(quantity, float(values[name]), expected, node.text):
            found = quantity.text(float(values[name]), 6)
            cause = f'is {node.text}, but the pack gives {found} for "{example["name"].text}".'
            failures.append(Problem(node.origin, f"{cause} Correct the rule or the example."))
    return failures


def _quantity(pack: Pack, name: str, node: Node) -> Quantity:
    if name not in pack:
        raise refusal(node.origin, f"is not declared by the pack. {suggestion(name, pack.quantities)}")
    return pack[name]


def _agrees(quantity: Quantity, value: float, expected: float, text: str) -> bool:
    if math.isnan(expected):
        return math.isnan(value)
    if quantity.domain.discrete or quantity.scale or math.isinf(expected):
        return value == expected
    last_digit = 10.0 ** int(Decimal(text.replace(",", ".").replace("−", "-")).as_tuple().exponent)
    return abs(value - expected) <= last_digit / 2 * (1 + 1e-9)
