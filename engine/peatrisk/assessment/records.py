"""The results as strict JSON. schemas/results.schema.json describes them."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from peatrisk.assessment.bands import feeds_formula
from peatrisk.assessment.micrositing import Move
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.results import Results
from peatrisk.assessment.runout import SourceZone
from peatrisk.assessment.uncertainty import Probability, Uncertainty
from peatrisk.rules.model import Pack

FORMAT = 1

Record = dict[str, Any]


def json_of(assessment: Assessment) -> str:
    """One line for each place, which keeps a large file quick to write and two of them easy to compare."""

    def dumped(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def listed(value: Any) -> str:
        if not (isinstance(value, list) and value):
            return dumped(value)
        return "[\n" + ",\n".join(f"  {dumped(item)}" for item in value) + "\n ]"

    return (
        "{\n" + ",\n".join(f" {dumped(key)}: {listed(value)}" for key, value in record_of(assessment).items()) + "\n}\n"
    )


def record_of(assessment: Assessment) -> Record:
    pack = assessment.pack
    record: Record = {
        "format": FORMAT,
        "site": assessment.site.name,
        "rules": {"id": pack.id, "version": pack.version, "sha256": pack.sha256},
        "locations": _places(assessment.at_locations),
        "probes": _places(assessment.at_probes),
    }
    if tracks := assessment.along_tracks:
        record["tracks"] = [
            {"id": part.id, "from_m": part.from_m, "to_m": part.to_m, "values": plain_values(pack, part.values)}
            for part in tracks.sections
        ]
    if assessment.rests_on_surface and (surface := assessment.surface):
        errors = {method: round(error.rmse_m, 3) for method, error in surface.errors.items()}
        record["surface"] = {"method": surface.method, "rmse_m": errors}
    if grid := assessment.site_grid:
        areas = {name: dict(classes) for name, classes in grid.area_ha.items()}
        record["grid"] = {"cell_size_m": grid.frame.cell_m, "area_ha": areas, "lacking": list(grid.lacking)}
    if assessment.routing:
        record["runout"] = [_zone(pack, zone) for zone in assessment.routing.zones]
    if assessment.uncertainty:
        record["uncertainty"] = _uncertainty(assessment.uncertainty, assessment.at_locations.ids)
    if assessment.moves is not None:
        record["micrositing"] = [_move(pack, move) for move in assessment.moves]
    return record | {"warnings": list(assessment.warnings)}


def plain_values(pack: Pack, values: Mapping[str, float]) -> Record:
    return {name: pack[name].plain(value) for name, value in values.items()}


def plain_columns(results: Results) -> dict[str, list[Any]]:
    """Every value but the conditions. A band stands as typed, unless a formula took a point within it."""
    columns = {}
    for name, values in results.values.items():
        quantity = results.pack[name]
        if quantity.role != "condition":
            numbers = values.tolist()
            known = {number: quantity.plain(number) for number in set(numbers) if not math.isnan(number)}
            unknown = quantity.plain(math.nan)
            columns[name] = [known.get(number, unknown) for number in numbers]
            if name in results.bands and not feeds_formula(results.pack, name):
                columns[name] = [results.band(name, row) or value for row, value in enumerate(columns[name])]
    return columns


def _places(results: Results) -> list[Record]:
    pack, columns = results.pack, plain_columns(results)
    own = {name: column for name, column in columns.items() if not pack[name].factor}
    factors: dict[str, dict[str, list[Any]]] = {}
    for name in (name for name in columns if name not in own):
        factors.setdefault(pack[name].factor, {})[pack[name].own_name] = columns[name]
    controlled = any(name.startswith("controls.") for name in results.values)
    records: list[Record] = []
    for row, place in enumerate(results.places):
        record: Record = {"id": place.id} | ({"kind": place.kind} if place.kind else {})
        if place.easting is not None:
            record |= {"easting": place.easting, "northing": place.northing}
        record |= {"values": {name: column[row] for name, column in own.items()}}
        extras: Record = {
            "factors": {
                factor: {name: column[row] for name, column in steps.items()} for factor, steps in factors.items()
            },
            "bands": {name: text for name in results.bands if (text := results.band(name, row))},
            "derived": results.derived(row),
            "controls": results.controls(row) if controlled or place.controls else [],
        }
        records.append(record | {key: value for key, value in extras.items() if value})
    for each in results.overrides:
        plain = pack[each.name].plain
        override = {"calculated": plain(each.calculated), "value": plain(each.value), "reason": each.reason}
        records[each.row].setdefault("overrides", {})[each.name] = override
    return records


def _zone(pack: Pack, zone: SourceZone) -> Record:
    return {
        "id": zone.id,
        "works": list(zone.works),
        "source_area_m2": zone.area_m2,
        "volume_m3": None if math.isnan(zone.path.volume_m3) else round(zone.path.volume_m3, 1),
        "length_m": round(zone.path.length_m, 1),
        "ended": zone.path.ended,
        "receptors": list(zone.receptors),
        "values": plain_values(pack, zone.values),
    }


def _uncertainty(uncertainty: Uncertainty, ids: tuple[str, ...]) -> Record:
    def plain(chance: Probability) -> Record:
        return {key: None if math.isnan(value) else value for key, value in asdict(chance).items()}

    return {
        "samples": uncertainty.sampling.samples,
        "seed": uncertainty.sampling.seed,
        "locations": [
            {"id": name, "failure": plain(failure), "ratings": {key: plain(chance) for key, chance in ratings.items()}}
            for name, failure, ratings in zip(ids, uncertainty.failure, uncertainty.ratings, strict=True)
        ],
    }


def _move(pack: Pack, move: Move) -> Record:
    if not move.found:
        return {"id": move.id, "found": False}
    where = {key: getattr(move, key) for key in ("easting", "northing", "distance_m", "bearing_deg")}
    values = plain_values(pack, move.values)
    doubts = {"to_check": list(move.to_check), "weak_part": move.weak_part}
    return {"id": move.id, "found": True, **where, "values": values, **doubts}
