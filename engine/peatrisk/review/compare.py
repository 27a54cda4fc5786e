"""One site under several packs: where the required action differs, and what a pack still needs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from peatrisk.assessment import names as n
from peatrisk.assessment.binding import site_readings
from peatrisk.assessment.footprints import footprints_of, spots_of
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.groups import location_group, probe_group
from peatrisk.assessment.observations import Vocabulary
from peatrisk.assessment.places import Lack, assess_group
from peatrisk.assessment.results import Results
from peatrisk.assessment.run import apply_pack, own_pack
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.errors import InputError, Log, Problem
from peatrisk.rules.load import shipped_packs
from peatrisk.rules.model import Class, Pack
from peatrisk.rules.values import valid_value
from peatrisk.site.model import Override, Place, Site


@dataclass(frozen=True)
class Trial:
    """A pack applied to the site. With `problems`, its `groups` hold stability alone, or nothing."""

    pack: Pack
    groups: tuple[Results, ...]  # the locations and the probes
    problems: tuple[Problem, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Requirement:
    """What one pack makes of one place. A class is None where it was not assessed, and so is `control`."""

    classes: dict[str, Class | None]
    control: bool | None
    overridden: frozenset[str]

    @property
    def acceptable(self) -> bool | None:
        if any(each and not each.acceptable for each in self.classes.values()):
            return False
        return True if self.classes and all(self.classes.values()) else None


def compare(site: Site, packs: Sequence[Pack]) -> list[Trial]:
    """With no pack named, every shipped one is tried. With none or one, so is the site's own."""
    own = own_pack(site) if site.document.get("rules") else None
    chosen = [*([own] if own and len(packs) < 2 else []), *(packs or shipped_packs())]
    chosen = list({pack.sha256: pack for pack in chosen}.values())
    trials = [_trial(site, pack, chosen, foreign=own is not None and pack.sha256 != own.sha256) for pack in chosen]
    # What the site's own pack refuses, or every pack does, is a mistake in the site and not a want of observations.
    faults = [
        problem
        for trial in trials
        for problem in trial.problems
        if not isinstance(problem, Lack)
        and ((own and trial.pack.sha256 == own.sha256) or all(problem in other.problems for other in trials))
    ]
    Log(faults).raise_problems()
    return trials


def requirement(results: Results, row: int) -> Requirement:
    pack, values = results.pack, results.values
    scales = {name: pack[name].scale for name in verdicts(pack) if name in values}
    control = float(values[n.CONTROL][row]) if n.CONTROL in values else math.nan
    return Requirement(
        {name: scale.at(float(values[name][row])) for name, scale in scales.items() if scale},
        None if math.isnan(control) else bool(control),
        frozenset(each.name for each in results.overrides if each.row == row),
    )


def actions_differ(trials: Sequence[Trial], group: int, row: int) -> bool:
    """By what is acceptable and whether control is required, since no two packs word an action alike."""
    found = [(trial, requirement(trial.groups[group], row)) for trial in trials if trial.groups]
    # Stability alone can show that a place is not acceptable, but never that it is.
    acceptable = {each.acceptable for trial, each in found if not trial.problems or each.acceptable is False}
    return len(acceptable) > 1 or len({each.control for _, each in found} - {None}) > 1


def _trial(site: Site, pack: Pack, beside: list[Pack], foreign: bool) -> Trial:
    log = Log()
    if foreign:
        site = replace(site, locations=tuple(_without_foreign_overrides(place, pack, log) for place in site.locations))
    try:
        assessment = apply_pack(site, pack, Log(), beside)
    except InputError as error:
        return Trial(pack, _stability_alone(site, pack, beside), error.problems, tuple(log.warnings))
    return Trial(pack, (assessment.at_locations, assessment.at_probes), (), (*log.warnings, *assessment.warnings))


def _without_foreign_overrides(place: Place, pack: Pack, log: Log) -> Place:
    kept = {name: override for name, override in place.overrides.items() if _has_meaning(pack, name, override)}
    for name in (name for name in place.overrides if name not in kept):
        entry = place.overrides[name].value
        log.warn(entry.origin, f"was left out, since {name}: {entry.text} means nothing in {pack.id}.")
    return replace(place, overrides=kept)


def _has_meaning(pack: Pack, name: str, override: Override) -> bool:
    step, entry = pack.quantities.get(name) or pack.quantities.get(f"{name}.score"), override.value
    if step and step.calculated:
        with suppress(InputError):
            valid_value(step, entry.text, entry.number, entry.origin)
            return True
    return False


def _stability_alone(site: Site, pack: Pack, beside: list[Pack]) -> tuple[Results, ...]:
    """Stability seldom needs the walkover. Nothing is given if any value could not be read as the pack asks."""
    if n.STABILITY not in verdicts(pack):
        return ()
    log = Log()
    vocabulary = Vocabulary(pack, lambda: [*beside, *shipped_packs()], log)
    shared = site_readings(pack, vocabulary.of(site.defaults).entries, vocabulary.named(site.parameters), log)
    seen, probed = ([vocabulary.of(place) for place in places] for places in (site.locations, site.probes))
    ground, spots = Ground(site, pack, log), spots_of(site, footprints_of(site, log)[0])
    groups = location_group(ground, seen, spots, shared), probe_group(ground, probed, shared)
    results = tuple(assess_group(pack, group, [n.STABILITY], log) for group in groups)
    return () if log.problems else results
