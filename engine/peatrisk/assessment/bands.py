"""Inputs typed as a band. A table takes the most adverse row that a band touches, and a formula its worst point."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from peatrisk.assessment.binding import Binding
from peatrisk.assessment.results import Results, Source
from peatrisk.assessment.verdicts import governing
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, listing
from peatrisk.rules.evaluate import evaluate, matches
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.thresholds import edges_of, samples_between

_POINTS = 91


def is_bound(quantity: Quantity, source: Source | None) -> bool:
    """Whether a value is only known to be at least its figure, as when a probe does not reach the base."""
    if source and source.at_least:
        return True
    band = source.entry.band if source and source.entry else None
    return quantity.lower_bound and band is not None and band[1] == math.inf


def feeds_formula(pack: Pack, name: str) -> bool:
    return any(name in item.reads and item.formula and item.role != "condition" for item in pack.quantities.values())


def settle(pack: Pack, binding: Binding, targets: Sequence[str]) -> None:
    """Move each banded value to the point within its band that gives the worst result."""
    # The worst point of one band can depend on where another stands.
    for name in [*binding.bands] * min(len(binding.bands), 2):
        low, high = binding.bands[name]
        rows = [row for row in np.flatnonzero(~np.isnan(low)) if not is_bound(pack[name], binding.sources[name][row])]
        for ends in {(low[row], high[row]) for row in rows}:
            alike = [row for row in rows if (low[row], high[row]) == ends]
            points = _candidates(pack, name, *ends)
            if len(points) == 1:
                binding.given[name][alike] = points[0]
                continue
            for row in alike:
                given = {key: column[row] for key, column in binding.given.items()} | {name: points}
                # The tables answer for the whole band, so that a mild table cannot draw a formula from its worst point.
                bands = {
                    key: (lower[row], upper[row])
                    for key, (lower, upper) in binding.bands.items()
                    if key != name or feeds_formula(pack, name)
                }
                values = evaluate(pack, given, targets, bands)
                binding.given[name][row] = points[governing(pack, values, len(points))]


def _candidates(pack: Pack, name: str, low: float, high: float) -> Floats:
    if feeds_formula(pack, name):
        # A band is open, and a depth below 0.5 m is still peat.
        points = samples_between(pack, name, low, high, _POINTS)
        return points[points != 0] if low == 0 and len(points) > 1 else points
    edges = [edge for edge in edges_of(pack, name) if low < edge < high]
    ends = [end for end in (low, *edges, high) if math.isfinite(end)]
    marks = np.array(
        [*([ends[0] - 2] if math.isinf(low) else []), *ends, *([ends[-1] + 2] if math.isinf(high) else [])]
    )
    return np.concatenate([(marks[1:] + marks[:-1]) / 2, edges])


def warn_of_bands(results: Results, noun: str, log: Log) -> None:
    for name, (low, _) in results.bands.items():
        quantity, rows = results.pack[name], np.flatnonzero(~np.isnan(low)).tolist()
        bounds = [row for row in rows if is_bound(quantity, results.source(name, row))]
        if bounds:
            log.warn(
                None,
                f"{name} is only a lower bound at {noun} {_named(results, name, bounds)}. "
                "The bound was used, so the true result may be worse.",
            )
        if feeds_formula(results.pack, name) and (spans := sorted(set(rows) - set(bounds))):
            log.warn(
                None, f"{name} is a band at {noun} {_named(results, name, spans)}. Its most adverse point was used."
            )
        for table, spanning in _spanning(results, name, rows):
            log.warn(
                None,
                f"{name} spans several rows of the table for {table.name} at {noun} "
                f"{_named(results, name, spanning)}. The most adverse row was used.",
            )


def _spanning(results: Results, name: str, rows: list[int]) -> Iterator[tuple[Quantity, list[int]]]:
    for table in (results.pack[step] for step in results.values):
        if table.rows and name in table.reads and not table.before:
            count = sum((matches(row, results.values, results.bands) * 1 for row in table.rows), np.zeros(len(results)))
            if spanning := [row for row in rows if count[row] > 1]:
                yield table, spanning


def _named(results: Results, name: str, rows: list[int]) -> str:
    return listing(f"{results.ids[row]} ({results.text(name, row)})" for row in rows)
