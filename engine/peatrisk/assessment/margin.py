"""How much room the results have: in strength, in the water table, and in depth against slope."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.results import Results
from peatrisk.base.arrays import Floats, Ints
from peatrisk.rules.evaluate import evaluate


@dataclass(frozen=True, eq=False)
class Margin:
    """The strengths at which each assessed point on peat fails, and at which it is just acceptable, both sorted.

    `failing_regardless` counts the points that fail in a case to which that strength makes no difference.
    """

    noun: str
    critical_kpa: Floats
    required_kpa: Floats
    design_kpa: tuple[float, ...]
    failing_regardless: int

    def __len__(self) -> int:
        return len(self.critical_kpa)

    def unstable(self, strength_kpa: Floats | float) -> Ints:
        """How many points fail under load at each strength."""
        return np.asarray(len(self) - np.searchsorted(self.critical_kpa, strength_kpa, side="right"))

    def short(self, strength_kpa: Floats | float) -> Ints:
        """How many are marginal or unstable."""
        return np.asarray(len(self) - np.searchsorted(self.required_kpa, strength_kpa, side="right"))


@dataclass(frozen=True, eq=False)
class Sweep:
    """`results` holds, for each step, one row for each of the parameter's values and one column for each place."""

    parameter: str
    values: tuple[float, ...]
    results: Mapping[str, Floats]


def margin_of(results: Results, noun: str) -> Margin | None:
    values = results.values
    if not {n.CRITICAL, n.REQUIRED, n.STRENGTH} <= values.keys():
        return None
    counted = ~np.isnan(values[n.CRITICAL] + values[n.REQUIRED]) & (values.get(n.DEPTH, np.ones(1)) > 0)
    if not counted.any():
        return None
    design = tuple(np.unique(values[n.STRENGTH][counted]).tolist())
    strengths = np.sort(values[n.CRITICAL][counted]), np.sort(values[n.REQUIRED][counted])
    failing = 0
    if n.FOS in values:
        strongest = evaluate(results.pack, {**results.given, n.STRENGTH: np.inf}, [n.FOS], results.bands)[n.FOS]
        failing = int(np.count_nonzero(counted & (strongest < 1)))
    return Margin(noun, *strengths, design, failing)


def sweep_of(results: Results) -> Sweep | None:
    """The run that the pack asks for, such as the water table from base to surface."""
    stated = results.pack.setting("report", "sweep")
    steps = [name for name in stated["steps"] if name in results.values] if stated else []
    if not (steps and len(results)):
        return None
    name, values = stated["parameter"], tuple(map(float, stated["values"]))
    given = {key: column for key, column in results.given.items() if key not in steps}
    bands = {key: ends for key, ends in results.bands.items() if key != name}
    found = evaluate(results.pack, given | {name: np.array(values)[:, None]}, steps, bands)
    return Sweep(name, values, {step: np.broadcast_to(found[step], (len(values), len(results))) for step in steps})


def stability_chart(results: Results, slopes_deg: Floats, depths_m: Floats) -> tuple[Floats, bool] | None:
    """The lowest factor of safety with a row for each depth and a column for each slope, under the parameters that
    most places share, and whether all of them do."""
    pack = results.pack
    if not (len(results) and {n.FOS, n.DEPTH, n.SLOPE} <= results.values.keys()):
        return None
    given, alike = {}, True
    for item in pack.needed_for([n.FOS]):
        if item.observed and item.name not in (n.DEPTH, n.SLOPE):
            values, counts = np.unique(results.values[item.name], return_counts=True)
            given[item.name], alike = values[counts.argmax()], alike and len(values) == 1
    found = evaluate(pack, given | {n.DEPTH: depths_m[:, None], n.SLOPE: slopes_deg}, [n.FOS])[n.FOS]
    return np.broadcast_to(found, (len(depths_m), len(slopes_deg))), alike
