"""The gis folder, read back as a GIS would read it."""

import math
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely

import peatrisk
from peatrisk.assessment import grid
from peatrisk.report.geodata.rasters import unique_names
from peatrisk.report.gis import has_spatial_data, write_gis
from report.mapped_sites import SITES, SOUTH, WEST, assessed, at, hillside

pytestmark = pytest.mark.filterwarnings("error")

SLOPING, LEVEL, UNPROBED, OUTSIDE = (55, 335), (55, 75), (365, 255), (365, 365)


def written(assessment, parent, name="gis"):
    (folder := parent / name).mkdir()
    write_gis(assessment, folder)
    return folder


@pytest.fixture(scope="module")
def hill(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hill")
    return written(hillside(folder), folder)


@pytest.fixture(scope="module")
def moor(tmp_path_factory):
    assessment = peatrisk.assess(SITES / "invented-moor")
    return assessment, written(assessment, tmp_path_factory.mktemp("moor"))


def sampled(path, *spots):
    with rasterio.open(path) as file:
        return [value.item() for value in file.sample([(WEST + east, SOUTH + north) for east, north in spots])]


def features(folder, layer):
    about, _, shapes, columns = pyogrio.raw.read(folder / "results.gpkg", layer=layer)
    return dict(zip(about["fields"], map(list, columns), strict=True)) | {"shape": list(shapely.from_wkb(shapes))}


def label_in_qgis(path, value):
    """A discrete ramp gives a value the first item that it does not pass by more than 1e-7."""
    items = ElementTree.parse(path).iter("item")
    return next(item.get("label") for item in items if float(np.float32(value)) <= float(item.get("value")) + 1e-7)


def test_only_a_site_with_positions_has_spatial_data():
    assert has_spatial_data(peatrisk.assess(SITES / "white-hill"))
    assert not has_spatial_data(peatrisk.assess(SITES / "carnbuck"))


def test_a_raster_holds_each_result_where_it_belongs(hill):
    sloping, level, unprobed, outside = sampled(hill / "fos_min.tif", SLOPING, LEVEL, UNPROBED, OUTSIDE)
    assert sloping == pytest.approx(1.178, abs=0.001)
    assert level == 1e9
    assert math.isnan(unprobed) and math.isnan(outside)


def test_a_raster_says_what_it_is(hill):
    with rasterio.open(hill / "peat_depth_m.tif") as file:
        assert (file.crs.to_epsg(), file.units, file.descriptions) == (2157, ("m",), ("Peat depth",))
        assert math.isnan(file.nodata) and file.compression.name == "deflate"


def test_unassessed_ground_is_a_class_of_its_own_and_outside_is_no_data(hill):
    entries = {
        int(each.get("value")): each.attrib for each in ElementTree.parse(hill / "stability.qml").iter("paletteEntry")
    }
    *inside, outside = sampled(hill / "stability.tif", SLOPING, LEVEL, UNPROBED, OUTSIDE)
    assert [entries[value]["label"] for value in inside] == ["Marginal", "Acceptable", "Not assessed"]
    assert entries[inside[0]]["color"] == "#f0a03c"
    with rasterio.open(hill / "stability.tif") as file:
        assert outside == file.nodata and outside not in entries


@pytest.mark.parametrize(
    ("value", "label"),
    [
        (0.99999, "< 1: Unstable"),
        (1.0, "1 to < 1.01: Marginal"),
        (1.29999, "1.2 to < 1.3: Marginal"),
        (1.3, "1.3 to < 2: Acceptable"),
        (500, "≥ 5: Acceptable"),
        (1e9, "Unbounded: no peat, or level"),
    ],
)
def test_a_style_breaks_where_the_pack_does(hill, value, label):
    assert label_in_qgis(hill / "fos_min.qml", value) == label


def test_an_unassessed_score_is_not_styled_as_a_score(hill):
    assert label_in_qgis(hill / "risk.qml", *sampled(hill / "risk.tif", UNPROBED)) == "Not assessed"


def test_strips_join_up(tmp_path, monkeypatch, hill):
    assessment = hillside(tmp_path)
    monkeypatch.setattr(grid, "_STRIP_CELLS", 1)
    with (
        rasterio.open(written(assessment, tmp_path) / "rating.tif") as parts,
        rasterio.open(hill / "rating.tif") as whole,
    ):
        assert (parts.read() == whole.read()).all()


def test_a_location_keeps_its_name_position_and_results(hill):
    found = features(hill, "locations")
    assert (found["id"], found["stability"]) == (["=1+1"], ["Marginal"])
    assert found["shape"] == [shapely.Point(WEST + 150, SOUTH + 250)]
    assert found["fos_min"] == [pytest.approx(1.178, abs=0.001)]


def test_a_buffer_is_traced_and_so_is_the_ground_where_it_could_not_be_tested(hill):
    found = features(hill, "buffer_zones")
    shapes = dict(zip(zip(found["zone"], found["map_class"], strict=True), found["shape"], strict=True))
    for label, spots in (("Stability short of acceptable", [SLOPING]), ("Not assessed", [UNPROBED])):
        shape = shapes["low_stability", label]
        covered = [
            (x, y) for x, y in (SLOPING, LEVEL, UNPROBED, OUTSIDE) if shapely.contains_xy(shape, WEST + x, SOUTH + y)
        ]
        assert covered == spots


def test_unknown_values_are_null_and_a_probe_with_no_position_is_kept(tmp_path):
    probes = [at("007", 0, 0), at("B", 50, 0, 1, None), {"id": "C", "peat_depth_m": 3, "slope_deg": 15}]
    found = features(written(assessed(tmp_path, probes=probes), tmp_path), "probes")
    assert found["id"] == ["007", "B", "C"]
    assert found["map_class"] == ["Acceptable", "Not assessed", "Unstable"]
    assert math.isnan(found["fos_min"][1]) and found["shape"][2] is None


def test_every_grid_has_a_raster_and_a_style(moor):
    assessment, folder = moor
    stems = {name.replace(".", "_") for name in assessment.grid.layers}
    assert {path.stem for path in folder.glob("*.tif")} == {path.stem for path in folder.glob("*.qml")} == stems


def test_every_layer_has_a_default_style_that_covers_its_features(moor):
    _, folder = moor
    with closing(sqlite3.connect(folder / "results.gpkg")) as database:
        styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault"))
    assert list(styles) == [
        *("locations", "probes", "track_points", "track_sections"),
        *("source_zones", "runout_zones", "buffer_zones", "proposed_positions"),
    ]
    for layer, style in styles.items():
        root, found = ElementTree.fromstring(style), features(folder, layer)
        assert set(found[root.find("renderer-v2").get("attr")]) <= {each.get("label") for each in root.iter("category")}
        assert shapely.is_valid(found["shape"]).all()
        assert pyogrio.read_info(folder / "results.gpkg", layer=layer)["crs"] == "EPSG:2157"


def test_a_source_zone_has_the_area_that_the_results_give(moor):
    found = features(moor[1], "source_zones")
    assert [shape.area for shape in found["shape"]] == found["area_m2"]


def test_two_runs_give_the_same_bytes(moor, tmp_path):
    assessment, first = moor
    second = written(assessment, tmp_path)
    assert [path.name for path in first.iterdir() if path.read_bytes() != (second / path.name).read_bytes()] == []


def test_names_that_would_clash_are_told_apart():
    assert unique_names(["a.score", "a_score", "A_score", "fid"], ("fid",)) == [
        "a_score",
        "a_score_2",
        "a_score_3",
        "fid_2",
    ]
