"""The layers of the GeoPackage, each with its shapes, attributes and style."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from rasterio.features import shapes as traced

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.records import plain_values
from peatrisk.assessment.results import Results
from peatrisk.assessment.tables import TABLES, Columns
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.arrays import Bools, Floats, Ints
from peatrisk.report.figures import colours
from peatrisk.report.figures.palette import Band, bands_of, classify, runout_bands, zone_colour
from peatrisk.report.geodata.rasters import placing_of
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import NOT_ASSESSED
from peatrisk.spatial.frame import Frame

MOST_TRACED_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class VectorLayer:
    """`classes` gives the label of each shape's band. A shape is None for a place that has no position."""

    name: str
    description: str
    geometry: str
    shapes: Sequence[Any]
    columns: Columns
    bands: Sequence[Band]
    classes: Sequence[str]


def vector_layers(assessment: Assessment) -> list[VectorLayer]:
    """Only those with something to show."""
    layers = [
        _places(assessment, "locations", "Locations", assessment.at_locations),
        _places(assessment, "probes", "Probes", assessment.at_probes),
        *_tracks(assessment),
        *_runout(assessment),
        *_buffers(assessment),
        _moves(assessment),
    ]
    return [layer for layer in layers if any(shape is not None for shape in layer.shapes)]


def _classed(assessment: Assessment, values: Mapping[str, Floats], size: int) -> tuple[Sequence[Band], list[str]]:
    """By the rating, or else by whatever the values have that says most."""
    name = next((name for name in (*verdicts(assessment.pack), n.FOS, n.DEPTH) if name in values), None)
    if name is None:
        return (), [NOT_ASSESSED] * size
    bands = bands_of(assessment, assessment.pack[name])
    labels = [*(band.label for band in bands), NOT_ASSESSED]
    return bands, [labels[code] for code in classify(bands, values[name]).tolist()]


def _places(assessment: Assessment, name: str, description: str, results: Results) -> VectorLayer:
    x, y = results.positions
    points = np.where(np.isnan(x), np.array(None), shapely.points(np.nan_to_num(x), np.nan_to_num(y))).tolist()
    classed = _classed(assessment, results.values, len(results))
    return VectorLayer(name, description, "Point", points, TABLES[name](assessment), *classed)


def _tracks(assessment: Assessment) -> list[VectorLayer]:
    if not (tracks := assessment.along_tracks):
        return []
    sections, description = tracks.sections, "Sections of track, with the most adverse values in each"
    classed = _classed(assessment, _by_name([section.values for section in sections]), len(sections))
    lines = [line if (line := section.line).length else None for section in sections]
    return [
        _places(assessment, "track_points", "Points along the tracks", tracks.points),
        VectorLayer("track_sections", description, "LineString", lines, TABLES["tracks"](assessment), *classed),
    ]


def _runout(assessment: Assessment) -> list[VectorLayer]:
    if not (routing := assessment.routing):
        return []
    pack, zones, bands = assessment.pack, routing.zones, runout_bands(assessment.pack)
    sources = [
        {
            **{"id": zone.id, "works": ", ".join(zone.works), "area_m2": zone.area_m2},
            **{"volume_m3": _known(zone.path.volume_m3), "length_m": zone.path.length_m, "ended": zone.path.ended},
            **{"receptors": ", ".join(zone.receptors), **plain_values(pack, zone.values)},
        }
        for zone in zones
    ]
    outlines = [_cells_outline(zone.source, routing.frame) for zone in zones]
    parts = [(zone, number) for zone in zones for number in np.unique(zone.path.zone).tolist()]
    reaches = [_cells_outline(zone.path.cells[zone.path.zone == number], routing.frame) for zone, number in parts]
    columns: Columns = {
        "source": [zone.id for zone, _ in parts],
        "to_m": [zone.path.zones[number].end_m for zone, number in parts],
        "thickness_m": [_known(zone.path.zones[number].thickness_m) for zone, number in parts],
    }
    labels, source = [bands[number].label for _, number in parts], Band("Source zone", colours.SOURCE, Interval())
    return [
        VectorLayer(
            "source_zones",
            "Source zones under the works",
            "MultiPolygon",
            outlines,
            _listed(sources),
            [source],
            [source.label] * len(zones),
        ),
        VectorLayer("runout_zones", "Ground that debris could reach", "MultiPolygon", reaches, columns, bands, labels),
    ]


def _buffers(assessment: Assessment) -> list[VectorLayer]:
    """Ground on which a condition could not be tested is a feature too, so that it is not taken to be clear."""
    if not (grid := assessment.grid) or grid.frame.size > MOST_TRACED_CELLS:
        return []
    pack, rows, outlines, classes = assessment.pack, [], [], []
    names = [name for name in grid.layers if name.startswith("buffers.")]
    for name in names:
        values, title, key = grid.read(name), pack[name].title, pack[name].own_name
        for label, chosen in ((title, values == 1), (NOT_ASSESSED, np.isnan(values) & grid.inside())):
            if chosen.any():
                outlines.append(_outline(chosen, grid.frame))
                action = pack.setting("buffers", key, "action") if label == title else None
                rows.append({"zone": key, "title": title, "action": action, "area_ha": outlines[-1].area / 10_000})
                classes.append(label)
    bands = [Band(pack[name].title, zone_colour(pack, name), Interval()) for name in names]
    description = "Buffer zones for construction"
    return [VectorLayer("buffer_zones", description, "MultiPolygon", outlines, _listed(rows), bands, classes)]


def _moves(assessment: Assessment) -> VectorLayer:
    moves = [move for move in assessment.moves or () if move.found]
    own = ("id", "easting", "northing", "distance_m", "bearing_deg")
    rows = [{key: getattr(move, key) for key in own} | plain_values(assessment.pack, move.values) for move in moves]
    points = [shapely.Point(move.easting, move.northing) for move in moves]
    classed = _classed(assessment, _by_name([move.values for move in moves]), len(moves))
    return VectorLayer("proposed_positions", "Better positions for locations", "Point", points, _listed(rows), *classed)


def _cells_outline(cells: Ints, frame: Frame) -> Any:
    """Of cells given by their flat indices."""
    row, column = np.divmod(cells, frame.columns)
    top, left = int(row.min()), int(column.min())
    chosen = np.zeros((row.max() - top + 1, column.max() - left + 1), bool)
    chosen[row - top, column - left] = True
    corner = frame.west + left * frame.cell_m, frame.north - top * frame.cell_m
    return _outline(chosen, Frame(*corner, frame.cell_m, *chosen.shape))


def _outline(chosen: Bools, frame: Frame) -> Any:
    found = traced(chosen.astype(np.uint8), chosen, transform=placing_of(frame))
    return shapely.MultiPolygon([shapely.geometry.shape(outline) for outline, _ in found])


def _listed(rows: Sequence[Mapping[str, Any]]) -> Columns:
    return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}


def _by_name(rows: Sequence[Mapping[str, float]]) -> dict[str, Floats]:
    return {name: np.array(column) for name, column in _listed(rows).items()}


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
