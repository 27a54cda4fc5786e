"""Reads a pack's scales."""

from peatrisk.base.errors import Log
from peatrisk.base.yamlfile import Node
from peatrisk.rules.model import NOT_ASSESSED, Class, Scale, class_key


def read_scales(root: Node, log: Log) -> dict[str, Scale]:
    scales = {}
    for name in root.entries("scales"):
        nodes = root["scales"].each(name)
        scored = any("score" in node.children for node in nodes)
        classes: list[Class] = []
        for place, node in enumerate(nodes):
            details = node.read("colour"), node.read("acceptable"), node.read("action", "")
            new = Class(node["name"].text, float(node.read("score", place)), *details)
            if scored and "score" not in node.children:
                log.error(node.origin, "has no score, but other classes of its scale do. Give all a score, or none.")
            if fault := _fault(new, classes, scored):
                log.error(node.origin, fault)
            classes.append(new)
        if classes:
            scales[name] = Scale(name, tuple(classes), scored, root["scales"][name].origin)
    return scales


def _fault(new: Class, earlier: list[Class], scored: bool) -> str | None:
    if class_key(new.name) == class_key(NOT_ASSESSED):
        return f"is called {new.name}, which peatrisk keeps for a missing result. Choose another name."
    if any(class_key(item.name) == class_key(new.name) for item in earlier):
        return f"repeats the class {new.name}. Give each class its own name."
    # On a scale listed the other way round, max() would pick the mildest class as the worst.
    if not scored and new.acceptable and earlier and earlier[-1].acceptable is False:
        return f"is acceptable, but follows {earlier[-1].name}, which is not. List classes from least to most adverse."
    return None
