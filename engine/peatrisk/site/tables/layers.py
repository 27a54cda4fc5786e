"""The attributes and points of a GIS layer, as a sheet."""

import re
from dataclasses import replace

from peatrisk.base.errors import Log
from peatrisk.base.files import Folder
from peatrisk.site.sources import Source
from peatrisk.site.tables.sheet import Line, Sheet, Stored, check_extent, faulty, tidy


def read_layer(source: Source, folder: Folder, crs: str | None, log: Log) -> Sheet:
    """A line's number is its feature's, counted from 1."""
    import shapely

    from peatrisk.site.geo.vectors import read_vector

    layer = read_vector(replace(source, columns={}), folder, crs, log, shapes=("point",))
    check_extent(source.file, len(layer.geometries), len(layer.attributes))
    several = faulty("several points", "has several points. Split the feature into single parts in a GIS.")
    lines = [Line(0, ["Point's x", "Point's y", *layer.attributes])]
    for index, geometry in enumerate(layer.geometries):
        points = shapely.get_coordinates(geometry)
        position: list[str] = [Stored(float(each)) for each in points[0]] if len(points) == 1 else [several, ""]
        lines.append(Line(index + 1, position + [_cell(values[index]) for values in layer.attributes.values()]))
    return Sheet(lines, known={"easting": 0, "northing": 1})


def _cell(text: str) -> str:
    return Stored(text) if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) else tidy(text).strip()
