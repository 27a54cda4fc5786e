"""GeoTIFF terrain. GDAL is held to its TIFF driver and to the one file."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.files import Folder, plain_name
from peatrisk.base.limits import MB
from peatrisk.site.geo.sidecars import first_bytes, sidecar_text
from peatrisk.site.geo.tiles import Placing, Tile, blank_impossible, check_cells, check_placing, warn_impossible
from peatrisk.site.sources import Source

_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SETTINGS = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_CACHEMAX": 32 * MB}
# A scale could bring these marks for no data within the range of real ground.
_UNSCALED_MARKS = (-9999, -32768, -32767, 32767, 65535)
_FIX = "Export it again from a GIS, as a GeoTIFF with one band of elevations in metres."


def read_geotiff(path: Path, source: Source, folder: Folder, log: Log) -> Tile:
    name = plain_name(source.file)
    origin = Origin(name)
    if first_bytes(path, name, 4) not in _MARKS:
        raise refusal(origin, f"is not a TIFF, whatever its name says. {_FIX}")
    with _opened(path, origin) as dataset:
        _check_elevations(dataset, origin)
        rows, columns = dataset.shape
        placing = None if dataset.transform.is_identity else Placing(*dataset.transform[:6])
        located = dataset.crs and (dataset.crs.is_projected or dataset.crs.is_geographic)
        crs = dataset.crs.to_wkt() if located else None
        # The last row shows at once whether the file was cut short.
        samples = [_values(dataset, slice(row, row + 1), slice(0, columns)) for row in (0, rows // 2, rows - 1)]
    warn_impossible(blank_impossible(np.concatenate(samples)), origin, log)
    placing = placing or _world_file(source, folder, origin)
    check_placing(placing, origin)
    return Tile(name, rows, columns, placing, crs or sidecar_text(source, folder, ".prj"), partial(_read, path, origin))


@contextmanager
def _opened(path: Path, origin: Origin) -> Iterator[Any]:
    """Opened afresh for each window: a dataset cannot be shared between threads, and closing it empties its cache."""
    import rasterio
    from rasterio._err import CPLE_BaseError
    from rasterio.errors import NotGeoreferencedWarning, RasterioError

    # catch_warnings is not safe in threads.
    warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)
    try:
        with rasterio.Env(**_SETTINGS), rasterio.open(path, driver="GTiff", GEOREF_SOURCES="INTERNAL") as dataset:
            yield dataset
    except (RasterioError, CPLE_BaseError, ValueError, OSError):
        raise refusal(origin, f"is damaged or cut short. {_FIX}") from None


def _check_elevations(dataset: Any, origin: Origin) -> None:
    check_cells(
        max(dataset.height * dataset.width, *(rows * columns for rows, columns in dataset.block_shapes)), origin
    )
    if dataset.count != 1:
        raise refusal(origin, f"has {dataset.count} bands, so it is a picture rather than a terrain model. {_FIX}")
    if dataset.dtypes[0] in ("uint8", "int8") or dataset.dtypes[0].startswith("complex"):
        raise refusal(origin, f"holds {dataset.dtypes[0]} values, as a picture or a hillshade does. {_FIX}")
    if (unit := (dataset.units[0] or "m").lower()) != "m" and not unit.startswith(("metre", "meter", "m ", "unknown")):
        raise refusal(origin, f"has elevations in {unit}. {_FIX}")
    if dataset.scales[0] == 0:
        raise refusal(origin, f"scales every elevation to zero. {_FIX}")


def _world_file(source: Source, folder: Folder, origin: Origin) -> Placing:
    text = sidecar_text(source, folder, ".tfw") or sidecar_text(source, folder, ".tifw")
    if text is None:
        raise refusal(origin, f"has no georeferencing, and no .tfw file beside it, to say where it lies. {_FIX}")
    try:
        a, d, b, e, x, y = map(float, text.replace(",", ".").split())
    except ValueError:
        raise refusal(origin, f"has a .tfw file that does not hold six numbers. {_FIX}") from None
    # A world file gives the centre of the first cell.
    return Placing(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)


def _read(path: Path, origin: Origin, rows: slice, columns: slice) -> Floats:
    with _opened(path, origin) as dataset:
        values = _values(dataset, rows, columns)
    blank_impossible(values)
    return values


def _values(dataset: Any, rows: slice, columns: slice) -> Floats:
    window = ((rows.start, rows.stop), (columns.start, columns.stop))
    values: Floats = dataset.read(1, window=window, out_dtype="float64")
    scale, offset = dataset.scales[0], dataset.offsets[0]
    with np.errstate(all="ignore"):
        if dataset.nodata is not None:
            stored = np.float32(dataset.nodata) if dataset.dtypes[0] == "float32" else dataset.nodata
            values[values == stored] = np.nan
        if any(flag.name == "per_dataset" for flag in dataset.mask_flag_enums[0]):
            values[dataset.read_masks(1, window=window) == 0] = np.nan
        if (scale, offset) != (1, 0):
            values = np.where(np.isin(values, _UNSCALED_MARKS), np.nan, values * scale + offset)
    return values
