"""The factors of safety."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.margin import sweep_of
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head, shown
from peatrisk.assessment.results import Results
from peatrisk.assessment.weak_parts import falling_short
from peatrisk.report.blocks import Cell, Rich, Span, Table
from peatrisk.report.content.cells import results_table, symbol, value_cell, varying
from peatrisk.report.content.equations import equation_of
from peatrisk.rules.intervals import Interval, figure
from peatrisk.rules.model import Pack

_WORST = 10
_MOST_ADVERSE = 15
_NOTE = "A dash is a factor of safety with no value, where there is no peat or the ground is level."


def cases_of(pack: Pack) -> list[str]:
    return list(pack.setting("report", "cases", default=[n.FOS] * (n.FOS in pack)))


def stability_facts(assessment: Assessment) -> SimpleNamespace:
    pack = assessment.pack
    steps = [item for item in pack.needed_for([*cases_of(pack), *[n.FOS] * (n.FOS in pack)]) if item.formula]
    sweep = pack.setting("report", "sweep")
    return SimpleNamespace(
        formulas=[replace(equation_of(pack, item), title=item.title) for item in steps],
        infinite_slope={n.FOS, n.DEPTH, n.SLOPE} <= pack.quantities.keys(),
        swept=pack[sweep["parameter"]].title.partition(",")[0] if sweep else "",
    )


def stability_tables(assessment: Assessment) -> dict[str, Table | None]:
    pack, locations, probes = assessment.pack, assessment.at_locations, assessment.at_probes
    if n.STABILITY not in pack and n.FOS not in pack:
        return {"probe_listing": _listing(probes)}

    def table(results: Results, noun: str, caption: str, rows: list[int] | None = None) -> Table | None:
        names = [n.DEPTH, n.SLOPE, *varying(results), *cases_of(pack), n.STABILITY]
        return _noted(results_table(results, noun, names, caption, rows))

    return {
        "limits": _limits(pack),
        "location_stability": table(locations, "Location", "Factors of safety at the locations"),
        "cases": _cases(probes),
        "worst_probes": table(probes, "Probe", "The probes with the lowest factors of safety", _worst(probes)),
        "sweep_table": _sweep(assessment),
        "probe_listing": _listing(probes),
    }


def _noted(table: Table | None) -> Table | None:
    if table and any("–" in row for row in table.rows):
        table.note = f"{_NOTE} {table.note}".strip()
    return table


def _spans(pack: Pack) -> list[tuple[float, Interval]]:
    """Each class of stability that the pack's table ties to a span of the factor of safety."""
    rows = pack[n.STABILITY].rows if n.STABILITY in pack else ()
    return [(row.value, span) for row in rows for span in row.when.get(n.FOS, ())]


def _limits(pack: Pack) -> Table | None:
    if not (spans := _spans(pack)) or not (scale := pack[n.STABILITY].scale):
        return None
    rows: list[list[str | Cell]] = [
        [value_cell(pack, n.STABILITY, value), str(span), found.action if (found := scale.at(value)) else ""]
        for value, span in spans
    ]
    return Table([pack[n.STABILITY].title, pack[n.FOS].title, "Action"], rows, "Limits on the factor of safety")


def _cases(probes: Results) -> Table | None:
    pack = probes.pack
    rows: list[list[str | Cell]] = []
    spans = [span for _, span in sorted(_spans(pack), reverse=True)]
    for name in (name for name in cases_of(pack) if name in probes.values):
        values = probes.values[name]
        if np.isfinite(values).any():
            row = int(np.nanargmin(values))
            counts = [f"{np.count_nonzero(span.holds(values) & np.isfinite(values)):,}" for span in spans]
            rows.append([pack[name].title, Cell(symbol(pack[name])), probes.text(name, row), probes.ids[row], *counts])
    heads = ["Case", "Symbol", "Lowest", "At probe", *(str(span).capitalize() for span in spans)]
    groups = [("", 4), ("Number of probes", len(spans))] if spans else []
    note = "Probes with no peat, on level ground or not assessed are not counted."
    return Table(heads, rows, "Factors of safety at the probes, case by case", note, groups)


def _worst(probes: Results) -> list[int]:
    if n.FOS not in probes.values:
        return []
    values = probes.values[n.FOS]
    adverse = falling_short(probes).sum()
    order = np.argsort(values, kind="stable")[: min(max(_WORST, int(adverse)), _MOST_ADVERSE)]
    return [row for row in order.tolist() if np.isfinite(values[row])]


def _sweep(assessment: Assessment) -> Table | None:
    sweeps = [sweep for results in (assessment.at_locations, assessment.at_probes) if (sweep := sweep_of(results))]
    if not sweeps:
        return None
    pack, parameter, values = assessment.pack, assessment.pack[sweeps[0].parameter], sweeps[0].values
    rows: list[list[str | Cell]] = []
    for name in sweeps[0].results:
        found = np.concatenate([sweep.results[name] for sweep in sweeps if name in sweep.results], axis=1)
        if np.isfinite(found).any():
            rows.append([pack[name].title, *(shown(pack, name, float(each)) for each in np.fmin.reduce(found, axis=1))])
    heads: list[str | Rich] = ["Case", *((*symbol(parameter), Span(f" = {figure(value)}")) for value in values)]
    caption = (
        f"Lowest factor of safety at any location or probe as the {parameter.title.partition(',')[0].lower()} varies"
    )
    return Table(heads, rows, caption, groups=[("", 1), (head(parameter), len(values))])


def _listing(probes: Results) -> Table | None:
    pack = probes.pack
    # The least of the cases, and the margins that follow from the strength at failure, are in the data files.
    left_out = {n.REQUIRED, n.ALLOWABLE, *[n.FOS] * (n.FOS not in cases_of(pack))}
    steps = [name for name in pack.setting("probes", default=()) if name not in left_out]
    inputs = [item.name for item in pack.having("input")]
    names = [*inputs, *varying(probes), *sorted(steps, key=lambda name: pack[name].classed)]
    table = _noted(results_table(probes, "Probe", names, "Calculation at every probe"))
    if table is None:
        return None
    if any(place.easting is not None for place in probes.places):
        positions = [
            ["", ""] if place.easting is None else [f"{place.easting:.0f}", f"{place.northing:.0f}"]
            for place in probes.places
        ]
        table.heads = [table.heads[0], "Easting", "Northing", *table.heads[1:]]
        table.rows = [[row[0], *position, *row[1:]] for row, position in zip(table.rows, positions, strict=True)]
    table.style = "listing"
    return table
