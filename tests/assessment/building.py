"""Small sites whose answers can be worked on paper. Positions are in metres from a corner of the site."""

import json
import math
from pathlib import Path

import numpy as np
import rasterio
import shapely
import yaml

SITES = Path(__file__).resolve().parents[2] / "sites"
FOURTH = Path(__file__).resolve().parents[1] / "data" / "fourth"
EAST, NORTH = 600_000, 800_000

WALKOVER = (
    *("sub_peat_water_flow", "surface_water_flow", "previous_failures", "vegetation", "slope_shape"),
    *("soft_clay_at_base", "mechanically_cut_peat", "quaking_peat", "bog_pools", "other"),
)
# All that any shipped pack asks of a walkover, at its mildest. East Point Geo's four add up to 3.
QUIET = {
    "sensitive_area": False,
    "development_impact": 1,
    "factors": {
        **dict.fromkeys(WALKOVER, 0),
        **dict.fromkeys(("cracking", "groundwater", "surface_hydrology", "previous_instability", "land_management"), 1),
        "substrate": "granular_or_bedrock",
        "geomorphology": "planar",
        "forestry": "none",
        "land_use": "grazing",
    },
}
PACKS = ("agec-4-level", "ft-5-level", "natural-power", "east-point-geo")


def quiet(factors=None, **values):
    return QUIET | values | {"factors": QUIET["factors"] | (factors or {})}


def typed(name="T1", **values):
    """A location with all its measurements typed. None leaves one out."""
    stated = {"id": name, "peat_depth_m": 1, "slope_deg": 3, "watercourse_distance_m": 200} | values
    return {key: value for key, value in stated.items() if value is not None}


def at(x, y, name="T1", **values):
    return {"id": name, "easting": EAST + x, "northing": NORTH + y} | values


def undrained(strength_kpa, stress_kpa, slope_deg):
    return 2 * strength_kpa / (stress_kpa * math.sin(math.radians(2 * slope_deg)))


def probed(depth=1.0, xs=range(0, 201, 50), ys=range(0, 201, 50)):
    """A table of probes on a grid. `depth` may be a function of position."""
    rows = [f"P{x}_{y},{EAST + x},{NORTH + y},{depth(x, y) if callable(depth) else depth}" for x in xs for y in ys]
    return Table("\n".join(["id,easting,northing,peat_depth_m", *rows]))


def across(y):
    return shapely.LineString([(-50, y), (250, y)])


class Table(str):
    def write(self, folder, key):
        (folder / f"{key}.csv").write_text(self + "\n")
        return f"{key}.csv"


class Layer:
    """Shapes, each alone or in a pair with its attributes."""

    def __init__(self, *features):
        self.features = [each if isinstance(each, tuple) else (each, {}) for each in features]

    def write(self, folder, key):
        features = [
            {
                "type": "Feature",
                "properties": attributes,
                "geometry": shapely.transform(shape, lambda points: points + np.array([EAST, NORTH])).__geo_interface__,
            }
            for shape, attributes in self.features
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:2157"}}
        document = {"type": "FeatureCollection", "crs": crs, "features": features}
        (folder / f"{key}.geojson").write_text(json.dumps(document))
        return f"{key}.geojson"


class Plane:
    """Terrain in 5 m cells that falls to the south. `hole` is a box of nodata, and `rise` replaces the even slope."""

    def __init__(self, slope_deg=6, south=-50, hole=None, rise=None):
        self.south, self.hole = south, hole
        self.rise = rise or (lambda x, y: y * math.tan(math.radians(slope_deg)))

    def write(self, folder, key):
        x, y = np.meshgrid(np.arange(-97.5, 300, 5), np.arange(297.5, self.south, -5))
        z = 300 + self.rise(x, y)
        if self.hole:
            z[shapely.contains_xy(shapely.box(*self.hole), x, y)] = -9999
        placing = rasterio.Affine(5, 0, EAST - 100, 0, -5, NORTH + 300)
        with rasterio.open(
            folder / "dtm.tif", "w", "GTiff", *z.shape[::-1], 1, "EPSG:2157", placing, "float64", -9999
        ) as file:
            file.write(z, 1)
        return "dtm.tif"


def write_site(folder, **keys):
    """None leaves a key out."""
    site = {"format": 1, "name": "Test", "crs": "EPSG:2157", "rules": "ft-5-level"}
    site |= {"parameters": {"undrained_strength_kpa": 5}, "defaults": QUIET} | keys
    site = {
        key: value.write(folder, key) if hasattr(value, "write") else value
        for key, value in site.items()
        if value is not None
    }
    (folder / "site.yaml").write_text(yaml.safe_dump(json.loads(json.dumps(site)), sort_keys=False))
    return folder


def hillside(**keys):
    """Four hectares of a 6° plane under a metre of peat, with a stream along the foot."""
    return {
        "terrain": Plane(),
        "probes": probed(),
        "boundary": Layer(shapely.box(0, 0, 200, 200)),
        "watercourses": Layer((across(0), {"consequence": 3})),
    } | keys


def values(assessment, row=0, key="locations"):
    return assessment.to_dict()[key][row]["values"]


def warned(assessment, *words):
    return any(all(word in warning for word in words) for warning in assessment.warnings)
