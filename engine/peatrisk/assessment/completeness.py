"""Holds an assessment against what the guidance expects."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.guidance import Guidance, Part
from peatrisk.assessment.results import Results
from peatrisk.assessment.survey import Survey
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base.errors import listing
from peatrisk.rules.model import NOT_ASSESSED
from peatrisk.site.model import Site

if TYPE_CHECKING:
    from peatrisk.assessment.model import Assessment

MET, SHORT, MISSING = "Met", "Falls short", "Missing"


@dataclass(frozen=True)
class Check:
    """`finding` is for the report's reader, and `advice` for its author."""

    title: str
    status: str
    finding: str
    advice: str = ""
    topic: str = ""  # shared by checks that a summary may name as one


def completeness_of(assessment: "Assessment") -> tuple[Check, ...]:
    guidance = assessment.guidance
    parts = [_part(assessment, part) for part in guidance.parts]
    groups = assessment.at_locations, assessment.at_probes
    topics = {
        "Density of probing": _probing(assessment),
        "Strength testing": strength_checks(assessment.site, guidance, assessment.survey, groups),
    }
    return (*parts, *(replace(check, topic=topic) for topic, checks in topics.items() for check in checks))


def strength_checks(site: Site, guidance: Guidance, survey: Survey, groups: tuple[Results, ...]) -> Iterator[Check]:
    strengths = [results.values[n.STRENGTH] for results in groups if n.STRENGTH in results.values]
    design = float(np.nanmax(np.concatenate([[-np.inf], *strengths])))
    if design == -math.inf:
        return
    vanes = [vane for vane in site.vanes if vane.in_peat]
    if not vanes:
        yield Check(
            "Strength measured in the peat", MISSING, "No vane test in peat is given.", "List them under vanes."
        )
        return
    lowest = min(vanes, key=lambda vane: vane.strength_kpa)
    above = design > lowest.strength_kpa
    yield Check(
        "Design strength within the vane readings",
        SHORT if above else MET,
        f"The design strength of {design:g} kPa is {'above' if above else 'not above'} the lowest vane reading, "
        f"{lowest.strength_kpa:g} kPa{lowest.id and f' at {lowest.id}'}.",
    )
    depths = [survey.depth_m, *(results.values[n.DEPTH] for results in groups if n.DEPTH in results.values)]
    deepest, tested = float(np.nanmax(np.concatenate([[0.0], *depths]))), max(vane.depth_m for vane in vanes)
    reaches = tested >= guidance.deepest_share * deepest
    yield Check(
        "A vane test in the deepest peat",
        MET if reaches else SHORT,
        f"{'' if reaches else 'No vane lies in the deepest peat. '}The deepest test is at {tested:g} m, "
        f"and the deepest peat found is {deepest:g} m.",
    )


def _part(assessment: "Assessment", part: Part) -> Check:
    share = max(_share(assessment, key) for key in part.any_of)
    if share >= assessment.guidance.probing["enough_percent"] / 100:
        return Check(part.title, MET, "Included.")
    advice = _grid_advice(assessment) if part.any_of == ("grid",) else ""
    if share:
        return Check(part.title, SHORT, f"Only {_percent(share)} of the site is rated.", advice or part.advice)
    return Check(part.title, MISSING, "Not in this assessment.", advice or part.advice)


def _grid_advice(assessment: "Assessment") -> str:
    """What this site lacks for a map of risk."""
    grid = assessment.site_grid
    if grid is None:
        wanted = {"probes with positions": assessment.survey.usable.any(), "a terrain model": assessment.site.terrain}
        lacking = [name for name, given in wanted.items() if not given]
        return f"Give {listing(lacking)}." if len(lacking) == 1 else ""
    if not grid.lacking:
        return "Probe the unrated ground, or extend the layers over it." if rating_of(assessment.pack) else ""
    how = "as a layer" if set(grid.lacking) & set(n.MEASURED) else "as a layer or under defaults"
    return f"Give {listing(grid.lacking)} for the ground between the locations, {how}."


def _share(assessment: "Assessment", key: str) -> float:
    """How much of a part is there. Only the grid can be there in part."""
    site, rating, grid = assessment.site, rating_of(assessment.pack), assessment.site_grid
    if key == "ratings":
        rated = assessment.at_locations
        return bool(rating and len(rated) and not np.isnan(rated.values[rating]).any())
    if key == "grid":
        areas = grid.area_ha.get(str(rating)) if grid else None
        return 1 - areas[NOT_ASSESSED] / grid.site_ha if grid and grid.site_ha and areas else 0.0
    if key.startswith("sections."):
        return key.removeprefix("sections.") in site.writing.sections
    return bool(site.strata) if key == "trial_pits" else site.document.get(key) is not None


def _probing(assessment: "Assessment") -> Iterator[Check]:
    rules, coverage = assessment.guidance.probing, assessment.coverage
    titles = (
        f"Probes on a {rules['site_spacing_m']:g} m grid over the site",
        f"Probes on a {rules['footprint_spacing_m']:g} m grid at the locations",
        f"Probes every {rules['track_spacing_m']:g} m along tracks, with {rules['track_offset_m']:g} m offsets",
    )
    if coverage is None:
        for title in titles:
            yield Check(title, MISSING, "No probe with a position is given.", "Give each probe's easting and northing.")
        return
    enough = rules["enough_percent"] / 100
    ground = "the site" if "boundary" in assessment.site.layers else "the ground that the survey spans"
    reach = rules["reach"] * rules["site_spacing_m"]
    finding = f"{_percent(coverage.site_share)} of {ground} is within {reach:g} m of a probe."
    yield Check(titles[0], MET if coverage.site_share >= enough else SHORT, finding)
    unplaced = dict.fromkeys((place.id for place in assessment.site.locations), 0.0)
    yield _each(titles[1], unplaced | dict(coverage.footprints), enough, "location", "Give the locations.")
    yield _each(titles[2], coverage.tracks, enough, "track", "Name a layer of centre lines under tracks.")


def _each(title: str, shares: Mapping[str, float], enough: float, noun: str, advice: str) -> Check:
    if not shares:
        return Check(title, MISSING, f"No {noun} is given, so this could not be checked.", advice)
    short = [f"{name} ({_percent(share)})" for name, share in shares.items() if share < enough]
    if not short:
        return Check(title, MET, f"Every {noun} is covered.")
    return Check(
        title, SHORT, f"Not met at {len(short)} of {len(shares)}. The share covered: {listing(short, most=8)}."
    )


def _percent(share: float) -> str:
    return f"{math.floor(share * 100 + 1e-9)}%"
