"""Checks what a pack states outside its formulas and tables against what it declares."""

from collections.abc import Iterator
from itertools import pairwise

from peatrisk.base.errors import Log, Problem, listing, suggestion
from peatrisk.base.yamlfile import Node
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.intervals import figure
from peatrisk.rules.model import Pack
from peatrisk.rules.values import typed, valid_value

_VERDICTS = ("rating", "stability")


def check_settings(pack: Pack, log: Log) -> None:
    _check_names(pack, log)
    _check_verdicts(pack, log)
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
    return [*unused, *_unlike_limits(pack)]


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
    listed = [*root.each("probes"), *report.each("cases"), *report.each("columns"), *report.each("maps")]
    undeclared = "the pack does not declare"
    for nodes, known, cause in (
        ([*listed, *sweep.each("steps")], values, undeclared),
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
