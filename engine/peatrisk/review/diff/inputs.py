"""What was changed between two revisions of a site. A value typed another way, or a file renamed, is no change."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.opening import open_assessment
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.errors import InputError, Log, listing
from peatrisk.base.files import plain_name
from peatrisk.base.yamlfile import Node, dump_line
from peatrisk.rules.differences import Change, differences
from peatrisk.rules.intervals import figure
from peatrisk.site.entries import Entry
from peatrisk.site.model import Place, Site

_ABSENT = "none"
# These are compared by what they say, wherever it was typed.
_READ = ("rules", "parameters", "defaults", "locations", "register", "probes")


class _Stated(NamedTuple):
    meaning: Any
    text: str


def open_revisions(old: Path, new: Path, allow: Sequence[Path]) -> list[Assessment]:
    """The files of two revisions have the same names, so each problem says in which folder it lies."""
    opened, log = [], Log()
    for site in (old, new):
        try:
            opened.append(open_assessment(site, None, allow))
        except InputError as error:
            folder = site if site.is_dir() else site.parent
            for problem in error.problems:
                file = folder / problem.origin.file
                log.error(problem.origin._replace(file=str(file)) if file.is_file() else problem.origin, problem.text)
    log.raise_problems()
    return opened


def changed_inputs(old: Assessment, new: Assessment) -> list[Change]:
    changes = list(_pack_changes(old, new))
    changes += _unlike("Parameter ", *(_entries(each.site.parameters) for each in (old, new)))
    changes += _unlike("Default ", *(_stated(each.site.defaults) for each in (old, new)))
    changes += _place_changes("Location", old.at_locations, new.at_locations)
    changes += _place_changes("Probe", old.at_probes, new.at_probes)
    return [*changes, *_unlike("", _settings(old.site), _settings(new.site))]


def paired(old: Results, new: Results) -> list[tuple[int | None, int | None]]:
    """The rows of each place in the two revisions. Places that share an id are paired in their order."""
    before, after = _keyed(old.ids), _keyed(new.ids)
    return [(before.get(key), after.get(key)) for key in before | after]


def _keyed(ids: Sequence[str]) -> dict[tuple[str, int], int]:
    met: Counter[str] = Counter()
    rows = {}
    for row, name in enumerate(ids):
        rows[name, met[name]] = row
        met[name] += 1
    return rows


def _pack_changes(old: Assessment, new: Assessment) -> Iterator[Change]:
    before, after = (f"{each.pack.id} {each.pack.version}" for each in (old, new))
    if before != after:
        yield Change("Rule pack", before, after)
    if old.pack.sha256 != new.pack.sha256:
        for change in differences(old.pack, new.pack):
            yield Change(f"Rule pack: {change.subject}", change.old, change.new, change.wording_only)


def _place_changes(noun: str, old: Results, new: Results) -> Iterator[Change]:
    for before, after in paired(old, new):
        if before is not None and after is not None:
            first, second = old.places[before], new.places[after]
            yield from _move(f"{noun} {first.id}", first, second)
            yield from _unlike(f"{noun} {first.id}, ", _stated(first), _stated(second))
        elif before is not None:
            yield Change(f"{noun} {old.ids[before]}", _classes(old, before), "removed")
        elif after is not None:
            yield Change(f"{noun} {new.ids[after]}", _ABSENT, f"added, {_classes(new, after)}")


def _classes(results: Results, row: int) -> str:
    names = [name for name in verdicts(results.pack) if name in results.values]
    return listing(f"{name} {results.text(name, row)}" for name in names) or "not rated"


def _move(subject: str, old: Place, new: Place) -> Iterator[Change]:
    before, after = ([axis for axis in (each.easting, each.northing) if axis is not None] for each in (old, new))
    if before != after:
        was, now = (", ".join(map(figure, position)) or "no position" for position in (before, after))
        how = f"moved {figure(math.dist(before, after), 3)} m" if before and after else "position"
        yield Change(f"{subject}, {how}", was, now)


def _stated(place: Place) -> dict[str, _Stated]:
    entries = {**place.values, **place.columns}
    texts = {"kind": place.kind, "note": place.note, "controls": " ".join(place.controls)}
    for factor, seen in place.factors.items():
        entries[factor] = seen.score
        entries |= {f"{factor} after controls": seen.residual} if seen.residual else {}
        texts[f"note on {factor}"] = seen.note
    for name, override in place.overrides.items():
        entries[f"override of {name}"] = override.value
        texts[f"reason for overriding {name}"] = override.reason
    return _entries(entries) | {name: _Stated(text, text) for name, text in texts.items() if text}


def _entries(entries: Mapping[str, Entry]) -> dict[str, _Stated]:
    stated = {}
    for name, entry in entries.items():
        if entry.number is None:
            stated[name] = _Stated(entry.band or entry.text.casefold(), entry.text)
        else:
            # The unit may have stood in the header, so a bare number is shown in the unit of its name.
            stated[name] = _Stated(entry.number, figure(entry.number))
    return stated


def _settings(site: Site) -> dict[str, _Stated]:
    """Every other key of the site, with each file that it names standing for that file's content."""
    stated = {}
    for key, node in site.document.children.items():
        if key not in _READ:
            digests: list[str] = []
            meaning = _meaning(site, node, digests)
            content = f" (SHA-256 {', '.join(digest[:12] for digest in digests)})" if digests else ""
            stated[key] = _Stated(meaning, dump_line(node) + content)
    return stated


def _meaning(site: Site, node: Node, digests: list[str]) -> Any:
    if isinstance(node.value, dict):
        return {key: _meaning(site, child, digests) for key, child in node.value.items()}
    if isinstance(node.value, list):
        return [_meaning(site, item, digests) for item in node.value]
    name = plain_name(node.text)
    if name not in site.folder.used:
        return node.data
    # A shapefile's attributes, and any layer's coordinate system, lie in files beside it.
    apart = {name, site.file, *(plain_name(table.file) for _, table in site.tables)}
    stem = str(PurePosixPath(name).with_suffix(""))
    beside = sorted(other for other in site.folder.used if other.startswith(f"{stem}.") and other not in apart)
    for each in (name, *beside):
        with site.folder.used[each].open("rb") as stream:
            digests.append(hashlib.file_digest(stream, "sha256").hexdigest())
    return digests[-1 - len(beside) :]


def _unlike(prefix: str, old: Mapping[str, _Stated], new: Mapping[str, _Stated]) -> Iterator[Change]:
    for name in {**old, **new}:
        before, after = (each.get(name, _Stated(None, _ABSENT)) for each in (old, new))
        if before.meaning != after.meaning:
            yield Change(prefix + name, before.text, after.text)
