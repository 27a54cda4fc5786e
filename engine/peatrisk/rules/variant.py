"""Starts a variant of a pack: a file that changes nothing until the engineer uncomments one of its passages."""

from collections.abc import Iterator

from peatrisk.base.errors import Origin
from peatrisk.base.resources import SCHEMAS
from peatrisk.base.yamlfile import Node, dump_line
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.model import Pack, folded

_Passage = tuple[str, list[str]]


def variant_text(name: str, base: Pack, extends: str) -> str:
    """`name` is the new file's stem, and `extends` is how that file names its base."""
    words = [word for word in folded(name).split("_") if word.isascii()]
    own_id = "-".join(words) or "variant"
    lines = [
        f"# yaml-language-server: $schema={(SCHEMAS / 'rules.schema.json').as_uri()}",
        "format: 1",
        f"id: {own_id}{'-variant' if own_id in (base.id, *shipped_ids()) else ''}",
        "version: 1.0.0",
        f"title: {_quoted(f'Variant of {base.title}')}",
        f"extends: {_quoted(extends)}",
        "",
        "## State only what differs. Each passage below is a copy of the present rule: remove the `# ` from the start",
        "## of its lines, then edit it. `peatrisk rules show` prints all the rules; `peatrisk rules check` tests them.",
    ]
    for advice, passage in (*_default(base), *_table(base), *_scale(base), *_example(base)):
        lines += ["", f"## {advice}", *(f"# {line}" for line in passage)]
    return "\n".join(lines) + "\n"


def _quoted(text: str) -> str:
    return dump_line(Node(text, Origin("")))


def _default(base: Pack) -> Iterator[_Passage]:
    stated = base.document.entries("parameters")
    if lines := [
        f"  {name}: {{default: {dump_line(node['default'])}}}" for name, node in stated.items() if node.get("default")
    ]:
        yield "Change a default. A site may still state its own value.", ["parameters:", *lines]


def _table(base: Pack) -> Iterator[_Passage]:
    tables = [step for step in base.having("step") if step.rows and not step.before]
    for step in sorted(tables, key=lambda step: (step.classed, len(step.reads)))[:1]:
        rows = [f"      - {dump_line(row)}" for row in base.document["steps"][step.name].each("table")]
        advice = "Replace a table, whole. `from` and `up_to` include their number; `above` and `below` leave it out."
        yield advice, ["steps:", f"  {step.name}:", "    source: Your document, and its table", "    table:", *rows]


def _scale(base: Pack) -> Iterator[_Passage]:
    for name in sorted(base.scales, key=lambda name: name != "rating")[:1]:
        classes = [f"    - {dump_line(item)}" for item in base.document["scales"].each(name)]
        yield "Replace a scale, whole, from least to most adverse.", ["scales:", f"  {_quoted(name)}:", *classes]


def _example(base: Pack) -> Iterator[_Passage]:
    for example in base.document.each("examples")[:1]:
        lines = [
            f"  - name: {dump_line(example['name'])}",
            *(f"    {key}: {dump_line(example[key])}" for key in ("given", "expect")),
        ]
        yield (
            "Add an example that you have worked by hand. Numbers are compared as precisely as you type them.",
            ["examples:", *lines],
        )
