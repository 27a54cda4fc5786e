"""Source zones under the works, where their debris would go, and the consequence of a slide from any cell."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.attributes import Receptor, receptors_of
from peatrisk.assessment.cells import CellRules
from peatrisk.assessment.ground import Ground, Raster
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import verdicts, worst_first
from peatrisk.base import limits
from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.base.errors import Log, listing
from peatrisk.base.progress import advance
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site
from peatrisk.spatial.frame import Frame

if TYPE_CHECKING:
    from peatrisk.spatial.runout import Runout


@dataclass(frozen=True, eq=False)
class Work:
    """A footprint, a track or a point. `own` is the location, if its own assessment makes all of it a source."""

    id: str
    shape: Any
    own: tuple[Results, int] | None = None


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


@dataclass(frozen=True, eq=False)
class _Seed:
    """Parts of one work that are sources: their cells in the routing frame, and how they came to be."""

    id: str
    cells: Ints
    pack: Pack
    given: Mapping[str, Floats]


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

    seeds = _seeds(ground, rules, frame, works, stations)
    sources = np.zeros(frame.shape, bool)
    for seed in seeds:
        sources.flat[seed.cells] = True
    labels, count = label_zones(sources)
    depth = _depths(ground, frame, sources, seeds, ends[0])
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
        members = [part for seed in seeds if (part := _within(seed, source))]
        cells = np.flatnonzero(source)
        ids, values = tuple(dict.fromkeys(seed.id for seed in members)), _values(members, rules, reached)
        zones.append(
            SourceZone(f"S{label}", ids, cells, len(cells) * frame.cell_m**2, path, tuple(dict.fromkeys(hit)), values)
        )
    if lost := [zone.id for zone in zones if zone.path.left_terrain]:
        log.warn(None, f"Debris from source zone {listing(lost)} runs off the terrain model. Extend the terrain.")
    return Routing(frame, tuple(zones), tuple(receptors), Raster(frame, unthinned), Raster(frame, consequence))


def cells_touched(shape: Any, frame: Frame) -> Ints:
    """The flat indices of every cell that a shape touches."""
    from rasterio.features import rasterize
    from rasterio.transform import Affine

    west, south, east, north = shape.bounds
    left, bottom, right, top = frame.bounds
    bounds = max(west, left), max(south, bottom), min(east, right), min(north, top)
    if bounds[0] > bounds[2] or bounds[1] > bounds[3]:
        return np.zeros(0, np.intp)
    window = Frame.covering(bounds, frame.cell_m, (frame.west, frame.north)).grown(1)
    placing = Affine(window.cell_m, 0, window.west, 0, -window.cell_m, window.north)
    rows, columns = np.nonzero(rasterize([shape], window.shape, transform=placing, all_touched=True, dtype="uint8"))
    row, column, inside = frame.index(window.eastings()[columns], window.northings()[rows])
    return np.asarray((row * frame.columns + column)[inside])


def _frame(ground: Ground, bounds: Floats, reach_m: float) -> Frame:
    """The grid's own cells, or blocks of them where there would be too many to route, with room for the runout."""
    west, south, east, north = bounds + np.array([-1, -1, 1, 1]) * (reach_m + 2 * ground.cell_m)
    block = math.ceil(math.sqrt((east - west) * (north - south) / limits.RUNOUT_CELLS) / ground.cell_m)
    return Frame.covering((west, south, east, north), ground.cell_m * block, ground.anchor)


def _seeds(
    ground: Ground, rules: CellRules, frame: Frame, works: Sequence[Work], stations: Results | None
) -> list[_Seed]:
    fine = Frame.covering(frame.bounds, ground.cell_m, ground.anchor)
    seeds = []

    def add(name: str, x: Floats, y: Floats, pack: Pack, given: Mapping[str, Floats], chosen: Bools) -> None:
        row, column, _ = frame.index(x[chosen], y[chosen])
        kept = {key: np.broadcast_to(values, len(x))[chosen] for key, values in given.items()}
        seeds.append(_Seed(name, row * frame.columns + column, pack, kept))

    for work in works:
        row, column = np.divmod(cells_touched(work.shape, fine), fine.columns)
        x, y = fine.eastings()[column], fine.northings()[row]
        if work.own:
            results, place = work.own
            add(work.id, x, y, results.pack, results.inputs_at(place)[0], np.ones(len(x), bool))
        if n.SOURCE in rules.targets:
            given = rules.given(ground.at(x, y, ground.names.intersection(rules.derived), whole_cells=True))
            source = evaluate(rules.pack, given, [n.SOURCE])[n.SOURCE]
            add(work.id, x, y, rules.pack, given, np.broadcast_to(source == 1, len(x)))
    if stations and n.SOURCE in stations.values:
        for name in dict.fromkeys(stations.ids):
            chosen = (np.array(stations.ids) == name) & (stations.values[n.SOURCE] == 1)
            add(name, *stations.positions, stations.pack, stations.given, chosen)
    return [seed for seed in seeds if len(seed.cells)]


def _depths(ground: Ground, frame: Frame, sources: Bools, seeds: Sequence[_Seed], first_m: float) -> Floats:
    """Depth wherever the first zone could lie. A depth typed for a location counts where it is the greater."""
    from scipy import ndimage

    depth = np.full(frame.size, np.nan)
    near = np.flatnonzero(ndimage.maximum_filter(sources, 2 * math.ceil(first_m / frame.cell_m) + 5))
    if n.DEPTH in ground.names and len(near):
        row, column = np.divmod(near, frame.columns)
        depth[near] = ground.at(frame.eastings()[column], frame.northings()[row], [n.DEPTH])[n.DEPTH]
    for seed in (seed for seed in seeds if n.DEPTH in seed.given):
        np.fmax.at(depth, seed.cells, seed.given[n.DEPTH])
    return depth.reshape(frame.shape)


def _within(seed: _Seed, source: Bools) -> _Seed | None:
    chosen = source.take(seed.cells)
    given = {name: values[chosen] for name, values in seed.given.items()}
    return replace(seed, cells=seed.cells[chosen], given=given) if chosen.any() else None


def _values(members: Sequence[_Seed], rules: CellRules, consequence: float) -> dict[str, float]:
    pack = rules.pack
    listed = [n.DEPTH, n.SLOPE, *pack.setting("report", "columns", default=()), n.RISK, *verdicts(pack)]
    names = [name for name in dict.fromkeys(listed) if name in pack]
    parts = [evaluate(seed.pack, {**seed.given, n.CONSEQUENCE: consequence}, names) for seed in members]
    sizes = [len(seed.cells) for seed in members]
    columns = {
        name: np.concatenate([np.broadcast_to(part[name], size) for part, size in zip(parts, sizes, strict=True)])
        for name in names
    }
    row = worst_first(pack, columns, sum(sizes))[0]
    return {name: float(column[row]) for name, column in columns.items()}
