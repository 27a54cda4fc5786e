"""What the assessment found, gathered once, so that the summary, the chapters and the conclusions cannot disagree."""

import math
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.bands import is_bound
from peatrisk.assessment.micrositing import needing_control
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import shown, with_unit
from peatrisk.assessment.results import Results
from peatrisk.assessment.tracks import Section
from peatrisk.assessment.verdicts import rating_of, verdicts
from peatrisk.assessment.weak_parts import excused, waived_on_weak_ground
from peatrisk.base.arrays import Bools, Floats
from peatrisk.base.errors import counted, listing
from peatrisk.report.blocks import Rich
from peatrisk.report.content.cells import chip, hectares
from peatrisk.rules.model import NOT_ASSESSED, Quantity, residual_name

_NAMED = 5


@dataclass(frozen=True)
class Found:
    """Where one class, or no class, was given. `where` is empty if nowhere, and names the worst probes first."""

    name: str
    chip: Rich
    action: str
    where: str
    locations: str


@dataclass(frozen=True)
class Judgement:
    """One of the pack's verdicts. `adverse` holds the classes that are not acceptable, the worst first."""

    title: str
    adverse: tuple[Found, ...]
    unknown: str
    worst: Found | None


@dataclass(frozen=True)
class Lowest:
    text: str
    where: str
    case: str


@dataclass(frozen=True)
class Findings:
    """`residual` has the locations after controls, and the tracks and the ground, which have none, as they are.

    `others` are before controls. `waived` names the locations on weak ground at which control was ruled out, and
    `excused` says what the calculation gives where an override has made a verdict acceptable.
    """

    stability: Judgement | None
    rating: Judgement | None
    residual: Judgement | None
    others: tuple[Judgement, ...]
    lowest: Lowest | None
    needing_control: tuple[str, ...]
    no_peat: bool
    bounds: str
    overrides: int
    waived: str
    excused: str
    reduced: bool

    @property
    def judgements(self) -> list[Judgement]:
        return [each for each in (self.stability, self.residual, *self.others) if each]

    @property
    def adverse(self) -> bool:
        return any(each.adverse for each in self.judgements)

    @property
    def incomplete(self) -> bool:
        return bool(self.bounds) or any(each.unknown for each in self.judgements) or not self.judgements


def findings_of(assessment: Assessment) -> Findings:
    pack, locations, probes = assessment.pack, assessment.at_locations, assessment.at_probes
    rating, judged = rating_of(pack), verdicts(pack)
    depths = np.concatenate([assessment.survey.depth_m, locations.values.get(n.DEPTH, np.full(len(locations), np.nan))])
    bounded = [
        f"{results.ids[row]} ({results.text(n.DEPTH, row)})"
        for results in (locations, probes)
        if n.DEPTH in results.bands
        for row in range(len(results))
        if is_bound(pack[n.DEPTH], results.source(n.DEPTH, row))
    ]
    others = (_judgement(assessment, name) for name in judged if name not in (rating, n.STABILITY))
    return Findings(
        stability=_judgement(assessment, n.STABILITY) if n.STABILITY in judged else None,
        rating=_judgement(assessment, rating) if rating else None,
        residual=_judgement(assessment, rating, after=True) if rating else None,
        others=tuple(filter(None, others)),
        lowest=_lowest(assessment),
        needing_control=tuple(locations.ids[row] for row in np.flatnonzero(needing_control(locations))),
        no_peat=bool((depths == 0).all()),
        bounds=listing(bounded, most=_NAMED),
        overrides=len(locations.overrides),
        waived=listing(waived_on_weak_ground(locations)),
        excused=listing(
            f"{pack[name].title.lower()} would be {shown(pack, name, value)} at {locations.ids[row]}"
            for row, name, value in excused(locations)
        ),
        reduced=_is_reduced(locations),
    )


def chainage(section: Section) -> str:
    return f"{section.id} {section.from_m:,.0f}–{section.to_m:,.0f}\u00a0m"


def _is_reduced(locations: Results) -> bool:
    """Whether control measures are credited with changing any score or result."""
    twins = (locations.pack[name] for name in locations.values)
    return any(
        not np.array_equal(locations.values[item.name], locations.values[item.before], True)
        for item in twins
        if item.before
    )


def _judgement(assessment: Assessment, name: str, after: bool = False) -> Judgement | None:
    quantity = assessment.pack[name]
    assert quantity.scale
    classes = [(item, _found(assessment, quantity, item.value, after)) for item in reversed(quantity.scale.classes)]
    present = [(item, found) for item, found in classes if found.where]
    unknown = _found(assessment, quantity, math.nan, after).where
    if not (present or unknown):
        return None
    adverse = tuple(found for item, found in present if not item.acceptable)
    return Judgement(quantity.title, adverse, unknown, present[0][1] if present else None)


def _found(assessment: Assessment, quantity: Quantity, value: float, after: bool) -> Found:
    name, locations = quantity.name, assessment.at_locations
    own = residual_name(name) if after and residual_name(name) in locations.values else name
    located = _places(locations, own, value, "location")
    parts = [located, _places(assessment.at_probes, name, value, "probe")]
    if located and own != name and _is_reduced(locations):
        parts[0] += " after controls"
    tracks = assessment.along_tracks.sections if assessment.along_tracks else ()
    sections = [part for part in tracks if name in part.values and _is(part.values[name], value)]
    if sections:
        length = sum(part.to_m - part.from_m for part in sections)
        parts.append(f"{length:,.0f}\u00a0m of track ({listing(map(chainage, sections), most=2)})")
    found = quantity.scale.at(value) if quantity.scale else None
    grid = assessment.site_grid
    if grid and (area := grid.area_ha.get(name, {}).get(found.name if found else NOT_ASSESSED)):
        parts.append(f"{hectares(area)}\u00a0ha of ground")
    label, action = (found.name, found.action) if found else (NOT_ASSESSED, "")
    return Found(label, chip(quantity, value), action, listing(filter(None, parts)), located)


def _is(values: float | Floats, value: float) -> Bools:
    return np.asarray(np.isnan(values) if math.isnan(value) else values == value)


def _places(results: Results, name: str, value: float, noun: str) -> str:
    if name not in results.values:
        return ""
    order = results.worst_first if noun == "probe" else np.arange(len(results))
    ids = [results.ids[row] for row in order[_is(results.values[name], value)[order]]]
    if not ids:
        return ""
    if len(ids) <= _NAMED:
        return f"{noun}{'s' * (len(ids) > 1)} {listing(ids)}"
    named = listing(ids, most=_NAMED if noun == "probe" else 5 * _NAMED)
    return f"{len(ids):,} of {counted(len(results), noun)} ({named})"


def _lowest(assessment: Assessment) -> Lowest | None:
    """The lowest factor of safety anywhere: at a location, a probe, a point on a track or a cell."""
    pack, tracks, grid = assessment.pack, assessment.along_tracks, assessment.site_grid
    groups = [
        (assessment.at_locations, "at"),
        (assessment.at_probes, "at probe"),
        *([(tracks.points, "on")] if tracks else []),
    ]
    found: list[tuple[float, str, str]] = []
    for results, word in groups:
        if n.FOS in results.values and np.isfinite(values := results.values[n.FOS]).any():
            row = int(np.nanargmin(values))
            cases = [name for name in pack.setting("report", "cases", default=()) if name in results.values]
            case = next((pack[name].title for name in cases if results.values[name][row] == values[row]), "")
            at = (
                f" at {with_unit(f'{tracks.chainage_m[row]:,.0f}', 'm')}" if tracks and results is tracks.points else ""
            )
            found.append((float(values[row]), f"{word} {results.ids[row]}{at}", case))
    if grid and n.FOS in grid.layers:
        frame, values, _ = grid.overview(n.FOS)
        if np.isfinite(values).any():
            row, column = divmod(int(np.nanargmin(values)), frame.columns)
            where = f"in the grid near {frame.eastings()[column]:.0f} E, {frame.northings()[row]:.0f} N"
            # The grid is kept in single precision, which must not let it pass a place that it only equals.
            found.append((float(values[row, column]) * (1 + 1e-6 * bool(found)), where, ""))
    if not found:
        return None
    value, where, case = min(found, key=lambda each: each[0])
    return Lowest(shown(pack, n.FOS, value), where, case)
