"""Proves that exactly one row of a table matches every case that can arise."""

import math
from collections.abc import Mapping
from functools import reduce
from itertools import pairwise

import numpy as np

from peatrisk.base import limits
from peatrisk.base.arrays import Bools
from peatrisk.base.errors import Log, refusal
from peatrisk.rules.domains import Domain
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Quantity

_MOST_GAPS = 5


def prove(table: Quantity, quantities: Mapping[str, Quantity], log: Log) -> list[bool]:
    """Log each gap and overlap, and say of each row whether it can match.

    Each column's domain is cut at every edge that a row mentions, so all values in a piece behave alike.
    """
    columns = [quantities[name] for name in table.reads]
    pieces = [_pieces(column.domain, [span for row in table.rows for span in row.when.get(column.name, ())]) for column in columns]
    if math.prod(map(len, pieces)) > limits.TABLE_CASES or len(columns) > math.log2(limits.TABLE_CASES):
        raise refusal(table.origin, f"has over the limit of {limits.TABLE_CASES:,} cases. Split it into smaller tables.")
    samples = [np.array([_sample(piece) for piece in column]) for column in pieces]

    def case(cells: Bools) -> str:
        return _describe(_take_block(cells), columns, pieces, table.factor)

    owner = np.full([len(column) for column in pieces], -1)
    reachable = []
    for place, row in enumerate(table.rows):
        tests = [_matches(row.when.get(column.name), values) for column, values in zip(columns, samples, strict=True)]
        matches = np.asarray(reduce(np.logical_and.outer, tests, np.True_))
        if (clash := np.asarray(matches & (owner >= 0))).any():
            first = int(owner[clash][0])
            log.error(
                row.origin,
                f"overlaps the row on line {table.rows[first].origin.line}: both match {case(np.asarray(clash & (owner == first)))}. "
                "Narrow one; `above` and `below` leave out the end that `from` and `up_to` keep.",
            )
        owner[matches] = place
        reachable.append(bool(matches.any()))
    uncovered = np.asarray(owner < 0)
    for _ in range(_MOST_GAPS):
        if uncovered.any():
            log.error(table.origin, f"has a gap: no row matches {case(uncovered)}. Add a row, or widen a neighbour.")
    return reachable


def _pieces(domain: Domain, spans: list[Interval]) -> list[Interval]:
    if domain.values is not None:
        return [Interval(value, value) for value in domain.values]
    low, high = domain.span[:2]
    edges = sorted({low, high} | {end for span in spans for end in span[:2] if low < end < high})
    pieces = [Interval(edge, edge) for edge in edges if math.isfinite(edge) and domain.holds(edge)]
    for start, end in pairwise(edges):
        piece = Interval(start, end, math.isinf(start), math.isinf(end))
        if domain.whole:
            piece = Interval(float(np.floor(start)) + 1, float(np.ceil(end)) - 1)
        if not piece.is_empty:
            pieces.append(piece)
    return sorted(pieces, key=lambda piece: (piece.low, piece.high))


def _sample(piece: Interval) -> float:
    if math.isinf(piece.low) or piece.is_point:
        return piece.low
    return piece.high if math.isinf(piece.high) else (piece.low + piece.high) / 2


def _matches(spans: tuple[Interval, ...] | None, values: np.ndarray) -> Bools:
    return np.ones(len(values), bool) if spans is None else reduce(np.logical_or, [span.holds(values) for span in spans])


def _take_block(cells: Bools) -> list[slice]:
    """Clear, and return, a block of set cells grown from the first."""
    block = [slice(int(index), int(index) + 1) for index in np.argwhere(cells)[0]]
    for axis, length in enumerate(cells.shape):
        while (end := block[axis].stop) < length and cells[(*block[:axis], end, *block[axis + 1 :])].all():
            block[axis] = slice(block[axis].start, end + 1)
    cells[tuple(block)] = False
    return block


def _describe(block: list[slice], columns: list[Quantity], pieces: list[list[Interval]], factor: str) -> str:
    parts = []
    for part, column, whole in zip(block, columns, pieces, strict=True):
        spans = whole[part]
        if len(spans) == len(whole) and len(columns) > 1:
            continue
        if column.domain.values is None:
            spans = [Interval(spans[0].low, spans[-1].high, spans[0].low_closed, spans[-1].high_closed)]
        parts.append(f"{column.name.removeprefix(f'{factor}.')} {column.spans_text(spans)}")
    return " with ".join(parts) or "every case"
