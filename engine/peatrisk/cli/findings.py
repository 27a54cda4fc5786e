"""An audit, a comparison and a difference of revisions on the terminal."""

from collections import Counter
from collections.abc import Sequence

from peatrisk.assessment import names as n
from peatrisk.assessment.places import Lack
from peatrisk.base.errors import counted, listing
from peatrisk.cli.terminal import say, say_table
from peatrisk.review.audit.model import Audit
from peatrisk.review.audit.wording import listings, outcome
from peatrisk.review.compare import Requirement, Trial, actions_differ, requirement
from peatrisk.review.diff.results import Shift, Shifts
from peatrisk.rules.differences import Change
from peatrisk.rules.model import NOT_ASSESSED
from peatrisk.site.model import Site

_MOST_FIGURES = 40
_MOST_PROBES = 20
_MOST_PROBLEMS = 3


def say_audit(audit: Audit) -> None:
    site, pack = audit.assessment.site, audit.assessment.pack
    say(f"Audit of {site.name}, by {pack.id} {pack.version}\n")
    say("\n".join(outcome(audit)))
    if not site.submitted:
        say(f"List the report's tables under `submitted:` in {site.file}.")
    for part in listings(audit):
        say(f"\n{part.title}")
        say_table(part.heads, part.rows[:_MOST_FIGURES])
        if len(part.rows) > _MOST_FIGURES:
            say(f"and {len(part.rows) - _MOST_FIGURES:,} more, which --json lists")
    if any(each.column and each.id is None and each.claims for each in audit.unchecked):
        say("\nTo check a column under another header, add `columns: {STEP: HEADER}` to its entry in `submitted`.")
    if note := site.setting("audit_note"):
        say(f"\nNote: {note}")
    say(f"\nThe audit {'passes' if audit.passed else 'does not pass'}.")


def say_comparison(site: Site, trials: Sequence[Trial]) -> bool:
    """Gives whether the required action differs anywhere."""
    ids = [trial.pack.id for trial in trials]
    titles = [name if ids.count(name) == 1 else f"{name} ({number})" for number, name in enumerate(ids, 1)]
    named = dict(zip(titles, trials, strict=True))
    ran = {title + " (stability only)" * bool(each.problems): each for title, each in named.items() if each.groups}
    say(f"{site.name}, by {listing(titles)}")
    differing = []
    for group, (noun, places) in enumerate((("location", site.locations), ("probe", site.probes))):
        rows = [row for row in range(len(places)) if actions_differ(trials, group, row)]
        differing += [counted(len(rows), noun)] if rows else []
        if ran and places:
            say()
            _say_group(ran, group, [place.id for place in places], rows)
    for title, trial in named.items():
        if trial.problems:
            say(f"\n{title} could not be applied{', so only its stability is shown' * bool(trial.groups)}. It needs:")
            _say_needs(site, trial)
    if differing:
        say(f"\nThe required action differs at {listing(differing)}, marked ≠.")
    elif sum(not trial.problems for trial in trials) > 1:
        say("\nThe packs that could be applied agree on what is acceptable and on where control is required.")
    else:
        say("\nFewer than two packs could be applied, so no actions were compared.")
    return bool(differing)


def _say_group(ran: dict[str, Trial], group: int, ids: list[str], differing: list[int]) -> None:
    """Every location is listed, but only the probes at which the packs differ."""
    found = {title: [requirement(trial.groups[group], row) for row in range(len(ids))] for title, trial in ran.items()}
    if group:
        for title, column in found.items():
            tally = Counter(map(_classes, column)).most_common()
            say(f"Probes by {title}: {', '.join(f'{count:,} {text}' for text, count in tally)}")
    objections = Counter(row for column in found.values() for row in differing if column[row].acceptable is False)
    rows = sorted(differing, key=lambda row: -objections[row])[:_MOST_PROBES] if group else range(len(ids))
    if rows:
        cells = [
            ["≠" * (row in differing), ids[row], *(_classes(each[row]) for each in found.values())] for row in rows
        ]
        say_table(["", "probe" if group else "location", *found], cells)
    if len(rows) < len(differing):
        say(f"and {len(differing) - len(rows):,} more")
    starred = {row for row in rows for column in found.values() if "*" in _classes(column[row])}
    if starred:
        say("* Overridden by the assessor.")
    if others := [
        ids[row] for row in rows if row not in starred and any(each[row].overridden for each in found.values())
    ]:
        say(f"The assessor's overrides apply at {listing(others)}.")
    actions = [
        [title, name, met.name, met.action]
        for title, column in found.items()
        for name in column[0].classes
        for met in sorted(filter(None, {column[row].classes[name] for row in rows}), key=lambda met: met.value)
        if met.action
    ]
    if actions:
        say()
        say_table(["pack", "value", "class", "action"], actions)


def _classes(found: Requirement) -> str:
    """The leading class, and any other that calls for action or is unknown."""
    texts = [
        f"{name} " * bool(place) + (each.name if each else NOT_ASSESSED) + "*" * (name in found.overridden)
        for place, (name, each) in enumerate(found.classes.items())
        if not (place and each and each.acceptable)
    ]
    if found.control or n.CONTROL in found.overridden:
        texts.append(("control" if found.control else "no control") + "*" * (n.CONTROL in found.overridden))
    return ", ".join(texts) or NOT_ASSESSED


def _say_needs(site: Site, trial: Trial) -> None:
    wanted: dict[tuple[str, ...], list[str]] = {}
    for lack in (problem for problem in trial.problems if isinstance(problem, Lack)):
        wanted.setdefault(lack.ids, []).append(lack.name)
    for ids, names in wanted.items():
        everywhere = ids == tuple(place.id for place in site.locations)
        say(f"  {listing(names, most=len(names))}, at {'every location' if everywhere else listing(ids)}")
    others = [problem for problem in trial.problems if not isinstance(problem, Lack)]
    for problem in others[:_MOST_PROBLEMS]:
        say(f"  {problem}")
    if len(others) > _MOST_PROBLEMS:
        say(f"  and {len(others) - _MOST_PROBLEMS:,} more, which `peatrisk validate` lists when given this pack")


def say_revisions(changes: Sequence[Change], shifts: Shifts) -> bool:
    """Gives whether anything differs."""
    heads = ["place", "value", "old", "new", ""]
    moved = bool(shifts.classes or shifts.extents or shifts.figures)
    for title, found in (("Classes that changed", shifts.classes), ("Tracks and areas", shifts.extents)):
        if found:
            say(title)
            say_table(heads, map(_cells, found))
            say()
    if shifts.figures:
        say(f"Figures moved at {counted(len(shifts.figures), 'place')}")
        listed = shifts.figures[:_MOST_FIGURES]
        others = [listing((shift.name for shift in each[1:]), most=3) for each in listed]
        say_table([*heads, "also moved"], ([*_cells(each[0]), also] for each, also in zip(listed, others, strict=True)))
        say(f"and at {len(shifts.figures) - len(listed):,} more\n" if len(listed) < len(shifts.figures) else "")
    if changes:
        say(f"{counted(len(changes), 'change')} to the inputs")
        for change in changes:
            say(f"  {change.subject}: {change.old} → {change.new}")
    if not moved:
        say("\nNo result moved at the places that both revisions have." if changes else "The two revisions are alike.")
    return moved or bool(changes)


def _cells(shift: Shift) -> list[str]:
    return [shift.place, shift.name, shift.old, shift.new, "WORSE" if shift.direction == "worse" else shift.direction]
