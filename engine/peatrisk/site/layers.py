"""Reads a site's terrain and vector layers, and checks that they and its positions lie in one place."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from peatrisk.base.errors import Origin
from peatrisk.site.geo.crs import check_overlap, check_positions
from peatrisk.site.geo.systems import Bounds
from peatrisk.site.model import Place
from peatrisk.site.reading import Reader

if TYPE_CHECKING:
    from peatrisk.site.geo.terrain import Terrain
    from peatrisk.site.geo.vectors import Layer

SHAPES = {
    "boundary": {"polygon"},
    "tracks": {"line"},
    "footprints": {"polygon"},
    "factor_maps": {"polygon"},
    "watercourses": {"line", "polygon"},
    "drains": {"line"},
    "sensitive_areas": {"polygon"},
    "receptors": {"point", "line", "polygon"},
    "barriers": {"line", "polygon"},
}
# These may rightly lie outside the site, but a layer farther off than this is in the wrong place.
_NEIGHBOURS = ("watercourses", "drains", "sensitive_areas", "receptors", "barriers")
_NEIGHBOURHOOD_M = 2_000


def read_layers(
    reader: Reader, groups: Sequence[Sequence[Place]]
) -> tuple["Terrain | None", dict[str, tuple["Layer", ...]]]:
    log, crs, root = reader.log, reader.crs, reader.root
    placed = [found for group in groups if (found := [place for place in group if place.easting is not None])]
    named = [key for key in ("terrain", *SHAPES) if root.get(key)]
    if crs is None:
        if (placed or named) and "crs" not in root.children:
            log.error(root.origin, "has positions but no coordinate system. Add a line such as `crs: EPSG:2157`.")
        return None, {}
    extents: list[tuple[Origin, str, Bounds, float]] = []
    for group in placed:
        x, y = np.array([(place.easting, place.northing) for place in group]).T
        origin = Origin(group[0].origin.file, group[0].origin.line, group[0].origin.field.partition("[")[0])
        before = len(log.problems)
        check_positions(x, y, crs, origin, log)
        if len(log.problems) == before:
            extents.append((origin, origin.file, (x.min(), y.min(), x.max(), y.max()), _NEIGHBOURHOOD_M))
    terrain = None
    layers: dict[str, tuple[Layer, ...]] = {}
    for key in (key for key in named if key != "terrain"):
        from peatrisk.site.geo.vectors import read_vector

        for source in reader.sources(key):
            with log.gathering():
                layer = read_vector(source, reader.folder, crs, log, SHAPES[key])
                layers[key] = (*layers.get(key, ()), layer)
                extents.append((layer.origin, layer.name, layer.bounds, _NEIGHBOURHOOD_M * (key in _NEIGHBOURS)))
    if sources := reader.sources("terrain"):
        from peatrisk.site.geo.terrain import read_terrain

        with log.gathering():
            terrain = read_terrain(sources, reader.folder, crs, log)
            extents.append((sources[0].origin, sources[0].file, terrain.bounds, 0))
    _check_together(reader, extents, len(placed))
    return terrain, layers


def _check_together(reader: Reader, extents: list[tuple[Origin, str, Bounds, float]], anchors: int) -> None:
    """Each layer must meet the extent of the locations and probes, and those two must be near each other."""
    for place, (origin, name, bounds, margin) in enumerate(extents[1:], 1):
        west, south, east, north = np.array([extent[2] for extent in extents[: max(1, min(place, anchors))]]).T
        margin = max(margin, 100)
        around = (west.min() - margin, south.min() - margin, east.max() + margin, north.max() + margin)
        check_overlap(bounds, around, origin, name, reader.log)
