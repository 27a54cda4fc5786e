"""A shipped pack is sound, so a fault that shows in one of its rules is laid at the variant's door."""

from collections.abc import Mapping

from peatrisk.base.errors import Origin, Problem
from peatrisk.base.yamlfile import Node
from peatrisk.rules.declare import Draft
from peatrisk.rules.inheritance import is_shipped


def blamed(problem: Problem, root: Node, drafts: Mapping[str, Draft]) -> Problem:
    if is_shipped(root.origin) or not is_shipped(problem.origin):
        return problem
    origin = _cause(problem.origin, root, drafts) or root.origin
    return Problem(origin, f"does not fit a rule that this pack inherits. Change it, or restate that rule: {problem}")


def _cause(fault: Origin, root: Node, drafts: Mapping[str, Draft]) -> Origin | None:
    """The nearest of the variant's own changes on which the faulty rule rests."""
    names = [name for name, draft in drafts.items() if f"{fault.field}.".startswith(f"{draft.node.origin.field}.")]
    seen = set(names)
    for name in names:
        node = drafts[name].node
        for part in (node, root.entries("scales").get(node.read("scale"))):
            if part and not is_shipped(part.origin):
                return part.origin
        further = [read for read in drafts[name].reads if read in drafts and read not in seen]
        seen.update(further)
        names.extend(further)
    return None
