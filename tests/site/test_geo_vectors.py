import json
import sqlite3
from contextlib import closing, suppress

import numpy as np
import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, Point, Polygon

from peatrisk.base.errors import InputError, Log, Origin
from peatrisk.base.files import Folder, SealedFolder
from peatrisk.site.geo import features
from peatrisk.site.geo.vectors import read_vector
from peatrisk.site.sources import Source

HERE = Origin("site.yaml", 7, "watercourses")
ITM = "EPSG:2157"
LINES = [
    LineString([(600_000, 750_000, 5), (600_100, 750_050, 6)]),
    LineString([(600_000, 750_200, 5), (600_300, 750_200, 6)]),
]
POINT = {"type": "Point", "coordinates": [600_000, 750_000]}
FORMATS = ["a.shp", "a.gpkg", "a.geojson"]


def write(path, layer=None, crs=ITM):
    columns = [np.array(["Abhainn Mhór", None], dtype=object), np.array([3.0, np.nan])]
    headers = ["Name", "consequenc" if path.suffix == ".shp" else "Consequence"]
    pyogrio.raw.write(path, shapely.to_wkb(LINES), columns, headers, layer=layer, geometry_type="LineString Z", crs=crs)


def read(folder, name, log=None, shapes=None, **options):
    return read_vector(Source(name, HERE, **options), Folder(folder), ITM, log or Log(), shapes)


def geojson(folder, *geometries, encoding="utf-8", properties=None, **members):
    rows = [{"type": "Feature", "properties": properties, "geometry": each} for each in geometries]
    text = json.dumps({"type": "FeatureCollection", "features": rows, **members}, ensure_ascii=False)
    (folder / "a.geojson").write_text(text, encoding=encoding)
    return "a.geojson"


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_flat_layer(tmp_path, name):
    write(tmp_path / name)
    log = Log()
    layer = read(tmp_path, name, log, {"line"}, columns={"title": "NAME"})
    assert list(layer.geometries) == list(shapely.force_2d(LINES))
    assert not shapely.has_z(layer.geometries).any()
    assert layer.bounds == (600_000, 750_000, 600_300, 750_200)
    assert layer.column("title") == layer.column("name") == ("Abhainn Mhór", "")
    assert layer.column("consequence") == ("3", "")
    assert (layer.column("class"), log) == (None, Log())


def test_a_shapefile_s_parts_are_recorded_and_can_be_read_under_other_names(tmp_path):
    write(tmp_path / "a.shp")
    folder, log = Folder(tmp_path), Log()
    read_vector(Source("a.shp", HERE), folder, ITM, log)
    assert set(folder.used) == {"a.shp", "a.shx", "a.dbf", "a.prj", "a.cpg"}
    stored = {name: path.rename(tmp_path / str(index)) for index, (name, path) in enumerate(folder.used.items())}
    layer = read_vector(Source("a.shp", HERE), SealedFolder(tmp_path, stored), ITM, log)
    assert (layer.column("name"), log) == (("Abhainn Mhór", ""), Log())


def test_a_shapefile_whose_index_claims_too_few_shapes_is_refused(tmp_path):
    write(tmp_path / "a.shp")
    index = bytearray((tmp_path / "a.shx").read_bytes())
    index[27] -= 4  # the length in 16-bit words, less one record
    (tmp_path / "a.shx").write_bytes(index)
    with pytest.raises(InputError, match="do not hold the same features"):
        read(tmp_path, "a.shp")


def test_a_sidecar_may_not_link_out_of_the_folder(tmp_path):
    (site := tmp_path / "site").mkdir()
    write(site / "a.shp")
    (site / "a.dbf").symlink_to((site / "a.dbf").rename(tmp_path / "private.dbf"))
    with pytest.raises(InputError, match="outside the folders"):
        read(site, "a.shp")


@pytest.mark.parametrize("name", FORMATS)
def test_a_virtual_layer_under_another_name_is_refused(tmp_path, name):
    write(tmp_path / "other.gpkg")
    source = f"<SrcDataSource>{tmp_path / 'other.gpkg'}</SrcDataSource>"
    (tmp_path / name).write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="other">{source}</OGRVRTLayer></OGRVRTDataSource>'
    )
    with pytest.raises(InputError, match="is not"):
        read(tmp_path, name)


def test_a_geopackage_s_views_are_never_run(tmp_path):
    write(tmp_path / "a.gpkg")
    run_sql(tmp_path / "a.gpkg", "CREATE TABLE b AS SELECT * FROM a; DROP TABLE a; CREATE VIEW a AS SELECT * FROM b")
    with pytest.raises(InputError, match="as a view"):
        read(tmp_path, "a.gpkg")


def test_a_geopackage_s_stale_count_drops_nothing(tmp_path):
    write(tmp_path / "a.gpkg")
    run_sql(tmp_path / "a.gpkg", "UPDATE gpkg_ogr_contents SET feature_count = 1")
    assert len(read(tmp_path, "a.gpkg").geometries) == 2


def test_a_geopackage_with_edits_in_its_journal_is_refused(tmp_path):
    write(tmp_path / "a.gpkg")
    (tmp_path / "a.gpkg-wal").write_bytes(b"edits")
    with pytest.raises(InputError, match="Close the GIS"):
        read(tmp_path, "a.gpkg")


def test_one_of_several_layers_must_be_named(tmp_path):
    write(tmp_path / "a.gpkg", "rivers")
    write(tmp_path / "a.gpkg", "drains")
    with pytest.raises(InputError, match=r"rivers and drains.*\{file: a.gpkg, layer: rivers\}"):
        read(tmp_path, "a.gpkg")
    with pytest.raises(InputError, match="Did you mean drains"):
        read(tmp_path, "a.gpkg", layer="drain")
    assert len(read(tmp_path, "a.gpkg", layer="Drains").geometries) == 2


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("name", FORMATS)
def test_a_file_with_no_system_takes_the_one_given_or_else_the_site_s_with_a_warning(tmp_path, name):
    write(tmp_path / name, crs=None)
    log = Log()
    read(tmp_path, name, log, crs="2157")
    assert log == Log()
    assert read(tmp_path, name, log).bounds[0] == 600_000
    assert "taken to be in the site's" in log.warnings[0]


def test_overruling_a_file_s_own_system_is_warned_of(tmp_path):
    write(tmp_path / "a.gpkg", crs="EPSG:27700")
    log = Log()
    assert read(tmp_path, "a.gpkg", log, crs=ITM).bounds[0] == 600_000
    assert "says that it is in OSGB36" in log.warnings[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_in_degrees_is_wgs_84_in_any_encoding(tmp_path, encoding):
    name = geojson(tmp_path, {"type": "Point", "coordinates": [-8, 53.5]}, encoding=encoding, properties={"id": "Mór"})
    layer = read(tmp_path, name)
    assert layer.geometries[0].distance(Point(600_000, 750_000)) < 0.001
    assert layer.column("id") == ("Mór",)
    assert read_vector(Source(name, HERE), Folder(tmp_path), None, Log()).bounds == (-8, 53.5, -8, 53.5)


@pytest.mark.parametrize(
    ("geometries", "members", "cause"),
    [
        ([], {}, "has no features"),
        ([POINT, None], {}, "no shape for feature 2"),
        ([{"type": "Point", "coordinates": []}], {}, "no shape for feature 1"),
        ([{"type": "Point", "coordinates": ["1", 2]}], {}, "feature 1 has a damaged shape"),
        ([{"type": "Point", "coordinates": [1e300, 2]}], {}, "impossible coordinates"),
        ([POINT, LINES[0].__geo_interface__], {"properties": {"id": "T1"}}, r"a line as feature 2 \(T1\).*only points"),
        ([POINT], {"crs": {"type": "link", "properties": {"href": "a.prj"}}}, "links are not followed"),
        ([POINT], {"crs": {"properties": {"name": "+proj=utm +zone=29 +nadgrids=a"}}}, "names another file"),
    ],
)
def test_a_doubtful_feature_stops_the_layer(tmp_path, geometries, members, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, geojson(tmp_path, *geometries, **members), shapes={"point"})


def test_too_many_features_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(features, "VECTOR_FEATURES", 1)
    for name in FORMATS:
        write(tmp_path / name)
        with pytest.raises(InputError, match="2 features, over the limit"):
            read(tmp_path, name)


def test_headers_are_never_guessed(tmp_path):
    name = geojson(tmp_path, POINT, properties={"Land use": "a", "LAND_USE": "b"})
    with pytest.raises(InputError, match="could each be land_use"):
        read(tmp_path, name).column("land_use")
    with pytest.raises(InputError, match=r"columns.class is Kind, which a.geojson lacks"):
        read(tmp_path, name, columns={"class": "Kind"})


def test_a_bow_tie_is_mended_with_both_its_halves(tmp_path):
    tie = Polygon(np.array([(0, 0), (10, 10), (10, 0), (0, 10)]) + 600_000)
    log = Log()
    layer = read(tmp_path, geojson(tmp_path, tie.__geo_interface__, crs=ITM), log, {"polygon"})
    assert layer.geometries[0].area == 50
    assert "mended" in log.warnings[0]


def test_the_swindale_rivers_are_nineteen_flat_lines(real):
    log = Log()
    layer = read_vector(
        Source("SwindaleRiverNetwork.shp", HERE), Folder(real / "swindale"), "EPSG:27700", log, {"line"}
    )
    assert (len(layer.geometries), shapely.has_z(layer.geometries).any(), log) == (19, False, Log())


@pytest.mark.parametrize("part", [*FORMATS, "a.shx", "a.dbf", "a.prj", "a.cpg"])
def test_a_damaged_file_gives_every_feature_or_a_clear_error(tmp_path, part):
    name = part if part in FORMATS else "a.shp"
    write(tmp_path / name)
    whole = (tmp_path / part).read_bytes()
    places = st.sampled_from([index for index, byte in enumerate(whole) if byte])

    @settings(derandomize=True, deadline=None, max_examples=50, database=None)
    @given(st.dictionaries(places, st.integers(0, 255), max_size=4), st.none() | places)
    def damage(changes, length):
        data = bytearray(whole)
        for index, byte in changes.items():
            data[index] = byte
        (tmp_path / part).write_bytes(data[:length])
        with suppress(InputError):
            layer = read(tmp_path, name)
            assert shapely.is_valid(layer.geometries).tolist() == [True, True]

    damage()
