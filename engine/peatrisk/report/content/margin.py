"""How much room the results have, and what would move them."""

from collections.abc import Sequence
from types import SimpleNamespace

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head, shown, with_unit
from peatrisk.assessment.sensitivity import VARIATION, Flip, at_the_edge
from peatrisk.assessment.verdicts import unacceptable
from peatrisk.base.errors import counted, listing
from peatrisk.report.blocks import Cell, Table
from peatrisk.report.content.cells import out_of, results_table, value_cell
from peatrisk.rules.intervals import figure
from peatrisk.rules.model import Pack
from peatrisk.rules.thresholds import rounded, tests_on

_FRACTIONS = (0.8, 0.6)


def margin_facts(assessment: Assessment) -> SimpleNamespace:
    pack, margins = assessment.pack, assessment.margins
    errors, probes = assessment.measurement_errors, assessment.at_probes
    groups = assessment.at_locations, probes
    critical, required = (
        max((float(getattr(each, key)[-1]) for each in margins), default=0) for key in ("critical_kpa", "required_kpa")
    )

    def among(counts: Sequence[int]) -> str:
        pairs = list(zip(counts, margins, strict=True))
        return listing(out_of(count, len(each), each.noun) for count, each in pairs if count)

    return SimpleNamespace(
        points=len(margins[0]) if margins else 0,
        critical=f"{critical:.2f}" if critical else "",
        required=f"{required:.2f}",
        failing=any(
            (each.values[n.CRITICAL] > each.values[n.STRENGTH]).any()
            for each in groups
            if n.CRITICAL in each.values and n.STRENGTH in each.values
        ),
        regardless=among([each.failing_regardless for each in margins]),
        failures=[
            SimpleNamespace(
                name=failure.name,
                kpa=figure(failure.low),
                weaker=all(failure.low < each.design_kpa[0] for each in margins),
                unstable=among([int(each.unstable(failure.low)) for each in margins]),
            )
            for failure in assessment.guidance.failures
            if margins
        ],
        variation=f"{VARIATION:.0%}",
        influences=_leading(assessment),
        errors=listing(
            f"{with_unit(f'±{figure(error)}', pack[name].unit)} in {pack[name].title.lower()}"
            for name, error in errors.items()
        ),
        banded=bool(assessment.at_locations.bands),
        at_risk=at_risk_of_flipping(assessment),
        trivial=any(_is_trivial(assessment, flip) for flip in assessment.flips),
        edge_probes=[probes.ids[row] for row in at_the_edge(probes, errors)],
    )


def at_risk_of_flipping(assessment: Assessment) -> str:
    """The locations that one error of measurement would take from an acceptable class to one that is not."""
    pack, found = assessment.pack, dict[str, None]()
    for flip in assessment.flips:
        before, after = unacceptable(pack[flip.step], np.array([flip.before, flip.after]))
        if after and not before:
            found[f"{assessment.at_locations.ids[flip.row]} ({shown(pack, flip.step, flip.after)})"] = None
    return listing(found, most=4)


def margin_tables(assessment: Assessment) -> dict[str, Table | None]:
    locations = assessment.at_locations
    names = [n.STRENGTH, n.CRITICAL, n.REQUIRED, n.ALLOWABLE]
    on_peat = [
        row
        for row in range(len(locations))
        if n.CRITICAL in locations.values and locations.values[n.CRITICAL][row] != 0
    ]
    return {
        "strengths": _strengths(assessment),
        "location_margin": results_table(
            locations, "Location", names, "Margin at each location on sloping peat", on_peat, symbols=False
        ),
        "flips": _flips(assessment),
    }


def _leading(assessment: Assessment) -> list[str]:
    """Each input that moves a result more than any other does, with where."""
    places: dict[str, list[str]] = {}
    for influence in assessment.influences:
        sizes = [round(abs(swing.raised - swing.lowered), 9) for swing in influence.swings]
        if sizes.count(sizes[0]) == 1:
            title = assessment.pack[influence.swings[0].name].title.lower()
            places.setdefault(title, []).append(assessment.at_locations.ids[influence.row])
    return [f"the {title} at {listing(ids)}" for title, ids in places.items()]


def _strengths(assessment: Assessment) -> Table | None:
    if not (margins := assessment.margins):
        return None
    designs = sorted({value for each in margins for value in each.design_kpa})
    marks = {round(designs[0] * share, 1): f"{share:.0%} of the design value" for share in _FRACTIONS}
    if vanes := [vane.strength_kpa for vane in assessment.site.vanes if vane.in_peat]:
        marks[min(vanes)] = "Lowest vane reading"
    marks |= {each.low: each.name for each in assessment.guidance.failures}
    word = "Lowest design value" if designs[1:] else "Design value"
    marks[designs[0]] = "; ".join(filter(None, (word, marks.get(designs[0]))))
    rows = [
        [
            marks[value],
            figure(value),
            *(f"{count(value):,}" for each in margins for count in (each.unstable, each.short)),
        ]
        for value in sorted(marks, reverse=True)
    ]
    heads = ["", "Strength (kPa)", *["Fail", "Fail or fall short"] * len(margins)]
    groups = [("", 2), *((f"Of {counted(len(each), each.noun)} on peat", 2) for each in margins)]
    return Table(heads, rows, "Points that would give way under load at other strengths", groups=groups)


def _is_trivial(assessment: Assessment, flip: Flip) -> bool:
    """Between no peat and a skim of it, with nothing unacceptable either way."""
    depths = flip.at, assessment.at_locations.values[flip.name][flip.row]
    adverse = unacceptable(assessment.pack[flip.step], np.array([flip.before, flip.after])).any()
    return flip.name == n.DEPTH and 0 in depths and not adverse


def _flips(assessment: Assessment) -> Table:
    pack, locations = assessment.pack, assessment.at_locations
    rows: list[list[str | Cell]] = [
        [
            locations.ids[flip.row],
            head(pack[flip.name]),
            locations.text(flip.name, flip.row),
            _near(pack, flip.name, flip.at),
            pack[flip.step].title,
            *(value_cell(pack, flip.step, value) for value in (flip.before, flip.after)),
        ]
        for flip in assessment.flips
        if not _is_trivial(assessment, flip)
    ]
    heads = ["Location", "Measurement", "As used", "Changes at", "Result", "From", "To"]
    return Table(heads, rows, "Classes that would change within the error of one measurement")


def _near(pack: Pack, name: str, value: float) -> str:
    """A value a hair's breadth from a threshold is said to be just over or under it."""
    text = rounded(value, (pack[name].decimals or 0), tests_on(pack, name))
    edge = round(value, 6)
    return f"{'>' if value > edge else '<'} {figure(edge)}" if len(text.partition(".")[2]) > 6 else text
