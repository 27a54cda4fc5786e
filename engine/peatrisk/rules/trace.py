"""How one value came about: a tree of formulas with their numbers put in, and of the table rows that matched."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from peatrisk.base.arrays import Floats
from peatrisk.rules.evaluate import Bands, matches
from peatrisk.rules.formula import written
from peatrisk.rules.model import Pack, Quantity, Row
from peatrisk.rules.thresholds import rounded, tests_on

_DECIMALS = 4  # enough to repeat a sum by hand


class Account(NamedTuple):
    """What only the caller knows of a value. One that was `given` has no working, and `text` is as it was typed."""

    remarks: tuple[str, ...] = ()
    given: bool = False
    text: str | None = None


@dataclass(frozen=True)
class Branch:
    """`path` says, of this branch and each above it but the root, whether it is the last of its parent's."""

    path: tuple[bool, ...]
    heading: str
    working: tuple[str, ...]
    has_children: bool


def trace(
    pack: Pack, name: str, values: Mapping[str, Floats], bands: Bands, account_of: Callable[[str], Account]
) -> list[Branch]:
    """The branches in reading order, for the `values` of one place. A value that is read twice is worked once."""

    def text(read: str) -> str:
        return account_of(read).text or _text(pack, read, float(values[read]))

    branches, shown = [], set()
    waiting: list[tuple[str, tuple[bool, ...]]] = [(name, ())]
    while waiting:
        name, path = waiting.pop()
        quantity, account = pack[name], account_of(name)
        unit = quantity.unit if text(name)[-1:].isdigit() else ""
        heading = f"{name} = {text(name)}{'' if unit in ('', '°') else ' '}{unit}"
        if name in shown:
            branches.append(Branch(path, f"{heading}  (see above)", (), False))
            continue
        shown.add(name)
        reads = () if account.given else quantity.reads
        working = [] if account.given or not quantity.calculated else _working(pack, quantity, values, bands, text)
        branches.append(Branch(path, f"{heading}  ({quantity.title})", (*account.remarks, *working), bool(reads)))
        waiting += [(read, (*path, read == reads[-1])) for read in reversed(reads)]
    return branches


def drawn(branches: list[Branch]) -> list[str]:
    """The tree as lines of text."""
    lines = []
    for branch in branches:
        trunk = ["   " if last else "│  " for last in branch.path]
        fork = [*trunk[:-1], "└─ " if branch.path[-1] else "├─ "] if branch.path else []
        lines.append("".join(fork) + branch.heading)
        lines += ["".join(trunk) + ("│ " if branch.has_children else "  ") + line for line in branch.working]
    return lines


def _working(
    pack: Pack, quantity: Quantity, values: Mapping[str, Floats], bands: Bands, text: Callable[[str], str]
) -> list[str]:
    def put_in(name: str) -> str:
        # A formula takes one point of a band, so here the number stands and not what was typed.
        figure = _text(pack, name, float(values[name]))
        return f'"{figure}"' if pack[name].classed else f"({figure})" if figure.startswith("-") else figure

    if (formula := quantity.formula) is not None:
        if quantity.before and quantity.role == "score":
            return ["no other score is given for after controls"]
        stated = written(formula) if quantity.before else quantity.formula_text.replace("*", "×")
        lines = [f"formula: {stated}", *([f"= {written(formula, put_in)}"] if quantity.reads else [])]
        where = quantity.origin
    else:
        rows = [row for row in quantity.rows if matches(row, values, bands)]
        lines = [f"row: {_row_text(pack, quantity, row)}" for row in rows]
        where = rows[0].origin if len(rows) == 1 else quantity.origin
        if len(rows) > 1:
            lines.append("the band touches each of these rows, and the most adverse applies")
        elif not rows:
            lines.append(f"no row applies to {', '.join(f'{read} = {text(read)}' for read in quantity.reads)}")
    return [*lines, f"source: {quantity.source} ({where})" if quantity.source else f"stated at {where}"]


def _row_text(pack: Pack, quantity: Quantity, row: Row) -> str:
    tests = " and ".join(f"{name} is {pack[name].spans_text(spans)}" for name, spans in row.when.items())
    return f"{tests or 'always'} → {quantity.text(row.value)}{f' ({row.label})' if row.label else ''}"


def _text(pack: Pack, name: str, value: float) -> str:
    quantity = pack[name]
    if math.isnan(value) and not quantity.classed:
        return "unknown"
    if quantity.observed or quantity.domain.discrete or math.isinf(value):
        return quantity.text(value)
    small = max(0, -math.floor(math.log10(abs(value))) - 1) if value else 0
    return rounded(value, min(_DECIMALS + small, 17), tests_on(pack, name)).rstrip("0").rstrip(".")
