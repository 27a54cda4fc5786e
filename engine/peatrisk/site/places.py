"""Reads locations and probes."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from peatrisk.base.errors import listing, suggestion
from peatrisk.base.yamlfile import Node
from peatrisk.site.entries import Entry
from peatrisk.site.model import STATISTICS, Observation, Override, Place
from peatrisk.site.reading import Reader
from peatrisk.site.tables.model import Row, Table

_DESCRIPTIVE = ("id", "kind", "note", "easting", "northing", "grid_reference", "latitude", "longitude")
_OF_ONE_LOCATION = ("factors", "overrides", "controls")
_DEPTHS = {f"peat_depth_{statistic}_m": f"peat_depth_m.{statistic}" for statistic in STATISTICS}


def read_locations(reader: Reader) -> tuple[Place, ...]:
    """A typed location with the id of a table's row adds to that row, so that it can carry overrides."""
    locations: dict[str, Place] = {}
    open_rows: dict[str, bool] = {}
    for item in reader.items("locations", "locations"):
        for place in _places(reader, item):
            tabular = isinstance(item, Table)
            if not place.id:
                if tabular or not _rejected(item, "id"):
                    reader.log.error(place.origin, "has no id. Give it a name, such as T1.")
            elif place.id not in locations:
                locations[place.id], open_rows[place.id] = place, tabular
            elif open_rows.pop(place.id, tabular) != tabular:
                locations[place.id] = _joined(reader, locations[place.id], place)
            else:
                first = locations[place.id].origin
                reader.log.error(place.origin, f"has the same id as the location at {first}. Give each its own.")
    _drop_misnamed(reader, locations, open_rows)
    _add_register(reader, locations)
    return tuple(locations.values())


def _rejected(node: Node | Table, key: str) -> bool:
    return isinstance(node, Node) and key in node.children and node[key].bad


def _drop_misnamed(reader: Reader, locations: dict[str, Place], open_rows: Mapping[str, bool]) -> None:
    """Refuse a typed location that can only be meant to add to a table's row, but has the id of none."""
    rows = [name for name in locations if open_rows.get(name, True)]
    alike = {_loosely(name): name for name in rows}
    for place in [locations[name] for name, tabular in open_rows.items() if rows and not tabular]:
        meant = alike.get(_loosely(place.id))
        only_adds = (place.overrides or place.controls) and not (place.values or place.factors)
        if place.easting is None and (meant or only_adds) and any(key == "locations" for key, _ in reader.tables):
            hint = f"Did you mean {meant}?" if meant else suggestion(place.id, rows)
            reader.log.error(place.origin, f"has the id of no row in the table of locations. {hint}")
            del locations[place.id]


def _loosely(name: str) -> str:
    """T01, t1 and T-1 are alike, but T1-1 and T11 are not."""
    return " ".join(part.lstrip("0") for part in re.findall(r"\d+|[^\s\d_.-]+", name.casefold()))


def read_probes(reader: Reader) -> tuple[Place, ...]:
    found = []
    for item in reader.items("probes", "probes"):
        if isinstance(item, Node):
            item = _without(reader, item, _OF_ONE_LOCATION)
            if "peat_depth_m" not in item.children:
                reader.log.error(item.origin, "lacks peat_depth_m. Add it, or remove the probe.")
        found += _places(reader, item)
    probes = tuple(place if place.id else replace(place, id=f"#{number}") for number, place in enumerate(found, 1))
    if repeated := [name for name, count in Counter(place.id for place in probes).items() if count > 1]:
        reader.log.warn(None, f"More than one probe has the id {listing(repeated)}. Each is assessed as it stands.")
    return probes


def read_defaults(reader: Reader) -> Place:
    node = reader.root.get("defaults") or Node({}, reader.root.origin.child("defaults"))
    return _typed_place(reader, _without(reader, node, (*_DESCRIPTIVE, "overrides", "controls")))


def _without(reader: Reader, node: Node, keys: tuple[str, ...]) -> Node:
    for key in (key for key in keys if key in node.children):
        reader.log.error(node[key].origin, "belongs to a location. Move it under one in `locations`.")
    return Node({key: child for key, child in node.children.items() if key not in keys}, node.origin)


def _typed_place(reader: Reader, node: Node) -> Place:
    values: dict[str, Entry] = {}
    for name, child in node.children.items():
        if name in (*_OF_ONE_LOCATION, "id", "kind", "note"):
            continue
        parts = {f"{name}.{statistic}": part for statistic, part in child.children.items()}
        values |= {key: reader.entry(part, name) for key, part in (parts or {name: child}).items()}
    overrides = {
        name: Override(reader.entry(child["value"], name), child["reason"].text.strip())
        for name, child in node.entries("overrides").items()
    }
    factors = {
        name: _observation(reader, child)
        for name, child in (node["factors"].children if node.get("factors") else {}).items()
    }
    if ("easting" in values) != ("northing" in values):
        reader.log.error(node.origin, "has only one of easting and northing. Give both, or neither.")
    place = Place(
        node.read("id", "").strip(),
        node.origin,
        node.read("kind", ""),
        *_position(reader, values),
        node.read("note", ""),
        {name: entry for name, entry in values.items() if name not in ("easting", "northing")},
        factors=factors,
        overrides=overrides,
        controls=tuple(item.text for item in node.each("controls")),
    )
    return _checked(reader, place)


def _places(reader: Reader, item: Node | Table) -> list[Place]:
    if isinstance(item, Node):
        return [_typed_place(reader, item)]
    known = {column.name for column in item.columns if column.recognised}
    return [_row_place(reader, row, known) for row in item.rows]


def _row_place(reader: Reader, row: Row, known: set[str]) -> Place:
    cells = row.values
    name, kind, note = (cells[key].text if key in cells else "" for key in ("id", "kind", "note"))
    values: dict[str, Entry] = {}
    columns: dict[str, Entry] = {}
    for key, entry in cells.items():
        if key not in _DESCRIPTIVE:
            (values if key in known else columns)[_DEPTHS.get(key, key)] = entry
    return _checked(reader, Place(name, row.origin, kind, *_position(reader, cells), note, values, columns))


def _position(reader: Reader, cells: Mapping[str, Entry]) -> tuple[float | None, float | None]:
    easting, northing = reader.number(cells.get("easting")), reader.number(cells.get("northing"))
    return (None, None) if easting is None or northing is None else (easting, northing)


def _checked(reader: Reader, place: Place) -> Place:
    for name in dict.fromkeys(key.partition(".")[0] for key in place.values if "." in key):
        entries = [place.values[key] for statistic in STATISTICS if (key := f"{name}.{statistic}") in place.values]
        spans = [span for entry in entries if (span := entry.band if entry.number is None else (entry.number,))]
        if any(lesser[0] > greater[-1] for lesser, greater in combinations(spans, 2)):
            shown = ", ".join(entry.text for entry in entries)
            reader.log.error(entries[-1].origin, f"is out of order: min, mean and max should rise, but are {shown}.")
    return place


def _observation(reader: Reader, node: Node) -> Observation:
    score, residual = node.children.get("score", node), node.children.get("residual")
    after = None if residual is None else reader.entry(residual, "score")
    return Observation(reader.entry(score, "score"), after, node.read("note", ""))


def _joined(reader: Reader, first: Place, second: Place) -> Place:
    given = {name.partition(".")[0] for name in (*first.values, *first.columns, *first.factors)}
    for name in sorted(given & {name.partition(".")[0] for name in (*second.values, *second.columns, *second.factors)}):
        reader.log.error(second.origin, f"gives {name}, which {first.origin} gives too. Keep one.")
    if first.easting is not None and second.easting is not None:
        reader.log.error(second.origin, f"gives a position, which {first.origin} gives too. Keep one.")
    placed = first if first.easting is not None else second
    return replace(
        placed,
        origin=first.origin,
        kind=first.kind or second.kind,
        note=" ".join(filter(None, (first.note, second.note))),
        values={**first.values, **second.values},
        columns={**first.columns, **second.columns},
        factors={**first.factors, **second.factors},
        overrides={**first.overrides, **second.overrides},
        controls=first.controls + second.controls,
    )


def _add_register(reader: Reader, locations: dict[str, Place]) -> None:
    tables = [item for item in reader.items("register", "factors") if isinstance(item, Table)]
    for row in (row for table in tables for row in table.rows):
        cells = row.values
        if lacking := [key for key in ("location", "factor", "score") if key not in cells]:
            reader.log.error(row.origin, f"lacks {listing(lacking)}. Fill in the row or remove it.")
            continue
        name, factor = cells["location"].text, "_".join(cells["factor"].text.lower().replace("-", " ").split())
        if name not in locations:
            reader.log.error(
                cells["location"].origin, f"is {name}, which is no location. {suggestion(name, locations)}"
            )
        elif factor in (place := locations[name]).factors:
            first = place.factors[factor].score.origin
            reader.log.error(row.origin, f"scores {factor} at {name}, as {first} does too. Keep one.")
        else:
            seen = Observation(cells["score"], cells.get("residual"), cells["note"].text if "note" in cells else "")
            locations[name] = replace(place, factors={**place.factors, factor: seen})
