"""The holes of an AGS4 file as a table of probes."""

import math

from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.files import Folder
from peatrisk.site.ags import Hole, read_ags
from peatrisk.site.entries import Entry
from peatrisk.site.sources import Source
from peatrisk.site.tables.model import Column, Row, Table

_COLUMNS = (
    Column("LOCA_ID", "id", None, True),
    Column("LOCA_NATE", "easting", "m", True),
    Column("LOCA_NATN", "northing", "m", True),
    Column("GEOL_BASE", "peat_depth_m", "m", True),
)
_LOGGED_TO_M = 0.01
_NOTE = "Each hole's peat depth is the depth to the base of its lowest peat."


def read_holes(source: Source, folder: Folder, kind: str, crs: str | None, log: Log) -> Table:
    if kind != "probes":
        raise refusal(source.origin, f"names the AGS file {source.file}, but takes a table such as CSV or XLSX.")
    if source.columns or source.units:
        raise refusal(source.origin, "has columns or units, but an AGS file states its own. Remove them.")
    return Table(source.file, tuple(map(_row, read_ags(source, folder, crs, log).holes)), _COLUMNS, (_NOTE,))


def _row(hole: Hole) -> Row:
    origin = Origin(hole.origin.file, hole.origin.line, f"probes[{hole.id}]")
    values = {"id": Entry(hole.id, origin.child("id"))}
    for name, number in (("easting", hole.easting), ("northing", hole.northing), ("peat_depth_m", hole.peat_base_m)):
        if number is not None:
            values[name] = Entry(f"{number:.2f}", origin.child(name), number, None, _LOGGED_TO_M)
    if hole.peat_base_m is not None and not hole.base_proven:
        depth = values["peat_depth_m"]
        values["peat_depth_m"] = depth._replace(text=f"> {depth.text}", number=None, band=(hole.peat_base_m, math.inf))
    return Row(origin, values)
