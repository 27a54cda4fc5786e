"""The results as flat tables, each a list of values under every head: for pandas, CSV and GIS alike."""

from collections.abc import Callable
from typing import Any

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.records import plain_columns, plain_values
from peatrisk.assessment.results import Results

Columns = dict[str, list[Any]]


def _places(results: Results) -> Columns:
    described = {
        key: [getattr(place, key) for place in results.places] for key in ("id", "kind", "easting", "northing")
    }
    columns = {key: column for key, column in described.items() if key == "id" or any(column)}
    columns |= {name: column for name, column in plain_columns(results).items() if not results.pack[name].factor}
    rows = range(len(results))
    flags = {
        "bands": [
            "; ".join(f"{name} {text}" for name in results.bands if (text := results.band(name, row))) for row in rows
        ],
        "derived": [" ".join(results.derived(row)) for row in rows],
        "overridden": [" ".join(each.name for each in results.overrides if each.row == row) for row in rows],
    }
    return columns | {key: column for key, column in flags.items() if any(column)}


def _factors(assessment: Assessment) -> Columns:
    results, pack = assessment.at_locations, assessment.pack
    values = plain_columns(results)
    pairs = [(row, factor) for row in range(len(results)) for factor in pack.factors]
    steps = sorted(
        dict.fromkeys(pack[name].own_name for name in values if pack[name].factor),
        key=lambda step: bool(pack[f"{pack.factors[0]}.{step}"].before),
    )
    return {
        "location": [results.ids[row] for row, _ in pairs],
        "factor": [factor for _, factor in pairs],
        **{step: [values[f"{factor}.{step}"][row] for row, factor in pairs] for step in steps},
        "note": [results.notes.get(pair, "") for pair in pairs],
    }


def _tracks(assessment: Assessment) -> Columns:
    sections = assessment.along_tracks.sections if assessment.along_tracks else ()
    values = [plain_values(assessment.pack, section.values) for section in sections]
    columns = {key: [getattr(section, key) for section in sections] for key in ("id", "from_m", "to_m")}
    return columns | {name: [each[name] for each in values] for name in (values[0] if values else ())}


def _track_points(assessment: Assessment) -> Columns:
    if not (tracks := assessment.along_tracks):
        return {"id": []}
    columns = _places(tracks.points)
    del columns["kind"]
    return {"id": columns["id"], "chainage_m": tracks.chainage_m.tolist()} | columns


TABLES: dict[str, Callable[[Assessment], Columns]] = {
    "locations": lambda assessment: _places(assessment.at_locations),
    "probes": lambda assessment: _places(assessment.at_probes),
    "factors": _factors,
    "tracks": _tracks,
    "track_points": _track_points,
}
