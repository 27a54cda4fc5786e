"""Applies a pack to a site, stage by stage."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.binding import Reading, site_readings
from peatrisk.assessment.cells import cell_rules
from peatrisk.assessment.completeness import SHORT, strength_checks
from peatrisk.assessment.disagreement import warn_of_disagreement
from peatrisk.assessment.footprints import Spot, footprints_of, spots_of
from peatrisk.assessment.gridding import assess_grid
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.groups import location_group, location_targets, probe_group, probe_targets
from peatrisk.assessment.guidance import load_guidance
from peatrisk.assessment.micrositing import microsite
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.observations import Observed, Vocabulary
from peatrisk.assessment.places import assess_group, check_group
from peatrisk.assessment.results import Results
from peatrisk.assessment.runout import Routing, Work, can_route, route_debris
from peatrisk.assessment.survey import extent_of
from peatrisk.assessment.tracks import Track, assess_tracks, tracks_of
from peatrisk.assessment.uncertainty import Sampling, Uncertainty, outcomes_of, read_sampling, simulate, summarised
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.errors import InputError, Log, listing, refusal
from peatrisk.rules.load import load_named, load_rules, shipped_packs
from peatrisk.rules.model import NOT_ASSESSED, Pack
from peatrisk.site.load import load_site
from peatrisk.site.model import Site


def assess(site: Site | str | PathLike[str], pack: Pack | str | PathLike[str] | None = None) -> Assessment:
    """Assess a site by a pack, or else by the one that it names. Raises InputError with every problem."""
    site = site if isinstance(site, Site) else load_site(site)
    pack = own_pack(site) if pack is None else pack if isinstance(pack, Pack) else load_rules(pack)
    return apply_pack(site, pack, Log())


def own_pack(site: Site) -> Pack:
    if (node := site.document.get("rules")) is None:
        raise refusal(
            site.document.origin, "names no rule pack. Add a `rules:` line; `peatrisk rules list` shows the ids."
        )
    return load_named(node.text, site.folder, node.origin)


def apply_pack(site: Site, pack: Pack, log: Log, beside: Iterable[Pack] = ()) -> Assessment:
    """Problems already in `log` are raised with ours. The site may hold observations for the packs `beside`."""
    if not verdicts(pack):
        log.error(
            pack.document.origin, "passes no judgement. Give a step a scale whose classes say if they are `acceptable`."
        )
    log.warnings[:] = [*site.warnings, *log.warnings]
    vocabulary = Vocabulary(pack, lambda: _packs_at_hand(site, beside), log)
    shared = site_readings(pack, vocabulary.of(site.defaults).entries, vocabulary.named(site.parameters), log)
    seen, probed = ([vocabulary.of(place) for place in places] for places in (site.locations, site.probes))
    vocabulary.warn_of_unused()
    for key in ("measurement_error", "precision"):
        for name, node in site.document.entries(key).items():
            vocabulary.check_variable(name, node.origin)
    sampling = read_sampling(site, vocabulary, log)

    ground = Ground(site, pack, log)
    shapes, stray = footprints_of(site, log)
    spots, lines = spots_of(site, shapes), tracks_of(site, log)
    routing = None
    if can_route(site, pack):
        works = [Work(each.name, each.shape) for each in stray]
        routing = _routing(ground, seen, spots, lines, works, shared, log)
        ground = ground.with_raster(n.CONSEQUENCE, routing.consequence)

    groups = location_group(ground, seen, spots, shared), probe_group(ground, probed, shared)
    locations = assess_group(pack, groups[0], location_targets(pack), log)
    probes = assess_group(pack, groups[1], probe_targets(pack), log)
    for results, group in zip((locations, probes), groups, strict=True):
        check_group(results, group, (site.document.get("parameters") or site.document).origin, log)
    _check_kriging(ground, sampling, log)
    log.raise_problems()

    # A probe's depth is the source of the surface, and without terrain nothing rests on the surface at a location.
    warn_of_disagreement(locations, groups[0], ground.names - (frozenset() if site.terrain else {n.DEPTH}), log)
    warn_of_disagreement(probes, groups[1], ground.names - {n.DEPTH}, log)
    guidance, rules = load_guidance(), cell_rules(ground, shared)
    for check in strength_checks(site, guidance, ground.survey, (locations, probes)):
        if check.status == SHORT:
            log.warn(None, check.finding)
    site_wide = site.terrain is not None and n.DEPTH in ground.names
    # A moved location has not been routed, so it gets no credit for debris that thins.
    moving = ground.with_raster(n.CONSEQUENCE, routing.unthinned) if routing else ground
    assessment = Assessment(
        site=site,
        pack=pack,
        warnings=(),
        at_locations=locations,
        at_probes=probes,
        along_tracks=assess_tracks(lines, ground, rules) if lines else None,
        routing=routing,
        sampling=sampling,
        uncertainty=_uncertainty(ground, sampling, locations, spots) if sampling else None,
        site_grid=assess_grid(ground, rules, extent_of(site, ground.survey), sampling) if site_wide else None,
        moves=microsite(moving, locations, spots, shared) if site_wide else None,
        guidance=guidance,
        ground=ground,
        cell_rules=rules,
        spots=tuple(spots),
        rests_on_surface=ground.surface_fitted,
    )
    _warn_of_gaps(assessment, log)
    return replace(assessment, warnings=tuple(dict.fromkeys(log.warnings)))


def _packs_at_hand(site: Site, beside: Iterable[Pack]) -> list[Pack]:
    packs = [*beside, *shipped_packs()]
    with suppress(InputError):
        packs.append(own_pack(site))
    return packs


def _routing(
    ground: Ground,
    seen: Sequence[Observed],
    spots: Sequence[Spot],
    lines: tuple[Track, ...],
    works: list[Work],
    shared: Mapping[str, Reading],
    log: Log,
) -> Routing:
    """The works are assessed once without a consequence, to find which of them are sources."""
    import shapely

    pack, rules = ground.pack, cell_rules(ground, shared, [n.CONSEQUENCE])
    first = assess_group(pack, location_group(ground, seen, spots, shared), location_targets(pack), Log())
    for row, spot in enumerate(spots):
        if len(spot.x):
            parts = [shapely.Point(spot.x[0], spot.y[0]), *([] if spot.shape is None else [spot.shape])]
            own = (first, row) if first.values[n.SOURCE][row] == 1 else None
            works.append(Work(first.ids[row], shapely.union_all(parts), own))
    works += [Work(track.id, track.line.buffer(track.width_m / 2) if track.width_m else track.line) for track in lines]
    stations = assess_tracks(lines, ground, rules).points if lines else None
    return route_debris(ground, rules, extent_of(ground.site, ground.survey), works, stations, log)


def _check_kriging(ground: Ground, sampling: Sampling | None, log: Log) -> None:
    if sampling and sampling.uses_kriging and not (n.DEPTH in ground.names and ground.surface.variogram):
        origin = ground.site.document["uncertainty"]["distributions"][n.DEPTH].origin
        log.error(origin, "asks for kriging, but too few probes have positions. Give a normal distribution instead.")


def _uncertainty(ground: Ground, sampling: Sampling, locations: Results, spots: Sequence[Spot]) -> Uncertainty:
    pack, size = locations.pack, len(locations)
    # The error of the surface says nothing of a depth that was measured.
    depth_sd = np.zeros(size)
    if sampling.uses_kriging:
        for row in (row for row in range(size) if n.DEPTH in locations.derived(row)):
            depth_sd[row] = ground.depth_error(spots[row].x, spots[row].y).max()
    outcomes = outcomes_of(pack, list(locations.values))
    shares = simulate(pack, sampling, locations.given, size, outcomes, locations.bands, depth_sd)
    return summarised(pack, sampling, shares, size)


def _warn_of_gaps(assessment: Assessment, log: Log) -> None:
    site, grid, tracks = assessment.site, assessment.site_grid, assessment.along_tracks
    asked = site.setting("surface", "method", default="best")
    if assessment.rests_on_surface and asked not in ("best", used := assessment.ground.surface.method):
        log.warn(
            None, f"The probes are too few or too nearly in line for {asked}, so depth was interpolated by {used}."
        )
    if (grid or tracks) and (lacking := assessment.cell_rules.lacking):
        log.warn(None, f"The ground between the locations is not fully assessed, for want of {listing(lacking)}.")
    for name in verdicts(assessment.pack)[:2]:
        if grid and (area := grid.area_ha.get(name, {}).get(NOT_ASSESSED)):
            log.warn(
                None, f"{name} is not assessed on {area:,.2f} of {grid.site_ha:,.2f} ha, where a layer has no data."
            )
        unknown = [part for part in tracks.sections if np.isnan(part.values.get(name, 0))] if tracks else []
        if unknown:
            parts = listing(f"{part.id} {part.from_m:.0f} to {part.to_m:.0f} m" for part in unknown)
            log.warn(None, f"{name} is not assessed on track {parts}.")
