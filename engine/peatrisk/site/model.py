"""A site as its files give it. What the observations mean is left to the pack that is applied."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from peatrisk.base.errors import Origin
from peatrisk.base.files import Folder
from peatrisk.base.yamlfile import Node
from peatrisk.site.entries import Entry
from peatrisk.site.tables.model import Table

if TYPE_CHECKING:
    from peatrisk.site.geo.terrain import Terrain
    from peatrisk.site.geo.vectors import Layer

STATISTICS = ("min", "mean", "max")


@dataclass(frozen=True)
class Observation:
    score: Entry
    residual: Entry | None = None
    note: str = ""


@dataclass(frozen=True)
class Override:
    value: Entry
    reason: str


@dataclass(frozen=True)
class Place:
    """A location or a probe. A minimum, mean or maximum is in `values` under a name such as `peat_depth_m.max`.

    `columns` holds the further cells of a table's row, which a pack may or may not know.
    """

    id: str
    origin: Origin
    kind: str = ""
    easting: float | None = None
    northing: float | None = None
    note: str = ""
    values: Mapping[str, Entry] = field(default_factory=dict)
    columns: Mapping[str, Entry] = field(default_factory=dict)
    factors: Mapping[str, Observation] = field(default_factory=dict)
    overrides: Mapping[str, Override] = field(default_factory=dict)
    controls: tuple[str, ...] = ()


@dataclass(frozen=True)
class Vane:
    id: str
    depth_m: float
    strength_kpa: float
    remoulded_kpa: float | None = None
    easting: float | None = None
    northing: float | None = None
    in_peat: bool = True


@dataclass(frozen=True)
class Sample:
    id: str
    depth_m: float | None
    von_post: int


@dataclass(frozen=True)
class Stratum:
    pit: str
    top_m: float
    base_m: float
    description: str


@dataclass(frozen=True)
class Picture:
    path: Path
    caption: str = ""


@dataclass(frozen=True)
class Section:
    """The author's Markdown, and the pictures that it names."""

    markdown: str
    pictures: Mapping[str, Path]


@dataclass(frozen=True)
class Writing:
    """What the author adds to the report."""

    sections: Mapping[str, Section]
    photographs: tuple[Picture, ...]
    date: datetime.date | None
    revisions: tuple[tuple[str, datetime.date | None, str], ...]
    logo: Path | None
    templates: Mapping[str, str]
    word_template: Path | None


@dataclass(frozen=True)
class Submitted:
    title: str
    rows: str
    table: Table


@dataclass(frozen=True, eq=False, repr=False)
class Site:
    """A validated site. `layers` holds its vector data under the site's own keys, such as `watercourses`."""

    name: str
    file: str
    crs: str | None
    document: Node
    folder: Folder
    parameters: Mapping[str, Entry]
    defaults: Place
    locations: tuple[Place, ...]
    probes: tuple[Place, ...]
    terrain: "Terrain | None"
    layers: Mapping[str, tuple["Layer", ...]]
    vanes: tuple[Vane, ...]
    samples: tuple[Sample, ...]
    strata: tuple[Stratum, ...]
    hazards: tuple[Mapping[str, str], ...]
    writing: Writing
    submitted: tuple[Submitted, ...]
    tables: tuple[tuple[str, Table], ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Site {self.name}: {len(self.locations)} locations, {len(self.probes)} probes>"

    def setting(self, *path: str, default: Any = None) -> Any:
        """What the site states under a path of keys, such as ("surface", "reach_m")."""
        return self.document.setting(*path, default=default)

    def shapes(self, key: str) -> list[Any]:
        """The geometries of every file under one key."""
        return [shape for layer in self.layers.get(key, ()) for shape in layer.geometries]
