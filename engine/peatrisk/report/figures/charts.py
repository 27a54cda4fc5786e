"""Plans the charts."""

from peatrisk.assessment.model import Assessment
from peatrisk.report.figures.chart_plans import ground, method, robustness, stability
from peatrisk.report.figures.model import Figure

_PLANNERS = {
    "method_flow": method.plan_flow,
    "forces": method.plan_forces,
    "depth_histogram": ground.plan_histogram,
    "vanes": ground.plan_vanes,
    "variogram": ground.plan_variogram,
    "depth_slope": stability.plan_depth_slope,
    "sweep": robustness.plan_sweep,
    "margin": robustness.plan_margin,
    "influence": robustness.plan_influence,
}


def plan_charts(assessment: Assessment) -> dict[str, Figure]:
    """The charts for which the site and the pack have the data."""
    return {name: figure for name, plan in _PLANNERS.items() if (figure := plan(assessment))}
