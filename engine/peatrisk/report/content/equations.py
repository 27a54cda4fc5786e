"""A pack's formulas, typeset."""

from peatrisk.report.blocks import Equation, Fraction, Math, Span
from peatrisk.report.content.cells import symbol
from peatrisk.rules.describe import heading
from peatrisk.rules.formula import AGGREGATES, FUNCTIONS, Expr, needs_brackets
from peatrisk.rules.intervals import figure
from peatrisk.rules.model import Pack, Quantity

_SIGNS = {"-": "−", "*": "×", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_ANGLES = ("sin", "cos", "tan")
_OVER_FACTORS = {
    "min": "the lowest {} of any factor",
    "max": "the highest {} of any factor",
    "sum": "the sum of every factor’s {}",
    "product": "the product of every factor’s {}",
}
_THIN = "\u2009"


def equation_of(pack: Pack, quantity: Quantity) -> Equation:
    """An `if` at the top of a formula is a special case, and is set under the general one."""
    expr, exceptions = quantity.formula, []
    assert expr is not None
    writer = _Writer(pack, quantity)
    while expr.op == "if":
        condition, then, expr = expr.args
        exceptions.append((Span("or "), *writer.math(then), Span(" where "), *writer.condition(condition)))
    return Equation((*writer.name(quantity.name), Span(" = "), *writer.math(expr)), tuple(exceptions))


def condition_of(pack: Pack, quantity: Quantity) -> tuple[Span, ...]:
    """A condition on one line, in titles and not symbols."""
    assert quantity.formula is not None
    return tuple(
        part for part in _Writer(pack, quantity, inline=True).condition(quantity.formula) if isinstance(part, Span)
    )


class _Writer:
    def __init__(self, pack: Pack, subject: Quantity, inline: bool = False) -> None:
        self.pack, self.subject, self.inline = pack, subject, inline

    def name(self, name: str) -> Math:
        quantity = self.pack[name]
        if quantity.symbol and not self.inline:
            return symbol(quantity)
        if quantity.role == "score" and quantity.factor == self.subject.factor and quantity is not self.subject:
            return (Span(self.pack.setting("factors", "score_title", default="Score").lower()),)
        title = heading(self.pack, quantity) if quantity.role == "score" else quantity.title
        return (Span(title if quantity is self.subject or title[1:2].isupper() else title[:1].lower() + title[1:]),)

    def condition(self, expr: Expr) -> Math:
        if expr.op == "name":
            return (Span("“"), *self.name(expr.name), Span("” is true"))
        return self.math(expr)

    def math(self, expr: Expr) -> Math:
        op, args = expr.op, expr.args
        if op == "name":
            return self.name(expr.name)
        if not args:
            return (Span(expr.name or figure(expr.number)),)
        if op == "/" and not self.inline:
            return (Fraction(self.math(args[0]), self.math(args[1])),)
        if op == "^" and args[1].op == "number":
            power = Span(figure(args[1].number), script="sup")
            return (
                self._angle(args[0], power) if args[0].op in _ANGLES else (*self._operand(expr, 0, always=True), power)
            )
        if op in _ANGLES:
            return self._angle(expr)
        if op == "if":
            return (
                Span("("),
                *self.math(args[1]),
                Span(" if "),
                *self.condition(args[0]),
                Span(", else "),
                *self.math(args[2]),
                Span(")"),
            )
        if op in AGGREGATES and (step := self._over_factors(expr)):
            return (Span(_OVER_FACTORS[op].format(step)),)
        if op in FUNCTIONS:
            return (Span(f"{op}("), *_joined([self.math(arg) for arg in args], ", "), Span(")"))
        if op in ("negative", "not"):
            return (Span("−" if op == "negative" else "not "), *self._operand(expr, 0))
        if op == ">=" and args[1].op == "class" and args[0].op == "name" and self.pack[args[0].name].classed:
            return (*self.math(args[0]), Span(f" is {args[1].name} or worse"))
        sign = _THIN if op == "*" and self._symbolic(expr) else f" {_SIGNS.get(op, op)} "
        return _joined([self._operand(expr, place) for place in range(len(args))], sign)

    def _operand(self, expr: Expr, place: int, always: bool = False) -> Math:
        arg = expr.args[place]
        inner = self.condition(arg) if expr.op in ("and", "or", "not") else self.math(arg)
        stacked = arg.op == "/" and not self.inline
        bracket = bool(arg.args) if always else needs_brackets(expr, place) and not stacked
        return (Span("("), *inner, Span(")")) if bracket else inner

    def _angle(self, expr: Expr, *power: Span) -> Math:
        angle = self.math(expr.args[0])
        return (
            Span(expr.op),
            *power,
            *((Span("("), *angle, Span(")")) if expr.args[0].args else (Span(_THIN), *angle)),
        )

    def _symbolic(self, expr: Expr) -> bool:
        """Whether a product can be written with no sign between its parts."""

        def bare(arg: Expr) -> bool:
            return (
                bool(self.pack[arg.name].symbol)
                if arg.op == "name"
                else bool(arg.args) and (arg.op != "*" or self._symbolic(arg))
            )

        # In "sin β z" the angle would seem to run on.
        runs_on = (
            any(part.op in _ANGLES for part in (expr.args[0], *expr.args[0].args[-1:])) and expr.args[1].op == "name"
        )
        return not (self.inline or runs_on) and all(map(bare, expr.args))

    def _over_factors(self, expr: Expr) -> str:
        own = expr.args[0].name.partition(".")[2]
        if not own or [arg.name for arg in expr.args] != [f"{factor}.{own}" for factor in self.pack.factors]:
            return ""
        first = self.pack[expr.args[0].name]
        return str(
            self.pack.setting("factors", "score_title", default="Score") if first.role == "score" else first.title
        ).lower()


def _joined(parts: list[Math], between: str) -> Math:
    return tuple(piece for place, part in enumerate(parts) for piece in (*[Span(between)] * bool(place), *part))
