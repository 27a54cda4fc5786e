"""A layer of points, lines or polygons, checked and brought into the site's system."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from peatrisk.base.arrays import Bools
from peatrisk.base.errors import Log, Origin, listing, refusal, suggestion
from peatrisk.base.files import Folder, plain_name
from peatrisk.site.geo.crs import plainly_degrees, transform
from peatrisk.site.geo.features import Features, Geometries
from peatrisk.site.geo.geojson import read_geojson
from peatrisk.site.geo.ogr import read_geopackage, read_shapefile
from peatrisk.site.geo.sidecars import extension, file_crs
from peatrisk.site.geo.systems import WGS84, Bounds
from peatrisk.site.sources import Source

_GEOJSON = (".geojson", ".json")
_SHAPES = ("point", "line", "polygon")  # by number of dimensions
_SHAPEFILE_HEADER = 10  # characters
_FARTHEST = 1e9  # No system has a coordinate near this, and sums of far larger ones overflow.


@dataclass(frozen=True, eq=False)
class Layer:
    """`name` is the file's, `origin` the line of the site that names it, and `columns` the site's names for headers."""

    name: str
    origin: Origin
    geometries: Geometries
    attributes: Mapping[str, tuple[str, ...]]
    columns: Mapping[str, str] = field(default_factory=dict)

    @property
    def bounds(self) -> Bounds:
        import shapely

        west, south, east, north = map(float, shapely.total_bounds(self.geometries))
        return west, south, east, north

    def column(self, name: str) -> tuple[str, ...] | None:
        """The attribute that we call `name`, whatever its case and spacing. Two candidates are an error."""
        headers = self._headers(self.columns.get(name, name))
        if len(headers) > 1:
            raise refusal(
                self.origin,
                f"names {self.name}, in which {listing(headers)} could each be {name}. "
                f"Say which, as in columns: {{{name}: {headers[0]}}}.",
            )
        return self.attributes[headers[0]] if headers else None

    def _headers(self, wanted: str) -> list[str]:
        if wanted in self.attributes:
            return [wanted]
        whole = [header for header in self.attributes if _key(header) == _key(wanted)]
        # The cut outlives the shapefile when a layer is saved again in another format.
        cut = _key(wanted[:_SHAPEFILE_HEADER])
        return whole or [each for each in self.attributes if len(each) == _SHAPEFILE_HEADER and _key(each) == cut]

    def describe(self, which: Bools) -> str:
        """Some features, counted from 1, for a message: "features 2 (T2) and 5 (T5)"."""
        headers = self._headers("id") or self._headers("name")
        labels = self.attributes[headers[0]] if headers else ("",) * len(which)
        names = [f"{i + 1} ({labels[i]})" if labels[i] else str(i + 1) for i in np.flatnonzero(which)]
        return f"feature{'s' if len(names) > 1 else ''} {listing(names, most=6)}"


def read_vector(
    source: Source, folder: Folder, crs: str | None, log: Log, shapes: Collection[str] | None = None
) -> Layer:
    """A GeoPackage, shapefile or GeoJSON layer in `crs`, or as it is if that is None. Raises InputError."""
    import shapely

    features = _read(source, folder)
    layer = Layer(plain_name(source.file), source.origin, features.geometries, features.attributes, source.columns)
    _check(layer, shapes)
    if crs is not None:
        stated = features.crs
        if not (stated or source.crs) and extension(source) in _GEOJSON and plainly_degrees(layer.bounds):
            stated = WGS84
        x, y = shapely.get_coordinates(layer.geometries).T
        moved = transform(x, y, file_crs(source, stated, layer.bounds, crs, log), crs, Origin(layer.name), log)
        layer = replace(layer, geometries=shapely.set_coordinates(layer.geometries.copy(), np.column_stack(moved)))
    geometries = _mended(layer, log)
    geometries.flags.writeable = False
    return replace(layer, geometries=geometries)


def _read(source: Source, folder: Folder) -> Features:
    name, kind = plain_name(source.file), extension(source)
    path = folder.find(source.file, source.origin)
    if kind in _GEOJSON:
        features = read_geojson(path, name)
    elif kind == ".shp":
        features = read_shapefile(path, source, folder)
    elif kind == ".gpkg":
        features = read_geopackage(path, source, folder)
    else:
        raise refusal(
            source.origin,
            f"names {name}, but a layer must be a GeoPackage (.gpkg), a shapefile (.shp) or GeoJSON (.geojson). "
            "Unzip it, or export it from a GIS as one of these.",
        )
    if source.layer is not None and kind != ".gpkg":
        raise refusal(source.origin, f"names the layer {source.layer}, but only a GeoPackage has layers. Remove it.")
    return features


def _check(layer: Layer, shapes: Collection[str] | None) -> None:
    import shapely

    origin, geometries, found = Origin(layer.name), layer.geometries, Log()
    if not len(geometries):
        raise refusal(origin, "has no features. Export it again, or remove it from the site.")
    for name, header in layer.columns.items():
        if layer.column(name) is None:
            hint = suggestion(header, layer.attributes)
            found.error(layer.origin.child("columns").child(name), f"is {header}, which {layer.name} lacks. {hint}")
    absent = shapely.is_missing(geometries) | shapely.is_empty(geometries)
    if absent.any():
        found.error(origin, f"has no shape for {layer.describe(absent)}. Draw or delete each in a GIS.")
    points, owners = shapely.get_coordinates(geometries, return_index=True)
    wild = np.isin(np.arange(len(geometries)), owners[~(np.abs(points) < _FARTHEST).all(axis=1)])
    if wild.any():
        found.error(origin, f"has impossible coordinates in {layer.describe(wild)}. Export it again from a GIS.")
    if shapes is not None:
        held = np.zeros((len(geometries), len(_SHAPES)), dtype=bool)
        for index in np.flatnonzero(~absent):
            held[index, _dimensions(geometries[index])] = True
        wanted = listing([f"{shape}s" for shape in _SHAPES if shape in shapes], last="or")
        for shape, wrong in zip(_SHAPES, held.T, strict=True):
            if shape not in shapes and wrong.any():
                found.error(
                    origin,
                    f"has a {shape} as {layer.describe(wrong)}, but this layer takes only {wanted}. "
                    "Convert or delete each in a GIS.",
                )
    found.raise_problems()


def _dimensions(geometry: Any) -> list[int]:
    import shapely

    if isinstance(geometry, shapely.GeometryCollection):
        return [each for part in geometry.geoms if not part.is_empty for each in _dimensions(part)]
    return [int(shapely.get_dimensions(geometry))]


def _mended(layer: Layer, log: Log) -> Geometries:
    """Valid shapes, with a collection of one kind turned into that kind's multi-part shape."""
    import shapely

    origin, geometries = Origin(layer.name), layer.geometries.copy()
    invalid = ~shapely.is_valid(geometries)
    # By structure, ground that two parts both cover stays covered; by linework it would become a hole.
    geometries[invalid] = shapely.make_valid(geometries[invalid], method="structure", keep_collapsed=False)
    if (collapsed := shapely.is_empty(geometries)).any():
        raise refusal(origin, f"has no length or area in {layer.describe(collapsed)}. Redraw or delete each in a GIS.")
    if invalid.any():
        log.warn(origin, f"has a shape that crosses or repeats itself in {layer.describe(invalid)}. It was mended.")
    for index in np.flatnonzero(shapely.get_type_id(geometries) == shapely.GeometryType.GEOMETRYCOLLECTION):
        geometries[index] = shapely.union_all(geometries[index])
    return geometries


def _key(header: str) -> str:
    return re.sub(r"[\s_-]+", "", header).casefold()
