"""The one reader for every table that a site names."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.files import Folder, plain_name, read_bytes, read_text
from peatrisk.base.limits import TABLE_BYTES
from peatrisk.site.entries import unit_of
from peatrisk.site.sources import Source
from peatrisk.site.tables.cells import read_rows
from peatrisk.site.tables.columns import name_columns
from peatrisk.site.tables.delimited import read_delimited
from peatrisk.site.tables.holes import read_holes
from peatrisk.site.tables.layers import read_layer
from peatrisk.site.tables.layout import find_layout
from peatrisk.site.tables.model import Table
from peatrisk.site.tables.positions import place_rows
from peatrisk.site.tables.rows import data_lines
from peatrisk.site.tables.sheet import Sheet
from peatrisk.site.tables.workbook import read_workbook

_LAYERS = (".gpkg", ".shp", ".geojson", ".json")
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@contextmanager
def _without_collection() -> Iterator[None]:
    """Entries form no cycles, yet Python's search for cycles among them takes nearly half of a large table's time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_collection()
def read_table(source: Source, folder: Folder, kind: str, crs: str | None, log: Log) -> Table:
    """A table of one of the `KINDS`, with its positions in `crs`.

    A bad cell or row goes to `log` and is left out. A file that cannot be understood at all raises InputError.
    """
    suffix = PurePosixPath(plain_name(source.file)).suffix.lower()
    if suffix == ".ags":
        return read_holes(source, folder, kind, crs, log)
    sheet = read_layer(source, folder, crs, log) if suffix in _LAYERS else _read_sheet(source, folder, kind)
    notes = list(sheet.notes)
    layout = find_layout(sheet, source, kind, notes)
    columns = name_columns(sheet, layout, source, kind, notes)
    problems = len(log.problems)
    lines = data_lines(layout, columns, sheet.delimiter, source.file, kind, log, notes)
    if not lines and len(log.problems) == problems:
        raise refusal(Origin(source.file), "has no rows below its headers. Fill it in, or remove it from the site.")
    rows = read_rows(lines, columns, source, kind, log, notes)
    # A layer's points are in the site's system by now.
    rows = place_rows(rows, columns.values(), replace(source, crs=None) if sheet.known else source, crs, log)
    log.problems[problems:] = sorted(log.problems[problems:], key=lambda problem: problem.origin.line or 0)

    for index, column in columns.items():
        if column.recognised and column.unit is None and (unit := unit_of(column.name)):
            columns[index] = replace(column, unit=unit)
            if column.name not in ("easting", "northing"):
                notes.append(f"{column.header} states no unit, so its bare numbers were read in {unit}.")
    return Table(source.file, tuple(rows), tuple(columns.values()), tuple(notes))


def _read_sheet(source: Source, folder: Folder, kind: str) -> Sheet:
    """By content, since a file's name is often wrong about its format."""
    path = folder.find(source.file, source.origin)
    data = read_bytes(path, source.file, TABLE_BYTES)
    if source.layer is not None:
        raise refusal(source.origin, f"names the layer {source.layer}, but only a GeoPackage has layers. Remove it.")
    if data.startswith(_OLD_OFFICE):
        raise refusal(
            Origin(source.file),
            "is an old .xls workbook, or has a password. Save it again as .xlsx or CSV, without a password.",
        )
    if data.startswith(_ZIP):
        return read_workbook(data, source, kind)
    if source.sheet is not None:
        raise refusal(source.origin, f"names the sheet {source.sheet}, but {source.file} is not a workbook. Remove it.")
    return read_delimited(read_text(path, source.file, TABLE_BYTES), source, kind)
