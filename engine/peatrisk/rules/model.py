"""A loaded pack. Every value is a float: a class is its place on its scale, truth is 1 or 0, and unknown is NaN."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from peatrisk.base.errors import Origin, Problem
from peatrisk.base.yamlfile import Node
from peatrisk.rules.domains import Domain
from peatrisk.rules.formula import Expr, names_in
from peatrisk.rules.intervals import Interval, figure

NOT_ASSESSED = "Not assessed"
RESIDUAL = "residual_"

Role = Literal["parameter", "input", "score", "step", "condition"]


def folded(name: str) -> str:
    """A name with case, spacing and punctuation ironed out."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def class_key(name: str) -> tuple[str, ...]:
    """As `folded`, but `<5%` and `>5%` stay apart, as do `B` and `B+`."""
    return folded(name), *re.findall(r"[<>≤≥=+*]|-$", name.strip())


def residual_name(name: str) -> str:
    """`risk` gives `residual_risk`, and `vegetation.score` gives `vegetation.residual_score`."""
    factor, dot, own = name.rpartition(".")
    return f"{factor}{dot}{RESIDUAL}{own}"


@dataclass(frozen=True)
class Class:
    name: str
    value: float
    colour: str | None = None
    acceptable: bool | None = None
    action: str = ""


@dataclass(frozen=True)
class Scale:
    """On a scored scale the classes are names for numbers. Otherwise the classes themselves are the values."""

    name: str
    classes: tuple[Class, ...]
    scored: bool
    origin: Origin = field(compare=False)

    def named(self, text: str) -> Class | None:
        exact = next((item for item in self.classes if item.name == text), None)
        return exact or next((item for item in self.classes if class_key(item.name) == class_key(text)), None)

    def at(self, value: float) -> Class | None:
        return next((item for item in self.classes if item.value == value), None)


@dataclass(frozen=True)
class Row:
    """A row matches when each name in `when` has a value in one of its spans."""

    when: Mapping[str, tuple[Interval, ...]]
    value: float
    label: str
    origin: Origin


@dataclass(frozen=True)
class Quantity:
    """One named value. Each factor has its own copy of the register's steps, named `<factor>.<step>`."""

    name: str
    role: Role
    title: str
    origin: Origin
    symbol: str = ""
    unit: str = ""
    decimals: int | None = None
    source: str = ""
    reading: str = ""
    guidance: str = ""
    scale: Scale | None = None
    boolean: bool = False
    domain: Domain = field(default_factory=Domain)
    formula: Expr | None = None
    formula_text: str = ""
    rows: tuple[Row, ...] = ()
    lookup: tuple[float, ...] = ()  # of a table that reads one small whole number: its value for 0, 1, 2 and so on
    higher_is_worse: bool = True
    default: float | None = None
    observed: bool = False
    optional: bool = False
    statistic: str = "max"
    lower_bound: bool = False
    measurement_error: float | None = None
    before: str = ""  # of a residual: the name of its twin before controls

    @property
    def factor(self) -> str:
        return self.name.rpartition(".")[0]

    @property
    def own_name(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def calculated(self) -> bool:
        return self.formula is not None or bool(self.rows)

    @property
    def classed(self) -> bool:
        return self.scale is not None and not self.scale.scored

    @cached_property
    def reads(self) -> tuple[str, ...]:
        if self.formula is not None:
            return names_in(self.formula)
        return tuple(dict.fromkeys(name for row in self.rows for name in row.when))

    def plain(self, value: float) -> str | bool | int | float | None:
        """The value as results hold it."""
        if self.scale and self.classed:
            return found.name if (found := self.scale.at(value)) else NOT_ASSESSED
        if not math.isfinite(value):
            return None
        return bool(value) if self.boolean else int(value) if self.domain.whole else float(value)

    def text(self, value: float, digits: int = 12) -> str:
        """The value as a pack or a site would have it typed."""
        if math.isnan(value):
            return NOT_ASSESSED
        return (
            str(bool(value)).lower()
            if self.boolean
            else str(self.plain(value))
            if self.classed
            else figure(value, digits)
        )

    def spans_text(self, spans: Iterable[Interval]) -> str:
        return " or ".join(self.text(span.low) if span.is_point else str(span) for span in spans)


@dataclass(frozen=True, eq=False, repr=False)
class Pack:
    """A methodology, proven complete. `quantities` is in an order in which each follows all that it reads."""

    id: str
    version: str
    title: str
    sha256: str
    quantities: Mapping[str, Quantity]
    factors: tuple[str, ...]
    scales: Mapping[str, Scale]
    document: Node
    remarks: tuple[Problem, ...] = ()

    def __repr__(self) -> str:
        return f"<Pack {self.id} {self.version}>"

    def __getitem__(self, name: str) -> Quantity:
        return self.quantities[name]

    def __contains__(self, name: object) -> bool:
        return name in self.quantities

    def setting(self, *path: str, default: Any = None) -> Any:
        """What the pack states under a path of keys, such as ("cells", "size_m")."""
        return self.document.setting(*path, default=default)

    def having(self, *roles: Role) -> list[Quantity]:
        """The pack's own quantities with these roles, leaving out those of each factor."""
        return [item for item in self.quantities.values() if item.role in roles and not item.factor]

    def needed_for(self, targets: Iterable[str]) -> list[Quantity]:
        """The targets and all that they depend on, in order of calculation."""
        needed = set(targets)
        for name in reversed(list(self.quantities)):
            if name in needed:
                needed.update(self[name].reads)
        return [item for name, item in self.quantities.items() if name in needed]

    def resting_on(self, name: str) -> set[str]:
        """The names of everything that depends on `name`, and that name."""
        resting = {name}
        for item in self.quantities.values():
            if resting.intersection(item.reads):
                resting.add(item.name)
        return resting
