"""Writes the data of Invented Moor. All of it is made up: the ground, the survey and the wind farm.

Run `python make.py [DIR]`. Positions here are metres east and north of the site's south-west corner.
"""

import csv
import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from shapely import LineString, Point, Polygon, box
from shapely.ops import substring

Floats = NDArray[np.float64]
Feature = tuple[dict[str, Any], Any]

SEED = 2157
EAST, NORTH = 596_000, 884_000
WIDTH_M, HEIGHT_M, MARGIN_M, CELL_M = 1600, 1200, 550, 10
ROD_M = 4.0
NOTICE = "Invented for an example. Not a survey of any real place."

BOUNDARY = Polygon([(0, 90), (620, 0), (1600, 0), (1600, 1020), (1380, 1200), (140, 1200), (0, 980)])
TURBINES = {
    "T1": (260, 880),
    "T2": (620, 990),
    "T3": (560, 560),
    "T4": (1180, 540),
    "T5": (1130, 960),
    "T6": (1440, 830),
}
FOOTPRINTS = {name: box(x - 15, y - 15, x + 15, y + 15) for name, (x, y) in TURBINES.items()} | {
    "Substation": box(150, 1060, 210, 1100),
    "Compound": box(170, 470, 240, 520),
}
TRACKS = {
    "Spine": [
        (0, 560),
        (110, 600),
        (170, 760),
        (260, 880),
        (430, 960),
        (620, 990),
        (880, 1010),
        (1130, 960),
        (1440, 830),
    ],
    "West spur": [(110, 600), (205, 520), (380, 560), (560, 560)],
    "East spur": [(1440, 830), (1400, 690), (1300, 590), (1180, 540)],
    "Substation spur": [(260, 880), (200, 970), (180, 1060)],
}
POCKET = (1180, 540)  # deep peat on a slope, under T4
CRAGS = ((810, 1130), (1480, 520), (330, 730))  # bare rock
WET_FLUSH = Polygon([(440, 440), (560, 410), (690, 450), (700, 600), (580, 660), (450, 620)])

FACTORS = (
    "sub_peat_water_flow",
    "surface_water_flow",
    "previous_failures",
    "vegetation",
    "slope_shape",
    "soft_clay_at_base",
    "mechanically_cut_peat",
    "quaking_peat",
    "bog_pools",
    "other",
)
# Each location's kind, its scores for FACTORS, and its development impact.
WALKOVER = {
    "T1": ("turbine", 1, 1, 0, 2, 1, 0, 0, 0, 0, 0, 3),
    "T2": ("turbine", 1, 2, 0, 3, 1, 0, 0, 2, 3, 2, 3),
    "T3": ("turbine", 3, 3, 2, 3, 2, 3, 0, 0, 0, 0, 3),
    "T4": ("turbine", 2, 2, 1, 3, 3, 0, 0, 1, 0, 2, 3),
    "T5": ("turbine", 1, 2, 0, 2, 1, 0, 0, 1, 2, 0, 3),
    "T6": ("turbine", 1, 1, 0, 2, 2, 0, 2, 0, 0, 0, 3),
    "Substation": ("substation", 1, 1, 0, 1, 1, 0, 0, 0, 0, 0, 4),
    "Compound": ("compound", 1, 2, 0, 2, 2, 0, 0, 0, 0, 0, 1),
}


def undulation(x: Floats, y: Floats, seed: int, wavelength_m: float) -> Floats:
    """Smooth noise with a spread of about 1."""
    random = np.random.default_rng([SEED, seed])
    total = np.zeros(np.broadcast(x, y).shape)
    for bearing, phase, stretch in random.uniform((0, 0, 0.6), (2 * np.pi, 2 * np.pi, 1.8), (18, 3)):
        total += np.sin(2 * np.pi * (x * np.cos(bearing) + y * np.sin(bearing)) / (wavelength_m * stretch) + phase)
    return total / 3


def bell(distance_m: Floats, width_m: float) -> Floats:
    return np.exp(-((distance_m / width_m) ** 2))


def stream_y(x: Floats) -> Floats:
    return np.asarray(270 + 45 * np.sin(x / 230) + 12 * np.sin(x / 75 + 1))


def tributary_x(y: Floats) -> Floats:
    return np.asarray(900 + 30 * np.sin(y / 120))


def elevation_m(x: Floats, y: Floats) -> Floats:
    """A valley that falls to the east, a broad ridge north of it, and a gully down the ridge's flank."""
    from_stream, from_tributary = y - stream_y(x), x - tributary_x(y)
    across = y - 270 - (stream_y(x) - 270) * bell(from_stream, 260)  # The bends fade out up the valley's sides.
    ridge = 52 * np.sin(np.pi * across / 1500) ** 2 * np.where(across > 0, 1, 0.8)
    banks = 5 * (1 - np.exp(-np.hypot(from_stream, 8) / 70))
    gully_share = bell(y - 500, 330)
    gully = 7 * gully_share * np.exp(-np.hypot(from_tributary, 10) / 85) * np.tanh(np.maximum(from_stream, 0) / 170)
    gully += 1.5 * gully_share * bell(from_tributary, 28) * np.tanh(np.maximum(from_stream, 0) / 35)
    calm = (1 - bell(from_stream, 120)) * (1 - gully_share * bell(from_tributary, 110))
    knolls = sum(2.5 * bell(np.hypot(x - east, y - north), 60) for east, north in CRAGS)
    step = 2.0 * np.tanh((y - POCKET[1]) / 45) * bell(np.hypot(x - POCKET[0], y - POCKET[1]), 130)
    bumps = calm * (1.3 * undulation(x, y, 1, 620) + 0.12 * undulation(x, y, 2, 170))
    return np.asarray(290 - 0.02 * x + ridge + banks - gully + knolls + step + bumps)


def slope_deg(x: Floats, y: Floats, over_m: float) -> Floats:
    east = elevation_m(x + over_m, y) - elevation_m(x - over_m, y)
    north = elevation_m(x, y + over_m) - elevation_m(x, y - over_m)
    return np.degrees(np.arctan(np.hypot(east, north) / (2 * over_m)))


def peat_depth_m(x: Floats, y: Floats) -> Floats:
    """Deep on the flats, thin on the slopes and beside the stream, and absent on the crags."""
    depth = 3.5 * np.exp(-slope_deg(x, y, 40) / 3.9) * np.exp(0.13 * undulation(x, y, 3, 380))
    depth *= 1 - 0.8 * bell(y - stream_y(x), 70)
    depth += 1.5 * bell(np.hypot(x - 790, y - 960), 70) + 0.35 * bell(np.hypot(x - 570, y - 540), 150)
    depth -= sum(3.2 * bell(np.hypot(x - east, y - north), 62) for east, north in CRAGS)
    pocket = np.exp(-((np.hypot(x - POCKET[0], y - POCKET[1]) / 33) ** 6))
    return np.asarray(np.maximum(depth * (1 - pocket) + 2.55 * pocket, 0))


def depth_at(x: float, y: float) -> float:
    return float(peat_depth_m(np.array(x), np.array(y)))


def write_terrain(path: Path) -> None:
    x = np.arange(-MARGIN_M, WIDTH_M + MARGIN_M, CELL_M) + CELL_M / 2
    y = np.arange(HEIGHT_M + MARGIN_M, -MARGIN_M, -CELL_M) - CELL_M / 2
    corner = rasterio.Affine(CELL_M, 0, EAST - MARGIN_M, 0, -CELL_M, NORTH + HEIGHT_M + MARGIN_M)
    layout = {"width": len(x), "height": len(y), "count": 1, "dtype": "float32", "compress": "deflate", "predictor": 3}
    with rasterio.open(path, "w", driver="GTiff", crs="EPSG:2157", transform=corner, nodata=-9999, **layout) as file:
        file.write(np.round(elevation_m(*np.meshgrid(x, y)) * 128) / 128, 1)
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION=NOTICE)


def probe_positions() -> list[tuple[float, float]]:
    coarse = [(x, y) for y in range(50, HEIGHT_M, 100) for x in range(50, WIDTH_M, 100) if x < 1200 or y > 400]
    positions: list[tuple[float, float]] = [each for each in coarse if BOUNDARY.contains(Point(each))]
    for name, footprint in FOOTPRINTS.items():
        reach_m = {"T4": 40, "T1": 20, "T2": 20, "T3": 20, "T5": 20, "T6": 20}.get(name, 0)
        steps = range(-reach_m, reach_m + 1, 10) if reach_m else (-15, 0, 15)
        positions += [(footprint.centroid.x + east, footprint.centroid.y + north) for north in steps for east in steps]
    for track in map(LineString, TRACKS.values()):
        for chainage_m in range(25, int(track.length), 50):
            point = track.interpolate(chainage_m)
            if point.distance(shapely.MultiPoint(positions)) > 8:
                positions.append((point.x, point.y))
    return [*positions, (780, 955), (800, 965)]


def probes() -> Iterable[Sequence[object]]:
    random = np.random.default_rng([SEED, 4])
    for number, (x, y) in enumerate(probe_positions(), 1):
        depth_m = depth_at(x, y)
        depth_m = round((depth_m + random.normal(0, 0.04) * min(depth_m, 1)) * 20) / 20
        east, north = random.normal((x, y), 0.7)
        reading = f">{ROD_M}" if depth_m > ROD_M else f"{depth_m:.2f}"
        yield f"P{number:03}", f"{EAST + east:.1f}", f"{NORTH + north:.1f}", reading


def sample_depths_m(name: str) -> Floats:
    return np.arange(0.25, depth_at(*FOOTPRINTS[name].centroid.coords[0]) - 0.05, 0.5)


def position(name: str, east_m: float = 0) -> tuple[int, int]:
    x, y = FOOTPRINTS[name].centroid.coords[0]
    return round(EAST + x + east_m), round(NORTH + y)


def vanes() -> Iterable[Sequence[object]]:
    """Strongest in the fibrous crust, and weakest a little below it."""
    random = np.random.default_rng([SEED, 5])
    for name in FOOTPRINTS:
        for depth_m in sample_depths_m(name):
            strength_kpa = (7.5 + 14 * np.exp(-depth_m / 0.5) + depth_m) * random.uniform(0.85, 1.3)
            yield f"V-{name}", *position(name, 3), f"{depth_m:.2f}", f"{strength_kpa:.1f}"


def von_post() -> Iterable[Sequence[object]]:
    random = np.random.default_rng([SEED, 6])
    for name in TURBINES:
        for depth_m in sample_depths_m(name):
            yield f"C-{name}", f"{depth_m:.2f}", f"H{min(round(3 + 2 * depth_m + random.uniform(-0.6, 0.6)), 9)}"


def trial_pits() -> Iterable[Sequence[object]]:
    for name in ("T1", "T3", "T4", "T6", "Compound"):
        x, y = FOOTPRINTS[name].centroid.coords[0]
        peat_m = round(depth_at(x - 5, y), 1)
        strata = [(min(peat_m, 0.4), "Spongy brown fibrous PEAT with roots")]
        strata += [(peat_m, "Plastic dark brown pseudo-fibrous PEAT")] if peat_m > 0.4 else []
        strata += [(peat_m + 0.3, "Very soft grey silty CLAY")] if name == "T3" else []
        strata += [(strata[-1][0] + 0.8, "Dense grey silty sandy GRAVEL with cobbles of schist")]
        top_m = 0.0
        for base_m, description in strata:
            yield f"TP-{name}", *position(name, -5), f"{top_m:.1f}", f"{base_m:.1f}", description
            top_m = base_m


def watercourses() -> list[Feature]:
    x = np.arange(-MARGIN_M + 10.0, WIDTH_M + MARGIN_M, 20)
    y = np.arange(780.0, 0, -20)
    stream = LineString(np.column_stack([x, stream_y(x)]))
    gully = LineString(np.column_stack([tributary_x(y), y]))
    tributary = substring(gully, 0, gully.project(gully.intersection(stream)))
    return [
        ({"name": "Invented River", "class": "main", "consequence": 3}, stream),
        ({"name": "Gully Burn", "class": "minor", "consequence": 2}, tributary),
    ]


def drains() -> list[Feature]:
    lines = [
        [(460, 527), (570, 532), (680, 520)],
        [(470, 622), (570, 627), (680, 615)],
        [(690, 615), (715, 450), (720, 330)],
        [(1250, 760), (1330, 690)],
        [(1290, 800), (1370, 730)],
        [(60, 480), (70, 300)],
    ]
    return [({"id": f"D{number}"}, LineString(line)) for number, line in enumerate(lines, 1)]


def ground() -> list[Feature]:
    """Patches that tile the site. Where two are drawn over the same ground, the earlier has it."""
    usual = {"substrate": "granular_or_bedrock", "geomorphology": "slightly_eroded", "forestry": "none"}
    usual |= {"land_use": "grazing", "cracking": "none", "groundwater": "none", "surface_hydrology": "none"}
    usual |= {"previous_instability": "none", "land_management": "none"}
    flush = {"substrate": "cohesive_or_iron_pan", "geomorphology": "flush", "groundwater": "frequent"}
    flush |= {"surface_hydrology": "many", "cracking": "few", "previous_instability": "few", "land_management": "few"}
    patches = [
        ("Wet flush", WET_FLUSH, flush),
        ("Crags", shapely.MultiPoint(CRAGS).buffer(65, quad_segs=4), {"geomorphology": "between_outcrops"}),
        (
            "Cutover",
            Polygon([(1330, 790), (1500, 730), (1560, 900), (1390, 950)]),
            {"land_use": "machine_cutting", "land_management": "frequent"},
        ),
        (
            "Plantation",
            Polygon([(0, 0), (520, 0), (500, 210), (0, 190)]),
            {"forestry": "afforested_aligned", "land_management": "few"},
        ),
        (
            "Summit bog",
            Polygon([(420, 930), (800, 870), (1250, 900), (1270, 1080), (800, 1120), (440, 1090)]),
            {"substrate": "unknown", "geomorphology": "planar_with_pools", "surface_hydrology": "few"},
        ),
        ("Open moor", BOUNDARY, {}),
    ]
    left, features = BOUNDARY, []
    for name, patch, classes in patches:
        features.append(({"name": name} | usual | classes, shapely.intersection(left, patch, grid_size=0.1)))
        left = shapely.difference(left, patch, grid_size=0.1)
    return features


def layers() -> dict[str, list[Feature]]:
    rivers = watercourses()
    reserve = rivers[0][1].intersection(box(950, -500, 2100, 900)).buffer(70, quad_segs=3).simplify(3)
    return {
        "boundary": [({"name": "Invented Moor"}, BOUNDARY)],
        "watercourses": rivers,
        "tracks": [({"id": name}, LineString(line)) for name, line in TRACKS.items()],
        "footprints": [({"id": name}, footprint) for name, footprint in FOOTPRINTS.items()],
        "drains": drains(),
        "sensitive-areas": [({"name": "Invented River reserve"}, reserve)],
        "receptors": [
            ({"name": "Farmhouse", "consequence": 5}, Point(1720, 110)),
            ({"name": "Water intake", "consequence": 4}, Point(1340, float(stream_y(np.array(1340.0))))),
            ({"name": "Public road", "consequence": 4}, LineString([(-60, -300), (-40, 200), (0, 560), (-120, 1400)])),
            ({"name": "Hay meadow", "consequence": 2}, Polygon([(470, 345), (660, 320), (670, 400), (480, 420)])),
        ],
        "barriers": [({"name": "Stone bank"}, LineString([(90, 410), (200, 420), (320, 425)]))],
        "ground": ground(),
    }


def write_layer(path: Path, features: list[Feature]) -> None:
    lines = []
    for properties, shape in features:
        placed = shapely.transform(shape, lambda points: np.round(points + np.array([EAST, NORTH]), 1))
        lines.append(json.dumps({"type": "Feature", "properties": properties, "geometry": placed.__geo_interface__}))
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2157"}}
    head = json.dumps({"type": "FeatureCollection", "description": NOTICE, "crs": crs}).removesuffix("}")
    path.write_text(head + ', "features": [\n' + ",\n".join(lines) + "\n]}\n", encoding="utf-8", newline="\n")


def write_table(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def write_drawing(path: Path) -> None:
    picture = Image.new("RGB", (640, 400), "#dce8f0")
    pen, x = ImageDraw.Draw(picture), np.arange(0.0, 641, 8)
    for level, colour in ((150, "#9aa79b"), (200, "#8c8a55"), (265, "#7a6f3e"), (310, "#33241a"), (350, "#8f8f88")):
        y = level + (370 - level) / 14 * undulation(x, x, level, 700) + x / 40
        pen.polygon([*zip(x.round(), y.round(), strict=True), (640, 400), (0, 400)], fill=colour)
    pen.line([(420, 235), (420, 355)], fill="white", width=3)
    pen.line([(405, 235), (435, 235)], fill="white", width=3)
    pen.text((14, 12), "A drawing, not a photograph: a probe in a peat bank on Invented Moor", "black", font_size=18)
    picture.save(path, optimize=True)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_terrain(folder / "dtm.tif")
    write_drawing(folder / "photo.png")
    for name, features in layers().items():
        write_layer(folder / f"{name}.geojson", features)
    write_table(folder / "probes.csv", "id,easting,northing,peat_depth_m", probes())
    write_table(folder / "vanes.csv", "id,easting,northing,depth_m,undrained_strength_kpa", vanes())
    write_table(folder / "von-post.csv", "id,depth_m,von_post", von_post())
    write_table(folder / "trial-pits.csv", "id,easting,northing,top_m,base_m,description", trial_pits())
    write_table(
        folder / "locations.csv",
        f"id,kind,easting,northing,{','.join(FACTORS)},development_impact",
        [(name, kind, *position(name), *scores) for name, (kind, *scores) in WALKOVER.items()],
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
