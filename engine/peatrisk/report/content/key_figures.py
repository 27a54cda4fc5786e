"""The key figures of the summary."""

from collections.abc import Iterator

import numpy as np

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base.errors import counted, listing
from peatrisk.report.blocks import Cell, Span, Table
from peatrisk.report.content.cells import chip
from peatrisk.report.content.findings import Findings
from peatrisk.report.content.margin import at_risk_of_flipping
from peatrisk.report.content.probability import likeliest_failures
from peatrisk.rules.model import residual_name


def key_figures(assessment: Assessment, findings: Findings) -> Table:
    rows = [[title, value] for title, value in _figures(assessment, findings) if value]
    places = len(assessment.at_locations) + len(assessment.at_probes)
    return Table((), rows or [["Places", f"{places:,}"]], style="facts")


def _figures(assessment: Assessment, findings: Findings) -> Iterator[tuple[str, str | Cell]]:
    survey, locations, rating = assessment.survey, assessment.at_locations, rating_of(assessment.pack)
    if (depths := survey.depth_m[~np.isnan(survey.depth_m)]).any():
        most = f"{'at least ' * bool(survey.at_least[survey.depth_m == depths.max()].any())}{depths.max():.2f}"
        yield (
            f"Peat depth at {counted(len(depths), 'probe')}",
            f"{depths.min():.2f} to {most} m, mean {depths.mean():.2f} m",
        )
    if lowest := findings.lowest:
        yield "Lowest factor of safety", f"{lowest.text}, {lowest.where}"
    if margins := assessment.margins:
        designs = [value for each in margins for value in each.design_kpa]
        design = " to ".join(dict.fromkeys(f"{value:g}" for value in (min(designs), max(designs))))
        critical = max(each.critical_kpa[-1] for each in margins)
        needed = f"; a loaded slope fails below {critical:.2f} kPa" * bool(critical)
        yield "Peat strength assumed", f"{design} kPa{needed}"
    if rating and len(locations):
        before, after = (
            chip(locations.pack[rating], float(np.fmax.reduce(locations.values.get(name, locations.values[rating]))))
            for name in (rating, residual_name(rating))
        )
        stages = (*before, Span(" before controls, "), *after, Span(" after")) if findings.reduced else before
        yield "Worst risk rating at a location", Cell(stages)
        needs = findings.needing_control
        yield (
            "Locations that need control measures",
            f"{len(needs)} of {len(locations)}{': ' * bool(needs)}{listing(needs, 6)}",
        )
    yield "Within measuring error of an adverse class", at_risk_of_flipping(assessment)
    yield "Chance of failure, on the stated distributions", likeliest_failures(assessment)
