"""A pack may judge a footprint by its mean depth, which can hide a part that is not stable."""

from collections.abc import Sequence

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.footprints import Spot
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import unacceptable
from peatrisk.base.arrays import Floats
from peatrisk.rules.evaluate import evaluate

_GROUND = {n.DEPTH, n.SLOPE}


def weak_share(ground: Ground, results: Results, row: int, spots: Sequence[Spot]) -> Floats:
    """For each place that one location might stand, the share of its footprint in which stability falls short."""
    if not (len(spots[0].x) > 1 and n.STABILITY in results.values and ground.names >= _GROUND):
        return np.zeros(len(spots))
    pack, (given, _) = results.pack, results.inputs_at(row)
    x, y = np.concatenate([spot.x for spot in spots]), np.concatenate([spot.y for spot in spots])
    stability = evaluate(pack, given | ground.at(x, y, _GROUND), [n.STABILITY])[n.STABILITY]
    short = np.broadcast_to(unacceptable(pack[n.STABILITY], stability), len(x))
    return np.asarray(short.reshape(len(spots), -1).mean(axis=1))
