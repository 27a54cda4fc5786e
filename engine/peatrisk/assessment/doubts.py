"""Warns of what leaves a finished assessment in doubt: weak data under the surface, and ground left unassessed."""

from collections.abc import Mapping

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.binding import Reading
from peatrisk.assessment.completeness import SHORT, strength_checks
from peatrisk.assessment.grid import Grid
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.plausibility import warn_of_flat_terrain, warn_of_kind_parameters
from peatrisk.assessment.results import Results
from peatrisk.assessment.survey import reach_m
from peatrisk.assessment.verdicts import unacceptable, verdicts
from peatrisk.assessment.weak_parts import falling_short, weak_share
from peatrisk.base.errors import Log, counted, listing
from peatrisk.rules.model import NOT_ASSESSED

_FEW_PROBES = 10


def warn_of_doubts(assessment: Assessment, shared: Mapping[str, Reading], log: Log) -> None:
    groups = assessment.at_locations, assessment.at_probes
    for remark in assessment.pack.remarks:
        log.warn(None, f"In the rule pack, {remark.origin.field} {remark.text}")
    for check in strength_checks(assessment.site, assessment.guidance, assessment.survey, groups):
        if check.status == SHORT:
            log.warn(None, check.finding)
    warn_of_kind_parameters(groups, assessment.guidance, log)
    if assessment.site.terrain:
        warn_of_flat_terrain(groups, log)
    if assessment.rests_on_surface:
        _warn_of_surface(assessment, log)
        _warn_of_bounds(assessment, log)
        _warn_of_weak_parts(assessment, log)
    if assessment.site_grid or assessment.along_tracks:
        _warn_of_lacks(assessment, shared, log)
        _warn_of_gaps(assessment, log)
    if assessment.site_grid:
        _warn_of_smoothing(assessment.site_grid, assessment.at_probes, log)
    elif assessment.site.terrain:
        log.warn(None, "No probe has both a position and a depth, so there is no site-wide grid and no micrositing.")


def _warn_of_surface(assessment: Assessment, log: Log) -> None:
    surface, asked = assessment.ground.surface, assessment.site.setting("surface", "method", default="best")
    if asked not in ("best", used := surface.method):
        log.warn(
            None, f"The probes are too few or too nearly in line for {asked}, so depth was interpolated by {used}."
        )
    if surface.probes < _FEW_PROBES:
        log.warn(None, f"The depth surface rests on only {counted(surface.probes, 'probe')}. Probe more of the site.")
    if unusable := int(np.count_nonzero(~assessment.survey.usable)):
        log.warn(None, f"The depth surface leaves out {counted(unusable, 'probe')} with no position or no depth.")


def _warn_of_bounds(assessment: Assessment, log: Log) -> None:
    survey, locations = assessment.survey, assessment.at_locations
    bounds = survey.at_least & survey.usable
    if not bounds.any():
        return
    near = [
        locations.ids[row]
        for row, spot in enumerate(assessment.spots)
        if n.DEPTH in locations.derived(row)
        and np.hypot(spot.x[:, None] - survey.x[bounds], spot.y[:, None] - survey.y[bounds]).min()
        <= reach_m(assessment.site)
    ]
    log.warn(
        None,
        f"The depth surface rests on {counted(int(bounds.sum()), 'probe')} that did not reach the base of the peat. "
        f"The ground nearby may be deeper and less stable than is shown{f', as at {listing(near)}' if near else ''}.",
    )


def _warn_of_weak_parts(assessment: Assessment, log: Log) -> None:
    locations = assessment.at_locations
    weak = [
        locations.ids[row]
        for row, spot in enumerate(assessment.spots)
        if weak_share(assessment.ground, locations, row, [spot]).any() and not falling_short(locations)[row]
    ]
    if weak:
        log.warn(
            None,
            f"By the layers, stability falls short in part of the footprint of {listing(weak)}.",
        )


def _warn_of_lacks(assessment: Assessment, shared: Mapping[str, Reading], log: Log) -> None:
    rules = assessment.cell_rules
    if rules.lacking:
        log.warn(None, f"The ground between the locations is not fully assessed, for want of {listing(rules.lacking)}.")
    for name, reading in shared.items():
        if name in rules.lacking and not reading.exact and name not in n.MEASURED and reading.source.entry:
            log.warn(reading.source.entry.origin, "is a band, but tracks and cells need one value. Give its worst.")


def _warn_of_gaps(assessment: Assessment, log: Log) -> None:
    grid, tracks = assessment.site_grid, assessment.along_tracks
    if grid and not grid.site_ha:
        log.warn(None, "No cell has its centre inside the boundary, so the grid is empty. Set a smaller `cell_size_m`.")
    for name in verdicts(assessment.pack)[:2]:
        if grid and (area := grid.area_ha.get(name, {}).get(NOT_ASSESSED)):
            where = "which are far from any probe or beyond another layer"
            log.warn(None, f"{name} is not assessed on {area:,.2f} of {grid.site_ha:,.2f} ha, {where}.")
        unknown = [part for part in tracks.sections if np.isnan(part.values.get(name, 0))] if tracks else []
        if unknown:
            parts = listing(f"{part.id} {part.from_m:.0f} to {part.to_m:.0f} m" for part in unknown)
            log.warn(None, f"{name} is not assessed on track {parts}.")


def _warn_of_smoothing(grid: Grid, probes: Results, log: Log) -> None:
    """A cell has a mean slope and the depth at its centre, so the map can pass ground on which a probe fails."""
    for name in (name for name in verdicts(probes.pack) if name in probes.values and name in grid.layers):
        row, column, inside = grid.frame.index(*probes.positions)
        failing = inside & unacceptable(probes.pack[name], probes.values[name])
        mapped = np.full(len(probes), np.nan)
        for start, stop in grid.strips():
            if (chosen := failing & (row >= start) & (row < stop)).any():
                mapped[chosen] = grid.read(name, start, stop)[row[chosen] - start, column[chosen]]
        if hidden := np.flatnonzero(~np.isnan(mapped) & ~unacceptable(probes.pack[name], mapped)).tolist():
            log.warn(
                None,
                f"{name} is not acceptable at probe {listing(probes.ids[each] for each in hidden)}, though the grid "
                f"shows it as acceptable there. Cells of {grid.frame.cell_m:g} m smooth the ground: go by the probes.",
            )
