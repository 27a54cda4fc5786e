"""Every case that a table can meet, as a grid with one axis for each value that it reads."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from peatrisk.base import limits
from peatrisk.base.arrays import Bools
from peatrisk.rules.domains import Domain
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import Quantity, Row


class Cases:
    """Each column's domain is cut at every edge that a row mentions, so all values in a piece behave alike."""

    def __init__(self, columns: Sequence[Quantity], rows: Sequence[Row]) -> None:
        self.columns = columns
        self.pieces = [
            _pieces(column.domain, [span for row in rows for span in row.when.get(column.name, ())])
            for column in columns
        ]
        self.shape = [len(pieces) for pieces in self.pieces]
        self._samples = [np.array([_sample(piece) for piece in pieces]) for pieces in self.pieces]

    @property
    def too_many(self) -> bool:
        return math.prod(self.shape) > limits.TABLE_CASES or len(self.shape) > math.log2(limits.TABLE_CASES)

    def matching(self, row: Row) -> Bools:
        found = np.ones((), bool)
        for column, samples in zip(self.columns, self._samples, strict=True):
            tests = [span.holds(samples) for span in row.when.get(column.name, (Interval(),))]
            found = np.logical_and.outer(found, reduce(np.logical_or, tests))
        return found

    def blocks(self, marked: Bools) -> Iterator[list[tuple[Quantity, list[Interval]]]]:
        """The marked cases as a few blocks, each given by the columns that narrow it and their spans."""
        left = np.array(marked)
        while left.any():
            yield list(self._narrowing(_take_block(left)))

    def _narrowing(self, block: list[slice]) -> Iterator[tuple[Quantity, list[Interval]]]:
        for part, column, pieces in zip(block, self.columns, self.pieces, strict=True):
            spans = pieces[part]
            if len(spans) < len(pieces):
                joined = Interval(spans[0].low, spans[-1].high, spans[0].low_closed, spans[-1].high_closed)
                yield column, [joined] if column.domain.values is None else spans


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


def _take_block(cells: Bools) -> list[slice]:
    """Clear, and return, a block of set cells grown from the first."""
    block = [slice(int(index), int(index) + 1) for index in np.argwhere(cells)[0]]
    for axis, length in enumerate(cells.shape):
        while (end := block[axis].stop) < length:
            beyond = [*block[:axis], slice(end, end + 1), *block[axis + 1 :]]
            if not cells[tuple(beyond)].all():
                break
            block[axis] = slice(block[axis].start, end + 1)
    cells[tuple(block)] = False
    return block
