"""Assesses a group of places, and says what they lack."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from peatrisk.assessment.bands import settle, warn_of_bands
from peatrisk.assessment.binding import Binding, Derive, Reading, bind
from peatrisk.assessment.names import DEPTH, MEASURED
from peatrisk.assessment.observations import Observed
from peatrisk.assessment.results import Replacement, Results, Source
from peatrisk.assessment.verdicts import verdicts
from peatrisk.assessment.weak_parts import waived_on_weak_ground
from peatrisk.base.errors import Log, Origin, Problem, counted, listing
from peatrisk.rules.evaluate import calculate, evaluate
from peatrisk.rules.model import Pack, Quantity, residual_name
from peatrisk.rules.values import valid_value
from peatrisk.site.model import Place


@dataclass(frozen=True)
class Lack(Problem):
    """Something that the pack needs and the site does not give."""

    name: str = ""
    ids: tuple[str, ...] = ()


@dataclass(frozen=True)
class Group:
    """Places, with all that can give them a value. `derivable` names what the layers can supply.

    `bounded` says of a row whether a depth from the layers is only a lower bound there.
    """

    noun: str
    places: tuple[Place, ...]
    seen: Sequence[Observed]
    shared: Mapping[str, Reading]
    derive: Derive
    derivable: frozenset[str] = field(default_factory=frozenset)
    bounded: Callable[[int], bool] | None = None


def assess_group(pack: Pack, group: Group, targets: Sequence[str], log: Log) -> Results:
    """Whatever is missing is left unknown, and so is all that rests on it."""
    needed, size = pack.needed_for(targets), len(group.places)
    binding = bind(
        [item for item in needed if item.observed], group.seen, group.derivable, group.derive, group.shared, log
    )
    _mark_bounds(pack, group, binding)
    pinned = _pin_overrides(pack, group, binding, {item.name for item in needed}, log)
    settle(pack, binding, targets)
    values = evaluate(pack, binding.given, targets, binding.bands)
    values = {name: np.broadcast_to(column, size) for name, column in values.items()}
    overrides = []
    for row, name in pinned:
        own = np.broadcast_to(calculate(pack[name], values, binding.bands), size)[row]
        override = group.seen[row].overrides[name]
        overrides.append(Replacement(row, name, float(own), float(values[name][row]), override.reason, override.value))
    notes = {(row, factor): note for row, seen in enumerate(group.seen) for factor, note in seen.notes.items()}
    return Results(pack, group.places, values, binding.given, binding.bands, binding.sources, notes, tuple(overrides))


def check_group(results: Results, group: Group, site_origin: Origin, log: Log) -> None:
    """Log each missing value that the pack insists on, and warn of whatever leaves a result in doubt."""
    pack = results.pack
    for name, sources in results.sources.items():
        quantity = pack[name]
        rows = [row for row, source in enumerate(sources) if source is None]
        if quantity.calculated:
            rows = [row for row in rows if np.isnan(results.values[name][row])]
        if not rows or quantity.before or _only_classifies(pack, name):
            continue
        # Where a layer should give a measurement and has none here, the gap is in the ground and not in the typing.
        feeding = quantity.reads if quantity.calculated else () if quantity.role == "score" else (name,)
        beyond_layers = bool(feeding) and group.derivable.issuperset(feeding)
        untyped = [row for row in rows if not (beyond_layers and results.places[row].easting is not None)]
        if untyped and not quantity.optional:
            if untyped := [row for row in untyped if name not in group.seen[row].misspelt]:
                log.problems.append(_lack(results, quantity, untyped, group.noun, site_origin))
        elif rows := _left_unknown(results, name, rows):
            ids = listing(results.ids[row] for row in rows)
            log.warn(
                None, f"{name} is unknown at {counted(len(rows), group.noun)}: {ids}. What rests on it is not assessed."
            )
    _warn_of_defaults(results, group, log)
    warn_of_bands(results, group.noun, log)
    _warn_of_results(results, group.noun, log)


def _warn_of_defaults(results: Results, group: Group, log: Log) -> None:
    """A default is easily forgotten, and may be far milder than the ground beyond the edge of a layer."""
    for name in (name for name in MEASURED if name in group.derivable and name in results.sources):
        sources = zip(results.ids, results.sources[name], strict=True)
        if ids := [each for each, source in sources if source and source.kind in ("defaults", "parameters")]:
            log.warn(None, f"The layers do not give {name} at {group.noun} {listing(ids)}, so the default was used.")


def _mark_bounds(pack: Pack, group: Group, binding: Binding) -> None:
    for row, source in enumerate(binding.sources.get(DEPTH, ())):
        if source and source.kind == "layers" and group.bounded and group.bounded(row):
            depth, most = float(binding.given[DEPTH][row]), pack[DEPTH].domain.span.high
            if 0 < depth < most:
                binding.put(DEPTH, row, Reading(depth, Source("layers", at_least=True), (depth, most)))


def _pin_overrides(pack: Pack, group: Group, binding: Binding, needed: set[str], log: Log) -> list[tuple[int, str]]:
    pinned = []
    for row, seen in enumerate(group.seen):
        for name, override in seen.overrides.items():
            if name not in needed:
                continue
            entry = override.value
            with log.gathering():
                value = valid_value(pack[name], entry.text, entry.number, entry.origin)
                # A judgement holds after controls too, unless the assessor gives another.
                twin = residual_name(name)
                holds = twin in needed and twin not in seen.overrides and pack[name].role != "score"
                for step in (name, twin) if holds else (name,):
                    binding.given.setdefault(step, np.full(binding.size, np.nan))[row] = value
                pinned.append((row, name))
    return pinned


def _left_unknown(results: Results, name: str, rows: list[int]) -> list[int]:
    """A slope is not missed where there is no peat."""
    resting = [results.values[step] for step in results.pack.resting_on(name) - {name} if step in results.values]
    unknown = np.asarray(np.isnan(resting).any(axis=0)) if resting else np.ones(len(results), bool)
    return [row for row in rows if unknown[row]]


def _only_classifies(pack: Pack, name: str) -> bool:
    """Whether an input serves only factors that the assessor may score directly."""
    readers = [item for item in pack.quantities.values() if name in item.reads]
    return pack[name].role == "input" and bool(readers) and all(item.observed for item in readers)


def _lack(results: Results, quantity: Quantity, rows: list[int], noun: str, site_origin: Origin) -> Lack:
    ids = tuple(results.ids[row] for row in rows)
    name, pack = quantity.factor or quantity.name, results.pack
    what = f"a score for the factor {name}" if quantity.factor else name
    if quantity.role == "parameter":
        origin, fix = (
            site_origin,
            f"Add `{name}:` with its value{quantity.unit and f' in {quantity.unit}'} under `parameters`.",
        )
    else:
        origin = results.places[rows[0]].origin
        fix = f"Give it for each {noun}, or once under `defaults{'.factors' if quantity.factor else ''}`."
        if quantity.scale:
            fix += f" Its classes are {listing((item.name for item in quantity.scale.classes), last='and')}."
    where = f" at {listing(ids, most=8)}" if len(rows) > 1 or quantity.role == "parameter" else ""
    return Lack(origin, f"lacks {what}, which {pack.id} needs{where}. {fix}", name, ids)


def _warn_of_results(results: Results, noun: str, log: Log) -> None:
    pack, values = results.pack, results.values
    for factor in pack.factors:
        if (after := residual_name(before := f"{factor}.score")) in values:
            rise = (values[after] - values[before]) * (1 if pack[before].higher_is_worse else -1)
            if ids := [results.ids[row] for row in np.flatnonzero(rise > 0)]:
                log.warn(None, f"{factor} scores worse after controls than before at {listing(ids)}.")
    if ids := waived_on_weak_ground(results):
        log.warn(None, f"The assessor has ruled out control measures at {listing(ids)}, where stability falls short.")
    given = np.ones(len(results), bool)
    for name in (name for name in results.sources if not pack[name].calculated):
        given &= ~np.isnan(values[name])
    for name in (name for name in verdicts(pack) if name in values):
        if ids := [results.ids[row] for row in np.flatnonzero(given & np.isnan(values[name]))]:
            log.warn(
                None, f"{name} is not assessed at {noun} {listing(ids)}, where one of the pack's formulas has no value."
            )
