"""The probed depths, whatever the pack, and the ground that the survey spans."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from peatrisk.assessment.names import DEPTH
from peatrisk.assessment.results import positions_of
from peatrisk.base.arrays import Bools, Floats
from peatrisk.site.model import Place, Site

REACH_M = 100


@dataclass(frozen=True, eq=False)
class Survey:
    """One value for each probe, NaN where it has none. `at_least` marks the depths that are lower bounds."""

    x: Floats
    y: Floats
    depth_m: Floats
    at_least: Bools

    @property
    def usable(self) -> Bools:
        """The probes that have both a position and a depth."""
        return np.asarray(~np.isnan(self.x + self.depth_m))


def survey_of(site: Site) -> Survey:
    depths = np.array([_depth(probe) for probe in site.probes], float).reshape(-1, 2)
    return Survey(*positions_of(site.probes), depths[:, 0], depths[:, 1] > 0)


def reach_m(site: Site) -> float:
    return float(site.setting("surface", "reach_m", default=REACH_M))


def extent_of(site: Site, survey: Survey) -> Any:
    """The boundary, or else the outline of all that was surveyed or is to be built, with a margin of one reach."""
    import shapely

    if boundary := site.shapes("boundary"):
        return shapely.union_all(boundary)
    x, y = (np.concatenate(pair) for pair in zip((survey.x, survey.y), positions_of(site.locations), strict=True))
    points = shapely.multipoints(np.column_stack([x, y])[~np.isnan(x)])
    everything = shapely.GeometryCollection([points, *site.shapes("tracks"), *site.shapes("footprints")])
    return everything.convex_hull.buffer(reach_m(site))


def _depth(probe: Place) -> tuple[float, bool]:
    entry = probe.values.get(DEPTH) or probe.values.get(f"{DEPTH}.max") or probe.values.get(f"{DEPTH}.mean")
    if entry is None or entry.band is None:
        return math.nan if entry is None or entry.number is None else entry.number, False
    low, high = entry.band
    return (low, True) if math.isinf(high) else (high, False)
