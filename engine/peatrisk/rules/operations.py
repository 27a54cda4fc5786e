"""What each operation does to arrays. NaN means "not known", and spreads to everything that depends on it."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

# The sine's Taylor series, which is good to the last digit over a quarter turn.
_SINE = [(-1) ** term / math.factorial(2 * term + 1) for term in reversed(range(11))]


def sine(degrees: Any) -> Any:
    """Built from + and × alone, because np.sin differs in its last digit between processors and results must not."""
    angle = np.asarray(degrees, dtype=float)
    if (np.abs(angle) > 90).any():
        turned = np.mod(angle + 90, 360) - 90
        angle = np.where(np.abs(angle) <= 90, angle, np.where(turned > 90, 180 - turned, turned))
    radians = angle * (math.pi / 180)
    square = radians * radians
    total = square * _SINE[0]
    for coefficient in _SINE[1:-1]:
        total += coefficient
        total *= square
    total *= radians
    total += radians
    return np.clip(total, -1.0, 1.0)


def cosine(degrees: Any) -> Any:
    return sine(90 - np.abs(degrees))


def _power(base: Any, exponent: Any) -> Any:
    if np.ndim(exponent) == 0 and exponent in (2, 3, 4):
        return reduce(np.multiply, [base] * int(exponent))
    return _unknown_where(np.power(base, exponent), base, exponent)


def _unknown_where(result: Any, *operands: Any) -> Any:
    for operand in operands:
        unknown = np.isnan(operand)
        if unknown.any():
            result = np.where(unknown, np.nan, result)
    return result


def _comparison(test: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda left, right: _unknown_where(test(left, right).astype(float), left, right)


def _logic(decisive: float) -> Callable[..., Any]:
    """One decisive operand settles the answer even where another is unknown."""

    def combine(*operands: Any) -> Any:
        settled = reduce(np.logical_or, [np.equal(operand, decisive) for operand in operands])
        return np.where(settled, decisive, _unknown_where(1 - decisive, *operands))

    return combine


def _folded(pair: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *operands: reduce(pair, operands)


OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    # Adding 0 turns -0 into 0, so that the sign of an unbounded result is that of the dividend.
    "/": lambda dividend, divisor: np.divide(dividend, np.add(divisor, 0.0)),
    "^": _power,
    "negative": lambda value: np.subtract(0.0, value),
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
    "and": _logic(0.0),
    "or": _logic(1.0),
    "not": lambda value: np.subtract(1.0, value),
    "if": lambda test, then, otherwise: _unknown_where(np.where(test == 1, then, otherwise), test),
    "sin": sine,
    "cos": cosine,
    "tan": lambda degrees: sine(degrees) / cosine(degrees),
    "sqrt": np.sqrt,
    "abs": np.abs,
    "ln": np.log,
    "exp": np.exp,
    "floor": np.floor,
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "sum": _folded(np.add),
    "product": _folded(np.multiply),
}
