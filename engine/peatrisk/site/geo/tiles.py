"""One terrain file, whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot
from typing import NamedTuple

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.limits import GRID_CELLS
from peatrisk.site.geo.systems import Bounds

# Beyond these a value is a mark for no data, such as -99, -9999 or -3.4e38, whether or not the file declares it.
LOWEST_M = -90
HIGHEST_M = 8_900


class Placing(NamedTuple):
    """Where cells lie: x = a column + b row + c, and y = d column + e row + f, from the first cell's outer corner."""

    a: float
    b: float
    c: float
    d: float
    e: float
    f: float

    @property
    def cell_sides(self) -> tuple[float, float]:
        return hypot(self.a, self.d), hypot(self.b, self.e)

    def position(self, column: Floats, row: Floats) -> tuple[Floats, Floats]:
        return self.a * column + self.b * row + self.c, self.d * column + self.e * row + self.f

    def cell(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The fractional column and row of positions."""
        area, east, north = self.a * self.e - self.b * self.d, x - self.c, y - self.f
        return (self.e * east - self.b * north) / area, (self.a * north - self.d * east) / area


@dataclass(frozen=True)
class Tile:
    """`read(rows, columns)` gives elevations in metres, NaN for no data, and may be called from any thread."""

    name: str
    rows: int
    columns: int
    placing: Placing
    crs: str | None
    read: Callable[[slice, slice], Floats]

    def outline(self) -> tuple[Floats, Floats]:
        """The corners, the middle of each side and the centre."""
        columns, rows = np.meshgrid(np.linspace(0, self.columns, 3), np.linspace(0, self.rows, 3))
        return self.placing.position(columns.ravel(), rows.ravel())


def extent(x: Floats, y: Floats) -> Bounds:
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def check_cells(cells: float, origin: Origin) -> None:
    if cells > GRID_CELLS:
        raise refusal(
            origin, f"covers {cells:,.0f} cells, over the limit of {GRID_CELLS:,}. Clip it to the site, or coarsen it."
        )


def check_placing(placing: Placing, origin: Origin) -> None:
    a, b, _, d, e, _ = placing
    if not all(abs(number) < 1e9 for number in placing) or abs(a * e - b * d) < 1e-18:
        raise refusal(origin, "has an impossible position or cell size. Export it again from a GIS.")


def blank_impossible(values: Floats) -> float | None:
    """Turn what cannot be an elevation into NaN, in place, and give one such value if there was any."""
    impossible = (values < LOWEST_M) | (values > HIGHEST_M)
    if not impossible.any():
        return None
    example = float(values[impossible][0])
    values[impossible] = np.nan
    return example


def warn_impossible(example: float | None, origin: Origin, log: Log) -> None:
    if example is not None:
        log.warn(
            origin, f"holds values such as {example:g} that cannot be elevations in metres. They count as no data."
        )
