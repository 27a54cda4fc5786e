"""The methodology, drawn from the pack that did the calculation."""

from types import SimpleNamespace

from peatrisk.assessment.printing import head
from peatrisk.report.blocks import Cell, Equation, Span, Table
from peatrisk.report.content.cells import symbol, value_cell, words
from peatrisk.report.content.equations import condition_of, equation_of
from peatrisk.rules.describe import heading, rule_table, score_title, shown_quantities
from peatrisk.rules.differences import departures
from peatrisk.rules.intervals import figure
from peatrisk.rules.model import Pack, Quantity


def method_facts(pack: Pack) -> SimpleNamespace:
    published, changes = departures(pack) or (None, [])
    readings = [item for item in pack.having("parameter", "input") if item.reading]
    return SimpleNamespace(
        id=pack.id,
        version=pack.version,
        title=pack.title,
        sha256=pack.sha256,
        description=pack.setting("description", default=""),
        references=list(pack.setting("references", default={}).values()),
        rules=[_rule(pack, quantity) for quantity in shown_quantities(pack)],
        readings=[SimpleNamespace(title=item.title, text=item.reading) for item in readings],
        runout_reading=pack.setting("runout", "reading", default=""),
        runout_source=pack.setting("runout", "source", default=""),
        source_when=condition_of(pack, pack["runout.source"]) if "runout.source" in pack else "",
        published=published.title if published and changes else "",
    )


def method_tables(pack: Pack) -> dict[str, Table | None]:
    _, changes = departures(pack) or (None, [])
    changed = [[change.subject + " (wording only)" * change.wording_only, change.old, change.new] for change in changes]
    triggers: list[list[str | Cell]] = [
        [item.title, Cell(condition_of(pack, item))] for item in pack.quantities.values() if item.factor == "controls"
    ]
    return {
        "symbols": _symbols(pack),
        "departures": Table(["Rule", "Published", "Used here"], changed, "Departures from the published method"),
        "observed_factors": _observed(pack),
        "triggers": Table(
            ["Measure", "Applies where"], triggers, "Control measures of the method, and what triggers each"
        ),
    }


def _rule(pack: Pack, quantity: Quantity) -> Equation | Table:
    """A formula or a table, with its source and our reading of it."""
    title = heading(pack, quantity) + (f" ({quantity.unit})" if quantity.unit else "")
    source = quantity.source and f"Source: {quantity.source.rstrip('.')}."
    note = " ".join(filter(None, (source, quantity.reading and f"Reading: {quantity.reading}")))
    if quantity.formula is not None:
        equation = equation_of(pack, quantity)
        return Equation(equation.math, (*equation.exceptions, *[(Span(note),)] * bool(note)), title)
    stated = rule_table(pack, quantity)
    rows: list[list[str | Cell]] = [[words(text) for text in row] for row in stated.rows]
    if quantity.classed:
        for cells, row in zip(rows, quantity.rows, strict=True):
            cells[len(quantity.reads)] = value_cell(pack, quantity.name, row.value)
    return Table(stated.heads, rows, f"Rule for {title[:1].lower()}{title[1:]}", note)


def _symbols(pack: Pack) -> Table:
    quantities = sorted(
        (item for item in pack.having("input", "parameter", "step") if item.symbol and not item.before),
        key=lambda item: item.symbol.casefold(),
    )
    entries: list[list[str | Cell]] = [[Cell(symbol(item)), head(item)] for item in quantities]
    half = -(-len(entries) // 2)
    entries.append(["", ""])
    rows = [left + right for left, right in zip(entries[:half], entries[half:], strict=False)]
    return Table(["Symbol", "Meaning"] * 2, rows)


def _observed(pack: Pack) -> Table:
    scored = [pack[f"{factor}.score"] for factor in pack.factors]
    observed = [item for item in (*scored, *pack.having("input")) if item.observed and item.scale]
    rows = []
    for place, item in enumerate(observed):
        assert item.scale
        repeated = place and observed[place - 1].scale == item.scale
        classes = (
            f"{figure(each.value)} {words(each.name)}" if item.scale.scored else words(each.name)
            for each in item.scale.classes
        )
        rows.append(
            [
                item.title,
                "As above" if repeated else "; ".join(classes),
                ". ".join(filter(None, (item.guidance, item.source))),
            ]
        )
    return Table(["Observation", score_title(pack), "Guidance or source"], rows, "What the assessor scores")
