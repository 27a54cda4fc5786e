"""What a submitted report claims, and what an audit makes of it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.results import Replacement, Results
from peatrisk.base.arrays import Bools
from peatrisk.rules.model import Quantity
from peatrisk.site.entries import Entry

Verdict = Literal["reproduced", "within_rounding", "differs"]
VERDICTS: tuple[Verdict, ...] = ("reproduced", "within_rounding", "differs")


@dataclass(frozen=True, eq=False)
class Claim:
    """One submitted cell. Any value from `low` to `high` would be printed as it was.

    `table` and `line` count the submitted tables and their rows, and `row` is the place's in `results`.
    `value` is None for a bound such as "> 10", and `factor` is that of a register's row.
    """

    table: int
    line: int
    results: Results
    row: int
    name: str
    factor: str
    entry: Entry
    value: float | None
    low: float
    high: float

    @property
    def id(self) -> str:
        return self.results.ids[self.row]

    @property
    def quantity(self) -> Quantity:
        return self.results.pack[self.name]

    @property
    def recomputed(self) -> float:
        return float(self.results.values[self.name][self.row])

    @property
    def repeats_input(self) -> bool:
        """Whether the cell restates what the site gives, and so tests no calculation."""
        quantity = self.quantity
        given = not quantity.calculated or quantity.before or self.results.source(self.name, self.row)
        return quantity.observed and bool(given)

    @property
    def override(self) -> Replacement | None:
        names = (self.name, self.quantity.before)
        mine = [each for each in self.results.overrides if each.row == self.row and each.name in names]
        return next((each for each in mine if each.value == self.recomputed), None)

    def holds(self, values: Any) -> Bools:
        return np.asarray((values >= self.low) & (values <= self.high))


class Cause(NamedTuple):
    """The one changed input from which a submitted row would follow."""

    name: str
    value: float


class RatingChange(NamedTuple):
    """A class as submitted, or as the submitted figures imply it, and as recomputed."""

    name: str
    submitted: float
    recomputed: float
    worse: bool


@dataclass(frozen=True)
class Finding:
    claim: Claim
    verdict: Verdict
    change: RatingChange | None = None
    cause: Cause | None = None

    @property
    def worse(self) -> bool | None:
        """Whether the recomputed value is the more adverse. None where that has no meaning."""
        claim = self.claim
        if self.change:
            return self.change.worse
        if self.verdict == "reproduced" or claim.quantity.role in ("input", "parameter"):
            return None
        return (claim.recomputed > claim.high) == claim.quantity.higher_is_worse


class Unchecked(NamedTuple):
    """Cells that could not be checked, and why. A column of remarks is named here too, but holds no `claims`."""

    table: int
    id: str | None
    column: str | None
    claims: int
    reason: str


class Rise(NamedTuple):
    """A factor that scores worse after controls than before."""

    id: str
    factor: str
    score: float
    residual: float


@dataclass(frozen=True)
class Audit:
    """`findings` has every claim that was checked, the weightiest first.

    `omitted` has the ids of places whose result is not acceptable, and of which no submitted table says anything.
    """

    assessment: Assessment
    findings: tuple[Finding, ...]
    unchecked: tuple[Unchecked, ...]
    rises: tuple[Rise, ...]
    omitted: tuple[str, ...]
    warnings: tuple[str, ...]

    def counts(self, table: int | None = None) -> dict[str, int]:
        tally = Counter(each.verdict for each in self.findings if table in (None, each.claim.table))
        return {verdict: tally[verdict] for verdict in VERDICTS}

    def count_unchecked(self, table: int | None = None) -> int:
        return sum(each.claims for each in self.unchecked if table in (None, each.table))

    def source(self, table: int) -> str:
        return self.assessment.site.submitted[table].title

    @property
    def passed(self) -> bool:
        return bool(self.findings) and not (self.counts()["differs"] or self.count_unchecked() or self.rises)


def by_row(claims: Iterable[Claim]) -> list[list[Claim]]:
    """The claims of each submitted row."""
    rows: dict[tuple[int, int], list[Claim]] = {}
    for claim in claims:
        rows.setdefault((claim.table, claim.line), []).append(claim)
    return list(rows.values())
