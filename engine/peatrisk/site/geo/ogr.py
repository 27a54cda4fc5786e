"""Shapefiles and GeoPackages. GDAL sees only vetted copies, alone in a folder of ours, so it can find nothing else."""

import re
import shutil
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from peatrisk.base.errors import Origin, listing, refusal, suggestion
from peatrisk.base.files import Folder, check_size, plain_name
from peatrisk.base.limits import VECTOR_BYTES
from peatrisk.site.geo.features import Features, attribute_text, check_counts
from peatrisk.site.geo.sidecars import extension, find_sidecar, first_bytes, sidecar_text
from peatrisk.site.sources import Source

_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
_SQLITE_MARK = b"SQLite format 3\0"
_FIX = "Export it again from a GIS."


def read_shapefile(path: Path, source: Source, folder: Folder) -> Features:
    name = plain_name(source.file)
    origin = Origin(name)
    if first_bytes(path, name, 4) != _SHAPEFILE_MARK:
        raise refusal(origin, f"is not a shapefile, whatever its name says. {_FIX}")
    with _workspace(origin) as workspace:
        copy = _copy(path, name, workspace / "layer.shp")
        for suffix in (".shx", ".dbf"):
            found = find_sidecar(source, folder, suffix)
            if found is None:
                raise refusal(origin, f"has no {suffix} file beside it. A shapefile is several files: copy them all.")
            _copy(found[1], found[0], copy.with_suffix(suffix))
        if encoding := sidecar_text(source, folder, ".cpg"):
            copy.with_suffix(".cpg").write_text(encoding, encoding="utf-8")
        _check_records(copy, origin)
        features = _read(copy, None, origin)
    return replace(features, crs=sidecar_text(source, folder, ".prj"))


def _check_records(copy: Path, origin: Origin) -> None:
    """GDAL reads as far as the shorter of the index and the table, and says nothing of the rest."""
    index_bytes = 2 * int.from_bytes(first_bytes(copy.with_suffix(".shx"), origin.file, 28)[24:], "big")
    shapes = (min(index_bytes, copy.with_suffix(".shx").stat().st_size) - 100) // 8
    table = copy.with_suffix(".dbf")
    head = first_bytes(table, origin.file, 12)
    rows, start, width = (int.from_bytes(part, "little") for part in (head[4:8], head[8:10], head[10:12]))
    if rows != shapes or table.stat().st_size < start + rows * width:
        raise refusal(origin, f"is damaged: its .shx and .dbf files do not hold the same features. {_FIX}")


def read_geopackage(path: Path, source: Source, folder: Folder) -> Features:
    name = plain_name(source.file)
    origin = Origin(name)
    if first_bytes(path, name, len(_SQLITE_MARK)) != _SQLITE_MARK:
        raise refusal(origin, f"is not a GeoPackage, whatever its name says. {_FIX}")
    if journal := find_sidecar(source, folder, f"{extension(source)}-wal"):
        del folder.used[journal[0]]
        if first_bytes(journal[1], journal[0], 1):
            raise refusal(origin, f"has edits that are still in {journal[0]}. Close the GIS that has it open.")
    with _workspace(origin) as workspace:
        copy = _copy(path, name, workspace / "layer.gpkg")
        with closing(sqlite3.connect(copy)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            _keep_only_tables(database)
        with closing(sqlite3.connect(copy)) as database:
            layers = database.execute("SELECT table_name FROM gpkg_contents WHERE data_type = 'features'").fetchall()
            tables = database.execute("SELECT name FROM sqlite_master").fetchall()
        layer = _chosen_layer([str(row[0]) for row in layers], source)
        if (layer,) not in tables:
            raise refusal(origin, f"holds {layer} as a view, which is not read. Export it as a layer of its own.")
        features = _read(copy, layer, origin)
    undefined = features.crs and re.match(r'\w+\["(undefined|unknown engineering)', features.crs, re.IGNORECASE)
    return replace(features, crs=None) if undefined else features


def _keep_only_tables(database: sqlite3.Connection) -> None:
    """A virtual table can read any file, a view can run for ever, and GDAL stops at a stale count of features."""
    database.execute("PRAGMA writable_schema = ON")
    database.execute("DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE%' OR tbl_name = 'gpkg_ogr_contents'")
    database.commit()


def _chosen_layer(layers: list[str], source: Source) -> str:
    name = plain_name(source.file)
    if not layers:
        raise refusal(Origin(name), "holds no layer of points, lines or polygons.")
    if source.layer is None:
        if len(layers) == 1:
            return layers[0]
        raise refusal(
            source.origin,
            f"names {name}, which has several layers: {listing(layers)}. "
            f"Say which, as in {{file: {name}, layer: {layers[0]}}}.",
        )
    for layer in layers:
        if layer.casefold() == source.layer.strip().casefold():
            return layer
    raise refusal(
        source.origin, f"names the layer {source.layer}, which {name} lacks. {suggestion(source.layer, layers)}"
    )


@contextmanager
def _workspace(origin: Origin) -> Iterator[Path]:
    from pyogrio.errors import DataLayerError, DataSourceError
    from shapely.errors import ShapelyError

    with TemporaryDirectory(prefix="peatrisk-", ignore_cleanup_errors=True) as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks name our copy; what they warn of is checked afterwards.
        try:
            yield Path(folder)
        except OSError as error:
            raise refusal(origin, f"cannot be read ({error.strerror}). Close any program that has it open.") from None
        except (DataSourceError, DataLayerError, ShapelyError, sqlite3.Error, ValueError, LookupError, RuntimeError):
            raise refusal(origin, f"is damaged or cut short. {_FIX}") from None


def _copy(path: Path, name: str, copy: Path) -> Path:
    check_size(path, name, VECTOR_BYTES)
    return shutil.copyfile(path, copy)


def _read(path: Path, layer: str | None, origin: Origin) -> Features:
    import pyogrio
    import shapely

    summary = pyogrio.read_info(path, layer=layer)
    check_counts(summary["features"], len(summary["fields"]), origin)
    meta, _, shapes, columns = pyogrio.raw.read(path, layer=layer, force_2d=True, datetime_as_string=True)
    if shapes is None:
        raise refusal(origin, f"is damaged: it has no shapes. {_FIX}")
    attributes = {
        str(header): tuple(map(attribute_text, column)) for header, column in zip(meta["fields"], columns, strict=True)
    }
    return Features(shapely.from_wkb(shapes, on_invalid="fix"), attributes, meta["crs"])
