import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from peatrisk.base import limits
from peatrisk.base.errors import InputError, Origin
from peatrisk.rules.evaluate import calculate
from peatrisk.rules.formula import COMPARISONS, FUNCTIONS, Expr, parse, walk, written
from peatrisk.rules.model import Quantity
from peatrisk.rules.operations import OPERATIONS, cosine, sine

HERE = Origin("pack.yaml", 1)
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)
VALUES = {"a": 1.5, "b": -4.0, "c": 7.25}
ARITHMETIC = "+-*/"

numbers = st.floats(0, 1e6).map(lambda number: Expr("number", number=number))
names = st.sampled_from(list(VALUES)).map(lambda name: Expr("name", name=name))


def trees(arities):
    def grown(parts):
        return st.one_of(st.tuples(*[parts] * count).map(partial(Expr, op)) for op, count in arities.items())

    return st.recursive(numbers | names, grown, max_leaves=10)


def value_of(text, **values):
    return float(calculate(Quantity("y", "step", "Y", HERE, formula=parse(text, HERE)), values, {}))


@seeded
@given(
    trees(
        dict.fromkeys([*ARITHMETIC, "^", "and", "or", "min", "sum", *COMPARISONS], 2)
        | {"negative": 1, "not": 1, "sin": 1, "if": 3}
    )
)
def test_a_written_formula_parses_back_to_itself(tree):
    assert parse(written(tree), HERE) == tree


@seeded
@given(
    st.lists(
        st.tuples(st.sampled_from([*VALUES, "2", "0.5", "-3", "(a - c)"]), st.sampled_from(ARITHMETIC)), max_size=9
    )
)
def test_arithmetic_agrees_with_pythons_to_the_last_digit(terms):
    text = " ".join(f"{term} {sign}" for term, sign in terms) + " c"
    assert value_of(text, **VALUES) == eval(text, {}, dict(VALUES))


@seeded
@given(
    st.text(max_size=30) | st.lists(st.sampled_from([*"()[]{}.,:'\"*^<=-\\\0#", "a", "1", " if ", "max"])).map("".join)
)
def test_any_text_gives_whitelisted_operations_or_a_clear_error(text):
    try:
        tree = parse(text, HERE)
    except InputError as error:
        assert str(error).startswith("pack.yaml:1: ")
    else:
        assert {part.op for part in walk(tree)} <= {*OPERATIONS, "number", "name", "class"}


@pytest.mark.parametrize(
    "text",
    ["open('f')", "a.b.c", "a.b()", "a[0]", "[a]", "lambda: 1", "(a := 1)", "f'{a}'", "a if b else c", "a, b", "1j",
     "a % 2", "a // 2", "a is b", "a in b", "max(*a)", "b'a'", "None", "1e999", "a # b", "a; b", ""],
)  # fmt: skip
def test_nothing_outside_the_whitelist_is_taken(text):
    with pytest.raises(InputError):
        parse(text, HERE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1" + " " * limits.FORMULA_CHARACTERS, "limit of 2,000 characters"),
        ("-" * 1500 + "1", "cannot be read|nested deeper"),
        ("1+" * 900 + "1", "nested deeper"),
        ("(" * 900 + "1" + ")" * 900, "cannot be read"),
    ],
    ids=["long", "signs", "sum", "brackets"],
)
def test_a_formula_past_a_limit_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, HERE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 + 3 × 4 ÷ 6 − 1", 3),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("9^9^9^9", math.inf),
        ("IF(1 = 1, 2, 3) + Max(1, 5)", 7),
        ("(1 <> 2) + (2 ≥ 2) + (3 ≤ 2)", 2),
        ("(1 < 2 <= 2) + (1 < 3 < 2)", 1),
        ("sin(30) + cos(60) + tan(45)", 2),
        ("sqrt(16) + abs(-1) + floor(2.9) + ln(exp(3))", 10),
        ("sum(1, 2, 3) * product(2, 2) - min(4, 3)", 21),
        ("1 / 0", math.inf),
    ],
)
def test_formulas_read_as_an_engineer_writes_them(text, expected):
    assert value_of(text) == pytest.approx(expected)


UNKNOWN = [f"{name}(a)" for name in FUNCTIONS if name != "if"] + [f"a {op} 1" for op in (*ARITHMETIC, *COMPARISONS)]
UNKNOWN += ["a^0", "1^a", "0 * a", "max(a, 1)", "min(1, a)", "if(a, 1, 1)", "not a", "a and true", "a or false"]


@pytest.mark.parametrize("text", UNKNOWN)
def test_what_rests_on_an_unknown_value_is_unknown(text):
    assert math.isnan(value_of(text, a=math.nan))


@pytest.mark.parametrize(("text", "expected"), [("a and false", 0), ("a or true", 1), ("if(true, 2, a)", 2)])
def test_an_unknown_value_that_cannot_matter_does_not(text, expected):
    assert value_of(text, a=math.nan) == expected


def test_sine_and_cosine_agree_with_the_library_and_are_exact_at_right_angles():
    degrees = np.linspace(-720, 720, 10_001)
    np.testing.assert_allclose(sine(degrees), np.sin(np.radians(degrees)), atol=2e-15, rtol=0)
    np.testing.assert_allclose(cosine(degrees), np.cos(np.radians(degrees)), atol=4e-15, rtol=0)
    assert (sine(0), sine(180), cosine(90), cosine(0)) == (0, 0, 0, 1)
