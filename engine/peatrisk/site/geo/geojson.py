"""GeoJSON, parsed here because GDAL would follow a link in it."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from peatrisk.base.errors import Origin, refusal
from peatrisk.base.files import read_text
from peatrisk.base.limits import VECTOR_BYTES
from peatrisk.site.geo.features import Features, attribute_text, check_counts

# How deeply each type's positions are nested in lists.
_NESTING = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}
_FIX = "Export it again from a GIS."


def read_geojson(path: Path, name: str) -> Features:
    origin = Origin(name)
    document = _load(read_text(path, name, VECTOR_BYTES), origin)
    features = _features(document, origin)
    rows = [_properties(feature, number, origin) for number, feature in enumerate(features, 1)]
    headers = dict.fromkeys(header for row in rows for header in row)
    check_counts(len(features), len(headers), origin)
    geometries = np.empty(len(features), dtype=object)
    for index, feature in enumerate(features):
        geometries[index] = _geometry(feature.get("geometry"), index + 1, origin)
    attributes = {header: tuple(attribute_text(row.get(header)) for row in rows) for header in headers}
    return Features(geometries, attributes, _crs(document.get("crs"), origin))


def _load(text: str, origin: Origin) -> Any:
    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise refusal(origin, f"gives {json.dumps(key)} twice in one object. Remove one.")
        return found

    try:
        document = json.loads(text, object_pairs_hook=members)
        if "\\ud" in text or "\\uD" in text:
            json.dumps(document, ensure_ascii=False).encode()  # Half of an escaped pair could never be printed.
    except json.JSONDecodeError as error:
        where = origin._replace(line=error.lineno)
        raise refusal(
            where, f"is not GeoJSON ({error.msg.removesuffix(' at')}, column {error.colno}). {_FIX}"
        ) from None
    except (RecursionError, ValueError):
        raise refusal(origin, f"is not GeoJSON: its nesting, a number or a character is damaged. {_FIX}") from None
    return document


def _features(document: Any, origin: Origin) -> list[Any]:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "FeatureCollection" and isinstance(document.get("features"), list):
        return list(document["features"])
    if kind == "Feature":
        return [document]
    if kind in (*_NESTING, "GeometryCollection"):
        return [{"geometry": document}]
    raise refusal(origin, f'is not GeoJSON: it needs "type": "FeatureCollection" and a list of "features". {_FIX}')


def _properties(feature: Any, number: int, origin: Origin) -> dict[str, Any]:
    found = (feature.get("properties") or {}) if isinstance(feature, dict) else None
    if not isinstance(found, dict):
        raise refusal(origin, f"feature {number} is not a GeoJSON feature. {_FIX}")
    if "id" in feature and not any(key.strip().casefold() == "id" for key in found):
        return {"id": feature["id"], **found}
    return found


def _geometry(member: Any, number: int, origin: Origin) -> Any:
    from shapely.errors import ShapelyError

    try:
        return None if member is None else _shape(member)
    except (ShapelyError, ValueError, TypeError, LookupError, OverflowError, RecursionError):
        raise refusal(
            origin, f"feature {number} has a damaged shape: an unknown type, too few points, or a non-number. {_FIX}"
        ) from None


def _shape(member: Any) -> Any:
    from shapely.geometry import GeometryCollection, shape

    kind = member["type"]
    if kind == "GeometryCollection":
        return GeometryCollection([_shape(part) for part in member["geometries"]])
    if member["coordinates"] == []:
        return GeometryCollection()
    return shape({"type": kind, "coordinates": _flat(member["coordinates"], _NESTING[kind])})


def _flat(coordinates: Any, nesting: int) -> list[Any]:
    """The same lists, with only the first two numbers of each position."""
    if nesting:
        return [_flat(part, nesting - 1) for part in coordinates]
    x, y = coordinates[:2]
    if type(x) not in (int, float) or type(y) not in (int, float) or x != x or y != y:
        raise ValueError
    return [float(x), float(y)]


def _crs(member: Any, origin: Origin) -> str | None:
    """The "crs" member of the 2008 specification, which QGIS and ArcGIS still write."""
    match member:
        case None:
            return None
        case str(text) | {"properties": {"name": str(text)}}:
            return text
        case {"properties": {"code": int(code)}}:
            return f"EPSG:{code}"
    raise refusal(origin, 'has a "crs" that does not name a system, and links are not followed. Remove it.')
