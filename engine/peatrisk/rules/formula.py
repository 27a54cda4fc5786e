"""Formulas, parsed into a small tree of whitelisted operations. They are never run as code."""

import ast
import math
import re
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

from peatrisk.base import limits
from peatrisk.base.errors import Origin, refusal, suggestion
from peatrisk.rules.intervals import figure


class Expr(NamedTuple):
    """`op` is an operator or function, or one of the leaves: "number", "name", or "class" (a name in quotes)."""

    op: str
    args: tuple["Expr", ...] = ()
    number: float = 0.0
    name: str = ""


AGGREGATES = ("min", "max", "sum", "product")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONSTANTS = {"unbounded": math.inf, "true": 1.0, "false": 0.0}
_ARGUMENTS = {"if": 3} | dict.fromkeys(("sin", "cos", "tan", "sqrt", "abs", "ln", "exp", "floor"), 1)
FUNCTIONS = (*_ARGUMENTS, *AGGREGATES)

_OPERATORS: dict[type[ast.AST], str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.USub: "negative"},
    **{ast.And: "and", ast.Or: "or", ast.Not: "not"},
    **dict(zip((ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq), COMPARISONS, strict=True)),
}
_BINDING = {"or": 1, "and": 2, "not": 3, **dict.fromkeys(COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "/": 6}
_BINDING |= {"negative": 7, "^": 8}
_SPELLINGS = {"×": "*", "÷": "/", "−": "-", "≥": ">=", "≤": "<=", "≠": "!=", "<>": "!=", "^": "**", "=": "=="}
_TOKEN = re.compile(r"""("[^"]*"|'[^']*')|\b(if)(?=\s*\()|==|<=|>=|!=|<>|[×÷−≥≤≠^=]""", re.IGNORECASE)


def parse(text: str, origin: Origin) -> Expr:
    if len(text) > limits.FORMULA_CHARACTERS:
        raise refusal(origin, f"is over the limit of {limits.FORMULA_CHARACTERS:,} characters. Split it into steps.")
    source = _TOKEN.sub(lambda token: "if_" if token[2] else _SPELLINGS.get(token[0], token[0]), " ".join(text.split()))
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source.replace("#", "?"), mode="eval")
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        cause = "its brackets do not pair up" if text.count("(") != text.count(")") else "it is not arithmetic"
        raise refusal(origin, f"cannot be read: {cause}. A formula looks like `2 * depth / cos(slope)`.") from None
    return _converted(tree.body, origin, 0)


def _converted(node: ast.AST, origin: Origin, depth: int) -> Expr:
    if depth > limits.FORMULA_DEPTH:
        raise refusal(origin, f"is nested deeper than the limit of {limits.FORMULA_DEPTH}. Split it into steps.")

    def over(op: str, *parts: ast.AST) -> Expr:
        return Expr(op, tuple(_converted(part, origin, depth + 1) for part in parts))

    match node:
        case ast.Constant(value=bool() as truth):
            return Expr("number", number=float(truth), name=str(truth).lower())
        case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
            return Expr("number", number=float(number))
        case ast.Constant(value=str() as text):
            return Expr("class", name=text)
        case ast.Name(id=name):
            return Expr("number", number=CONSTANTS[name], name=name) if name in CONSTANTS else Expr("name", name=name)
        case ast.Attribute(value=ast.Name(id=owner), attr=name):
            return Expr("name", name=f"{owner}.{name}")
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return over(_OPERATORS[type(op)], left, right)
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            return over(_OPERATORS[type(op)], operand)
        case ast.BoolOp(op=op, values=values):
            return over(_OPERATORS[type(op)], *values)
        case ast.Compare(left=left, ops=ops, comparators=rest) if all(type(op) in _OPERATORS for op in ops):
            tests = [over(_OPERATORS[type(op)], a, b) for op, a, b in zip(ops, [left, *rest], rest, strict=False)]
            return tests[0] if len(tests) == 1 else Expr("and", tuple(tests))
        case ast.Call(func=ast.Name(id=typed), args=args, keywords=[]):
            name = "if" if typed == "if_" else typed.lower()
            if name not in FUNCTIONS:
                raise refusal(origin, f"calls {typed}, which is not a function here. {suggestion(name, FUNCTIONS)}")
            if len(args) != _ARGUMENTS.get(name, len(args) or 1):
                raise refusal(origin, f"gives {name} {len(args)} values, but it takes {_ARGUMENTS.get(name, 'some')}.")
            return over(name, *args)
    raise refusal(
        origin,
        "holds something that formulas do not allow. They take numbers, names, + - * / ^, comparisons, "
        f"and, or, not, and the functions {', '.join(FUNCTIONS)}.",
    )


def walk(expr: Expr) -> Iterator[Expr]:
    yield expr
    for arg in expr.args:
        yield from walk(arg)


def names_in(expr: Expr) -> tuple[str, ...]:
    return tuple(dict.fromkeys(part.name for part in walk(expr) if part.op == "name"))


def renamed(expr: Expr, rename: Callable[[str], str]) -> Expr:
    if expr.op == "name":
        return expr._replace(name=rename(expr.name))
    return expr._replace(args=tuple(renamed(arg, rename) for arg in expr.args))


def needs_brackets(expr: Expr, position: int) -> bool:
    """Whether the argument at `position` must be bracketed when `expr` is written on one line."""
    outer, inner = _BINDING.get(expr.op), _BINDING.get(expr.args[position].op)
    if outer is None or inner is None:
        return False
    return inner < outer or (inner == outer and (position > 0 or expr.op not in ("+", "-", "*", "/")))


def written(expr: Expr, show: Callable[[str], str] = str) -> str:
    """The formula as text that parses to the same tree, with `show` standing in for each name."""
    if expr.op == "name":
        return show(expr.name)
    if expr.op == "class":
        return f'"{expr.name}"'
    if expr.op == "number":
        return expr.name or figure(expr.number, 17)
    parts = [written(arg, show) for arg in expr.args]
    parts = [f"({part})" if needs_brackets(expr, position) else part for position, part in enumerate(parts)]
    if expr.op in FUNCTIONS:
        return f"{expr.op}({', '.join(parts)})"
    if expr.op in ("negative", "not"):
        return ("-" if expr.op == "negative" else "not ") + parts[0]
    return ("^" if expr.op == "^" else f" {expr.op.replace('*', '×')} ").join(parts)
