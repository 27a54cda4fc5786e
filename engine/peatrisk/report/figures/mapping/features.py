"""The site's own layers and works, as they appear on any map."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from peatrisk.assessment.attributes import features_of
from peatrisk.assessment.model import Assessment
from peatrisk.base.errors import Log
from peatrisk.report.figures.colours import INK, WATER
from peatrisk.report.figures.mapping.scene import Key, Label, Layer, Points, Shapes, Style
from peatrisk.report.figures.mapping.sheet import Bounds, View

_GREEN, _PLUM = "#2e7d46", "#8e2a7a"
_LOOKS = {
    "sensitive_areas": ("Sensitive area", Style("area", _GREEN, _GREEN, 0.25, dashes=(1.2, 0.6), opacity=0.16)),
    "receptors": ("Receptor", Style("area", _PLUM, _PLUM, 0.3, opacity=0.12)),
    "drains": ("Drain", Style("line", edge=WATER, width=0.2, dashes=(1.0, 0.6), cased=True)),
    "watercourses": ("Watercourse", Style("line", WATER, WATER, 0.4, opacity=0.35, cased=True)),
    "barriers": ("Barrier", Style("line", edge="#6b4a1f", width=0.9, dashes=(0.5, 0.3), cased=True)),
    "boundary": ("Site boundary", Style("line", edge=INK, width=0.3, dashes=(2.4, 0.7, 0.4, 0.7), cased=True)),
    "tracks": ("Track", Style("line", edge=INK, width=0.4, cased=True)),
    "footprints": ("Footprint", Style("area", edge=INK, width=0.2, cased=True)),
}
EVERYTHING = tuple(_LOOKS)
USUAL = ("watercourses", "boundary", "tracks", "footprints")

# Hollow, so that it hides neither the ground nor a probe.
LOCATION = Style("circle", edge=INK, width=0.3, size=2.8, cased=True)


def site_bounds(assessment: Assessment) -> Bounds | None:
    """All that was assessed or is to be built, or None if nothing has a position."""
    site = assessment.site
    xy = np.concatenate([np.column_stack(each.positions) for each in (assessment.at_locations, assessment.at_probes)])
    shapes = [shape for key in ("boundary", "tracks", "footprints") for shape in site.shapes(key)]
    xy = np.concatenate([xy[~np.isnan(xy[:, 0])], shapely.get_coordinates(shapes)])
    if not len(xy):
        return None
    if grid := assessment.grid:
        xy = np.concatenate([xy, np.reshape(grid.frame.bounds, (2, 2))])
    (west, south), (east, north) = xy.min(axis=0).tolist(), xy.max(axis=0).tolist()
    return west, south, east, north


def shapes_layer(label: str, style: Style, shapes: Sequence[Any], view: View) -> Layer:
    """Those that are in view, with a key only if there are any."""
    parts = shapely.get_parts(np.array(shapes, object))
    outlined = (shapely.get_dimensions(parts) == 2) & (style.fill is None)
    parts = parts[shapely.intersects(shapely.box(*view.bounds), np.where(outlined, shapely.boundary(parts), parts))]
    dots = shapely.get_dimensions(parts) == 0
    keys, marks = [], list[Shapes | Points]()
    if not dots.all():
        keys.append(Key(label, style))
        marks.append(Shapes(tuple(parts[~dots]), style))
    if dots.any():
        dot = Style("diamond", style.edge, "#ffffff", size=2.4)
        keys.append(Key(label if dots.all() else f"{label}, at a point", dot))
        marks.append(Points(shapely.get_coordinates(parts[dots]), dot, guarded=True))
    return Layer(keys=tuple(keys), marks=tuple(marks))


def site_layers(assessment: Assessment, view: View, keys: Iterable[str] = USUAL) -> list[Layer]:
    return [shapes_layer(*_LOOKS[key], shapes, view) for key in keys if (shapes := assessment.site.shapes(key))]


def grid_limit(assessment: Assessment, view: View) -> Layer:
    """Where there is no boundary to say why the colours stop."""
    if assessment.site.shapes("boundary"):
        return Layer()
    return shapes_layer("Edge of the area studied", Style("line", edge="#5c6670", width=0.2), [assessment.extent], view)


def names_layer(assessment: Assessment, view: View, keys: Iterable[str]) -> Layer:
    """The names of those features that have one, each on a part of it that is in view."""
    labels = {}
    for key in keys:
        noun, style = _LOOKS[key]
        for number, feature in enumerate(features_of(assessment.site, key, noun, Log()), 1):
            if feature.name != f"{noun} {number}" and (point := _anchor(feature.shape, view)):
                labels[feature.name] = Label(feature.name, point.x, point.y, style.edge or INK, minor=True)
    return Layer(labels=tuple(labels.values()))


def location_labels(assessment: Assessment, view: View) -> tuple[Label, ...]:
    """The worst come first, and so get the best places."""
    results = assessment.at_locations
    x, y = results.positions
    shown = view.shows(x, y)
    return tuple(Label(results.ids[row], x[row], y[row]) for row in results.worst_first if shown[row])


def locations_layer(assessment: Assessment, view: View) -> Layer:
    if not (labels := location_labels(assessment, view)):
        return Layer()
    points = Points(np.array([(label.x, label.y) for label in labels]), LOCATION, guarded=True)
    return Layer(keys=(Key("Location", LOCATION),), marks=(points,), labels=labels)


def _anchor(shape: Any, view: View) -> Any:
    part = shapely.make_valid(shape).intersection(shapely.box(*view.bounds))
    if part.is_empty:
        return None
    return part.interpolate(0.6, normalized=True) if part.geom_type.endswith("String") else part.point_on_surface()
