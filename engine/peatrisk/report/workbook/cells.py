"""How the engine's values stand in cells."""

import math
import re

from peatrisk.rules.model import NOT_ASSESSED, Quantity

Content = str | float | None

# A spreadsheet has no infinity. This stands for it, and adding any real value to it changes nothing.
UNBOUNDED = 1e300
UNBOUNDED_NAME = "Unbounded"
SOUND_NAME = "rules_are_sound"
YES, NO = "Yes", "No"


def content(value: float, quantity: Quantity | None = None) -> str | float:
    """A class or a truth in words, and anything else as a number."""
    if math.isnan(value):
        return NOT_ASSESSED
    if quantity and quantity.classed:
        return str(quantity.plain(value))
    if quantity and quantity.boolean:
        return YES if value else NO
    return min(max(value, -UNBOUNDED), UNBOUNDED)


def literal(value: float) -> str:
    if math.isinf(value):
        return UNBOUNDED_NAME if value > 0 else f"-{UNBOUNDED_NAME}"
    return repr(value + 0.0).upper().removesuffix(".0")


def guarded(formula: str) -> str:
    """Within a formula an unknown value is an error, which spreads. In a cell it is words."""
    return f'IFERROR({formula},"{NOT_ASSESSED}")'


class Names:
    """Gives out defined names, which ignore case and must not look like a cell's address."""

    def __init__(self) -> None:
        self.targets = {UNBOUNDED_NAME: literal(UNBOUNDED)}
        self._taken = {UNBOUNDED_NAME.casefold(), SOUND_NAME, "true", "false", "print_area", "print_titles"}

    def define(self, wanted: str, target: str) -> str:
        name = re.sub(r"\W", "_", wanted, flags=re.ASCII)[:200]
        if re.match(r"(?i)[a-z]{1,3}\d|[rc]$|rc$", name):
            name = f"p_{name}"
        while name.casefold() in self._taken:
            name += "_"
        self._taken.add(name.casefold())
        self.targets[name] = target
        return name
