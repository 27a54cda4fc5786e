"""A data file as the site names it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from peatrisk.base.errors import Origin


@dataclass(frozen=True)
class Source:
    """`origin` is the line of the site that names the file; its field is the site's key, such as `probes`."""

    file: str
    origin: Origin
    sheet: str | None = None
    layer: str | None = None
    crs: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
