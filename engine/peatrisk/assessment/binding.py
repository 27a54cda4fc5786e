"""Fills a pack's inputs for a group of places: each from the place, the layers, the site or the pack, in that order."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from peatrisk.assessment.observations import Observed
from peatrisk.assessment.results import Source
from peatrisk.base.arrays import Floats, Ints
from peatrisk.base.errors import Log, refusal
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.values import valid_value, valid_values
from peatrisk.site.entries import Entry

# Gives what the layers say of some names, at some rows.
Derive = Callable[[Sequence[str], Ints], Mapping[str, Floats]]

_LAYERS = Source("layers")
_NO_BAND = (math.nan, math.nan)


@dataclass(frozen=True)
class Reading:
    """One value, understood. A band has some value within it, until its most adverse point is found."""

    value: float
    source: Source
    band: tuple[float, float] = _NO_BAND

    @property
    def exact(self) -> bool:
        return self.band is _NO_BAND


@dataclass
class Binding:
    """`sources` has None where nothing gave a value."""

    size: int
    given: dict[str, Floats] = field(default_factory=dict)
    bands: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    sources: dict[str, list[Source | None]] = field(default_factory=dict)

    def put(self, name: str, row: int, reading: Reading) -> None:
        self.given[name][row], self.sources[name][row] = reading.value, reading.source
        if not reading.exact:
            low, high = self.bands.setdefault(name, (np.full(self.size, np.nan), np.full(self.size, np.nan)))
            low[row], high[row] = reading.band

    def empty(self, name: str) -> Ints:
        return np.flatnonzero([source is None for source in self.sources[name]])


def read(quantity: Quantity, source: Source, log: Log) -> Reading:
    """A value that cannot be used is logged, and stands as NaN so that it is not also reported as missing."""
    entry = source.entry
    assert entry is not None
    with log.gathering():
        if entry.band is None or (quantity.scale and quantity.scale.named(entry.text)):
            return Reading(valid_value(quantity, entry.text, entry.number, entry.origin), source)
        low, high = _band(quantity, entry, entry.band)
        return Reading(low if math.isfinite(low) else high, source, (low, high))
    return Reading(math.nan, source)


def site_readings(
    pack: Pack, defaults: Mapping[str, Entry], parameters: Mapping[str, Entry], log: Log
) -> dict[str, Reading]:
    """What holds for every place that says nothing itself."""
    readings = {
        item.name: Reading(item.default, Source("pack"))
        for item in pack.quantities.values()
        if item.default is not None
    }
    readings |= {name: read(pack[name], Source("parameters", entry), log) for name, entry in parameters.items()}
    return readings | {name: read(pack[name], Source("defaults", entry), log) for name, entry in defaults.items()}


def bind(
    wanted: Sequence[Quantity],
    seen: Sequence[Observed],
    derivable: frozenset[str],
    derive: Derive,
    shared: Mapping[str, Reading],
    log: Log,
) -> Binding:
    binding = Binding(len(seen))
    for quantity in wanted:
        name = quantity.name
        binding.given[name], binding.sources[name] = np.full(len(seen), np.nan), [None] * len(seen)
        for row, observed in enumerate(seen):
            if entry := observed.entries.get(name):
                binding.put(name, row, read(quantity, Source("place", entry), log))
    for name in (item.name for item in wanted if item.name in derivable):
        if len(rows := binding.empty(name)):
            values = derive([name], rows)[name]
            binding.given[name][rows] = values
            for row in rows[~np.isnan(values)].tolist():
                binding.sources[name][row] = _LAYERS
    for quantity in (item for item in wanted if item.name in shared):
        for row in binding.empty(quantity.name).tolist():
            if quantity.name not in seen[row].undefaulted and _takes_default(quantity, binding, row):
                binding.put(quantity.name, row, shared[quantity.name])
    return binding


def _takes_default(quantity: Quantity, binding: Binding, row: int) -> bool:
    if quantity.before:
        # A default residual belongs to the default score, not to a higher one that the place gives itself.
        source = binding.sources[quantity.before][row]
        return source is not None and source.kind == "defaults"
    measured = [binding.sources[name][row] for name in quantity.reads if name in binding.sources]
    return not (measured and all(measured))


def _band(quantity: Quantity, entry: Entry, band: tuple[float, float]) -> tuple[float, float]:
    if quantity.domain.discrete:
        raise refusal(entry.origin, f"is {entry.text}, but should be one value and not a band.")
    low, high = max(band[0], quantity.domain.span.low), min(band[1], quantity.domain.span.high)
    beyond = any(
        math.isfinite(end) and not quantity.domain.span.low <= end <= quantity.domain.span.high for end in band
    )
    if low >= high or beyond:
        raise refusal(entry.origin, f"is {entry.text}, but {valid_values(quantity)}.")
    if quantity.lower_bound and band[1] == math.inf and low <= 0:
        raise refusal(entry.origin, f"is {entry.text}, which sets no useful bound. Give a figure, or leave it empty.")
    return low, high
