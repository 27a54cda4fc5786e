"""The terrain model: one file or many tiles, read a window at a time on one square grid in the site's system."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import ceil, floor

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.files import Folder, check_size, plain_name
from peatrisk.base.limits import RASTER_BYTES
from peatrisk.site.geo.ascii_grid import read_ascii_grid
from peatrisk.site.geo.conversion import Conversion, conversion
from peatrisk.site.geo.crs import plainly_degrees
from peatrisk.site.geo.fill import without_fill
from peatrisk.site.geo.geotiff import read_geotiff
from peatrisk.site.geo.mosaic import ALIGNED, Mosaic, offset
from peatrisk.site.geo.sidecars import extension, file_crs
from peatrisk.site.geo.systems import Bounds, crs_title, parse_crs
from peatrisk.site.geo.tiles import Placing, Tile, check_cells, extent
from peatrisk.site.sources import Source

COARSE_M = 10
_DERIVED = {"slope", "slopes", "gradient", "aspect", "curvature", "hillshade"}
_HEIGHTS = {"dtm", "dem", "terrain", "elevation", "heights"}
_READERS = {".tif": read_geotiff, ".tiff": read_geotiff, ".asc": read_ascii_grid, ".txt": read_ascii_grid}


@dataclass(frozen=True)
class Terrain:
    """`cell_m` is the finest tile's, and `anchor` is the corner of a cell. Where tiles overlap, the finer counts."""

    files: tuple[str, ...]
    cell_m: float
    anchor: tuple[float, float]
    bounds: Bounds
    mosaics: tuple[Mosaic, ...] = field(repr=False)

    def read(self, west: float, north: float, rows: int, columns: int) -> Floats:
        """Elevations in metres, north row first, NaN where there are none. Safe in threads; may raise InputError."""
        grid = _square(self.anchor, self.cell_m)
        start = offset(_square((west, north), self.cell_m), grid, 1)
        if start is None:
            raise ValueError(f"{west}, {north} is not the corner of a terrain cell")
        window = self.mosaics[0].read(grid, *start, rows, columns)
        for mosaic in self.mosaics[1:]:
            if (gaps := np.isnan(window)).any():
                np.copyto(window, mosaic.read(grid, *start, rows, columns), where=gaps)
        return window


@dataclass(frozen=True)
class _Located:
    """A tile, measured in the site's system."""

    tile: Tile
    conversion: Conversion | None
    bounds: Bounds
    sides_m: tuple[float, float]


def read_terrain(sources: Sequence[Source], folder: Folder, crs: str, log: Log) -> Terrain:
    """GeoTIFF or ESRI ASCII files as one terrain in `crs`. Raises InputError with the problems of every file."""
    found, located = Log(warnings=log.warnings), []
    for source in sources:
        with found.gathering():
            located.append(_locate(source, folder, crs, log))
    found.raise_problems()
    files = tuple(each.tile.name for each in located)
    located.sort(key=lambda each: (round(min(each.sides_m), 3), each.conversion is not None))
    finest, origin = located[0], sources[0].origin
    cell_m = min(finest.sides_m)
    anchor = (0.0, 0.0) if finest.conversion else (finest.tile.placing.c, finest.tile.placing.f)
    bounds = _whole_cells([each.bounds for each in located], anchor, cell_m)
    check_cells((bounds[2] - bounds[0]) * (bounds[3] - bounds[1]) / cell_m**2, origin)
    if (coarsest_m := max(max(each.sides_m) for each in located)) > COARSE_M + 0.05:
        log.warn(
            origin,
            f"is coarse, with cells of {coarsest_m:.3g} m. Cells over {COARSE_M} m smooth out short, steep slopes, "
            "so factors of safety may be too high. Use a finer model if there is one.",
        )
    return Terrain(files, cell_m, anchor, bounds, _mosaics(located))


def _locate(source: Source, folder: Folder, crs: str, log: Log) -> _Located:
    name = plain_name(source.file)
    origin, path = Origin(name), folder.find(source.file, source.origin)
    if extension(source) not in _READERS:
        raise refusal(
            source.origin,
            f"names {name}, but terrain must be a GeoTIFF (.tif) or an ESRI ASCII grid (.asc). "
            "Unzip it, or export it from a GIS as one of these.",
        )
    check_size(path, name, RASTER_BYTES)
    tile = without_fill(_READERS[extension(source)](path, source, folder, log), log)
    words = set(re.findall("[a-z]+", name.rpartition("/")[2].casefold()))
    if (derived := words & _DERIVED) and not words & _HEIGHTS:
        log.warn(origin, f"is named like a map of {min(derived)}, but was read as heights in metres. Check the file.")
    x, y = tile.outline()
    in_degrees = plainly_degrees(extent(x, y))
    system = crs if in_degrees else file_crs(source, tile.crs, extent(x, y), crs, log)
    if in_degrees or (system != crs and parse_crs(system, origin).is_geographic):
        raise refusal(
            origin,
            "is a grid in degrees of latitude and longitude, and slopes need one in metres. "
            f"Reproject it to {crs_title(crs)} in a GIS, with bilinear resampling.",
        )
    moved = conversion(system, crs, (x[4], y[4]), origin, log)
    if moved is None:
        return _Located(tile, None, extent(x, y), tile.placing.cell_sides)
    x, y = moved.forward(x, y)
    if not np.isfinite([x, y]).all():
        raise refusal(origin, f"cannot be converted from {crs_title(system)} to {crs_title(crs)}. Check its crs.")
    sides = np.hypot(x[5] - x[3], y[5] - y[3]) / tile.columns, np.hypot(x[7] - x[1], y[7] - y[1]) / tile.rows
    if min(sides) == 0:
        raise refusal(origin, f"has no area in {crs_title(crs)}. Check its crs.")
    return _Located(tile, moved, extent(x, y), (float(f"{sides[0]:.2g}"), float(f"{sides[1]:.2g}")))


def _mosaics(located: Sequence[_Located]) -> tuple[Mosaic, ...]:
    """Tiles are joined before they are resampled, which is what leaves no seam."""
    mosaics: list[Mosaic] = []
    for each in located:
        tile = each.tile
        for index, mosaic in enumerate(mosaics):
            start = offset(tile.placing, mosaic.placing, max(tile.rows, tile.columns))
            if start and mosaic.conversion == each.conversion:
                mosaics[index] = replace(mosaic, tiles=(*mosaic.tiles, (tile, *start)))
                break
        else:
            mosaics.append(Mosaic(tile.placing, each.conversion, ((tile, 0, 0),)))
    return tuple(mosaics)


def _whole_cells(boxes: Sequence[Bounds], anchor: tuple[float, float], cell_m: float) -> Bounds:
    cells = (np.reshape(boxes, (-1, 2)) - anchor) / cell_m
    west, south = (at + floor(low + ALIGNED) * cell_m for at, low in zip(anchor, cells.min(axis=0), strict=True))
    east, north = (at + ceil(high - ALIGNED) * cell_m for at, high in zip(anchor, cells.max(axis=0), strict=True))
    return west, south, east, north


def _square(corner: tuple[float, float], cell_m: float) -> Placing:
    return Placing(cell_m, 0, corner[0], 0, -cell_m, corner[1])
