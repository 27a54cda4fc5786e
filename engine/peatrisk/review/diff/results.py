"""Which results moved between two revisions of a site."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from peatrisk.assessment import names as n
from peatrisk.assessment.gridding import INSIDE
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import shown
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import verdicts
from peatrisk.review.diff.inputs import paired
from peatrisk.rules.model import NOT_ASSESSED, Quantity

Direction = Literal["worse", "", "better"]
_ORDER = ("worse", "", "better")


@dataclass(frozen=True)
class Shift:
    """`direction` is empty where neither value can be called the worse."""

    place: str
    name: str
    old: str
    new: str
    direction: Direction


@dataclass(frozen=True)
class Shifts:
    """`classes` has the worse first. `figures` has a list for each place, led by its most telling figure."""

    classes: list[Shift]
    extents: list[Shift]
    figures: list[list[Shift]]


def moved_results(old: Assessment, new: Assessment) -> Shifts:
    classes, figures = [], []
    for noun, before, after in (("", old.at_locations, new.at_locations), ("probe ", old.at_probes, new.at_probes)):
        steps = [item.name for item in after.pack.having("step") if item.name in before.values.keys() & after.values]
        steps.sort(key=lambda name: (name not in verdicts(new.pack), name != n.RISK, name != n.FOS))
        for was, now in paired(before, after):
            if was is not None and now is not None:
                found = [shift for name in steps if (shift := _shift(noun, name, before, was, after, now))]
                classes += [shift for shift in found if _is_class(after.pack[shift.name])]
                figures.append([shift for shift in found if not _is_class(after.pack[shift.name])])
    extents = [*_extents(new, _lengths(old), _lengths(new), "m", 0), *_extents(new, _areas(old), _areas(new), "ha", 2)]
    return Shifts(
        sorted(classes, key=lambda shift: _ORDER.index(shift.direction)),
        sorted(extents, key=lambda shift: _ORDER.index(shift.direction)),
        sorted(filter(None, figures), key=lambda shifts: _ORDER.index(shifts[0].direction)),
    )


def _is_class(quantity: Quantity) -> bool:
    return quantity.classed or quantity.boolean


def _shift(noun: str, name: str, old: Results, was: int, new: Results, now: int) -> Shift | None:
    first, second = old.pack[name], new.pack[name]
    before, after = float(old.values[name][was]), float(new.values[name][now])
    if _is_class(first) or _is_class(second):
        if first.plain(before) == second.plain(after):
            return None
    elif math.isclose(before, after, rel_tol=1e-9) or (math.isnan(before) and math.isnan(after)):
        return None
    texts = [
        "unbounded" if math.isinf(value) else shown(results.pack, name, value)
        for results, value in ((old, before), (new, after))
    ]
    if texts[0] == texts[1]:
        texts = [first.text(before, 10), second.text(after, 10)]
    return Shift(noun + new.ids[now], name, texts[0], texts[1], _direction(first, before, second, after))


def _direction(first: Quantity, before: float, second: Quantity, after: float) -> Direction:
    """To lose a result is worse. Classes of unlike scales are ranked only by whether they are acceptable."""
    if math.isnan(after):
        return "worse"
    was, now = (item.scale and item.scale.at(value) for item, value in ((first, before), (second, after)))
    if now and now.acceptable is False and (not was or was.acceptable):
        return "worse"
    if math.isnan(before):
        return ""
    if _class_names(first) != _class_names(second):
        return "better" if was and now and now.acceptable and was.acceptable is False else ""
    return "worse" if (after > before) == second.higher_is_worse else "better"


def _class_names(quantity: Quantity) -> list[str]:
    return [item.name for item in quantity.scale.classes] if quantity.scale else []


_Extents = Mapping[tuple[str, str, str], float]


def _lengths(assessment: Assessment) -> _Extents:
    """The metres of each track in each class."""
    pack, lengths = assessment.pack, Counter[tuple[str, str, str]]()
    for part in assessment.along_tracks.sections if assessment.along_tracks else ():
        for name in (name for name in verdicts(pack) if name in part.values):
            lengths[f"track {part.id}", name, pack[name].text(part.values[name])] += round(part.to_m - part.from_m)
    return lengths


def _areas(assessment: Assessment) -> _Extents:
    areas = assessment.site_grid.area_ha if assessment.site_grid else {}
    return {("the site", name, key): ha for name, classes in areas.items() for key, ha in classes.items()}


def _extents(assessment: Assessment, old: _Extents, new: _Extents, unit: str, decimals: int) -> Iterator[Shift]:
    pack = assessment.pack
    for key in {**old, **new}:
        place, name, title = key
        before, after = old.get(key, 0), new.get(key, 0)
        was, now = (f"{extent:,.{decimals}f} {unit}" for extent in (before, after))
        if was != now:
            found = scale.named(title) if name in pack and (scale := pack[name].scale) else None
            adverse = title in (NOT_ASSESSED, INSIDE) or (found is not None and found.acceptable is False)
            direction: Direction = "" if not adverse else "worse" if after > before else "better"
            yield Shift(place, f"{name}: {title}", was, now, direction)
