"""Proves that exactly one row of a table matches every case that can arise."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from peatrisk.base import limits
from peatrisk.base.arrays import Bools
from peatrisk.base.errors import Log, refusal
from peatrisk.rules.cases import Cases
from peatrisk.rules.model import Quantity

_MOST_GAPS = 5


def prove(table: Quantity, quantities: Mapping[str, Quantity], log: Log) -> list[bool]:
    """Log each gap and overlap, and say of each row whether it can match."""
    cases = Cases([quantities[name] for name in table.reads], table.rows)
    if cases.too_many:
        raise refusal(table.origin, f"is over the limit of {limits.TABLE_CASES:,} cases. Split it into smaller tables.")
    owner = np.full(cases.shape, -1)
    reachable = []
    for place, row in enumerate(table.rows):
        matches = cases.matching(row)
        if (clash := np.asarray(matches & (owner >= 0))).any():
            first = int(owner[clash][0])
            shared = next(_described(cases, np.asarray(clash & (owner == first)), table.factor))
            log.error(
                row.origin,
                f"overlaps the row on line {table.rows[first].origin.line}: both match {shared}. "
                "Narrow one; `above` and `below` leave out the end that `from` and `up_to` keep.",
            )
        owner[matches] = place
        reachable.append(bool(matches.any()))
    for gap in islice(_described(cases, np.asarray(owner < 0), table.factor), _MOST_GAPS):
        log.error(table.origin, f"has a gap: no row matches {gap}. Add a row, or widen a neighbour.")
    return reachable


def _described(cases: Cases, marked: Bools, factor: str) -> Iterator[str]:
    for block in cases.blocks(marked):
        parts = [
            f"{column.name.removeprefix(f'{factor}.')} {'= ' * spans[0].is_point}{column.spans_text(spans)}"
            for column, spans in block
        ]
        yield " with ".join(parts) or "any case"
