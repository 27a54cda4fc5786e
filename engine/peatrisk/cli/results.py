"""An assessment on the terminal."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import shown
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import unacceptable, verdicts
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import counted, listing
from peatrisk.cli.terminal import say, say_table
from peatrisk.rules.model import Pack, residual_name

_WORST_PROBES = 10

# Sections of track or source zones: the cells that name each, and its values.
Parts = Sequence[tuple[Sequence[str], Mapping[str, float]]]


def say_results(assessment: Assessment) -> None:
    pack, locations, probes = assessment.pack, assessment.at_locations, assessment.at_probes
    judged = verdicts(pack)
    scores = [n.RISK] if n.RISK in pack else [name for name in pack[judged[0]].reads if not pack[name].factor]
    listed = [n.DEPTH, n.SLOPE, n.FOS, n.STABILITY, *scores, *judged, residual_name(judged[0]), n.CONTROL]
    names = list(dict.fromkeys(listed))
    say(f"{assessment.site.name}, by {pack.id} {pack.version}")
    if len(locations):
        say()
        _say_places(locations, names, range(len(locations)))
    if len(probes):
        say()
        judging = [name for name in judged if name in probes.values]
        tallies = [Counter(probes.text(name, row) for row in range(len(probes))) for name in judging]
        counts = ", ".join(f"{count:,} {name}" for tally in tallies for name, count in tally.most_common())
        rows = probes.worst_first[:_WORST_PROBES].tolist()
        say(f"{counted(len(probes), 'probe')}{counts and f': {counts}'}.{' The worst:' * (len(rows) < len(probes))}")
        _say_places(probes, names, rows)
    sections = assessment.along_tracks.sections if assessment.along_tracks else ()
    zones = assessment.routing.zones if assessment.routing else ()
    stretches = [([part.id, f"{part.from_m:.0f}", f"{part.to_m:.0f}"], part.values) for part in sections]
    _say_parts(pack, ["track", "from_m", "to_m"], stretches, names)
    sources = [([zone.id, ", ".join(zone.works), ", ".join(zone.receptors)], zone.values) for zone in zones]
    _say_parts(pack, ["source zone", "works", "reaches"], sources, [n.CONSEQUENCE, *scores, *judged])
    if grid := assessment.site_grid:
        say()
        for name in (name for name in judged if name in grid.area_ha):
            say(
                f"{name} over the site: "
                + ", ".join(f"{ha:,.2f} ha {key}" for key, ha in grid.area_ha[name].items() if ha)
            )
    findings = [
        *_findings(pack, "location", locations.ids, locations.values),
        *_findings(pack, "probe", probes.ids, probes.values),
        *_findings(pack, "track section", [f"{key[0]} from {key[1]} m" for key, _ in stretches], _columns(stretches)),
        *_findings(pack, "source zone", [zone.id for zone in zones], _columns(sources)),
    ]
    if findings:
        say("\n" + "\n".join(findings))


def say_validation(assessment: Assessment) -> None:
    site = assessment.site
    places = f"{counted(len(site.locations), 'location')} and {counted(len(site.probes), 'probe')}"
    say(f"{site.name} is valid for {assessment.pack.id}, with {places}.")
    for key, table in (pair for pair in site.tables if pair[0] != "submitted"):
        say(f"\n{table.file} ({key}): {counted(len(table.rows), 'row')}")
        for column in table.columns:
            if column.header != column.name:
                say(f"  {column.header} was read as {column.name}{f', in {column.unit}' if column.unit else ''}")
        for note in table.notes:
            say(f"  {note}")
    say(f"\nAgainst the {assessment.guidance.title}:")
    checks = assessment.completeness
    say_table(
        ["Check", "Status", "Finding"], ([each.title, each.status, f"{each.finding} {each.advice}"] for each in checks)
    )


def _say_places(results: Results, names: Sequence[str], rows: Sequence[int]) -> None:
    known = [name for name in names if name in results.values]
    replaced = {(each.row, each.name) for each in results.overrides}
    say_table(
        ["id", *known],
        (
            [results.ids[row], *(results.text(name, row) + "*" * ((row, name) in replaced) for name in known)]
            for row in rows
        ),
    )
    for each in results.overrides:
        before, after = (shown(results.pack, each.name, value) for value in (each.calculated, each.value))
        star = "* " * (each.name in known and each.row in rows)
        say(f"{star}{results.ids[each.row]}: {each.name} is overridden from {before} to {after}. {each.reason}")


def _say_parts(pack: Pack, heads: Sequence[str], parts: Parts, names: Sequence[str]) -> None:
    if parts:
        known = [name for name in names if name in parts[0][1]]
        say()
        say_table([*heads, *known], ([*key, *(shown(pack, name, own[name]) for name in known)] for key, own in parts))


def _columns(parts: Parts) -> dict[str, Floats]:
    return {name: np.array([values[name] for _, values in parts]) for name in (parts[0][1] if parts else ())}


def _findings(pack: Pack, noun: str, ids: Sequence[str], values: Mapping[str, Floats]) -> Iterator[str]:
    for name in (name for name in verdicts(pack) if name in values):
        states = {"acceptable": unacceptable(pack[name], values[name]), "assessed": np.isnan(values[name])}
        for state, rows in states.items():
            if found := [ids[row] for row in np.flatnonzero(rows).tolist()]:
                yield f"{name} is not {state} at {counted(len(found), noun)}: {listing(found, most=6)}."
