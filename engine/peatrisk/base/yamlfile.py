"""YAML read as text with line numbers. Scalars get their type later, from the schema, so `No` and `007` survive."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from peatrisk.base import limits
from peatrisk.base.errors import InputError, Log, Origin, refusal
from peatrisk.base.files import read_text

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_CURLY = re.compile(r"“(.*)”|‘(.*)’")


@dataclass(eq=False)
class Node:
    """One value in a file. `data` is its typed form, and `bad` marks one that the schema has rejected."""

    value: str | list["Node"] | dict[str, "Node"] | None
    origin: Origin
    data: Any = None
    bad: bool = False

    @property
    def text(self) -> str:
        return self.value if isinstance(self.value, str) else ""

    @property
    def children(self) -> dict[str, "Node"]:
        """A mapping's values, rejected ones included."""
        return self.value if isinstance(self.value, dict) else {}

    def __getitem__(self, key: str) -> "Node":
        return self.children[key]

    def get(self, key: str) -> "Node | None":
        child = self.children.get(key)
        return None if child is None or child.bad else child

    def read(self, key: str, default: Any = None) -> Any:
        child = self.get(key)
        return default if child is None else child.data

    def entries(self, key: str) -> dict[str, "Node"]:
        """The sound values of the mapping under `key`."""
        child = self.get(key)
        return {} if child is None else {name: node for name, node in child.children.items() if not node.bad}

    def setting(self, *path: str, default: Any = None) -> Any:
        node: Node | None = self
        for key in path:
            node = node and node.get(key)
        return default if node is None else node.data

    def each(self, key: str) -> list["Node"]:
        """The sound items of the list under `key`; a lone value counts as a list of one."""
        child = self.get(key)
        if child is None:
            return []
        return [item for item in child.value if not item.bad] if isinstance(child.value, list) else [child]


def read_yaml(path: Path, name: str, log: Log) -> Node:
    return parse_yaml(read_text(path, name, limits.YAML_BYTES), name, log)


def parse_yaml(text: str, name: str, log: Log) -> Node:
    # Text pasted from Word or a web page brings no-break and zero-width spaces.
    text = text.replace("\u00a0", " ").replace("\u202f", " ").replace("\u200b", "")
    try:
        root = _Builder(yaml.parse(text, Loader=_Loader), name, log).document()
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, name) from None
    if not isinstance(root.value, dict):
        raise refusal(Origin(name, 1), "should hold lines of the form `key: value`, starting with `format: 1`.")
    return _labelled(root, Origin(name, root.origin.line))


def dump_yaml(node: Node) -> str:
    """The document as YAML that reads back the same, with each scalar as it was typed."""
    return yaml.dump(_texts(node), Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None)


def dump_line(node: Node) -> str:
    """As `dump_yaml`, for one value on one line."""
    text: str = yaml.dump(
        [_texts(node)], Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=True, width=math.inf
    )
    return " ".join(text.split())[1:-1]


class _Dumper(yaml.SafeDumper):
    """Quotes only what our reader would take for an empty value."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        start: [(tag, pattern) for tag, pattern in resolvers if tag.endswith(":null")]
        for start, resolvers in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }


def _texts(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: _texts(child) for key, child in node.value.items()}
    return [_texts(item) for item in node.value] if isinstance(node.value, list) else node.value


class _Builder:
    """Builds nodes from parser events, counting depth and size as it goes so that it can refuse early."""

    def __init__(self, events: Iterator[yaml.Event], name: str, log: Log) -> None:
        self.events, self.name, self.log = events, name, log
        self.anchors: dict[str, tuple[Node, int, int]] = {}
        self.count = self.deepest = 0

    def document(self) -> Node:
        found = [self.node(next(self.events), 0) for event in self.events if isinstance(event, yaml.DocumentStartEvent)]
        found = [node for node in found if node.value is not None]
        if len(found) > 1:
            raise refusal(found[1].origin, "starts a second document. Remove the `---` line above it.")
        return found[0] if found else Node(None, Origin(self.name))

    def node(self, event: Any, depth: int) -> Node:
        origin = Origin(self.name, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise refusal(origin, f"*{event.anchor} refers to no earlier &{event.anchor}. If it is text, quote it.")
            node, size, height = self.anchors[str(event.anchor)]
            self.grow(size, depth + height, origin)
            return node
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise refusal(origin, f"has the tag {event.tag}, and tags are not used here. If it is text, quote it.")
        before, outer, self.deepest = self.count, self.deepest, depth
        self.grow(1, depth, origin)
        if isinstance(event, yaml.ScalarEvent):
            if event.style == ">" and not event.value:
                # A bare >4 opens an empty block of folded text, and the figure would vanish without a word.
                self.log.error(origin, 'has a value that starts with >. Put it in quotes, as in ">4".')
            node = Node(_scalar(event), origin)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node([self.node(item, depth + 1) for item in self.until_end()], origin)
        else:
            node = Node(self.mapping(depth, bool(event.flow_style)), origin)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.count - before, self.deepest - depth)
        self.deepest = max(self.deepest, outer)
        return node

    def mapping(self, depth: int, flow: bool) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for event in self.until_end():
            key, value = self.node(event, depth + 1), self.node(next(self.events), depth + 1)
            if not isinstance(key.value, str):
                self.log.error(key.origin, "has a key that is not a plain name. Put quotes round text with braces.")
            elif key.value == "<<":
                for source in value.value if isinstance(value.value, list) else [value]:
                    merged = source.children | merged
            elif flow and value.value is None and key.value[:1].isdigit():
                self.log.error(key.origin, f"has a stray {key.value}. Inside braces, write a decimal point, as in 0.5.")
            elif key.value in own:
                first = own[key.value].origin.line
                self.log.error(key.origin, f"{key.value} is given twice, here and on line {first}. Keep one.")
            else:
                own[key.value] = Node(value.value, key.origin)
        return merged | own

    def until_end(self) -> Iterator[yaml.Event]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def grow(self, size: int, depth: int, origin: Origin) -> None:
        self.count += size
        self.deepest = max(self.deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise refusal(origin, f"is nested deeper than the limit of {limits.YAML_DEPTH} levels. Check the brackets.")
        if self.count > limits.YAML_VALUES:
            raise refusal(
                origin,
                f"passes the limit of {limits.YAML_VALUES:,} values, aliases included. Put long lists in a CSV file.",
            )


def _scalar(event: yaml.ScalarEvent) -> str | None:
    text: str = event.value
    if event.style:
        return text
    if curly := _CURLY.fullmatch(text):
        return curly[1] or curly[2] or ""
    return None if text in _NULLS else text


def _labelled(node: Node, origin: Origin) -> Node:
    """A copy, with aliases expanded, in which each node knows its field's path."""
    origin = origin._replace(line=node.origin.line)
    if isinstance(node.value, dict):
        return Node({key: _labelled(child, origin.child(key)) for key, child in node.value.items()}, origin)
    if isinstance(node.value, list):
        labels = [item["id"].text if "id" in item.children else "" for item in node.value]
        fields = [f"{origin.field}[{label or number}]" for number, label in enumerate(labels, 1)]
        items = zip(node.value, fields, strict=True)
        return Node([_labelled(item, origin._replace(field=field)) for item, field in items], origin)
    return Node(node.value, origin)


def _syntax_error(error: yaml.YAMLError, text: str, name: str) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        odd = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, odd.start()) + 1 if odd else None
        return refusal(Origin(name, line), "holds a control character. Retype that line.")
    lines = text.split("\n")
    number = min(error.problem_mark.line, len(lines) - 1)
    typed = lines[number]
    if "\t" in typed[: len(typed) - len(typed.lstrip())]:
        fix = "Indent with spaces, not tabs."
    elif typed.startswith("```"):
        fix = "Remove the lines of backticks round the text."
    elif bare := re.search(r":\s+(>=?\s*[\d.]+[^,}#]*)", typed):
        fix = f'Put the value in quotes: "{bare[1].strip()}".'
    elif "mapping values" in str(error.problem):
        fix = "Check the indentation, put a space after each key's colon, and quote any text that holds a colon."
    elif error.context_mark and error.context_mark.line != number:
        fix = f"Check the indentation, quotes and brackets from line {error.context_mark.line + 1} on."
    else:
        fix = "Check the indentation, quotes and brackets."
    return refusal(Origin(name, number + 1), f"is not valid YAML ({error.problem}). {fix}")
