"""Checks what a pack states outside its formulas and tables against what it declares."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise

from peatrisk.base.errors import Log, Problem, listing, suggestion
from peatrisk.base.yamlfile import Node
from peatrisk.rules.inheritance import is_shipped, shipped_ids, shipped_names
from peatrisk.rules.intervals import figure
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.values import typed, valid_value

_VERDICTS = ("rating", "stability")
# The report has a place for each of these.
_REPORTED = (
    "fos_min",
    "risk",
    "control_required",
    "critical_strength_kpa",
    "required_strength_kpa",
    "allowable_surcharge_kpa",
)
# A site's tables take these headers for a position or a label.
_HEADERS = ("x", "y", "latitude", "longitude", "grid_reference", "kind")


def check_settings(pack: Pack, log: Log) -> None:
    _check_names(pack, log)
    _check_verdicts(pack, log)
    _check_headers(pack, log)
    if runout := pack.document.get("runout"):
        _check_runout(pack, runout, log)
    if (swept := pack.setting("report", "sweep", "parameter")) in pack:
        for node in pack.document["report"]["sweep"].each("values"):
            with log.gathering():
                valid_value(pack[swept], *typed(node))


def doubts(pack: Pack) -> list[Problem]:
    """What does not stop a pack from running, but is unlikely to be what its author meant."""
    read = {name for quantity in pack.quantities.values() for name in quantity.reads}
    remark = "is used by no formula or table, so it changes nothing. Use it or remove it."
    unused = [Problem(item.origin, remark) for item in pack.having("parameter") if item.name not in read]
    return [*unused, *_idle_steps(pack, read), *_unlike_limits(pack)]


def _idle_steps(pack: Pack, read: set[str]) -> Iterator[Problem]:
    """Such a step is most often meant to replace an inherited one, and is misnamed."""
    used = {*(pack[name].own_name for name in read), *(node.text for node in _listed(pack.document)), *_REPORTED}
    steps = {item.origin: item for item in pack.quantities.values() if item.role == "step" and not item.before}
    idle = [
        item
        for item in steps.values()
        if item.own_name not in used and not _judges(item) and not is_shipped(item.origin)
    ]
    # A pack that judges nothing is a part for others to extend.
    if not idle or not any(map(_judges, steps.values())):
        return
    # By name too, so that a pack gets the same remarks once it is merged into one file.
    bases = [node.text for node in pack.document.each("based_on")] or shipped_ids()
    inherited = set().union(*map(shipped_names, bases))
    for item in (item for item in idle if item.name not in inherited):
        others = [other.own_name for other in steps.values() if other not in idle and other.factor == item.factor]
        meant = [other.own_name for other in steps.values() if other.title == item.title and other.own_name in others]
        meant += get_close_matches(item.own_name, others, 1)
        fix = f"To replace {meant[0]}, give it that name. Otherwise list" if meant else "Use it, or list"
        yield Problem(item.origin, f"is read by no other rule, so it changes nothing. {fix} it under `report.columns`.")


def _judges(quantity: Quantity) -> bool:
    classes = quantity.scale.classes if quantity.scale and not quantity.factor else ()
    return any(item.acceptable is not None for item in classes)


def _listed(root: Node) -> list[Node]:
    """The names of the values that the pack asks to have reported."""
    report = root.get("report") or Node({}, root.origin)
    sweep = report.get("sweep") or Node({}, root.origin)
    return [
        *root.each("probes"),
        *report.each("cases"),
        *report.each("columns"),
        *report.each("maps"),
        *sweep.each("steps"),
    ]


def _check_headers(pack: Pack, log: Log) -> None:
    """Only a pack that passes judgement can be applied to a site."""
    if any(name in pack for name in _VERDICTS):
        for item in pack.quantities.values():
            if item.observed and not item.before and (item.factor or item.name).casefold() in _HEADERS:
                log.error(item.origin, "is a name that a site's tables use for a position or a label. Choose another.")


def _unlike_limits(pack: Pack) -> Iterator[Problem]:
    """The margin steps and the stability table each state the acceptable limit, and a variant may change only one."""
    limit, table = pack.quantities.get("acceptable_fos"), pack.quantities.get("stability")
    if limit and table and table.scale and limit.domain.span.is_point:
        passing = [row for row in table.rows if (found := table.scale.at(row.value)) and found.acceptable]
        feet = [span.low for row in passing for span in row.when.get("fos_min", ())]
        if feet and min(feet) != limit.domain.span.low:
            yield Problem(
                limit.origin,
                f"is {limit.formula_text}, but the stability table puts the limit at "
                f"{figure(min(feet))}. Make the two agree: classes follow the table, and margins follow this step.",
            )


def _check_names(pack: Pack, log: Log) -> None:
    root, nothing = pack.document, Node({}, pack.document.origin)
    report, cells = root.get("report") or nothing, root.get("cells") or nothing
    sweep = report.get("sweep") or nothing
    values = [name for name, item in pack.quantities.items() if item.role != "condition"]
    undeclared = "the pack does not declare"
    for nodes, known, cause in (
        (_listed(root), values, undeclared),
        (list(report.entries("matrix").values()), [*values, *(["score"] if pack.factors else [])], undeclared),
        (sweep.each("parameter"), [item.name for item in pack.having("parameter")], "is not a parameter"),
        (cells.each("factors"), list(pack.factors), "is not a factor"),
        (root.each("based_on"), shipped_ids(), "is no shipped pack"),
    ):
        for node in nodes:
            if node.text not in known:
                log.error(node.origin, f"is {node.text}, which {cause}. {suggestion(node.text, known)}")


def _check_verdicts(pack: Pack, log: Log) -> None:
    """The report's conclusions rest on `acceptable`, so it is never left to a default."""
    for scale in (pack[name].scale for name in _VERDICTS if name in pack):
        if scale and (silent := [item.name for item in scale.classes if item.acceptable is None]):
            log.error(
                scale.origin,
                f"does not say whether a result of {listing(silent, last='or')} is acceptable. "
                "Give each class `acceptable: true` or `acceptable: false`.",
            )


def _check_runout(pack: Pack, runout: Node, log: Log) -> None:
    for nearer, further in pairwise(runout.each("zones")):
        if further.read("to_m") <= nearer.read("to_m"):
            log.error(further.origin, "ends no further out than the zone before it. List the zones nearest first.")
    if "consequence" not in pack:
        log.error(runout.origin, "finds the input consequence, which the pack does not declare. Add it to `inputs`.")
        return
    with log.gathering():
        valid_value(pack["consequence"], *typed(runout["unreached_consequence"]))
