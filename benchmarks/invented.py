"""Seeded sites of any size."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

WEST, SOUTH = 600_000.0, 800_000.0
OBSERVED = (
    *("sub_peat_water_flow", "surface_water_flow", "previous_failures", "vegetation", "slope_shape"),
    *("soft_clay_at_base", "mechanically_cut_peat", "quaking_peat", "bog_pools", "other"),
)

Floats = NDArray[np.float64]


def probes(count: int, side_m: float) -> tuple[Floats, Floats, Floats]:
    """Eastings, northings and depths: a smooth bog with some scatter."""
    random = np.random.default_rng(1)
    x, y = random.uniform(0, side_m, (2, count)).round(1)
    depth = 1.5 + 1.2 * np.sin(x / 310) * np.cos(y / 270) + random.normal(0, 0.35, count)
    return x + WEST, y + SOUTH, depth.clip(0).round(2)


def point_site(folder: Path, locations: int, count: int) -> Path:
    random, side_m = np.random.default_rng(2), 4_000
    site = {"probes": _probe_file(folder, count, side_m, random.gamma(3, 1, count).round(1))}
    site["locations"] = [
        {
            "id": f"T{number}",
            "kind": "turbine",
            "easting": WEST + int(random.integers(side_m)),
            "northing": SOUTH + int(random.integers(side_m)),
            "peat_depth_m": round(random.uniform(0.2, 3), 1),
            "slope_deg": int(random.integers(1, 7)),
            "watercourse_distance_m": int(random.integers(20, 400)),
            "factors": {name: {"score": int(random.integers(1, 4)), "residual": 1} for name in OBSERVED},
        }
        for number in range(1, locations + 1)
    ]
    return _site_file(folder, site)


def grid_site(folder: Path, area_km2: float, count: int, cell_m: float = 2) -> Path:
    import rasterio
    from rasterio.windows import Window

    cells = round((area_km2 * 1e6) ** 0.5 / cell_m)
    side_m, padded = cells * cell_m, cells + 4
    placing = rasterio.Affine(cell_m, 0, WEST - 2 * cell_m, 0, -cell_m, SOUTH + side_m + 2 * cell_m)
    with rasterio.open(folder / "dtm.tif", "w", "GTiff", padded, padded, 1, "EPSG:2157", placing, "float32") as terrain:
        x = np.arange(padded) * cell_m
        for start in range(0, padded, 500):
            y = x[start : start + 500, None]
            heights = 300 + 30 * np.sin(x / 430) * np.cos(y / 380) + 2 * np.sin(x / 70 + y / 90)
            terrain.write(heights.astype("float32"), 1, window=Window(0, start, padded, len(y)))
    along = np.arange(0, side_m, 20.0)
    streams = [
        np.column_stack([WEST + along, SOUTH + at + 120 * np.sin(along / 260)]) for at in np.arange(400, side_m, 900)
    ]
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * side_m + (WEST, SOUTH)
    layers = {
        "watercourses": ("LineString", [line.tolist() for line in streams]),
        "boundary": ("Polygon", [[corners.tolist()]]),
    }
    site = {"probes": _probe_file(folder, count, side_m), "terrain": "dtm.tif", "cell_size_m": cell_m}
    for key, (kind, shapes) in layers.items():
        features = [
            {"type": "Feature", "properties": {}, "geometry": {"type": kind, "coordinates": each}} for each in shapes
        ]
        (folder / f"{key}.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        site[key] = {"file": f"{key}.geojson", "crs": "EPSG:2157"}
    return _site_file(folder, site)


def _probe_file(folder: Path, count: int, side_m: float, *slopes: Floats) -> str:
    head = "id,easting,northing,peat_depth_m" + ",slope_deg" * len(slopes)
    table = np.column_stack([np.arange(1, count + 1), *probes(count, side_m), *slopes])
    np.savetxt(folder / "probes.csv", table, "P%d,%.1f,%.1f,%.2f" + ",%.1f" * len(slopes), header=head, comments="")
    return "probes.csv"


def _site_file(folder: Path, keys: dict[str, object]) -> Path:
    common = {"format": 1, "name": "Benchmark", "crs": "EPSG:2157", "rules": "ft-5-level"}
    values = {"parameters": {"undrained_strength_kpa": 6}, "defaults": {"sensitive_area": False}}
    (folder / "site.yaml").write_text(json.dumps(common | values | keys, indent=1))
    return folder
