"""The results for a group of places: the locations, the probes, or the points along the tracks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from types import MappingProxyType
from typing import Literal, NamedTuple

import numpy as np

from peatrisk.assessment.printing import shown
from peatrisk.assessment.verdicts import worst_first
from peatrisk.base.arrays import Floats, Ints
from peatrisk.rules.evaluate import Bands
from peatrisk.rules.model import Pack
from peatrisk.site.entries import Entry
from peatrisk.site.model import Place


class Source(NamedTuple):
    """Where a value came from: the place itself, the layers, the site's defaults or parameters, or the pack.

    `at_least` marks a value from the layers that is only a lower bound.
    """

    kind: Literal["place", "layers", "defaults", "parameters", "pack"]
    entry: Entry | None = None
    at_least: bool = False


@dataclass(frozen=True)
class Replacement:
    """An override, as it was applied."""

    row: int
    name: str
    calculated: float
    value: float
    reason: str
    entry: Entry


@dataclass(frozen=True, eq=False)
class Results:
    """Each array has one value for each place. `evaluate(pack, given, values, bands)` gives `values` again.

    `given` holds what was put in, overrides included. A banded input stands there at its most adverse point.
    `sources` says where each observed value came from, and `notes` holds the assessor's note on each factor.
    """

    pack: Pack
    places: tuple[Place, ...]
    values: Mapping[str, Floats]
    given: Mapping[str, Floats]
    bands: Bands = field(default_factory=dict)
    sources: Mapping[str, Sequence[Source | None]] = field(default_factory=dict)
    notes: Mapping[tuple[int, str], str] = field(default_factory=dict)
    overrides: tuple[Replacement, ...] = ()

    def __post_init__(self) -> None:
        for column in (*self.values.values(), *self.given.values(), *chain(*self.bands.values())):
            column.flags.writeable = False
        object.__setattr__(self, "sources", {name: tuple(column) for name, column in self.sources.items()})
        for name in ("values", "given", "bands", "sources", "notes"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(place.id for place in self.places)

    @cached_property
    def positions(self) -> tuple[Floats, Floats]:
        return positions_of(self.places)

    @cached_property
    def worst_first(self) -> Ints:
        return worst_first(self.pack, self.values, len(self))

    def source(self, name: str, row: int) -> Source | None:
        return self.sources[name][row] if name in self.sources else None

    def band(self, name: str, row: int) -> str | None:
        """The band or bound as it was typed or derived, if the value is one."""
        if name not in self.bands or math.isnan(self.bands[name][0][row]):
            return None
        source = self.source(name, row)
        if source and source.at_least:
            return f">{shown(self.pack, name, float(self.bands[name][0][row]))}"
        return source.entry.text if source and source.entry else None

    def text(self, name: str, row: int) -> str:
        return self.band(name, row) or shown(self.pack, name, float(self.values[name][row]))

    def derived(self, row: int) -> list[str]:
        """The names of the values that this place took from the layers."""
        return [name for name, column in self.sources.items() if (source := column[row]) and source.kind == "layers"]

    def controls(self, row: int) -> list[str]:
        """The pack's measures and then the site's. One whose trigger could not be assessed applies."""
        triggered = [name for name, column in self.values.items() if name.startswith("controls.") and column[row] != 0]
        return [*(self.pack[name].title for name in triggered), *self.places[row].controls]

    def inputs_at(self, row: int) -> tuple[dict[str, Floats], dict[str, tuple[Floats, Floats]]]:
        """One place's `given` and `bands`, to be varied and evaluated again."""
        bands = {name: (low[row], high[row]) for name, (low, high) in self.bands.items() if not math.isnan(low[row])}
        return {name: column[row] for name, column in self.given.items()}, bands


def positions_of(places: Sequence[Place]) -> tuple[Floats, Floats]:
    """Eastings and northings, NaN where a place has none."""
    return np.array([place.easting for place in places], float), np.array([place.northing for place in places], float)
