"""Tracks, assessed at points along their chainage and summarised in sections."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from peatrisk.assessment.attributes import features_of, numbers_of
from peatrisk.assessment.cells import CellRules
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import verdicts, worst
from peatrisk.base.arrays import Floats, Ints
from peatrisk.base.errors import Log, Origin
from peatrisk.rules.evaluate import evaluate
from peatrisk.site.model import Place, Site

INTERVAL_M = 10


@dataclass(frozen=True, eq=False)
class Track:
    """`width_m` is 0 where the layer does not give it."""

    id: str
    line: Any
    width_m: float
    origin: Origin


@dataclass(frozen=True)
class Section:
    """A run of points that share their classes, with the most adverse of each value among them."""

    track: Track
    from_m: float
    to_m: float
    values: Mapping[str, float]

    @property
    def id(self) -> str:
        return self.track.id

    @property
    def line(self) -> Any:
        from shapely.ops import substring

        return substring(self.track.line, self.from_m, self.to_m)


@dataclass(frozen=True, eq=False)
class Tracks:
    """`points` has a place for each station, with its track's id; `chainage_m` and `owner` go with it."""

    lines: tuple[Track, ...]
    points: Results
    chainage_m: Floats
    owner: Ints
    sections: tuple[Section, ...]


def tracks_of(site: Site, log: Log) -> tuple[Track, ...]:
    """One track for each unbroken line. Pieces that share an id are joined where they meet, or else numbered."""
    features = features_of(site, "tracks", "Track", log)
    if not features:
        return ()
    import shapely

    widths = np.nan_to_num(numbers_of(site, "tracks", "width_m", log))
    pieces: dict[str, list[int]] = {}
    for number, feature in enumerate(features):
        pieces.setdefault(feature.name, []).append(number)
    tracks = []
    for name, numbers in pieces.items():
        lines = shapely.get_parts(shapely.force_2d([features[number].shape for number in numbers]))
        if len(lines) > 1:
            lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines), directed=True))
        for part, line in enumerate(lines, 1):
            title = name if len(lines) == 1 else f"{name} ({part})"
            tracks.append(Track(title, line, max(0.0, float(widths[numbers].max())), features[numbers[0]].origin))
    return tuple(tracks)


def assess_tracks(lines: tuple[Track, ...], ground: Ground, rules: CellRules) -> Tracks:
    from peatrisk.spatial.proximity import stations

    interval = ground.site.setting("track_interval_m", default=INTERVAL_M)
    each = [stations(track.line, interval) for track in lines]
    chainage, x, y = (np.round(np.concatenate(column), 2) for column in zip(*each, strict=True))
    owner = np.repeat(np.arange(len(lines)), [len(part[0]) for part in each])
    places = tuple(
        Place(lines[number].id, lines[number].origin, "track", easting, northing)
        for number, easting, northing in zip(owner.tolist(), x.tolist(), y.tolist(), strict=True)
    )
    given = rules.given(ground.at(x, y, ground.names.intersection(rules.derived)))
    values = evaluate(rules.pack, given, rules.targets)
    columns, given = (
        {name: np.broadcast_to(part, len(x)) for name, part in found.items()} for found in (values, given)
    )
    points = Results(rules.pack, places, columns, given)
    return Tracks(lines, points, chainage, owner, tuple(_sections(lines, points, chainage, owner, rules)))


def _sections(
    lines: tuple[Track, ...], points: Results, chainage: Floats, owner: Ints, rules: CellRules
) -> list[Section]:
    pack = points.pack
    keys = np.nan_to_num([owner, *(points.values[name] for name in verdicts(pack) if name in points.values)], nan=-1)
    kept = [name for name in rules.targets if pack[name].role != "condition" and not pack[name].factor]
    sections = []
    for rows in np.split(np.arange(len(owner)), np.flatnonzero(np.diff(keys).any(axis=0)) + 1):
        first, last = rows[0], rows[-1]
        # Each point stands for the track halfway to its neighbours.
        before = first - 1 if first and owner[first - 1] == owner[first] else first
        after = last + 1 if last + 1 < len(owner) and owner[last + 1] == owner[last] else last
        ends = (chainage[before] + chainage[first]) / 2, (chainage[last] + chainage[after]) / 2
        values = {name: worst(pack[name], points.values[name][rows]) for name in kept}
        sections.append(Section(lines[owner[first]], round(float(ends[0]), 2), round(float(ends[1]), 2), values))
    return sections
