"""Where the debris of each source zone would go, and the consequence of a slide from any cell."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.attributes import Receptor, receptors_of
from peatrisk.assessment.cells import CellRules
from peatrisk.assessment.ground import Ground, Raster
from peatrisk.assessment.micrositing import allowance_m
from peatrisk.assessment.results import Results
from peatrisk.assessment.sources import Work, cells_touched, depths_near, part_within, seeds_of, zone_values
from peatrisk.base import limits
from peatrisk.base.arrays import Floats, Ints
from peatrisk.base.errors import Log, listing
from peatrisk.base.progress import advance
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site
from peatrisk.spatial.frame import Frame

if TYPE_CHECKING:
    from peatrisk.spatial.runout import Runout


@dataclass(frozen=True, eq=False)
class SourceZone:
    """`source` and `path.cells` are flat indices into the routing frame. `values` are those of its worst part."""

    id: str
    works: tuple[str, ...]
    source: Ints
    area_m2: float
    path: "Runout"
    receptors: tuple[str, ...]
    values: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Routing:
    """`unthinned` is the worst consequence on each cell's path. `consequence` has the source zones' own in it too."""

    frame: Frame
    zones: tuple[SourceZone, ...]
    receptors: tuple[Receptor, ...]
    unthinned: Raster
    consequence: Raster


def can_route(site: Site, pack: Pack) -> bool:
    reachable = "receptors" in site.layers or "watercourses" in site.layers
    return n.SOURCE in pack and n.CONSEQUENCE in pack and site.terrain is not None and reachable


def route_debris(
    ground: Ground, rules: CellRules, extent: Any, works: Sequence[Work], stations: Results | None, log: Log
) -> Routing:
    import shapely

    from peatrisk.assessment.relief import relief_on
    from peatrisk.spatial.runout import label_zones, route, worst_within_reach

    site, pack = ground.site, ground.pack
    assert site.terrain is not None
    advance("Routing debris")
    ends = [zone["to_m"] for zone in pack.setting("runout", "zones")]
    frame = _frame(ground, shapely.total_bounds([extent, *(work.shape for work in works)]), ends[-1])
    elevation = relief_on(site.terrain, frame, [n.ELEVATION])[n.ELEVATION]
    receptors = receptors_of(site, pack, log)
    if "receptors" not in site.layers:
        log.warn(None, "The site has no layer of receptors, so only watercourses count towards the consequence.")
    touched = [cells_touched(receptor.shape, frame) for receptor in receptors]
    harm = np.full(frame.size, float(pack.setting("runout", "unreached_consequence")))
    for receptor, cells in zip(receptors, touched, strict=True):
        harm[cells] = np.maximum(harm[cells], receptor.consequence)
    stops = np.zeros(frame.shape, bool)
    for shape in (*site.shapes("barriers"), *site.shapes("watercourses")):
        stops.flat[cells_touched(shape, frame)] = True
    unthinned = worst_within_reach(frame, elevation, stops, harm.reshape(frame.shape), ends[-1])

    seeds = seeds_of(ground, rules, frame, works, stations)
    sources = np.zeros(frame.shape, bool)
    for seed in seeds:
        sources.flat[seed.cells] = True
    labels, count = label_zones(sources)
    depth = depths_near(ground, frame, sources, seeds, ends[0])
    consequence, zones = unthinned.copy(), []
    for label in range(1, count + 1):
        advance("Routing debris", label, count)
        source = labels == label
        path = route(frame, elevation, depth, source, stops, ends, pack.setting("runout", "stall_thickness_m"))
        reached = float(harm[path.cells].max())
        # Debris that runs off the terrain could reach anything.
        reached = math.nan if path.left_terrain and reached < pack[n.CONSEQUENCE].domain.span.high else reached
        consequence[source] = reached
        hit = [each.name for each, cells in zip(receptors, touched, strict=True) if np.isin(cells, path.cells).any()]
        members = [part for seed in seeds if (part := part_within(seed, source))]
        cells = np.flatnonzero(source)
        ids, values = tuple(dict.fromkeys(seed.id for seed in members)), zone_values(members, rules, reached)
        zones.append(
            SourceZone(f"S{label}", ids, cells, len(cells) * frame.cell_m**2, path, tuple(dict.fromkeys(hit)), values)
        )
    if lost := [zone.id for zone in zones if zone.path.left_terrain]:
        log.warn(None, f"Debris from source zone {listing(lost)} runs off the terrain model. Extend the terrain.")
    if unprobed := [zone.id for zone in zones if zone.path.depth_assumed]:
        log.warn(
            None,
            f"The depth of peat is not known all over the first runout zone of {listing(unprobed)}, so the volume of "
            "debris is a guess. Probe below the source.",
        )
    return Routing(frame, tuple(zones), tuple(receptors), Raster(frame, unthinned), Raster(frame, consequence))


def _frame(ground: Ground, bounds: Floats, reach_m: float) -> Frame:
    """The grid's own cells, or blocks of them where there would be too many to route, with room for the runout."""
    margin_m = reach_m + allowance_m(ground.site) + 2 * ground.cell_m
    west, south, east, north = bounds + np.array([-1, -1, 1, 1]) * margin_m
    block = math.ceil(math.sqrt((east - west) * (north - south) / limits.RUNOUT_CELLS) / ground.cell_m)
    return Frame.covering((west, south, east, north), ground.cell_m * block, ground.anchor)
