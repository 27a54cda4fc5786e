"""A depth that the surface takes from a probe which did not reach the base is itself only a lower bound."""

from collections.abc import Callable

import numpy as np

from peatrisk.assessment.ground import Ground
from peatrisk.base.arrays import Floats

BESIDE_M = 10


def bound_test(ground: Ground) -> Callable[[Floats, Floats], bool]:
    """Tells whether such a probe lies beside one of some points, or is the nearest probe to one."""
    survey = ground.survey
    bounded = survey.at_least & survey.usable
    eastings, northings = survey.x[bounded], survey.y[bounded]

    def rests_on_bound(x: Floats, y: Floats) -> bool:
        if not len(eastings):
            return False
        to_bound = np.hypot(x[:, None] - eastings, y[:, None] - northings).min(axis=1)
        # A millimetre allows for the two distances being worked out in different ways.
        return bool((to_bound <= np.maximum(ground.surface.probe_distance_m(x, y) + 0.001, BESIDE_M)).any())

    return rests_on_bound
