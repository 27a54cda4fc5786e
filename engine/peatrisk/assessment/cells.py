"""How a pack applies where nobody has walked: to the cells of the grid, and to points along the tracks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.binding import Reading
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.arrays import Floats
from peatrisk.rules.evaluate import calculate
from peatrisk.rules.load import with_factors
from peatrisk.rules.model import Pack

_USUAL = (n.DEPTH, n.SLOPE, n.FOS, n.CRITICAL, n.REQUIRED, n.ALLOWABLE, n.RISK)


@dataclass(frozen=True, eq=False)
class CellRules:
    """`pack` has only the factors that apply to a cell, and `targets` only the values that the site's data allow.

    `derived` names the inputs that come from the layers, and `lacking` those that nothing gives.
    """

    pack: Pack
    targets: tuple[str, ...]
    derived: tuple[str, ...]
    shared: Mapping[str, Reading]
    lacking: tuple[str, ...]

    def given(self, derived: Mapping[str, Floats]) -> dict[str, Floats]:
        """The layers' values, with the site's own wherever the layers have none."""
        given = {name: np.asarray(reading.value) for name, reading in self.shared.items()}
        for name in self.derived:
            if name in derived:
                values = derived[name]
                given[name] = np.where(np.isnan(values), given[name], values) if name in given else values
        for name in (name for name in self.shared if self.pack[name].calculated):
            quantity = self.pack[name]
            if all(read in given for read in quantity.reads):
                mapped = derived.get(name, np.asarray(np.nan))
                given[name] = np.where(np.isnan(calculate(quantity, given, {})), given[name], mapped)
        return given


def cell_rules(ground: Ground, shared: Mapping[str, Reading], coming: Iterable[str] = ()) -> CellRules:
    """`coming` names layers that the ground has yet to gain."""
    whole = ground.pack
    mapped = [whole[name].factor for name in ground.mapped]
    pack = with_factors(whole, [*whole.setting("cells", "factors", default=whole.factors), *mapped])
    withheld = {*n.MEASURED, *ground.rasters, *coming}
    shared = {
        name: reading
        for name, reading in shared.items()
        if name in pack and name not in withheld and not pack[name].before and reading.exact
    }
    supplied = {*ground.names, *coming}
    known: set[str] = set()
    for item in pack.quantities.values():
        stated = item.observed and (item.name in supplied or item.name in shared)
        if stated or (item.calculated and known.issuperset(item.reads)):
            known.add(item.name)
    listed = [name for key in ("cases", "columns", "maps") for name in pack.setting("report", key, default=())]
    conditions = [name for name in pack.quantities if name.startswith("buffers.") or name == n.SOURCE]
    wanted = [*_USUAL, *listed, *(f"{factor}.score" for factor in pack.factors), *verdicts(pack), *conditions]
    targets = tuple(name for name in dict.fromkeys(wanted) if name in known)
    needed = [item for item in pack.needed_for(verdicts(pack)) if item.observed and item.name not in known]
    # An input that serves only to classify a factor is lacking through that factor.
    classifying = {read for item in pack.quantities.values() if item.observed for read in item.reads}
    lacking = tuple(item.factor or item.name for item in needed if item.name not in classifying)
    derived = tuple(item.name for item in pack.needed_for(targets) if item.observed and item.name in supplied)
    return CellRules(pack, targets, derived, shared, lacking)
