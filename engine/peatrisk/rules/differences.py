"""Compares two packs by meaning. Their ids, versions, titles and examples are no part of that."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from peatrisk.base.errors import listing
from peatrisk.rules.describe import declared_name, for_each_factor, heading, rule_table
from peatrisk.rules.equivalence import same_formula, unlike_cases
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.intervals import figure
from peatrisk.rules.load import load_rules
from peatrisk.rules.model import Pack, Quantity, Scale, residual_name
from peatrisk.rules.values import allowed_values

_ABSENT = "none"


@dataclass(frozen=True)
class Change:
    """A change that is `wording_only` alters what is printed, but no result and no required action."""

    subject: str
    old: str
    new: str
    wording_only: bool = False


def differences(old: Pack, new: Pack) -> list[Change]:
    """What `new` does that `old` does not, and then what it only words differently."""
    changes: list[Change] = []
    shared = [factor for factor in old.factors if factor in new.factors]
    before, after = _declared(old, shared), _declared(new, shared)
    for name in before | after:
        if name in before and name in after:
            changes += _quantity_changes(old, before[name], new, after[name])
        elif name in before:
            changes.append(Change(_subject(old, before[name]), _summary(old, before[name]), "removed"))
        else:
            changes.append(Change(_subject(new, after[name]), _ABSENT, _summary(new, after[name])))
    for name in {**old.scales, **new.scales}:
        changes += _scale_changes(name, old.scales.get(name), new.scales.get(name))
    changes += _unlike("", settings(old), settings(new))
    changes += _unlike("", _presentation(old), _presentation(new), wording_only=True)
    return sorted(changes, key=lambda change: change.wording_only)


def departures(pack: Pack) -> tuple[Pack, list[Change]] | None:
    """The shipped pack that this one claims to be or is based on, and how it departs from it."""
    name = next((name for name in (pack.id, pack.setting("based_on")) if name in shipped_ids()), None)
    if name is None:
        return None
    published = load_rules(name)
    return None if published.sha256 == pack.sha256 else (published, differences(published, pack))


def _declared(pack: Pack, shared: list[str]) -> dict[str, Quantity]:
    """Each rule once. The register's steps are compared through a factor that both packs have."""
    stand_in = (*shared[-1:], *pack.factors)[:1]
    rules = (item for item in pack.quantities.values() if item.factor in stand_in or not for_each_factor(item))
    return {declared_name(item): item for item in rules if not item.before}


def _subject(pack: Pack, quantity: Quantity) -> str:
    if quantity.role != "condition":
        return heading(pack, quantity)
    named = {"controls": f"Control measure {quantity.own_name}", "buffers": f"Buffer zone {quantity.own_name}"}
    return named.get(quantity.factor, quantity.title)


def _summary(pack: Pack, quantity: Quantity) -> str:
    if quantity.role == "condition":
        return f"{quantity.title.rstrip('.')}, when {quantity.formula_text}"
    if quantity.rows:
        return f"a table of {listing(head.lower() for head in rule_table(pack, quantity).heads[: len(quantity.reads)])}"
    if quantity.default is not None:
        return f"{_default(quantity)} by default"
    return quantity.formula_text or "given by the site"


def _default(quantity: Quantity) -> str:
    return _ABSENT if quantity.default is None else f"{quantity.text(quantity.default, 17)} {quantity.unit}".strip()


def _quantity_changes(old: Pack, before: Quantity, new: Pack, after: Quantity) -> list[Change]:
    subject = _subject(old, before)
    changes = list(_unlike(subject, _meaning(old, before), _meaning(new, after)))
    if before.rows and after.rows:
        for where, was, now in unlike_cases(old, before, new, after):
            changes.append(Change(f"{subject}, where {where}" if where else subject, was, now))
    elif before.formula_text and after.formula_text:
        if not same_formula(before, after):
            changes.append(Change(subject, before.formula_text, after.formula_text))
    elif before.calculated or after.calculated:
        changes.append(Change(subject, _summary(old, before), _summary(new, after)))
    # A changed rule has a changed source as a matter of course.
    return changes or list(_unlike(subject, _wording(old, before), _wording(new, after), wording_only=True))


def _meaning(pack: Pack, quantity: Quantity) -> dict[str, Any]:
    if quantity.role == "condition":
        action = pack.setting(quantity.factor, quantity.own_name, "action")
        return {"action": quantity.title if quantity.factor == "controls" else action}
    return {
        "kind": quantity.role,
        "default": _default(quantity),
        "unit": quantity.unit,
        "scale": quantity.scale and quantity.scale.name,
        "valid values": allowed_values(quantity) if quantity.observed and not quantity.scale else None,
        "may be missing": quantity.optional,
        "figure used of several": quantity.statistic,
        "taken at a lower bound": quantity.lower_bound,
        "measurement error": quantity.measurement_error,
        "watercourses counted": pack.setting("inputs", quantity.name, "watercourses", default="all"),
        "more adverse when": "higher" if quantity.higher_is_worse else "lower",
        "calculated again after controls": residual_name(quantity.name) in pack,
    }


def _wording(pack: Pack, quantity: Quantity) -> dict[str, Any]:
    stated = {key: getattr(quantity, key) for key in ("title", "symbol", "decimals", "source", "reading", "guidance")}
    labels = sorted({f"{quantity.text(row.value)} {row.label}" for row in quantity.rows if row.label})
    return stated | {"labels": labels, "colour": pack.setting(quantity.factor, quantity.own_name, "colour")}


def _scale_changes(name: str, old: Scale | None, new: Scale | None) -> Iterator[Change]:
    subject = f"Scale {name}"
    before, after = ({item.name: item for item in scale.classes} if scale else {} for scale in (old, new))
    ordered = not (old and old.scored and new and new.scored)
    if set(before) != set(after) or (ordered and list(before) != list(after)):
        yield Change(subject, _shown(list(before)), _shown(list(after)))
    for title in (title for title in before if title in after):
        meanings, colours = [], []
        for scale, item in ((old, before[title]), (new, after[title])):
            score = item.value if scale and scale.scored else None
            meanings.append({"score": score, "acceptable": item.acceptable, "action": item.action})
            colours.append({"colour": item.colour and item.colour.lower()})
        yield from _unlike(f"{subject}, class {title}", meanings[0], meanings[1])
        yield from _unlike(f"{subject}, class {title}", colours[0], colours[1], wording_only=True)


def settings(pack: Pack) -> dict[str, str]:
    """What the pack states for probes, cells and runout, in words."""
    zones = pack.setting("runout", "zones", default=[])
    stated = {
        "Steps that probes get": sorted(set(pack.setting("probes", default=[]))),
        "Cell size (m)": pack.setting("cells", "size_m"),
        "Factors that apply to a cell": sorted(set(pack.setting("cells", "factors", default=[]))) or "all",
        "Reach of a drain (m)": pack.setting("cells", "drain_reach_m"),
        "Facets are counted": pack.setting("cells", "facets") or None,
        "Runout zones": [f"to {figure(zone['to_m'])} m ({figure(zone['reached_percent'])}%)" for zone in zones],
        "Thickness at which debris stalls (m)": pack.setting("runout", "stall_thickness_m"),
        "Consequence where nothing is reached": pack.setting("runout", "unreached_consequence"),
    }
    return {subject: _shown(value) for subject, value in stated.items() if _shown(value) != _ABSENT}


def _presentation(pack: Pack) -> dict[str, Any]:
    return {
        "Description": pack.setting("description"),
        "Name of a factor's score": pack.setting("factors", "score_title"),
        "Reading for cells": pack.setting("cells", "reading"),
        **{f"Reference {key}": text for key, text in pack.setting("references", default={}).items()},
        **{f"Report's {key}": value for key, value in pack.setting("report", default={}).items()},
    }


def _unlike(
    subject: str, old: Mapping[str, Any], new: Mapping[str, Any], wording_only: bool = False
) -> Iterator[Change]:
    for aspect in {**old, **new}:
        was, now = _shown(old.get(aspect)), _shown(new.get(aspect))
        if was != now:
            yield Change(f"{subject}, {aspect}" if subject else aspect, was, now, wording_only)


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return figure(value, 17)
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_shown(item)}" for key, item in sorted(value.items()))
    text = ", ".join(map(_shown, value)) if isinstance(value, list) else " ".join((value or "").split())
    return text or _ABSENT
