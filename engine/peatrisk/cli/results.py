"""An assessment on the terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import shown
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import unacceptable, verdicts
from peatrisk.base.errors import counted, listing
from peatrisk.cli.terminal import say, say_table
from peatrisk.rules.model import residual_name

_WORST_PROBES = 10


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
    if tracks := assessment.along_tracks:
        known = [name for name in names if name in tracks.sections[0].values]
        say()
        say_table(
            ["track", "from_m", "to_m", *known],
            (
                [
                    part.id,
                    f"{part.from_m:.0f}",
                    f"{part.to_m:.0f}",
                    *(shown(pack, name, part.values[name]) for name in known),
                ]
                for part in tracks.sections
            ),
        )
    if grid := assessment.site_grid:
        say()
        for name in (name for name in judged if name in grid.area_ha):
            say(
                f"{name} over the site: "
                + ", ".join(f"{ha:,.2f} ha {key}" for key, ha in grid.area_ha[name].items() if ha)
            )
    if findings := [*_findings(locations, "location"), *_findings(probes, "probe")]:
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
        say(f"* {results.ids[each.row]}: {each.name} is overridden from {before} to {after}. {each.reason}")


def _findings(results: Results, noun: str) -> Iterator[str]:
    for name in (name for name in verdicts(results.pack) if name in results.values):
        values = results.values[name]
        for state, rows in (("acceptable", unacceptable(results.pack[name], values)), ("assessed", np.isnan(values))):
            if ids := [results.ids[row] for row in np.flatnonzero(rows)]:
                yield f"{name} is not {state} at {counted(len(ids), noun)}: {listing(ids, most=6)}."
