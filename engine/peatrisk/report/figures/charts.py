"""Plans the charts."""

from peatrisk.assessment.model import Assessment
from peatrisk.report.figures.model import Figure


def plan_charts(assessment: Assessment) -> dict[str, Figure]:
    return {}
