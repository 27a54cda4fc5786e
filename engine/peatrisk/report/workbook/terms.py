"""The pack's operations as a spreadsheet writes them, with the engine's meaning at zero, unbounded and unknown."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import accumulate
from typing import Any

import numpy as np

from peatrisk.report.workbook.cells import UNBOUNDED_NAME as U
from peatrisk.report.workbook.cells import literal
from peatrisk.rules.domains import TRUTH, Domain, domain_of
from peatrisk.rules.formula import AGGREGATES, COMPARISONS
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Quantity
from peatrisk.rules.operations import OPERATIONS

# How tightly a formula's text holds together.
TEST, SUM, PRODUCT, POWER, ATOM = range(5)

# Excel allows 8,192 characters, 64 levels and 255 arguments. Anything that nears these moves to a working cell.
_CHARACTERS = 1_800
_LEVELS = 40
_ARGUMENTS = 30
_REPEATED_CHARACTERS = 70

# Of any float that is less than a right angle.
_TANGENTS = Domain(Interval(-1e17, 1e17))


@dataclass(frozen=True, eq=False)
class Term:
    """Part of a formula, with what it comes to at each place.

    A `loose` one may be the text of an unknown cell, which arithmetic turns into an error but a comparison would not.
    A `truth` is TRUE or FALSE rather than a number. One that has `words` is that quantity's class or truth as text.
    """

    text: str
    values: Any
    domain: Domain = field(default_factory=Domain)
    binding: int = ATOM
    loose: bool = False
    truth: bool = False
    words: Quantity | None = None

    @property
    def finite(self) -> bool:
        return math.isfinite(self.domain.span.low) and math.isfinite(self.domain.span.high)

    def at(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def firm(self) -> str:
        """As a number or an error, and never as text or TRUE."""
        return f"1*{self.at(POWER)}" if self.loose or self.truth else self.at(SUM)


def constant(value: float) -> Term:
    return Term(literal(value), np.asarray(value), Domain.of([value]), ATOM if value >= 0 else SUM)


class Calculator:
    """`set_aside` puts a term in a working cell of its own, and gives the term that refers to it."""

    def __init__(self, set_aside: Callable[[Term], Term]) -> None:
        self.set_aside = set_aside

    def apply(self, op: str, *args: Term) -> Term:
        if op in (*AGGREGATES, "and", "or") and len(args) > _ARGUMENTS:
            parts = [self.apply(op, *args[start : start + _ARGUMENTS]) for start in range(0, len(args), _ARGUMENTS)]
            return self.apply(op, *parts)
        if op in ("sum", "product") and not all(arg.finite for arg in args):
            return reduce(lambda a, b: self.apply("+" if op == "sum" else "*", a, b), args)
        if op == "tan" and not _acute(args[0]):
            angle = self.brief(args[0])
            return self.apply("/", self.apply("sin", angle), self.apply("cos", angle))
        terms, logical = self.fitted(args), op in (*COMPARISONS, "and", "or", "not")
        with np.errstate(all="ignore"):
            values = OPERATIONS[op](*(np.asarray(arg.values, float) for arg in args))
        if logical:
            return Term(
                _logic(op, terms), values, TRUTH, TEST if op in COMPARISONS else ATOM, truth=op not in ("and", "or")
            )
        domain = _TANGENTS if op == "tan" else domain_of(op, [arg.domain for arg in args])
        if op == "if":
            test, then, otherwise = terms
            branches = (arg.firm if arg.truth else arg.text for arg in (then, otherwise))
            text = f"IF({_test(test)},{','.join(branches)})"
            return Term(text, values, domain, loose=then.loose or otherwise.loose, words=then.words)
        if op in AGGREGATES:
            return Term(f"{op.upper()}({','.join(arg.firm for arg in terms)})", values, domain)
        text, binding = self._paired(op, *terms) if len(terms) == 2 else self._single(op, terms[0])
        return Term(text, values, domain, binding)

    def fitted(self, args: Sequence[Term]) -> list[Term]:
        """The terms, with as many set aside as leave room for a formula round them all."""
        terms = [self.set_aside(arg) if _levels(arg.text) > _LEVELS else arg for arg in args]
        while sum(lengths := [len(arg.text) for arg in terms]) > _CHARACTERS and max(lengths) > 30:
            longest = lengths.index(max(lengths))
            terms[longest] = self.set_aside(terms[longest])
        return terms

    def brief(self, term: Term) -> Term:
        """A term that is short enough to be written several times over."""
        return self.set_aside(term) if len(term.text) > _REPEATED_CHARACTERS else term

    def _paired(self, op: str, a: Term, b: Term) -> tuple[str, int]:
        binding = {"+": SUM, "-": SUM, "^": POWER}.get(op, PRODUCT)
        exact = {
            "+": a.finite or b.finite,
            "-": a.finite or b.finite,
            "*": a.finite and b.finite,
            "/": a.finite and b.finite and not b.domain.span.holds(0.0),
            "^": a.finite and b.text in ("1", "2", "3", "4"),
        }[op]
        if not exact:
            a, b = a if op == "/" and a.finite and len(a.text) < 200 else self.brief(a), self.brief(b)
        plain = f"{a.at(ATOM if op == '^' else binding)}{op}{b.at(binding + 1)}"
        if exact:
            return plain, binding
        x, y = (term.firm if term.truth else term.text for term in (a, b))
        if op == "^":
            # A negative number has no fractional power, whatever a spreadsheet may offer.
            usual = f"IF(ABS({x})<{U},{plain},({b.firm}>0)*{U}*SIGN({x})^{b.at(ATOM)})"
            usual = f"IF(AND({a.firm}<0,{b.firm}<>INT({y})),NA(),{usual})"
            endless = f"IF(ABS({x})=1,1,{U}*((ABS({x})>1)=({b.firm}>0)))"
            usual = usual if b.finite else f"IF(ABS({y})<{U},{usual},{endless})"
            return f"IF({b.firm}=0,1+0*{a.at(POWER)},IF({a.firm}=0,{U}*({b.firm}<0),{usual}))", ATOM
        # Dividing by a sign of zero gives the error that 0 / 0, 0 × unbounded and unbounded − unbounded call for.
        if op == "/":
            text = plain if a.finite else f"IF(ABS({x})<{U},{plain},{U}*SIGN({x})*SIGN({y}))"
            text = text if b.finite else f"IF(ABS({y})<{U},{text},IF(ABS({x})<{U},0,NA()))"
            return f"IF({b.firm}=0,{U}/SIGN({x}),{text})", ATOM
        sign = (
            f"(SIGN({x})*SIGN({y}))" if op == "*" else f"SIGN(TRUNC({a.at(PRODUCT)}/{U}){op}TRUNC({b.at(PRODUCT)}/{U}))"
        )
        return f"IF(MAX(ABS({x}),ABS({y}))<{U},{plain},{U}/{sign})", ATOM

    def _single(self, op: str, a: Term) -> tuple[str, int]:
        a = replace(a, text=a.firm, binding=PRODUCT, truth=False) if a.truth else a
        if op == "negative":
            return f"0-{a.at(PRODUCT)}", SUM
        if op in ("abs", "floor") or (op == "sqrt" and a.finite):
            return f"{'INT' if op == 'floor' else op.upper()}({a.text})", ATOM
        if op in ("sin", "cos", "tan") and _acute(a):
            return f"{op.upper()}(RADIANS({a.text}))", ATOM
        x = (a := self.brief(a)).firm
        if op in ("sin", "cos"):
            text = f"IF(MOD({x},180)={90 if op == 'cos' else 0},0,{op.upper()}(RADIANS({x})))"
            return text if a.finite else f"IF(ABS({x})<{U},{text},NA())", ATOM
        if op == "exp":
            return f"IF({x}>690,{U},IF({x}<-700,0,EXP({x})))", ATOM
        usual = f"IF({x}=0,-{U},LN({x}))" if op == "ln" else f"SQRT({x})"
        return usual if a.finite else f"IF({x}>={U},{U},{usual})", ATOM


def _test(term: Term) -> str:
    return term.text if term.truth else term.firm


def _logic(op: str, terms: Sequence[Term]) -> str:
    if op in COMPARISONS:
        return f"{terms[0].firm}{ {'==': '=', '!=': '<>'}.get(op, op) }{terms[1].firm}"
    if op == "not":
        return f"NOT({_test(terms[0])})"
    # False, unknown and true rank as 1, 2 and 3, so that one decisive operand settles it even beside an unknown.
    ranks = ",".join(f"IFERROR(IF({_test(term)},3,1),2)" for term in terms)
    return f"CHOOSE({'MIN' if op == 'and' else 'MAX'}({ranks}),0,NA(),1)"


def _acute(angle: Term) -> bool:
    span = angle.domain.span
    return span.low >= -90 and span.high <= 90 and not (span.holds(90.0) or span.holds(-90.0))


def _levels(text: str) -> int:
    return max(accumulate((letter == "(") - (letter == ")") for letter in text))
