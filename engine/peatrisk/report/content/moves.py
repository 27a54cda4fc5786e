"""Where to build instead."""

from types import SimpleNamespace

from peatrisk.assessment import names as n
from peatrisk.assessment.micrositing import Move, allowance_m
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import shown
from peatrisk.assessment.verdicts import rating_of, verdicts
from peatrisk.assessment.weak_parts import NEAR_M, weak_probes_near
from peatrisk.base.errors import listing
from peatrisk.report.blocks import Cell, Table
from peatrisk.rules.intervals import figure


def move_facts(assessment: Assessment) -> SimpleNamespace:
    return SimpleNamespace(
        allowance=figure(allowance_m(assessment.site)),
        near_m=NEAR_M,
        found=[move.id for move in assessment.moves or () if move.found],
        stuck=[move.id for move in assessment.moves or () if not move.found],
    )


def weak_neighbours(assessment: Assessment, easting: float | None, northing: float | None) -> str:
    probes = assessment.at_probes
    rows = weak_probes_near(probes, easting, northing)
    return listing((f"probe {probes.ids[row]} ({probes.text(n.STABILITY, row)})" for row in rows), most=2)


def move_phrase(move: Move) -> str:
    position = f"{move.easting:.0f} E, {move.northing:.0f} N"
    caveat = ", though part of the footprint still falls short there" * move.weak_part
    return f"{move.distance_m:.0f} m away on a bearing of {move.bearing_deg:03.0f}°, at {position}{caveat}"


def moves_table(assessment: Assessment) -> Table | None:
    pack, locations = assessment.pack, assessment.at_locations
    names = [
        name for name in dict.fromkeys((n.FOS, n.STABILITY, rating_of(pack), *verdicts(pack))) if name and name in pack
    ]
    rows: list[list[str | Cell]] = []
    for move in (move for move in assessment.moves or () if move.found):
        changes = [
            f"{pack[name].title}: {locations.text(name, move.row)} → {shown(pack, name, move.values[name])}"
            for name in names
            if name in (n.FOS, rating_of(pack)) or locations.values[name][move.row] != move.values[name]
        ]
        changes += ["Part of the footprint still falls short of the limit."] * move.weak_part
        if near := weak_neighbours(assessment, move.easting, move.northing):
            changes.append(f"Close by: {near}.")
        to_check = listing((pack[name].title.lower() for name in move.to_check), most=20) or "those taken from the maps"
        way = f"{move.distance_m:.0f}", f"{move.bearing_deg:03.0f}", f"{move.easting:.0f}", f"{move.northing:.0f}"
        rows.append([move.id, *way, "\n".join(changes), to_check[:1].upper() + to_check[1:]])
    heads = ["Location", "Move (m)", "Bearing (°)", "Easting", "Northing", "Change", "Scores to check there"]
    return Table(heads, rows, "Better positions within the allowance")
