"""The register sheet of each location."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from peatrisk.assessment import names as n
from peatrisk.assessment.bands import is_bound
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head, shown
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import rating_of, verdicts
from peatrisk.report.blocks import Cell, Rich, Table
from peatrisk.report.content.cells import chip, marks_note, result_cell, words
from peatrisk.report.content.moves import move_phrase, weak_neighbours
from peatrisk.report.content.risk import override_title
from peatrisk.report.content.stability import cases_of
from peatrisk.rules.describe import score_title
from peatrisk.rules.evaluate import matches
from peatrisk.rules.model import Pack, residual_name


@dataclass(frozen=True)
class Replaced:
    title: str
    calculated: str
    used: str
    reason: str


@dataclass(frozen=True)
class Sheet:
    """`inset` names the sheet's figure. `actions` gives a verdict's title, its class, and what that calls for."""

    id: str
    inset: str
    note: str
    facts: Table
    register: Table | None
    outcome: Table | None
    marks: str
    actions: tuple[tuple[str, Rich, str], ...]
    overrides: tuple[Replaced, ...]
    controls: tuple[str, ...]
    at_least: bool
    neighbours: str
    move: str


def sheets_of(assessment: Assessment) -> list[Sheet]:
    results, pack = assessment.at_locations, assessment.pack
    moves = {move.row: move for move in assessment.moves or () if move.found}
    outcome = _outcome_steps(pack)
    sheets = []
    for row, place in enumerate(results.places):
        tables = _facts(results, row, outcome), _register(results, row), _outcome(results, row, outcome)
        for table in filter(None, tables):
            table.bulk = True
        overrides = tuple(
            Replaced(
                override_title(results, each.name),
                shown(pack, each.name, each.calculated),
                results.text(each.name, row),
                each.reason,
            )
            for each in results.overrides
            if each.row == row
        )
        sheets.append(
            Sheet(
                place.id,
                f"inset_{row}",
                place.note,
                *tables,
                marks=marks_note([line for table in tables if table for line in table.rows]),
                actions=tuple(_actions(results, row)),
                overrides=overrides,
                controls=tuple(results.controls(row)),
                at_least=n.DEPTH in pack and is_bound(pack[n.DEPTH], results.source(n.DEPTH, row)),
                neighbours=weak_neighbours(assessment, place.easting, place.northing),
                move=move_phrase(moves[row]) if row in moves else "",
            )
        )
    return sheets


def _actions(results: Results, row: int) -> Iterator[tuple[str, Rich, str]]:
    """What is not acceptable comes first, and silences the milder advice of another verdict."""
    pack, found = results.pack, []
    for name in sorted(verdicts(pack), key=lambda name: name != n.STABILITY):
        scale, value = pack[name].scale, float(results.values[name][row])
        item = scale.at(value) if scale else None
        action = item.action if item else "Supply what is missing before relying on this location"
        found.append((bool(item and item.acceptable), name, (pack[name].title, chip(pack[name], value), action)))
    adverse = [line for acceptable, _, line in found if not acceptable]
    yield from (line for line in adverse or [line for _, name, line in found if name == rating_of(pack)] if line[2])


def _outcome_steps(pack: Pack) -> list[str]:
    """The location's own steps that rest on its factors, and so have a value after controls."""
    return [item.name for item in pack.having("step") if residual_name(item.name) in pack]


def _facts(results: Results, row: int, outcome: list[str]) -> Table:
    pack, place = results.pack, results.places[row]
    rows: list[list[str | Cell]] = [["Kind", place.kind[:1].upper() + place.kind[1:]]] if place.kind else []
    if place.easting is not None:
        rows.append(["Position", f"{place.easting:.0f} E, {place.northing:.0f} N"])
    inputs = [item.name for item in pack.having("input") if results.source(item.name, row) or item.optional]
    inputs = [name for name in inputs if not math.isinf(results.values[name][row])]
    stated = [
        item.name
        for item in pack.having("parameter")
        if (source := results.source(item.name, row)) and source.kind != "pack"
    ]
    rating = rating_of(pack)
    scored = [
        item.name
        for item in pack.needed_for([rating] if rating else [])
        if item.domain.discrete and item.role == "step"
    ]
    steps = [
        *cases_of(pack),
        n.STABILITY,
        *pack.setting("report", "columns", default=()),
        *scored,
        *verdicts(pack),
        n.CONTROL,
    ]
    for name in dict.fromkeys([*inputs, *stated, *steps]):
        if name in results.values and name not in outcome and not pack[name].factor:
            cell, label = result_cell(results, name, row), _label(results, name, row)
            rows.append(
                [head(pack[name]), f"{cell} {label}" if label and isinstance(cell, str) and cell.isdigit() else cell]
            )
    return Table((), rows or [["Location", place.id]], style="facts")


def _register(results: Results, row: int) -> Table | None:
    pack = results.pack
    if not pack.factors:
        return None
    first = pack.factors[0]
    steps = [item for item in pack.quantities.values() if item.factor == first and not item.before]
    titles = [score_title(pack) if item.role == "score" else head(item) for item in steps]
    rows: list[list[str | Cell]] = []
    for factor in pack.factors:
        names = [f"{factor}.{item.own_name}" for item in steps]
        source = results.source(names[0], row)
        remarks = [_label(results, names[0], row), results.notes.get((row, factor), "")]
        remark = ": ".join(filter(None, remarks)) + " (site default)" * bool(source and source.kind == "defaults")
        cells = [result_cell(results, name, row) for name in (*names, *map(residual_name, names))]
        rows.append([pack[names[0]].title, remark.strip(), *cells])
    groups = [("", 2), ("Before controls", len(steps)), ("After controls", len(steps))]
    return Table(["Factor", "Class and notes", *titles, *titles], rows, groups=groups)


def _outcome(results: Results, row: int, steps: list[str]) -> Table | None:
    if not steps:
        return None
    rows = [
        [
            Cell(title, bold=True),
            *(result_cell(results, residual_name(name) if after else name, row) for name in steps),
        ]
        for title, after in (("Before controls", False), ("After controls", True))
    ]
    return Table(["The location as a whole", *(head(results.pack[name]) for name in steps)], rows)


def _label(results: Results, name: str, row: int) -> str:
    """The class that was typed, or else the label of the table's row, or else the only class with that score."""
    quantity, source, value = results.pack[name], results.source(name, row), results.values[name][row]
    if quantity.classed:
        return ""
    label = ""
    if (
        quantity.scale
        and source
        and source.entry
        and source.entry.number is None
        and (found := quantity.scale.named(source.entry.text))
    ):
        label = found.name if found.value == value else ""
    elif quantity.rows and source is None:
        rows = (each for each in quantity.rows if each.value == value)
        values = {read: results.values[read][row] for read in quantity.reads}
        label = next((each.label for each in rows if matches(each, values, results.inputs_at(row)[1])), "")
    elif quantity.scale:
        label = " or ".join(item.name for item in quantity.scale.classes if item.value == value)
    return words(label)[:1].upper() + words(label)[1:]
