"""What the probes, the terrain and the vector layers say of any spot on the site."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.attributes import counted_watercourses, mapped_values
from peatrisk.assessment.survey import reach_m, survey_of
from peatrisk.assessment.verdicts import rises_with_harm
from peatrisk.base.arrays import Floats, Ints
from peatrisk.base.errors import Log
from peatrisk.base.progress import advance
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site
from peatrisk.spatial.frame import Frame

if TYPE_CHECKING:
    from peatrisk.spatial.proximity import Features
    from peatrisk.spatial.surface import Surface

CELL_M = 10
DRAIN_REACH_M = 25

# Derived values are rounded far below their accuracy, so that results do not vary with a machine's last digit.
_DECIMALS = {n.DEPTH: 3, n.SLOPE: 3, n.ASPECT: 2, n.CURVATURE: 7, n.ELEVATION: 3, n.DISTANCE: 2, n.DRAIN_ANGLE: 2}


@dataclass(frozen=True, eq=False)
class Raster:
    frame: Frame
    values: Floats

    def at(self, x: Floats, y: Floats) -> Floats:
        row, column, inside = self.frame.index(x, y)
        return np.where(inside, self.values[row, column], np.nan)


class Ground:
    """`names` lists what the layers can supply. Each value is NaN wherever they do not reach."""

    def __init__(self, site: Site, pack: Pack, log: Log) -> None:
        self.site, self.pack, self.survey = site, pack, survey_of(site)
        self.cell_m = float(site.setting("cell_size_m", default=pack.setting("cells", "size_m", default=CELL_M)))
        self.anchor = site.terrain.anchor if site.terrain else (0.0, 0.0)
        self.mapped = mapped_values(site, pack, log)
        self._shapes = {name: shapes for name, (shapes, _) in self.mapped.items()} | {
            n.DISTANCE: counted_watercourses(site, pack, log),
            n.DRAIN_ANGLE: site.shapes("drains") if site.terrain else [],
        }
        if sensitive := site.shapes("sensitive_areas"):
            self._shapes[n.SENSITIVE] = sensitive
            self.mapped.pop(n.SENSITIVE, None)
        self.rasters: Mapping[str, Raster] = {}
        self._features: dict[str, Features] = {}
        self.names = frozenset(
            [name for name, shapes in self._shapes.items() if shapes]
            + [n.DEPTH] * bool(self.survey.usable.any())
            + [n.ELEVATION, n.SLOPE, n.ASPECT, n.CURVATURE] * bool(site.terrain)
        )

    @cached_property
    def surface(self) -> "Surface":
        from peatrisk.spatial.surface import fit_surface

        advance("Fitting the depth surface")
        survey, usable = self.survey, self.survey.usable
        method = self.site.setting("surface", "method", default="best")
        return fit_surface(survey.x[usable], survey.y[usable], survey.depth_m[usable], method)

    @property
    def surface_fitted(self) -> bool:
        return "surface" in vars(self)

    def with_raster(self, name: str, raster: Raster) -> "Ground":
        """This ground with one more layer, such as the consequence that runout gives."""
        ground = object.__new__(Ground)
        vars(ground).update(vars(self), rasters={**self.rasters, name: raster}, names=self.names | {name})
        return ground

    def at(self, x: Floats, y: Floats, names: Collection[str], whole_cells: bool = False) -> dict[str, Floats]:
        """A point has the slope of the terrain's own cell, unless it stands for a whole cell of the grid."""
        relief = {}
        if terrain := self.site.terrain:
            from peatrisk.assessment.relief import RELIEF, relief_at

            for name in _with_aspect(names).intersection(RELIEF):
                own = name in (n.SLOPE, n.ELEVATION) and not whole_cells
                relief[name] = relief_at(terrain, x, y, terrain.cell_m if own else self.cell_m, name)
        return {name: self._value(name, x, y, relief) for name in names}

    def on(self, frame: Frame, cells: Ints, names: Collection[str]) -> dict[str, Floats]:
        """The values of some cells of a frame, given by their flat indices."""
        relief = {}
        if terrain := self.site.terrain:
            from peatrisk.assessment.relief import RELIEF, relief_on

            grids = relief_on(terrain, frame, _with_aspect(names).intersection(RELIEF))
            relief = {name: grid.take(cells) for name, grid in grids.items()}
        row, column = np.divmod(cells, frame.columns)
        x, y = frame.eastings()[column], frame.northings()[row]
        return {name: self._value(name, x, y, relief) for name in names}

    def depth_error(self, x: Floats, y: Floats) -> Floats:
        """Kriging's standard deviation of depth."""
        return self.surface.kriging_error(x, y).round(_DECIMALS[n.DEPTH])

    def features(self, name: str) -> "Features":
        from peatrisk.spatial.proximity import Features

        if name not in self._features:
            self._features[name] = Features(self._shapes[name])
        return self._features[name]

    def _value(self, name: str, x: Floats, y: Floats, relief: Mapping[str, Floats]) -> Floats:
        if name in self.rasters:
            return self.rasters[name].at(x, y)
        if name in self.mapped:
            sign = 1 if rises_with_harm(self.pack, name) else -1
            return sign * self.features(name).highest(x, y, sign * self.mapped[name][1])
        if name == n.SENSITIVE:
            return self.features(name).covers(x, y).astype(np.float64)
        if name == n.DEPTH:
            values = self._depth(x, y)
        elif name == n.DISTANCE:
            values = self.features(name).distance_m(x, y)
        else:
            values = self._drain_angle(x, y, relief) if name == n.DRAIN_ANGLE else relief[name]
        values = np.round(values, _DECIMALS[name]) + 0.0
        # A table proves nothing about values outside the pack's range, so they cannot be assessed.
        valid = self.pack[name].domain.span.holds(values) if name in self.pack else True
        return np.where(valid, values, np.nan)

    def _depth(self, x: Floats, y: Floats) -> Floats:
        depth = np.full(len(x), np.nan)
        near = self.surface.probe_distance_m(x, y) <= reach_m(self.site)
        depth[near] = self.surface.estimate(x[near], y[near])
        # Kriging can undershoot to nothing, and ground is not free of peat while its nearest probe found some.
        bare = depth.round(_DECIMALS[n.DEPTH]) == 0
        depth[bare] = self.surface.nearest_depth(x[bare], y[bare])
        return depth

    def _drain_angle(self, x: Floats, y: Floats, relief: Mapping[str, Floats]) -> Floats:
        drains = self.features(n.DRAIN_ANGLE)
        reach = self.pack.setting("cells", "drain_reach_m", default=DRAIN_REACH_M)
        angle = drains.least_angle_to_contour(x, y, relief[n.ASPECT], reach)
        # On level ground every drain follows the contour.
        angle = np.where(np.isnan(angle) & ~np.isnan(relief[n.SLOPE]), 0.0, angle)
        return np.where(drains.distance_m(x, y) <= reach, angle, np.inf)


def _with_aspect(names: Collection[str]) -> set[str]:
    return {*names, *((n.ASPECT, n.SLOPE) if n.DRAIN_ANGLE in names else ())}
