"""The line that a message asks the user to add to the site."""

import json
import re
from collections.abc import Mapping

from peatrisk.site.sources import Source


def site_line(source: Source, kind: str, **changes: str | Mapping[str, str]) -> str:
    """The site's entry for this file, with what it says already and `changes`."""
    options: dict[str, str | Mapping[str, str] | None] = {
        key: getattr(source, key) for key in ("file", "sheet", "layer", "crs", "decimal", "columns", "units")
    }
    for key, change in changes.items():
        before = options[key]
        options[key] = {**before, **change} if isinstance(before, Mapping) and isinstance(change, Mapping) else change
    key = re.sub(r"(\[.*|\.file)$", "", source.origin.field).rpartition(".")[2] or kind
    return f"{key}: {_flow({key: value for key, value in options.items() if value})}"


def _flow(value: str | Mapping[str, str | Mapping[str, str]]) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_flow(each)}" for key, each in value.items()) + "}"
    return value if re.fullmatch(r"\w(?:[\w ./()-]|:\w)*", value) else json.dumps(value, ensure_ascii=False)
