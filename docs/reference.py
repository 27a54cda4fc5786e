"""Rewrites the manual's reference tables from the schemas. Run `python docs/reference.py` after changing one.

A table stands between `<!-- schema: site -->` (or rules, or results) and `<!-- end -->`.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Schema = dict[str, Any]

DOCS = Path(__file__).resolve().parent
_BLOCK = re.compile(r"^(<!-- schema: (\w+) -->\n).*?^(<!-- end -->)", re.DOTALL | re.MULTILINE)
_WORDS = {"string": "text", "integer": "whole number", "boolean": "true or false", "array": "list", "object": "keys"}


class Reference:
    """One table for the file itself, and one for each named shape, such as a location."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.definitions = schema.get("$defs", {})
        self.shapes = {name: shape for name, shape in self.definitions.items() if self._has_keys(shape)}
        self.shared: set[str] = set()

    def markdown(self) -> str:
        shapes = [
            f"### {name.replace('_', ' ').capitalize()}\n\n{shape.get('description', '')}\n\n{self._table(shape)}"
            for name, shape in self.shapes.items()
        ]
        return "\n\n".join(["Keys in bold are required.", self._table(self.schema), *shapes])

    def _table(self, shape: Schema) -> str:
        return "\n".join(["| Key | Holds | Meaning |", "|---|---|---|", *self._rows(shape, "")])

    def _has_keys(self, shape: Schema) -> bool:
        return any("properties" in branch for branch in shape.get("anyOf", [shape]))

    def _rows(self, shape: Schema, prefix: str) -> Iterator[str]:
        for branch in shape.get("anyOf", ()):
            yield from self._rows(branch, prefix)
        if isinstance(shape.get("items"), dict):
            yield from self._rows(shape["items"], f"{prefix.removesuffix('.')}[].")
        fields = dict(shape.get("properties", {}))
        if isinstance(shape.get("additionalProperties"), dict):
            fields["NAME"] = shape["additionalProperties"]
        for key, field in fields.items():
            required = key in (*shape.get("required", ()), *shape.get("requiredUnlessInherited", ()))
            if field.keys() == {"$ref"} and _target(field) not in self.shapes:
                # Keys that many shapes share, such as those of a file, are listed once.
                if _target(field) in self.shared and not required:
                    continue
                self.shared.add(_target(field))
            meaning = field.get("description") or self.definitions.get(_target(field), {}).get("description", "")
            name = f"**`{prefix}{key}`**" if required else f"`{prefix}{key}`"
            cells = name, ", ".join(dict.fromkeys(self._holds(field))) or "any", meaning
            yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
            yield from self._rows(field, f"{prefix}{key}.")

    def _holds(self, field: Schema) -> list[str]:
        if name := _target(field):
            return [f"*{name.replace('_', ' ')}*"] if name in self.shapes else self._holds(self.definitions[name])
        if "anyOf" in field:
            return [word for branch in field["anyOf"] for word in self._holds(branch)]
        if "enum" in field or "const" in field:
            return [f"`{choice}`" for choice in field.get("enum") or [field["const"]]]
        if field.get("type") == "array" and isinstance(field.get("items"), dict):
            return [f"list of {' or '.join(dict.fromkeys(self._holds(field['items']))) or 'any'}"]
        types = field.get("type", [])
        return [_WORDS.get(name, name) for name in ([types] if isinstance(types, str) else types)]


def _target(field: Schema) -> str:
    return str(field.get("$ref", "")).rpartition("/")[2]


def refreshed(page: str) -> str:
    def table(found: re.Match[str]) -> str:
        schema = json.loads((DOCS.parent / "schemas" / f"{found[2]}.schema.json").read_text(encoding="utf-8"))
        return f"{found[1]}{Reference(schema).markdown()}\n\n{found[3]}"

    return _BLOCK.sub(table, page)


if __name__ == "__main__":
    for path in sorted(DOCS.rglob("*.md")):
        before = path.read_text(encoding="utf-8")
        if (after := refreshed(before)) != before:
            path.write_text(after, encoding="utf-8", newline="\n")
            print(f"Rewrote {path.name}")
