"""The site-wide results. They are kept in temporary files, since a large site's would not fit in memory."""

import math
import threading
import weakref
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peatrisk.assessment.verdicts import is_verdict, unacceptable, verdicts
from peatrisk.base.arrays import Bools, Floats
from peatrisk.rules.model import Pack, Quantity
from peatrisk.spatial.frame import Frame

_IN_MEMORY = 2_000_000  # bytes of one layer
_STRIP_CELLS = 1_000_000
_UNKNOWN = -128


class Store:
    """One layer, written once from north to south. Scores and classes take a byte a cell, and the rest four."""

    def __init__(self, columns: int, small: bool) -> None:
        self.columns, self.kind = columns, np.dtype(np.int8 if small else np.float32)
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def packed(self, values: Floats) -> bytes:
        with np.errstate(over="ignore"):
            return (np.nan_to_num(values, nan=_UNKNOWN) if self.kind == np.int8 else values).astype(self.kind).tobytes()

    def append(self, packed: bytes) -> None:
        self._file.write(packed)

    def read(self, start: int, stop: int) -> Floats:
        row_bytes = self.columns * self.kind.itemsize
        with self._lock:
            self._file.seek(start * row_bytes)
            raw = np.frombuffer(self._file.read((stop - start) * row_bytes), self.kind).reshape(-1, self.columns)
        values = raw.astype(np.float64)
        if self.kind == np.int8:
            values[raw == _UNKNOWN] = np.nan
        return values


@dataclass(frozen=True, eq=False)
class Grid:
    """`layers` describes each grid held. A cell is NaN outside the site, and inside it where it was not assessed.

    `pack` has only the factors that apply to a cell. `area_ha` gives, for each classed layer and buffer zone, the
    area in each class. `lacking` names what the pack's ratings need and the site does not give.
    """

    frame: Frame
    pack: Pack
    layers: Mapping[str, Quantity]
    stores: Mapping[str, Store]
    within: Store
    site_ha: float
    area_ha: Mapping[str, Mapping[str, float]]
    lacking: tuple[str, ...]
    facets: int | None

    def read(self, name: str, start: int = 0, stop: int | None = None) -> Floats:
        """Rows of one layer."""
        return self.stores[name].read(start, self.frame.rows if stop is None else min(stop, self.frame.rows))

    def inside(self, start: int = 0, stop: int | None = None) -> Bools:
        return np.asarray(self.within.read(start, self.frame.rows if stop is None else min(stop, self.frame.rows)) == 1)

    def strips(self, multiple: int = 1) -> Iterator[tuple[int, int]]:
        """Runs of rows that are small enough to read at once."""
        rows = multiple * max(1, _STRIP_CELLS // (self.frame.columns * multiple))
        return ((start, min(start + rows, self.frame.rows)) for start in range(0, self.frame.rows, rows))

    def overview(self, name: str, most: int = 1200) -> tuple[Frame, Floats, Bools]:
        """The layer at no more than `most` blocks a side, and which blocks are in the site.

        A block has the worst of its cells, so that no bad ground is averaged away, and is acceptable only if all are.
        With an unassessed cell in it, a block of results is unassessed too, unless its ground is known to be bad.
        """
        quantity, frame = self.layers[name], self.frame
        block = math.ceil(max(frame.shape) / most)
        if block == 1:
            return frame, self.read(name), self.inside()
        values, inside = [], []
        for start, stop in self.strips(block):
            cells, within = self.read(name, start, stop), self.inside(start, stop)
            found = _blocks(np.fmax if quantity.higher_is_worse else np.fmin, cells, block)
            doubtful = _blocks(np.logical_or, np.isnan(cells) & within, block)
            if quantity.role != "input" and doubtful.any():
                found[doubtful & ~_blocks(np.logical_or, self._bad(name, start, stop), block)] = np.nan
            values.append(found)
            inside.append(_blocks(np.logical_or, within, block))
        whole = np.concatenate(values)
        return Frame(frame.west, frame.north, frame.cell_m * block, *whole.shape), whole, np.concatenate(inside)

    def _bad(self, name: str, start: int, stop: int) -> Bools:
        """The cells that a layer itself condemns, or, for a layer of figures, that any of the pack's verdicts does."""
        if self.layers[name].role == "condition":
            return np.asarray(self.read(name, start, stop) == 1)
        judging = (
            [name] if is_verdict(self.layers[name]) else [key for key in verdicts(self.pack) if key in self.layers]
        )
        bad = np.zeros((stop - start, self.frame.columns), bool)
        for key in judging:
            bad |= unacceptable(self.layers[key], self.read(key, start, stop))
        return bad


def _blocks(combine: np.ufunc, values: NDArray[Any], block: int) -> NDArray[Any]:
    rows = combine.reduceat(values, np.arange(0, values.shape[0], block), axis=0)
    return np.asarray(combine.reduceat(rows, np.arange(0, values.shape[1], block), axis=1))
