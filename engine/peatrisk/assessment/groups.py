"""Sets up the locations and the probes for assessment, each with the layers that may speak for it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.binding import Reading
from peatrisk.assessment.bounds import bound_test
from peatrisk.assessment.footprints import Spot, over_spots
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.observations import Observed
from peatrisk.assessment.places import Group
from peatrisk.base.arrays import Floats, Ints
from peatrisk.rules.model import Pack


def location_group(
    ground: Ground, seen: Sequence[Observed], spots: Sequence[Spot], shared: Mapping[str, Reading]
) -> Group:
    def derive(names: Sequence[str], rows: Ints) -> Mapping[str, Floats]:
        if not any(len(spots[row].x) for row in rows):
            return {name: np.full(len(rows), np.nan) for name in names}
        return over_spots(ground, [spots[row] for row in rows], names, shared)

    # Where runout cannot tell what debris would reach, no default may say that it is harmless.
    routed = frozenset(ground.rasters)
    seen = [replace(each, undefaulted=routed) if len(spot.x) else each for each, spot in zip(seen, spots, strict=True)]
    bounded = bound_test(ground)
    return Group(
        "location",
        ground.site.locations,
        seen,
        shared,
        derive,
        ground.names,
        lambda row: bounded(spots[row].x, spots[row].y),
    )


def probe_group(ground: Ground, seen: Sequence[Observed], shared: Mapping[str, Reading]) -> Group:
    site, survey = ground.site, ground.survey

    def derive(names: Sequence[str], rows: Ints) -> Mapping[str, Floats]:
        placed = ~np.isnan(survey.x[rows])
        columns = {name: np.full(len(rows), np.nan) for name in names}
        if placed.any():
            for name, values in ground.at(survey.x[rows[placed]], survey.y[rows[placed]], names).items():
                columns[name][placed] = values
        return columns

    # A probe with no reading borrows from its neighbours only where the site is assessed as a surface.
    as_surface = site.terrain is not None or site.document.get("surface") is not None
    derivable = ground.names if as_surface else ground.names - {n.DEPTH}
    own = {name: reading for name, reading in shared.items() if name not in n.MEASURED}
    bounded = bound_test(ground)
    return Group(
        "probe", site.probes, seen, own, derive, derivable, lambda row: bounded(survey.x[[row]], survey.y[[row]])
    )


def location_targets(pack: Pack) -> list[str]:
    return [name for name in pack.quantities if not name.startswith("buffers.")]


def probe_targets(pack: Pack) -> list[str]:
    return [*(name for name in (n.DEPTH, n.SLOPE) if name in pack), *pack.setting("probes", default=())]
