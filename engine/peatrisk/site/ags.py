"""A ground investigation from an AGS4 file: its holes, their strata and their hand vanes."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass

from peatrisk.base.errors import Log, Origin, counted, listing, refusal
from peatrisk.base.files import Folder
from peatrisk.site.entries import Entry
from peatrisk.site.sources import Source
from peatrisk.site.tables.advice import site_line
from peatrisk.site.tables.ags_groups import Record, read_groups
from peatrisk.site.tables.grid_references import read_degrees
from peatrisk.site.tables.positions import GPS, Position, grid_crs, to_site_system

_SOILS = r"\b(PEAT|CLAY|SILT|SAND|GRAVEL|COBBLES|BOULDERS|TOPSOIL|\w+STONE)\b"
_INCLUSIONS = r"\b(?:with|containing|pockets?|lenses|laminations|bands?|traces?|fragments|no)\b|\.\s"


@dataclass(frozen=True)
class Stratum:
    top_m: float
    base_m: float
    description: str
    peat: bool


@dataclass(frozen=True)
class Hole:
    """`peat_base_m` is the depth to the base of the lowest peat: 0 with no peat, and None with no log.

    `base_proven` is false if the hole ends in peat or has no log. `buried` is true if other ground lies over any peat.
    """

    id: str
    origin: Origin
    easting: float | None
    northing: float | None
    kind: str
    strata: tuple[Stratum, ...]
    peat_base_m: float | None
    base_proven: bool
    buried: bool


@dataclass(frozen=True)
class Vane:
    """`in_peat` is None where no stratum is logged at the vane's depth."""

    id: str
    depth_m: float
    strength_kpa: float
    remoulded_kpa: float | None
    in_peat: bool | None
    origin: Origin


@dataclass(frozen=True)
class Investigation:
    holes: tuple[Hole, ...]
    vanes: tuple[Vane, ...]


def read_ags(source: Source, folder: Folder, crs: str | None, log: Log) -> Investigation:
    """Positions are in `crs`, or as the file has them if that is None. A bad record goes to `log`."""
    groups = read_groups(source, folder, ("LOCA", "GEOL", "IVAN"))
    if not groups["LOCA"]:
        raise refusal(Origin(source.file), "has no locations in a LOCA group. Export it again with them.")
    places: dict[str, Record] = {}
    for record in groups["LOCA"]:
        name = record.text("LOCA_ID")
        if not name or name in places:
            log.error(record.origin, "needs a LOCA_ID of its own.")
        else:
            places[name] = record

    strata, spoilt = defaultdict(list), set()
    for record in groups["GEOL"]:
        problems = len(log.problems)
        with log.gathering():
            strata[_hole_of(record, places)].append(_stratum(record, log))
        if len(log.problems) > problems:
            spoilt.add(record.text("LOCA_ID"))
    positions = _positions(list(places.values()), source, crs, log)
    holes = {
        name: _hole(record, positions.get(index), [] if name in spoilt else strata[name])
        for index, (name, record) in enumerate(places.items())
    }
    _warn(list(holes.values()), Origin(source.file), log)

    vanes = []
    for record in groups["IVAN"]:
        with log.gathering():
            vanes.append(_vane(record, holes[_hole_of(record, places)], log))
    return Investigation(tuple(holes.values()), tuple(filter(None, vanes)))


def _hole_of(record: Record, places: dict[str, Record]) -> str:
    if record.text("LOCA_ID") not in places:
        raise refusal(record.origin, "belongs to no location of the LOCA group. Correct its LOCA_ID, or add it there.")
    return record.text("LOCA_ID")


def _stratum(record: Record, log: Log) -> Stratum:
    top_m, base_m = record.number("GEOL_TOP", "top_m"), record.number("GEOL_BASE", "base_m")
    if not 0 <= top_m <= base_m:
        raise refusal(record.origin, f"runs from {top_m:g} to {base_m:g} m, but depths are 0 or more, the top first.")
    description, code = record.text("GEOL_DESC"), record.text("GEOL_LEG")
    peat = _describes_peat(description)
    if re.fullmatch("[0-9]{3}", code):
        if peat and code[0] != "6":
            log.warn(record.origin, f"reads like peat, but its legend code is {code}, so it was not counted as peat.")
        peat = code[0] == "6"
    elif not description and code.casefold() != "peat":
        raise refusal(record.origin, "has no description or standard legend code to say whether it is peat. Add one.")
    return Stratum(top_m, base_m, description, peat or code.casefold() == "peat")


def _describes_peat(description: str) -> bool:
    """Whether peat is the principal soil, which BS 5930 puts in capitals and ahead of any inclusions."""
    head = re.split(_INCLUSIONS, description, maxsplit=1, flags=re.IGNORECASE)[0]
    soils = re.findall(_SOILS, head) or re.findall(_SOILS, head.upper())
    if soils:
        return "PEAT" in soils
    return re.findall(_SOILS, description)[:1] == ["PEAT"] and not re.search(r"\b(of|no) ", description, re.IGNORECASE)


def _hole(record: Record, position: Position | None, logged: list[Stratum]) -> Hole:
    strata = tuple(sorted(logged, key=lambda stratum: (stratum.top_m, stratum.base_m)))
    peat = [stratum for stratum in strata if stratum.peat]
    others = [stratum for stratum in strata if not stratum.peat]
    base_m = max((stratum.base_m for stratum in peat), default=0.0)
    return Hole(
        id=record.text("LOCA_ID"),
        origin=record.origin,
        easting=position[0] if position else None,
        northing=position[1] if position else None,
        kind=record.text("LOCA_TYPE"),
        strata=strata,
        peat_base_m=base_m if strata else None,
        base_proven=any(stratum.base_m > base_m or stratum.top_m >= base_m for stratum in others),
        buried=bool(peat) and any(stratum.top_m < peat[-1].top_m for stratum in others),
    )


def _warn(holes: list[Hole], origin: Origin, log: Log) -> None:
    if buried := [hole.id for hole in holes if hole.buried]:
        log.warn(
            origin,
            f"has peat buried under other strata in {listing(buried)}. "
            "The depth to the base of the peat includes those strata.",
        )
    if unproven := [hole.id for hole in holes if hole.strata and not hole.base_proven]:
        log.warn(
            origin, f"has {counted(len(unproven), 'hole')} ending in peat, which may go deeper: {listing(unproven)}."
        )


def _positions(records: list[Record], source: Source, crs: str | None, log: Log) -> dict[int, Position]:
    positions: dict[int, Position] = {}
    for index, record in enumerate(records):
        with log.gathering():
            if record.text("LOCA_NATE") or record.text("LOCA_NATN"):
                x, y = record.number("LOCA_NATE", "easting"), record.number("LOCA_NATN", "northing")
                positions[index] = (x, y, _system(record.text("LOCA_GREF"), source, crs))
            elif crs and (record.text("LOCA_LON") or record.text("LOCA_LAT")):
                x, y = (
                    read_degrees(Entry(record.text(heading), record.origin.child(heading)), name)
                    for heading, name in (("LOCA_LON", "longitude"), ("LOCA_LAT", "latitude"))
                )
                positions[index] = (x, y, GPS)
    if crs is None:
        return positions
    if unstated := sum(system is None for _, _, system in positions.values()):
        log.warn(
            Origin(source.file),
            f"names no grid (LOCA_GREF) for {counted(unstated, 'position')}, so the site's, {crs}, was assumed.",
        )
    return positions | to_site_system(positions, crs, Origin(source.file), log)


def _system(grid: str, source: Source, crs: str | None) -> str | None:
    """The system of a hole's position, or None for the site's own."""
    named = grid_crs(grid.upper(), source.crs, crs)
    if named and source.crs not in (None, named):
        raise refusal(
            source.origin,
            f"gives the crs {source.crs}, but {source.file} says {grid} (LOCA_GREF), which is {named}. Correct one.",
        )
    if grid and crs and not (named or source.crs):
        line = site_line(source, "probes", crs=crs)
        raise refusal(Origin(source.file), f"is on the grid {grid} (LOCA_GREF). Say which system that is, as in {line}")
    return named or source.crs


def _vane(record: Record, hole: Hole, log: Log) -> Vane | None:
    depth_m = record.number("IVAN_DPTH", "depth_m")
    strength_kpa = _strength(record, "IVAN_IVAN", log)
    if strength_kpa is None:
        if not record.text("IVAN_IVAN"):
            log.warn(record.origin, "has no result (IVAN_IVAN), and was left out.")
        return None
    # A vane at a boundary is pushed into the stratum below, unless the hole ends there.
    around = [stratum for stratum in hole.strata if stratum.top_m <= depth_m <= stratum.base_m]
    in_peat = around[-1].peat if around else None
    return Vane(hole.id, depth_m, strength_kpa, _strength(record, "IVAN_IVAR", log), in_peat, record.origin)


def _strength(record: Record, heading: str, log: Log) -> float | None:
    """A result past the instrument's range, such as >120, is taken at that limit."""
    entry = record.entry(heading, "strength_kpa")
    if entry.band:
        limit = min(filter(math.isfinite, entry.band))
        log.warn(entry.origin, f"is {entry.text}, and was taken as {limit:g} kPa.")
        return limit
    if entry.text and entry.number is None:
        log.warn(entry.origin, f"is {entry.text}, which is not a strength, and was left out.")
    return entry.number
