"""Plans the maps."""

from peatrisk.assessment.model import Assessment
from peatrisk.report.figures.model import Figure


def plan_maps(assessment: Assessment) -> dict[str, Figure]:
    return {}
