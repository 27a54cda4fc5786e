"""Reads the records that describe the ground but enter no rule: vanes, von Post classes, logs and hazards."""

import re
from collections.abc import Iterator, Mapping

from peatrisk.base.errors import listing
from peatrisk.base.yamlfile import Node
from peatrisk.site.entries import Entry
from peatrisk.site.model import Sample, Stratum, Vane
from peatrisk.site.reading import Reader

_HAZARD_COLUMNS = ("hazard", "cause", "where", "consequence", "control")


def read_ground_tests(reader: Reader) -> tuple[tuple[Vane, ...], tuple[Stratum, ...]]:
    vanes, strata = [], []
    for row in _rows(reader, "vanes", ("depth_m", "undrained_strength_kpa")):
        depth, strength, remoulded = (
            reader.number(row.get(key), 0) for key in ("depth_m", "undrained_strength_kpa", "remoulded_strength_kpa")
        )
        if depth is not None and strength is not None:
            position = reader.number(row.get("easting")), reader.number(row.get("northing"))
            vanes.append(Vane(_text(row, "id"), depth, strength, remoulded, *position))
    for row in _rows(reader, "trial_pits", ("id", "top_m", "base_m", "description")):
        top = reader.number(row["top_m"], 0)
        base = reader.number(row["base_m"], top or 0)
        if top is not None and base is not None:
            strata.append(Stratum(_text(row, "id"), top, base, _text(row, "description")))
    for source in reader.sources("ags"):
        from peatrisk.site.ags import read_ags

        with reader.log.gathering():
            found = read_ags(source, reader.folder, reader.crs, reader.log)
            strata += [Stratum(hole.id, s.top_m, s.base_m, s.description) for hole in found.holes for s in hole.strata]
            places = {hole.id: (hole.easting, hole.northing) for hole in found.holes}
            for test in found.vanes:
                figures = test.depth_m, test.strength_kpa, test.remoulded_kpa, *places.get(test.id, (None, None))
                vanes.append(Vane(test.id, *figures, in_peat=test.in_peat is not False))
    return tuple(vanes), tuple(strata)


def read_samples(reader: Reader) -> tuple[Sample, ...]:
    samples = []
    for row in _rows(reader, "von_post", ("id", "von_post")):
        if found := re.fullmatch(r"[Hh]?\s*(10|[1-9])", row["von_post"].text.strip()):
            samples.append(Sample(_text(row, "id"), reader.number(row.get("depth_m"), 0), int(found[1])))
        else:
            reader.log.error(row["von_post"].origin, f"is {row['von_post'].text}, but a von Post class is H1 to H10.")
    return tuple(samples)


def read_hazards(reader: Reader) -> tuple[Mapping[str, str], ...]:
    return tuple({key: _text(row, key) for key in _HAZARD_COLUMNS} for row in _rows(reader, "hazards", ("hazard",)))


def _rows(reader: Reader, key: str, required: tuple[str, ...]) -> Iterator[Mapping[str, Entry]]:
    for item in reader.items(key, key):
        if isinstance(item, Node):
            rows = [(item.origin, {name: _typed(reader, child, name) for name, child in item.children.items()})]
        else:
            rows = [(row.origin, dict(row.values)) for row in item.rows]
        for origin, cells in rows:
            if lacking := [name for name in required if name not in cells]:
                reader.log.error(origin, f"lacks {listing(lacking)}. Fill in the row or remove it.")
            else:
                yield cells


def _typed(reader: Reader, node: Node, name: str) -> Entry:
    return (
        reader.entry(node, name)
        if name.endswith(("_m", "_kpa", "easting", "northing"))
        else Entry(node.text, node.origin)
    )


def _text(row: Mapping[str, Entry], key: str) -> str:
    return row[key].text if key in row else ""
