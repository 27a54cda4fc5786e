"""A first look at a probe file: how it reads, and what only its owner can settle."""

from dataclasses import dataclass

from peatrisk.base.errors import Log, Origin, counted
from peatrisk.base.files import Folder
from peatrisk.site.geo.crs import check_positions
from peatrisk.site.geo.sidecars import extension, find_sidecar
from peatrisk.site.geo.systems import HOME_GRIDS
from peatrisk.site.sources import Source
from peatrisk.site.tables.model import Table
from peatrisk.site.tables.positions import header_crs
from peatrisk.site.tables.read import read_table

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_MOST_DOUBTS = 10


@dataclass(frozen=True)
class Survey:
    """`grids` are the systems in which its positions could lie. `doubts` stop a run until they are settled.

    `crs` is the system that its headers name, if its positions fit that.
    """

    name: str
    reading: tuple[str, ...]
    doubts: tuple[str, ...]
    placed: bool
    grids: tuple[str, ...]
    crs: str | None


def look_at(file: str, name: str, folder: Folder) -> Survey:
    """`file` is in `folder`, which is left knowing all its parts. `name` is what the new site will call it."""
    folder.find(file, Origin("--probes"))
    source = Source(file, Origin("site.yaml", None, "probes"))
    for suffix in _SHAPEFILE_PARTS if extension(source) == ".shp" else ():
        find_sidecar(source, folder, suffix)

    table, log = _read(source, folder, None)
    grids = []
    # Grid references and latitudes cannot be read at all without a grid to put them on.
    for crs in HOME_GRIDS if table is None or _positions(table) else ():
        on_grid, its_log = _read(source, folder, crs)
        if on_grid and (positions := _positions(on_grid)) and _fit(positions, crs):
            grids.append(crs)
            table, log = (table, log) if table else (on_grid, Log(its_log.problems))

    named = header_crs(table.columns, None) if table else None
    if named:
        on_grid, its_log = _read(source, folder, named)
        if on_grid and (positions := _positions(on_grid)) and _fit(positions, named):
            table, log = on_grid, its_log
        else:
            named = None

    doubts = [str(problem).replace(f"file: {file}", f"file: {name}") for problem in log.problems]
    if len(doubts) > _MOST_DOUBTS:
        doubts[_MOST_DOUBTS:] = [f"There are {len(doubts) - _MOST_DOUBTS:,} more: `peatrisk validate` lists them."]
    reading = (*_reading(table), *log.warnings) if table else ()
    return Survey(name, reading, tuple(doubts), bool(table and _positions(table)), tuple(grids), named)


def _read(source: Source, folder: Folder, crs: str | None) -> tuple[Table | None, Log]:
    log = Log()
    with log.gathering():
        return read_table(source, folder, "probes", crs, log), log
    return None, log


def _positions(table: Table) -> list[tuple[float, float]]:
    pairs = ([row.values.get(key) for key in ("easting", "northing")] for row in table.rows)
    return [(x.number, y.number) for x, y in pairs if x and y and x.number is not None and y.number is not None]


def _fit(positions: list[tuple[float, float]], crs: str) -> bool:
    log = Log()
    x, y = zip(*positions, strict=True)
    check_positions(x, y, crs, Origin(""), log)
    return not log.problems


def _reading(table: Table) -> list[str]:
    columns = [
        f"{column.header} is read as {column.name}{f', from {column.unit}' if column.unit else ''}."
        for column in table.columns
        if column.recognised
    ]
    if others := [column.header or column.name for column in table.columns if not column.recognised]:
        columns.append(f"Not used, unless the pack names them: {', '.join(others)}.")
    return [f"{table.file} holds {counted(len(table.rows), 'probe')}.", *columns, *table.notes]
