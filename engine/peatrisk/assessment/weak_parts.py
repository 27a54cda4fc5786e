"""Weak ground that a location's own result can hide: in part of its footprint, next to it, or behind an override."""

from collections.abc import Sequence

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.footprints import Spot
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import unacceptable, verdicts
from peatrisk.base.arrays import Bools, Floats
from peatrisk.rules.evaluate import evaluate

NEAR_M = 50

_GROUND = {n.DEPTH, n.SLOPE}


def falling_short(results: Results) -> Bools:
    """Where stability was assessed and is not acceptable."""
    if n.STABILITY not in results.values:
        return np.zeros(len(results), bool)
    return unacceptable(results.pack[n.STABILITY], results.values[n.STABILITY])


def weak_share(ground: Ground, results: Results, row: int, spots: Sequence[Spot]) -> Floats:
    """For each place that one location might stand, the share of its footprint in which stability falls short."""
    if not (len(spots[0].x) > 1 and n.STABILITY in results.values and ground.names >= _GROUND):
        return np.zeros(len(spots))
    pack, (given, _) = results.pack, results.inputs_at(row)
    x, y = np.concatenate([spot.x for spot in spots]), np.concatenate([spot.y for spot in spots])
    stability = evaluate(pack, given | ground.at(x, y, _GROUND), [n.STABILITY])[n.STABILITY]
    short = np.broadcast_to(unacceptable(pack[n.STABILITY], stability), len(x))
    return np.asarray(short.reshape(len(spots), -1).mean(axis=1))


def weak_probes_near(probes: Results, easting: float | None, northing: float | None) -> list[int]:
    """The rows of the probes within NEAR_M whose stability falls short, the worst first."""
    if easting is None or northing is None:
        return []
    x, y = probes.positions
    weak = falling_short(probes) & (np.hypot(x - easting, y - northing) <= NEAR_M)
    return [int(row) for row in probes.worst_first[weak[probes.worst_first]]]


def waived_on_weak_ground(results: Results) -> list[str]:
    """Where an override says that no control is required, though stability falls short."""
    short = falling_short(results)
    return [
        results.ids[each.row]
        for each in results.overrides
        if each.name == n.CONTROL and not each.value and short[each.row]
    ]


def excused(results: Results) -> list[tuple[int, str, float]]:
    """The row, verdict and calculated class wherever only an override makes that verdict acceptable."""
    pack, given = results.pack, {name: column.copy() for name, column in results.given.items()}
    if not results.overrides:
        return []
    for each in results.overrides:
        given[each.name][each.row] = np.nan
    found = []
    for name, values in evaluate(pack, given, verdicts(pack), results.bands).items():
        if name in verdicts(pack):
            calculated, used = np.broadcast_to(values, len(results)), results.values[name]
            adverse = [unacceptable(pack[name], column) | np.isnan(column) for column in (calculated, used)]
            found += [(row, name, float(calculated[row])) for row in np.flatnonzero(adverse[0] & ~adverse[1]).tolist()]
    return found
