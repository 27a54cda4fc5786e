"""Types a YAML document by its JSON Schema, validates it, and words each fault for the person who typed it."""

import json
import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from jsonschema import Draft202012Validator, ValidationError, validators

from peatrisk.base.errors import Log, listing, suggestion
from peatrisk.base.resources import SCHEMAS
from peatrisk.base.yamlfile import Node

Schema = dict[str, Any]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# A comma before exactly three digits could mark thousands, so that form is left as text, and refused.
_DECIMAL_COMMA = re.compile(r"[-+]?(\d+,(\d{1,2}|\d{4,})|0,\d+)", re.ASCII)
_TRUTHS = {"true": True, "yes": True, "y": True, "on": True, "false": False, "no": False, "n": False, "off": False}
_SHAPES = {
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "array": "a list",
    "object": "a set of `key: value` lines",
}
_BOUNDS = {"minimum": "at least", "maximum": "at most", "exclusiveMinimum": "above", "exclusiveMaximum": "below"}


def read_schema(name: str) -> Schema:
    schema: Schema = json.loads((SCHEMAS / f"{name}.schema.json").read_text(encoding="utf-8"))
    return schema


def read_truth(text: str) -> bool | None:
    return _TRUTHS.get(text.strip().casefold())


def conform(root: Node, name: str, log: Log) -> None:
    """Set `data` on every node, log every departure from the schema, and mark the nodes at fault as `bad`."""
    whole = read_schema(name)
    schema = _inlined(whole, whole.get("$defs", {}))
    _give_types(root, schema, log)
    for error in _Validator(schema).iter_errors(root.data):
        node: Any = root
        for key in error.absolute_path:
            node = node.value[key]
        if not node.bad or error.validator == "required":
            log.error(node.origin, _wording(error, node))
        node.bad = node is not root


def _inlined(schema: Any, definitions: Schema) -> Any:
    """The schema with each $ref replaced by its target, which validates several times faster."""
    if isinstance(schema, list):
        return [_inlined(item, definitions) for item in schema]
    if not isinstance(schema, dict):
        return schema
    target = _inlined(definitions[schema["$ref"].rpartition("/")[2]], definitions) if "$ref" in schema else {}
    own = {
        key: _inlined(value, definitions) for key, value in schema.items() if key not in ("$ref", "$defs", "$schema")
    }
    # An editor sees one file and must not ask for what it inherits. We see the document with all that merged in.
    if inherited := own.pop("requiredUnlessInherited", None):
        own["required"] = [*own.get("required", []), *inherited]
    return target | own


def _types(schema: Schema) -> list[str]:
    if "anyOf" in schema:
        return [name for branch in schema["anyOf"] for name in _types(branch)]
    stated = schema.get("type", list(_SHAPES))
    return [stated] if isinstance(stated, str) else list(stated)


def _branch(schema: Schema, value: Any) -> Schema | None:
    """The branch of an anyOf for a value of this shape. Our schemas have at most one for each."""
    shapes = {"object"} if isinstance(value, dict) else {"array"} if isinstance(value, list) else None
    shapes = shapes or {"string", "number", "integer", "boolean"}
    return next((branch for branch in schema["anyOf"] if shapes & set(_types(branch))), None)


def _any_of(validator: Any, _: Any, instance: Any, schema: Schema) -> Iterator[ValidationError]:
    branch = _branch(schema, instance)
    if branch is None:
        yield ValidationError("no branch has this shape")
    else:
        yield from validator.descend(instance, branch)


_Validator: Any = validators.extend(Draft202012Validator, {"anyOf": _any_of})  # type: ignore[no-untyped-call]


def _give_types(node: Node, schema: Schema, log: Log) -> None:
    while "anyOf" in schema:
        schema = _branch(schema, node.value) or {}
    if isinstance(node.value, dict):
        known, others = schema.get("properties", {}), schema.get("additionalProperties", {})
        keys = list(node.value)
        for above, (key, child) in zip(["", *keys], list(node.value.items()), strict=False):
            unknown = key not in known and others is False
            if unknown:
                hint = "Put quotes round text that holds a comma." if " " in key and child.value is None else ""
                log.error(
                    child.origin, f"is not a known key. {hint or _home(key, above, known) or suggestion(key, known)}"
                )
            if unknown or child.value is None:
                del node.value[key]
            else:
                _give_types(child, known.get(key, others), log)
        node.data = {key: child.data for key, child in node.value.items()}
    elif isinstance(node.value, list):
        for item in node.value:
            _give_types(item, schema.get("items", {}), log)
        node.data = [item.data for item in node.value]
    elif node.value is not None:
        node.data = _typed(node.value, _types(schema))


def _home(key: str, above: str, known: Schema) -> str:
    """Where a key belongs if it has only lost its indent. `above` is the key before it."""
    if get_close_matches(key.casefold(), known, 1, 0.85):
        return ""
    if owners := [
        name for name, schema in known.items() if any(key in part.get("properties", {}) for part in _parts(schema))
    ]:
        return f"Indent it under {above if above in owners else owners[0]}."
    takes_any = any(part.get("additionalProperties") for part in _parts(known.get(above, {})))
    return (
        f"If it belongs to {above}, indent it under {above}." if takes_any and not get_close_matches(key, known) else ""
    )


def _parts(schema: Schema) -> Iterator[Schema]:
    """The schema, its branches and its items."""
    yield schema
    for part in (*schema.get("anyOf", ()), *filter(None, [schema.get("items")])):
        yield from _parts(part)


def _typed(text: str, types: list[str]) -> Any:
    figure = text.strip().replace("−", "-")
    if _DECIMAL_COMMA.fullmatch(figure):
        figure = figure.replace(",", ".")
    if {"number", "integer"} & set(types) and _NUMBER.fullmatch(figure) and math.isfinite(number := float(figure)):
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    if "boolean" in types and (truth := read_truth(text)) is not None:
        return truth
    return text


def _wording(error: ValidationError, node: Node) -> str:
    schema: Any = error.schema
    rule: Any = error.validator_value
    keyword = str(error.validator)
    if keyword == "required":
        missing = [key for key in rule if key not in node.children]
        hints = " ".join(f"{key}: {schema['properties'][key]['description']}" for key in missing)
        return f"lacks {listing(missing)}. Add {hints}"
    shown = {dict: "a set of keys", list: "a list", type(None): "empty"}.get(
        type(node.value), node.text[:60] or "empty"
    )
    if keyword in ("type", "anyOf"):
        return (
            f"is {shown}, but should be {listing(dict.fromkeys(_SHAPES[name] for name in _types(schema)), last='or')}."
        )
    if keyword == "enum":
        return f"is {shown}, which is not one of the choices. {suggestion(node.text, map(str, rule))}"
    if keyword in ("minItems", "minProperties", "minLength"):
        return "is empty. Fill it in." if rule == 1 else f"needs at least {rule} entries."
    if "errorMessage" in schema:
        return f"is {shown}, but {schema['errorMessage']}."
    if keyword in _BOUNDS:
        return f"is {shown}, but should be {_BOUNDS[keyword]} {rule:,}."
    return f"is not valid: {error.message}."
