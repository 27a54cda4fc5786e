"""Applies a pack to a site, stage by stage."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.attributes import receptors_of
from peatrisk.assessment.binding import Reading, site_readings
from peatrisk.assessment.cells import cell_rules
from peatrisk.assessment.disagreement import warn_of_disagreement
from peatrisk.assessment.doubts import warn_of_doubts
from peatrisk.assessment.footprints import Spot, footprints_of, spots_of
from peatrisk.assessment.gridding import assess_grid, grid_frame
from peatrisk.assessment.ground import CELL_M, Ground, Raster
from peatrisk.assessment.groups import location_group, location_targets, probe_group, probe_targets
from peatrisk.assessment.guidance import load_guidance
from peatrisk.assessment.micrositing import microsite
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.observations import Observed, Vocabulary
from peatrisk.assessment.places import assess_group, check_group
from peatrisk.assessment.runout import Routing, can_route, route_debris
from peatrisk.assessment.sources import Work, works_of
from peatrisk.assessment.survey import extent_of
from peatrisk.assessment.tracks import Track, assess_tracks, tracks_of
from peatrisk.assessment.uncertainty import check_kriging, read_sampling, uncertainty_of
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.errors import InputError, Log, refusal
from peatrisk.rules.load import load_named, shipped_packs
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site
from peatrisk.spatial.frame import Frame

_UNROUTED = Raster(Frame(0, 0, 1, 1, 1), np.full((1, 1), np.nan))
# Only their names are wanted here, and proving them again would take longer than assessing most sites.
_shipped = cache(shipped_packs)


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
    vocabulary.check_headers(site)
    defaults = vocabulary.of(site.defaults)
    shared = site_readings(pack, defaults.entries, vocabulary.named(site.parameters), log)
    seen, probed = ([vocabulary.of(place) for place in places] for places in (site.locations, site.probes))
    if misspelt := defaults.misspelt | vocabulary.meant_by(site.parameters):
        for each in (*seen, *probed):
            each.misspelt |= misspelt
    vocabulary.warn_of_unused()
    for key in ("measurement_error", "precision"):
        for name, node in site.document.entries(key).items():
            vocabulary.check_variable(name, node.origin)
    sampling = read_sampling(site, vocabulary, log)

    ground = Ground(site, pack, log)
    shapes, stray = footprints_of(site, log)
    spots, lines = spots_of(site, shapes), tracks_of(site, log)
    extent = extent_of(site, ground.survey) if site.terrain else None
    placed = extent is not None and not extent.is_empty
    if placed:
        try:
            grid_frame(ground, extent)
        except InputError as error:
            log.problems.extend(error.problems)
            # Nothing may be worked out at a cell size that was refused, yet the other problems are still to be found.
            ground.cell_m = CELL_M
    routing = None
    if can_route(site, pack) and log.problems:
        # Routing on a site that is known to be wrong could take long, and would find no more problems than this.
        receptors_of(site, pack, log)
        ground = ground.with_raster(n.CONSEQUENCE, _UNROUTED)
    elif can_route(site, pack) and placed:
        routing = _routing(ground, seen, spots, lines, [Work(each.name, each.shape) for each in stray], shared, log)
        ground = ground.with_raster(n.CONSEQUENCE, routing.consequence)

    groups = location_group(ground, seen, spots, shared), probe_group(ground, probed, shared)
    locations = assess_group(pack, groups[0], location_targets(pack), log)
    probes = assess_group(pack, groups[1], probe_targets(pack), log)
    for results, group in zip((locations, probes), groups, strict=True):
        check_group(results, group, (site.document.get("parameters") or site.document).origin, log)
    if sampling:
        check_kriging(ground, sampling, log)
    log.raise_problems()

    # A probe's depth is the source of the surface, and without terrain nothing rests on the surface at a location.
    warn_of_disagreement(locations, groups[0], ground.names - (frozenset() if site.terrain else {n.DEPTH}), log)
    warn_of_disagreement(probes, groups[1], ground.names - {n.DEPTH}, log)
    rules = cell_rules(ground, shared)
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
        uncertainty=uncertainty_of(ground, sampling, locations, spots, log) if sampling else None,
        site_grid=assess_grid(ground, rules, extent, sampling) if site_wide else None,
        moves=microsite(moving, locations, spots, shared) if site_wide else None,
        guidance=load_guidance(),
        ground=ground,
        cell_rules=rules,
        spots=tuple(spots),
        rests_on_surface=ground.surface_fitted,
    )
    warn_of_doubts(assessment, shared, log)
    return replace(assessment, warnings=tuple(dict.fromkeys(log.warnings)))


def _packs_at_hand(site: Site, beside: Iterable[Pack]) -> list[Pack]:
    packs = [*beside, *_shipped()]
    if site.setting("rules") not in (pack.id for pack in _shipped()):
        with suppress(InputError):
            packs.append(own_pack(site))
    return packs


def _routing(
    ground: Ground,
    seen: Sequence[Observed],
    spots: Sequence[Spot],
    lines: tuple[Track, ...],
    stray: Sequence[Work],
    shared: Mapping[str, Reading],
    log: Log,
) -> Routing:
    pack, rules = ground.pack, cell_rules(ground, shared, [n.CONSEQUENCE])
    first = assess_group(pack, location_group(ground, seen, spots, shared), location_targets(pack), Log())
    stations = assess_tracks(lines, ground, rules).points if lines else None
    works = [*stray, *works_of(first, spots, lines)]
    return route_debris(ground, rules, extent_of(ground.site, ground.survey), works, stations, log)
