"""A GeoTIFF for each layer of the grid, with a QGIS style beside it."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.transform import Affine
from rasterio.windows import Window

from peatrisk.assessment.grid import Grid
from peatrisk.assessment.model import Assessment
from peatrisk.base.arrays import Floats
from peatrisk.base.progress import advance
from peatrisk.report.figures import colours
from peatrisk.report.figures.palette import Band, bands_of
from peatrisk.report.geodata.styles import classed_raster_style, ranged_raster_style
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import NOT_ASSESSED, Quantity, folded
from peatrisk.spatial.frame import Frame

UNASSESSED, OUTSIDE = 254, 255
# QGIS leaves an infinite value unpainted, as if it were unknown.
UNBOUNDED = 1e9

_STRIP_ROWS = 16
_THREADS = 2


def write_rasters(assessment: Assessment, grid: Grid, folder: Path) -> None:
    stems = unique_names(list(grid.layers))
    pool = ThreadPoolExecutor(_THREADS)
    try:
        jobs = [
            pool.submit(_write, assessment, grid, quantity, folder / f"{stem}.tif")
            for quantity, stem in zip(grid.layers.values(), stems, strict=True)
        ]
        for done, job in enumerate(jobs, 1):
            job.result()
            advance("Writing the grids", done, len(jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def unique_names(names: list[str], reserved: tuple[str, ...] = ()) -> list[str]:
    """Plain names for files and fields. Two that would be the same are told apart by a number."""
    taken = list(reserved)
    for name in names:
        stem = folded(name) or "layer"
        options = (stem if number == 1 else f"{stem}_{number}" for number in range(1, len(taken) + 2))
        taken.append(next(option for option in options if option not in taken))
    return taken[len(reserved) :]


def placing_of(frame: Frame) -> Any:
    return Affine(frame.cell_m, 0, frame.west, 0, -frame.cell_m, frame.north)


def _write(assessment: Assessment, grid: Grid, quantity: Quantity, path: Path) -> None:
    frame, pack, bands = grid.frame, assessment.pack, bands_of(assessment, quantity)
    span = quantity.domain.span
    classed = quantity.domain.whole and span.low >= 0 and span.high < UNASSESSED
    profile = {
        **{"driver": "GTiff", "width": frame.columns, "height": frame.rows, "count": 1},
        **{"crs": assessment.site.crs, "transform": placing_of(frame)},
        **(
            {"dtype": "uint8", "nodata": OUTSIDE} if classed else {"dtype": "float32", "nodata": np.nan, "predictor": 3}
        ),
        **{"compress": "deflate", "zlevel": 1, "blockysize": _STRIP_ROWS, "bigtiff": "if_safer"},
    }
    with rasterio.open(path, "w", **profile) as file:
        file.set_band_description(1, quantity.title)
        file.set_band_unit(1, quantity.unit)
        file.update_tags(name=quantity.name, rules=f"{pack.id} {pack.version}", values=_meanings(bands, classed))
        for start, stop in grid.strips(_STRIP_ROWS):
            values = grid.read(quantity.name, start, stop)
            cells = _classes(values, grid.inside(start, stop)) if classed else _amounts(values)
            file.write(cells, 1, window=Window(0, start, frame.columns, stop - start))
    if classed:
        unknown = Band(NOT_ASSESSED, colours.UNASSESSED, Interval(UNASSESSED, UNASSESSED))
        style = classed_raster_style([*bands, unknown]) if _listed(bands) else ranged_raster_style(bands, unknown)
    else:
        style = ranged_raster_style([_bounded(band) for band in bands])
    path.with_suffix(".qml").write_text(style, "utf-8", newline="\n")


def _classes(values: Floats, inside: NDArray[np.bool_]) -> NDArray[np.uint8]:
    cells = np.fmin(values, UNASSESSED).astype(np.uint8)
    cells[~inside] = OUTSIDE
    return cells


def _amounts(values: Floats) -> NDArray[np.float32]:
    cells = values.astype(np.float32)
    endless = np.isinf(cells)
    cells[endless] = np.sign(cells[endless]) * UNBOUNDED
    return cells


def _bounded(band: Band) -> Band:
    """A band that stops short of infinity must stop short of the number that stands for it."""
    span = band.span
    if span.high == np.inf and not span.high_closed:
        return Band(band.label, band.colour, span._replace(high=UNBOUNDED))
    return band


def _listed(bands: tuple[Band, ...]) -> bool:
    return all(band.span.is_point for band in bands)


def _meanings(bands: tuple[Band, ...], classed: bool) -> str:
    if not classed:
        return f"No data is outside the site or not assessed. {UNBOUNDED:.0f} is unbounded."
    named = [f"{band.span.low:g} = {band.label}" for band in bands] if _listed(bands) else []
    return "; ".join([*named, f"{UNASSESSED} = {NOT_ASSESSED}", f"{OUTSIDE} = outside the site"])
