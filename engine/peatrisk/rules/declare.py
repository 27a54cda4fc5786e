"""Turns a pack's document into flat quantities: each factor gets its own steps, and each step its residual twin."""

import keyword
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from peatrisk.base import limits
from peatrisk.base.errors import Log, refusal, suggestion
from peatrisk.base.yamlfile import Node
from peatrisk.rules.domains import TRUTH, Domain
from peatrisk.rules.formula import AGGREGATES, CONSTANTS, Expr, parse, renamed
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import RESIDUAL, Quantity, Role, Scale, folded, residual_name
from peatrisk.rules.values import typed, valid_value

_RESERVED = {*CONSTANTS, "factors", "score", "controls", "buffers", "runout", "id", "easting", "northing", "note"}


@dataclass(frozen=True)
class Draft:
    """A quantity whose table is not read yet. `columns` maps each name in that table to the quantity meant."""

    quantity: Quantity
    node: Node
    columns: dict[str, str]

    @property
    def reads(self) -> tuple[str, ...]:
        return self.quantity.reads or tuple(self.columns.values())


def read_interval(node: Node) -> Interval:
    for pair in (("from", "above"), ("up_to", "below")):
        if all(key in node.children for key in pair):
            raise refusal(node.origin, f"has both {pair[0]} and {pair[1]}. Keep one.")
    interval = Interval.stated({key: child.data for key, child in node.children.items() if not child.bad})
    if interval.is_empty:
        raise refusal(node.origin, "holds no value, since its lower end is not below its upper. Swap them.")
    return interval


class Declarations:
    """All the drafts of a pack. `broken` names those already reported, so that their readers are not blamed too."""

    def __init__(self, root: Node, scales: dict[str, Scale], factors: tuple[str, ...], log: Log) -> None:
        self.scales, self.factors, self.log = scales, factors, log
        self.drafts: dict[str, Draft] = {}
        self.broken: set[str] = set()
        sections: dict[str, Role] = {"parameters": "parameter", "inputs": "input", "steps": "step"}
        for section, role in sections.items():
            for name, node in (root[section].children if root.get(section) else {}).items():
                self._check_name(name, node)
                self._add(name, role, node)
        if register := root.get("factors"):
            self._add_register(register)
        for section in ("controls", "buffers"):
            for name, node in root.entries(section).items():
                self._add(f"{section}.{name}", "condition", node)
        if runout := root.get("runout"):
            self._add("runout.source", "condition", runout)
        self._add_residuals()

    def _check_name(self, name: str, node: Node) -> None:
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            self.log.error(node.origin, f"is not a usable name. Use letters, digits and _, such as {folded(name)}.")
        elif name in _RESERVED or keyword.iskeyword(name) or name.startswith(RESIDUAL):
            self.log.error(node.origin, "is a name that peatrisk keeps for its own use. Choose another.")

    def _add_register(self, register: Node) -> None:
        steps = register["steps"].children if register.get("steps") else {}
        if 2 * len(self.factors) * (len(steps) + 1) + len(self.drafts) > limits.PACK_VALUES:
            raise refusal(register.origin, f"takes the pack past the limit of {limits.PACK_VALUES:,} values.")
        for name, node in steps.items():
            self._check_name(name, node)
        for factor in self.factors:
            self._check_name(factor, register["rows"][factor])
            self._add(f"{factor}.score", "score", register["rows"][factor])
            local = {name: f"{factor}.{name}" for name in ("score", *steps)}
            for name, node in steps.items():
                self._add(f"{factor}.{name}", "step", node, local)

    def _add(self, name: str, role: Role, node: Node, local: dict[str, str] | None = None) -> None:
        if name in self.drafts:
            self.log.error(node.origin, f"is already declared at {self.drafts[name].node.origin}. Rename one.")
            return
        if len(self.drafts) > limits.PACK_VALUES:
            raise refusal(node.origin, f"takes the pack past the limit of {limits.PACK_VALUES:,} values.")
        self.broken.add(name)
        if _sound(node):
            with self.log.gathering():
                self.drafts[name] = self._draft(name, role, node, lambda read: (local or {}).get(read, read))
                self.broken.remove(name)

    def _draft(self, name: str, role: Role, node: Node, scope: Callable[[str], str]) -> Draft:
        quantity = Quantity(
            name,
            role,
            node.read("title") or node.read("text", "Source zone"),
            node.origin,
            **{key: node.read(key, "") for key in ("symbol", "unit", "source", "reading", "guidance")},
            **{key: node.read(key) for key in ("decimals", "measurement_error")},
            **{key: node.read(key, False) for key in ("optional", "lower_bound")},
            scale=self._scale(node),
            statistic=node.read("statistic", "max"),
            higher_is_worse=node.read("worse") != "lower",
            observed=role in ("parameter", "input") or (role == "score" and "scale" in node.children),
        )
        if role in ("parameter", "input"):
            return Draft(_variable(quantity, node), node, {})
        formula = node.get("formula") or node.get("when") or node.get("source_when")
        _check_calculation(quantity, node, formula)
        if formula:
            expr = self._spread(renamed(parse(formula.text, formula.origin), scope), formula)
            quantity = replace(quantity, formula=expr, formula_text=" ".join(formula.text.split()))
        if quantity.scale:
            quantity = replace(quantity, domain=Domain.of(item.value for item in quantity.scale.classes))
        return Draft(quantity, node, {read: scope(read) for row in node.each("table") for read in row["when"].children})

    def _scale(self, node: Node) -> Scale | None:
        stated = node.get("scale")
        if stated and stated.text not in self.scales:
            raise refusal(
                stated.origin, f"is {stated.text}, but no scale has that name. {suggestion(stated.text, self.scales)}"
            )
        return self.scales[stated.text] if stated else None

    def _spread(self, expr: Expr, node: Node) -> Expr:
        """Write `max(factors.risk)` out in full, with one argument for each factor."""
        args: list[Expr] = []
        for arg in expr.args:
            owner, _, name = arg.name.partition(".")
            if arg.op == "name" and owner == "factors" and expr.op in AGGREGATES and self.factors:
                args += [Expr("name", name=f"{factor}.{name}") for factor in self.factors]
            else:
                args.append(self._spread(arg, node))
        if expr.op == "name" and expr.name.startswith("factors."):
            raise refusal(
                node.origin, f"uses {expr.name}, which needs factors and a max(), min(), sum() or product() round it."
            )
        return expr._replace(args=tuple(args))

    def _add_residuals(self) -> None:
        twinned = {name for name in self.drafts if name.rpartition(".")[0] in self.factors}
        steps = [(name, draft) for name, draft in self.drafts.items() if draft.quantity.role == "step"]
        while more := {
            name
            for name, draft in steps
            if name not in twinned and draft.node.read("residual", True) and twinned.intersection(draft.reads)
        }:
            twinned |= more

        def after(name: str) -> str:
            return residual_name(name) if name in twinned else name

        self.broken |= {residual_name(name) for name in self.broken}
        for name, draft in [(name, draft) for name, draft in self.drafts.items() if name in twinned]:
            before = draft.quantity
            twin = replace(before, name=after(name), title=f"{before.title}, after controls", before=name)
            if before.role == "score":
                self.drafts[twin.name] = Draft(replace(twin, formula=Expr("name", name=name)), draft.node, {})
            else:
                twin = replace(twin, formula=before.formula and renamed(before.formula, after))
                self.drafts[twin.name] = Draft(
                    twin, draft.node, {key: after(read) for key, read in draft.columns.items()}
                )


def _sound(node: Node) -> bool:
    parts = node.value if isinstance(node.value, list) else node.children.values()
    return not node.bad and all(map(_sound, parts))


def _variable(quantity: Quantity, node: Node) -> Quantity:
    kind, stated = node.read("type"), node.get("range")
    if quantity.scale:
        domain = Domain.of(item.value for item in quantity.scale.classes)
    else:
        domain = (
            TRUTH if kind == "boolean" else Domain(read_interval(stated) if stated else Interval(), kind == "integer")
        )
    quantity = replace(quantity, domain=domain, boolean=kind == "boolean")
    default = node.get("default")
    return replace(quantity, default=valid_value(quantity, *typed(default))) if default else quantity


def _check_calculation(quantity: Quantity, node: Node, formula: Node | None) -> None:
    table = node.get("table")
    if formula and table:
        raise refusal(node.origin, "has both a formula and a table. Keep one.")
    if not (formula or table or quantity.observed):
        needs = "a scale to be scored on, a formula or a table" if quantity.role == "score" else "a formula or a table"
        raise refusal(node.origin, f"needs {needs}. Add one.")
    if table and not quantity.source:
        raise refusal(
            node.origin, "has a table but no source. Add `source:` with the document and table it comes from."
        )
    if quantity.classed and not quantity.higher_is_worse:
        raise refusal(node.origin, "has `worse: lower`, but its scale runs from least to most adverse. Remove `worse`.")
    if quantity.role == "score" and quantity.classed:
        raise refusal(node.origin, "is scored on a scale whose classes have no scores. Give each class a `score`.")
