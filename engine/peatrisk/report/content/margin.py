"""How sure the answer is, and where to build instead."""

import math
from types import SimpleNamespace

from peatrisk.assessment import names as n
from peatrisk.assessment.distributions import Distribution
from peatrisk.assessment.micrositing import ALLOWANCE_M, Move
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head, shown, with_unit
from peatrisk.assessment.sensitivity import VARIATION, at_the_edge
from peatrisk.assessment.uncertainty import CONFIDENCE, Probability
from peatrisk.assessment.verdicts import rating_of, verdicts
from peatrisk.base.errors import listing
from peatrisk.report.blocks import Cell, Table
from peatrisk.report.content.cells import percent, results_table, value_cell
from peatrisk.rules.intervals import figure
from peatrisk.rules.model import Pack
from peatrisk.rules.thresholds import rounded, tests_on

_FRACTIONS = (0.8, 0.6)


def margin_facts(assessment: Assessment) -> SimpleNamespace:
    pack, margin, sampling = assessment.pack, assessment.margin, assessment.sampling
    errors, probes = assessment.measurement_errors, assessment.at_probes
    return SimpleNamespace(
        points=len(margin) if margin else 0,
        noun=margin.noun if margin else "",
        critical=f"{margin.critical_kpa[-1]:.2f}" if margin and margin.critical_kpa[-1] else "",
        required=f"{margin.required_kpa[-1]:.2f}" if margin else "",
        failures=[
            SimpleNamespace(name=each.name, kpa=figure(each.low), unstable=int(margin.unstable(each.low)))
            for each in assessment.guidance.failures
            if margin
        ],
        variation=f"{VARIATION:.0%}",
        influences=_leading(assessment),
        errors=listing(
            f"{with_unit(f'±{figure(error)}', pack[name].unit)} in {pack[name].title.lower()}"
            for name, error in errors.items()
        ),
        banded=bool(assessment.at_locations.bands),
        edge_probes=[probes.ids[row] for row in at_the_edge(probes, errors)],
        samples=sampling.samples if sampling else 0,
        seed=sampling.seed if sampling else 0,
        kriging=bool(sampling and sampling.uses_kriging),
        confidence=f"{CONFIDENCE:.0%}",
        allowance=figure(assessment.site.setting("micrositing_allowance_m", default=ALLOWANCE_M)),
        searched=assessment.moves is not None,
        moves=[move.id for move in assessment.moves or () if move.found],
        stuck=[move.id for move in assessment.moves or () if not move.found],
    )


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
        "distributions": _distributions(assessment),
        "probabilities": _probabilities(assessment),
        "moves": _moves(assessment),
    }


def move_phrase(move: Move) -> str:
    position = f"{move.easting:.0f} E, {move.northing:.0f} N"
    caveat = ", though part of the footprint still falls short there" * move.weak_part
    return f"{move.distance_m:.0f} m away on a bearing of {move.bearing_deg:03.0f}°, at {position}{caveat}"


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
    if not (margin := assessment.margin):
        return None
    marks = {round(margin.design_kpa[0] * share, 1): "" for share in _FRACTIONS}
    if vanes := [vane.strength_kpa for vane in assessment.site.vanes if vane.in_peat]:
        marks[min(vanes)] = "Lowest vane reading"
    marks |= {each.low: each.name for each in assessment.guidance.failures}
    design, word = margin.design_kpa[0], "Lowest design value" if margin.design_kpa[1:] else "Design value"
    marks[design] = "; ".join(filter(None, (word, marks.get(design))))
    rows = []
    for value in sorted(marks, reverse=True):
        counts = int(margin.unstable(value)), int(margin.short(value))
        rows.append(
            [
                marks[value],
                figure(value),
                *(text for count in counts for text in (f"{count:,}", percent(count, len(margin)))),
            ]
        )
    heads = ["", "Strength (kPa)", *[f"{margin.noun.capitalize()}s", "Share (%)"] * 2]
    groups = [("", 2), ("Fail", 2), ("Fail, or fall short of the limit", 2)]
    return Table(heads, rows, "Points that would give way under load at other strengths", groups=groups)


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
    ]
    heads = ["Location", "Measurement", "As used", "Changes at", "Result", "From", "To"]
    return Table(heads, rows, "Classes that would change within the error of one measurement")


def _near(pack: Pack, name: str, value: float) -> str:
    """A value a hair's breadth from a threshold is said to be just over or under it."""
    text = rounded(value, (pack[name].decimals or 0), tests_on(pack, name))
    edge = round(value, 6)
    return f"{'>' if value > edge else '<'} {figure(edge)}" if len(text.partition(".")[2]) > 6 else text


def _distributions(assessment: Assessment) -> Table | None:
    if not assessment.sampling:
        return None
    pack = assessment.pack
    rows = [
        [head(pack[each.name]), each.form.capitalize(), _described(each)] for each in assessment.sampling.distributions
    ]
    return Table(["Value", "Distribution", "As stated"], rows, "The distributions that were sampled")


def _described(stated: Distribution) -> str:
    parts = []
    if stated.form == "kriging":
        parts.append("normal about the interpolated depth, with the kriging error as its standard deviation")
    elif stated.sd is not None:
        mean = "each place’s own value" if stated.mean is None else figure(stated.mean)
        parts.append(f"mean {mean}, standard deviation {figure(stated.sd)}")
    elif stated.mode is not None:
        parts.append(f"most likely {figure(stated.mode)}")
    parts.append(f"from {figure(stated.low)} to {figure(stated.high)}")
    text = "; ".join(parts)
    return text[:1].upper() + text[1:]


def _probabilities(assessment: Assessment) -> Table | None:
    found, locations = assessment.uncertainty, assessment.at_locations
    if not (found and len(locations)):
        return None
    classes = [name for name in found.ratings[0] if any(each[name].probability != 0 for each in found.ratings)]
    failing = n.FOS in locations.values
    rows = [
        [
            name,
            *[_chance(failure, found.sampling.samples)] * failing,
            *(_chance(ratings[key], found.sampling.samples) for key in classes),
        ]
        for name, failure, ratings in zip(locations.ids, found.failure, found.ratings, strict=True)
    ]
    heads = ["Location", *["Factor of safety below 1 (%)"] * failing, *(f"{name} (%)" for name in classes)]
    groups = [("", 1 + failing), ("Rating before controls", len(classes))] if classes else []
    note = (
        "± is one standard error of sampling. Where no sample, or every one, gave a result, "
        f"its {CONFIDENCE:.0%} confidence limit is shown."
    )
    return Table(heads, rows, "Probability of failure, and of each rating", note, groups)


def _chance(chance: Probability, samples: int) -> str:
    if math.isnan(chance.probability):
        return "unknown"
    places = max(1, math.ceil(math.log10(samples)) - 2)
    if chance.probability in (0, 1):
        bound = math.ceil(Probability.of(0, samples).upper_bound * 10 ** (places + 2)) / 10**places
        return f"> {100 - bound:.{places}f}" if chance.probability else f"< {bound:.{places}f}"
    return f"{100 * chance.probability:.{places}f} ± {100 * chance.standard_error:.{places}f}"


def _moves(assessment: Assessment) -> Table | None:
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
        to_check = listing((pack[name].title.lower() for name in move.to_check), most=20) or "those taken from the maps"
        way = f"{move.distance_m:.0f}", f"{move.bearing_deg:03.0f}", f"{move.easting:.0f}", f"{move.northing:.0f}"
        rows.append([move.id, *way, "\n".join(changes), to_check[:1].upper() + to_check[1:]])
    heads = ["Location", "Move (m)", "Bearing (°)", "Easting", "Northing", "Change", "Scores to check there"]
    return Table(heads, rows, "Better positions within the allowance")
