"""The site schema with one pack's names added, for an editor to complete as they are typed."""

import json
from typing import Any

from peatrisk.base.schema import read_schema
from peatrisk.rules.model import Pack, Quantity
from peatrisk.starter.needs import choices, described, key_of, observed_factors

SCHEMA_FILE = "site.schema.json"
SCHEMA_LINE = f"# yaml-language-server: $schema={SCHEMA_FILE}"


def schema_for(pack: Pack) -> str:
    """It accepts all that the general schema does, since a site may hold observations for other packs too."""
    schema = read_schema("site")
    _add(schema["properties"]["parameters"], pack.having("parameter"))
    for place in (schema["properties"]["defaults"], schema["$defs"]["location"]):
        _add(place, pack.having("input", "parameter"))
        _add(place["properties"]["factors"], observed_factors(pack))
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"


def _add(mapping: dict[str, Any], quantities: list[Quantity]) -> None:
    known = mapping.setdefault("properties", {})
    for quantity in quantities:
        offers = {"examples": choices(quantity)} if quantity.scale else {}
        general = known.get(key_of(quantity), mapping["additionalProperties"])
        known[key_of(quantity)] = general | {"description": described(quantity)} | offers
