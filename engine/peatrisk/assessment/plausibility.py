"""Warns of figures that are valid, but so kind to the site that they are more likely a slip."""

from collections.abc import Sequence

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.guidance import Guidance, Published
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import rises_with_harm
from peatrisk.base.errors import Log, listing
from peatrisk.rules.model import Pack

_FLAT_DEG = 0.5
# A value for one place usually comes from a test there, and tests scatter more widely than design values.
_LOCAL_LEEWAY = 2


def warn_of_flat_terrain(groups: Sequence[Results], log: Log) -> None:
    """A map of slopes given as terrain is nearly flat, and fill or rounded heights are dead level."""
    slopes = [
        (results.ids[row], float(results.given[n.SLOPE][row]))
        for results in groups
        for row, source in enumerate(results.sources.get(n.SLOPE, ()))
        if source and source.kind == "layers"
    ]
    if slopes and (steepest := max(slope for _, slope in slopes)) < _FLAT_DEG:
        log.warn(
            None,
            f"The terrain is implausibly flat: its steepest slope at any location or probe is {steepest:.2f}°. "
            "Check that it holds heights in metres, and not slopes or depths.",
        )
    elif level := [name for name, slope in slopes if slope == 0]:
        log.warn(
            None,
            f"The terrain is exactly level at {listing(level)}, as it is on open water, on filled gaps and where "
            "heights are rounded. The true slope may be steeper.",
        )


def warn_of_kind_parameters(groups: Sequence[Results], guidance: Guidance, log: Log) -> None:
    for name, published in guidance.published.items():
        found: dict[float, dict[str, None]] = {}
        for results in (each for each in groups if name in each.sources):
            pack, values = results.pack, results.given[name]
            for row in np.flatnonzero((values < published.low) | (values > published.high)).tolist():
                source = results.sources[name][row]
                local = source is not None and source.kind in ("place", "layers")
                if _too_kind(pack, published, float(values[row]), _LOCAL_LEEWAY if local else 1):
                    found.setdefault(float(values[row]), {}).update({results.ids[row]: None} if local else {})
        if found:
            unit = groups[0].pack[name].unit
            stated = listing(
                f"{value:g}{f' (at {listing(ids, most=4)})' if ids else ''}" for value, ids in found.items()
            )
            log.warn(
                None,
                f"{name} is {stated}, which is more favourable than the published range of {published.low:g} to "
                f"{published.high:g} {unit} ({published.source}). Check it: the results may be too favourable.",
            )


def _too_kind(pack: Pack, published: Published, value: float, leeway: float) -> bool:
    """The pack's own default counts as within the range."""
    default = pack[published.name].default
    usual = (published.low, published.high, *(() if default is None else (default,)))
    if min(usual) / leeway <= value <= max(usual) * leeway:
        return False
    return (value < min(usual)) == rises_with_harm(pack, published.name)
