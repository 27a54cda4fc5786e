"""The charts of the ground: depths, vane strengths and the variogram."""

import math
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head
from peatrisk.base.arrays import Floats, Ints
from peatrisk.base.errors import counted
from peatrisk.report.figures.model import TEXT_WIDTH, Figure
from peatrisk.rules.model import Pack
from peatrisk.spatial.variogram import Variogram

_BIN_WIDTHS_M = (0.1, 0.25, 0.5, 1.0)
_MOST_BINS = 32
_FEWEST_DEPTHS = 2


@dataclass(frozen=True, eq=False)
class Histogram:
    """A bin includes its upper edge, as the guidance's classes do. `bare` counts the depths of zero."""

    x_title: str
    y_title: str
    width_m: float
    counts: Ints
    bare: int
    marks: tuple[tuple[float, str], ...]


@dataclass(frozen=True, eq=False)
class Vanes:
    """Each array has a row of strength and depth for each test."""

    x_title: str
    in_peat: Floats
    remoulded: Floats
    not_in_peat: Floats
    design_kpa: tuple[float, ...]


def title_of(pack: Pack, name: str, otherwise: str) -> str:
    return head(pack[name]) if name in pack else otherwise


def design_strengths(assessment: Assessment) -> tuple[float, ...]:
    """The one strength used, or the least and greatest of several."""
    groups = [each for each in (assessment.at_locations, assessment.at_probes) if n.STRENGTH in each.values]
    used = np.concatenate([np.empty(0), *(each.values[n.STRENGTH] for each in groups)])
    used = used[np.isfinite(used)]
    return tuple(sorted({float(used.min()), float(used.max())})) if len(used) else ()


def plan_histogram(assessment: Assessment) -> Figure | None:
    noun, depths, bounds = "probe", assessment.survey.depth_m, int(assessment.survey.at_least.sum())
    if not np.isfinite(depths).any():
        noun, depths, bounds = "location", assessment.at_locations.values.get(n.DEPTH, np.empty(0)), 0
    depths, guidance = depths[np.isfinite(depths)], assessment.guidance
    if len(depths) < _FEWEST_DEPTHS or not (depths > 0).any():
        return None
    deepest = max(float(depths.max()), guidance.deep_peat_m * 1.25)
    width = next((width for width in _BIN_WIDTHS_M if deepest / width <= _MOST_BINS), math.ceil(deepest / _MOST_BINS))
    bins = np.maximum(np.ceil(np.round(depths / width, 9)).astype(int) - 1, 0)
    marks = (guidance.peat_m, "Peat"), (guidance.deep_peat_m, "Deep peat")
    data = Histogram(
        title_of(assessment.pack, n.DEPTH, "Peat depth (m)"),
        f"{noun.capitalize()}s",
        width,
        np.bincount(bins, minlength=math.ceil(deepest / width)),
        int((depths == 0).sum()),
        tuple((depth, f"{name}: over {depth:g} m") for depth, name in marks),
    )
    caption = f"Peat depth at {counted(len(depths), noun)}, in steps of {width:g} m that include their upper end"
    caption += f"; at {bounds:,} the peat is deeper than recorded." if bounds else "."
    return Figure(caption, TEXT_WIDTH, 55, "chart_painters.ground:paint_histogram", data)


def plan_vanes(assessment: Assessment) -> Figure | None:
    if not (vanes := assessment.site.vanes):
        return None
    groups = (
        [(vane.strength_kpa, vane.depth_m) for vane in vanes if vane.in_peat],
        [(vane.remoulded_kpa, vane.depth_m) for vane in vanes if vane.in_peat and vane.remoulded_kpa is not None],
        [(vane.strength_kpa, vane.depth_m) for vane in vanes if not vane.in_peat],
    )
    in_peat, remoulded, others = (np.array(group, float).reshape(-1, 2) for group in groups)
    title = title_of(assessment.pack, n.STRENGTH, "Vane strength (kPa)")
    data = Vanes(title, in_peat, remoulded, others, design_strengths(assessment))
    caption = f"Strength against depth in {counted(len(vanes), 'vane test')}"
    caption += ", beside the strength used in the calculation." if data.design_kpa else "."
    return Figure(caption, TEXT_WIDTH, 68, "chart_painters.ground:paint_vanes", data)


def plan_variogram(assessment: Assessment) -> Figure | None:
    surface = assessment.surface if assessment.grid else None
    variogram: Variogram | None = surface.variogram if surface and surface.method == "kriging" else None
    if not (variogram and variogram.lags_m and variogram.sill > 0):
        return None
    caption = f"The variogram of peat depth, with the {variogram.model} model that the kriging used."
    return Figure(caption, TEXT_WIDTH, 55, "chart_painters.ground:paint_variogram", variogram)
