"""Small sites whose maps can be worked out on paper."""

import json
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import Affine

import peatrisk

SITES = Path(__file__).resolve().parents[2] / "sites"
WEST, SOUTH = 600_000, 800_000
_FACTORS = (
    *("sub_peat_water_flow", "surface_water_flow", "previous_failures", "vegetation", "slope_shape"),
    *("soft_clay_at_base", "mechanically_cut_peat", "quaking_peat", "bog_pools", "other"),
)


def at(name, east, north, depth=1, slope=2):
    place = {"id": name, "easting": WEST + east, "northing": SOUTH + north, "peat_depth_m": depth, "slope_deg": slope}
    return {key: value for key, value in place.items() if value is not None}


def assessed(folder, **keys):
    site = {"format": 1, "name": "Test", "crs": "EPSG:2157", "rules": "agec-4-level"}
    site |= {"parameters": {"undrained_strength_kpa": 3.5}}
    site |= {"defaults": {"watercourse_distance_m": 200, "factors": dict.fromkeys(_FACTORS, 1)}}
    site = {key: value for key, value in (site | keys).items() if value is not None}
    (folder / "site.yaml").write_text(json.dumps(site, ensure_ascii=False, indent=1), "utf-8")
    return peatrisk.assess(folder)


def hillside(folder):
    """A 400 m square, less its north-east corner, under 2 m of peat that was probed only as far as 200 m east.

    Its south half is level and its north half rises at 1 in 10, where sin β cos β = 0.1 / 1.01. So with a strength
    of 3.5 kPa and a surcharge of 10 kPa, F = 3.5 / (30 × 0.09901) = 1.178.
    """
    north = 495 - 10.0 * np.indices((60, 60))[0]
    profile = {"width": 60, "height": 60, "count": 1, "dtype": "float32", "crs": "EPSG:2157"}
    with rasterio.open(
        folder / "dtm.tif", "w", transform=Affine(10, 0, WEST - 100, 0, -10, SOUTH + 500), **profile
    ) as file:
        file.write(100 + np.maximum(north - 200, 0) / 10, 1)
    corners = [(0, 0), (400, 0), (400, 300), (300, 300), (300, 400), (0, 400), (0, 0)]
    _layer(folder / "boundary.geojson", "Polygon", [[(WEST + x, SOUTH + y) for x, y in corners]])
    _layer(folder / "river.geojson", "LineString", [(WEST - 50, SOUTH - 20), (WEST + 450, SOUTH - 20)])
    probes = [at(f"P{x}-{y}", x, y, 2, None) for x in (0, 100, 200) for y in range(0, 401, 100)]
    layers = {"terrain": "dtm.tif", "boundary": "boundary.geojson", "watercourses": "river.geojson"}
    return assessed(folder, probes=probes, locations=[at("=1+1", 150, 250, None, None)], **layers)


def _layer(path, kind, coordinates):
    feature = {"type": "Feature", "properties": {}, "geometry": {"type": kind, "coordinates": coordinates}}
    crs = {"type": "name", "properties": {"name": "EPSG:2157"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]}))
