"""The works, and the parts of them from which a slide could start."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.cells import CellRules
from peatrisk.assessment.footprints import Spot
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.results import Results
from peatrisk.assessment.tracks import Track
from peatrisk.assessment.verdicts import governing, verdicts
from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.rules.evaluate import Bands, evaluate
from peatrisk.rules.model import Pack
from peatrisk.spatial.frame import Frame


@dataclass(frozen=True, eq=False)
class Work:
    """A footprint, a track or a point. `own` is the location, if its own assessment makes all of it a source."""

    id: str
    shape: Any
    own: tuple[Results, int] | None = None


@dataclass(frozen=True, eq=False)
class Seed:
    """Parts of one work that are sources: their cells in the routing frame, and how they came to be."""

    id: str
    cells: Ints
    pack: Pack
    given: Mapping[str, Floats]
    bands: Bands


def works_of(locations: Results, spots: Sequence[Spot], tracks: Sequence[Track]) -> list[Work]:
    """`locations` have been assessed without a consequence, to find which of them are sources."""
    works = [
        Work(locations.ids[row], spot.outline, (locations, row) if locations.values[n.SOURCE][row] == 1 else None)
        for row, spot in enumerate(spots)
        if len(spot.x)
    ]
    return works + [Work(each.id, each.line.buffer(each.width_m / 2) if each.width_m else each.line) for each in tracks]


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


def seeds_of(
    ground: Ground, rules: CellRules, frame: Frame, works: Sequence[Work], stations: Results | None
) -> list[Seed]:
    fine = Frame.covering(frame.bounds, ground.cell_m, ground.anchor)
    seeds = []

    def add(
        name: str, x: Floats, y: Floats, pack: Pack, given: Mapping[str, Floats], bands: Bands, chosen: Bools
    ) -> None:
        row, column, _ = frame.index(x[chosen], y[chosen])
        kept = {key: np.broadcast_to(values, len(x))[chosen] for key, values in given.items()}
        seeds.append(Seed(name, row * frame.columns + column, pack, kept, bands))

    for work in works:
        row, column = np.divmod(cells_touched(work.shape, fine), fine.columns)
        x, y = fine.eastings()[column], fine.northings()[row]
        if work.own:
            results, place = work.own
            add(work.id, x, y, results.pack, *results.inputs_at(place), np.ones(len(x), bool))
        if n.SOURCE in rules.targets:
            given = rules.given(ground.at(x, y, ground.names.intersection(rules.derived), whole_cells=True))
            source = evaluate(rules.pack, given, [n.SOURCE])[n.SOURCE]
            add(work.id, x, y, rules.pack, given, {}, np.broadcast_to(source == 1, len(x)))
    if stations and n.SOURCE in stations.values:
        for name in dict.fromkeys(stations.ids):
            chosen = (np.array(stations.ids) == name) & (stations.values[n.SOURCE] == 1)
            add(name, *stations.positions, stations.pack, stations.given, {}, chosen)
    return [seed for seed in seeds if len(seed.cells)]


def depths_near(ground: Ground, frame: Frame, sources: Bools, seeds: Sequence[Seed], first_m: float) -> Floats:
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


def part_within(seed: Seed, source: Bools) -> Seed | None:
    chosen = source.take(seed.cells)
    given = {name: values[chosen] for name, values in seed.given.items()}
    return replace(seed, cells=seed.cells[chosen], given=given) if chosen.any() else None


def zone_values(members: Sequence[Seed], rules: CellRules, consequence: float) -> dict[str, float]:
    pack = rules.pack
    listed = [n.DEPTH, n.SLOPE, *pack.setting("report", "columns", default=()), n.RISK, *verdicts(pack)]
    names = [name for name in dict.fromkeys(listed) if name in pack]
    parts = [evaluate(seed.pack, {**seed.given, n.CONSEQUENCE: consequence}, names, seed.bands) for seed in members]
    sizes = [len(seed.cells) for seed in members]
    columns = {
        name: np.concatenate([np.broadcast_to(part[name], size) for part, size in zip(parts, sizes, strict=True)])
        for name in names
    }
    row = governing(pack, columns, sum(sizes))
    return {name: float(column[row]) for name, column in columns.items()}
