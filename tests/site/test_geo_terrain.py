from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Transformer
from rasterio import Affine

from peatrisk.base.errors import InputError, Log, Origin
from peatrisk.base.files import Folder
from peatrisk.site.geo import ascii_grid
from peatrisk.site.geo.terrain import read_terrain
from peatrisk.site.sources import Source

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

HERE = Origin("site.yaml", 9, "terrain")
ITM = "EPSG:2157"
CORNER = Affine(5, 0, 600_000, 0, -5, 750_000)
GROUND = np.arange(12.0).reshape(3, 4) + 100.25
GRID = "ncols 3\nnrows 2\nxllcorner 600000\nyllcorner 749990\ncellsize 5\nNODATA_value 0\n1.5 2 3\n4 0 6.25\n"


def write(path, values=GROUND, transform=CORNER, crs=ITM, dtype="float64", scale=1, offset=0, **options):
    bands = np.array(values, ndmin=3).astype(dtype)
    count, height, width = bands.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, transform, dtype, **options) as file:
        file.scales, file.offsets = [scale] * count, [offset] * count
        file.write(bands)


def read(folder, *names, log=None, crs=ITM):
    return read_terrain([Source(name, HERE) for name in names], Folder(folder), crs, log or Log())


def whole(terrain):
    west, south, east, north = terrain.bounds
    return terrain.read(west, north, round((north - south) / terrain.cell_m), round((east - west) / terrain.cell_m))


def plane(transform, rows, columns, to_plane=lambda x, y: (x, y)):
    column, row = np.meshgrid(np.arange(columns) + 0.5, np.arange(rows) + 0.5)
    a, b, c, d, e, f = transform[:6]
    x, y = to_plane(a * column + b * row + c, d * column + e * row + f)
    return 300 + 0.1 * (x - 600_000) + 0.05 * (y - 750_000)


def test_aligned_tiles_are_copied_exactly_with_nan_around_them(tmp_path):
    write(tmp_path / "west.tif", GROUND[:, :1])
    write(tmp_path / "east.tif", GROUND[:, 1:], Affine(5, 0, 600_005, 0, -5, 750_000))
    log = Log()
    terrain = read(tmp_path, "east.tif", "west.tif", log=log)
    assert (terrain.files, terrain.cell_m, log) == (("east.tif", "west.tif"), 5, Log())
    assert terrain.bounds == (600_000, 749_985, 600_020, 750_000)
    assert_array_equal(terrain.read(599_995, 750_005, 5, 6), np.pad(GROUND, 1, constant_values=np.nan))
    assert np.isnan(terrain.read(0, 0, 2, 2)).all()


def test_reprojected_tiles_keep_a_plane_with_no_seam_whatever_the_window_or_thread(tmp_path):
    to_itm = Transformer.from_crs("EPSG:32629", ITM, always_xy=True).transform
    for name, west in (("a.tif", 566_300), ("b.tif", 566_600)):
        corner = Affine(5, 0, west, 0, -5, 5_928_400)
        write(tmp_path / name, plane(corner, 60, 60, to_itm), corner, "EPSG:32629")
    terrain = read(tmp_path, "a.tif", "b.tif")
    values, (west, _, _, north) = whole(terrain), terrain.bounds
    expected = plane(Affine(5, 0, west, 0, -5, north), *values.shape)
    assert_allclose(values[4:-4, 4:-4], expected[4:-4, 4:-4], rtol=0, atol=1e-4)
    with ThreadPoolExecutor(2) as pool:
        strips = pool.map(lambda row: terrain.read(west + 35, north - 5 * row, 3, 100), range(0, 60, 3))
    assert_array_equal(np.vstack(list(strips)), values[:60, 7:107])


@pytest.mark.parametrize(
    "corner",
    [
        Affine(5, 0, 600_000, 0, 5, 749_900),
        Affine(5, 0, 600_000, 0, -8, 750_000),
        Affine(4, 3, 600_000, 3, -4, 750_000),
    ],
)
def test_upturned_oblong_and_rotated_cells_are_resampled(tmp_path, corner):
    write(tmp_path / "a.tif", plane(corner, 20, 20), corner)
    terrain = read(tmp_path, "a.tif")
    values = whole(terrain)
    expected = plane(Affine(5, 0, terrain.bounds[0], 0, -5, terrain.bounds[3]), *values.shape)
    assert np.isfinite(values).sum() > 340
    assert np.nanmax(np.abs(values - expected)) < 1e-5


def test_a_coarse_tile_only_fills_what_a_fine_one_lacks(tmp_path):
    write(tmp_path / "fine.tif")
    write(tmp_path / "coarse.tif", np.full((4, 4), 90), Affine(50, 0, 599_900, 0, -50, 750_100))
    log = Log()
    values = read(tmp_path, "coarse.tif", "fine.tif", log=log).read(599_995, 750_005, 5, 6)
    assert_array_equal(values, np.pad(GROUND, 1, constant_values=90))
    assert "coarse, with cells of 50 m" in log.warnings[0]


@pytest.mark.parametrize(
    ("stored", "options"),
    [
        ([250, -3.4e38], {"dtype": "float32", "nodata": -3.4e38}),
        ([250, -3.4e38], {"dtype": "float32"}),
        ([250, 0.1], {"dtype": "float32", "nodata": 0.1}),
        ([250, -9999], {"nodata": -32768}),
        ([250, np.inf], {}),
        ([250, 0], {"dtype": "int16", "nodata": 0}),
        ([5000, -9999], {"dtype": "int16", "scale": 0.01, "offset": 200}),
    ],
)
def test_no_data_never_becomes_an_elevation(tmp_path, stored, options):
    write(tmp_path / "a.tif", [stored], **options)
    assert_array_equal(whole(read(tmp_path, "a.tif")), [[250, np.nan]])


def test_a_tiff_s_own_mask_is_honoured(tmp_path):
    write(tmp_path / "a.tif", [[250, 0]])
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(tmp_path / "a.tif", "r+") as file:
        file.write_mask(np.array([[True, False]]))
    assert_array_equal(whole(read(tmp_path, "a.tif")), [[250, np.nan]])


def test_elevations_in_centimetres_are_warned_of(tmp_path):
    write(tmp_path / "a.tif", GROUND * 100)
    log = Log()
    assert np.isnan(whole(read(tmp_path, "a.tif", log=log))).all()
    assert "cannot be elevations in metres" in log.warnings[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"transform": Affine(1e-4, 0, -8, 0, -1e-4, 54), "crs": "EPSG:4326"}, "grid in degrees"),
        ({"transform": Affine(1e-4, 0, -8, 0, -1e-4, 54), "crs": None}, "grid in degrees"),
        ({"transform": None, "crs": None}, "no georeferencing"),
        ({"values": [GROUND] * 3}, "3 bands"),
        ({"dtype": "uint8"}, "hillshade"),
    ],
)
def test_what_is_not_a_terrain_model_in_metres_is_refused(tmp_path, options, cause):
    write(tmp_path / "a.tif", **options)
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "a.tif")


def test_a_truncated_tiff_is_refused_at_once(tmp_path):
    write(path := tmp_path / "a.tif", np.ones((100, 100)))
    path.write_bytes(path.read_bytes()[:-5000])
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, "a.tif")


def test_a_world_file_places_a_plain_tiff_and_is_recorded(tmp_path):
    write(tmp_path / "a.tif", transform=None, crs=None)
    (tmp_path / "a.tfw").write_text("5\n0\n0\n-5\n600002.5\n749997.5\n")
    folder = Folder(tmp_path)
    assert_array_equal(read_terrain([Source("a.tif", HERE)], folder, ITM, Log()).read(600_000, 750_000, 3, 4), GROUND)
    assert set(folder.used) == {"a.tif", "a.tfw"}


def test_gdal_reads_no_sidecar_of_its_own_accord(tmp_path):
    write(tmp_path / "a.tif")
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(tmp_path / "a.tif", "r+") as file:
        file.write_mask(GROUND < 0)
    band = '<PAMRasterBand band="1"><NoDataValue>100.25</NoDataValue></PAMRasterBand>'
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset><GeoTransform>0,1,0,9,0,-1</GeoTransform>{band}</PAMDataset>")
    with ThreadPoolExecutor(1) as pool:
        assert_array_equal(pool.submit(read(tmp_path, "a.tif").read, 600_000, 750_000, 3, 4).result(), GROUND)


@pytest.mark.parametrize("name", ["a.tif", "a.asc"])
def test_a_virtual_raster_under_another_name_is_refused(tmp_path, name):
    write(tmp_path / "other.tif")
    source = f"<SimpleSource><SourceFilename>{tmp_path / 'other.tif'}</SourceFilename></SimpleSource>"
    band = f'<VRTRasterBand dataType="Float64" band="1">{source}</VRTRasterBand>'
    (tmp_path / name).write_text(f'<VRTDataset rasterXSize="4" rasterYSize="3">{band}</VRTDataset>')
    with pytest.raises(InputError, match="is not a"):
        read(tmp_path, name)


@pytest.mark.parametrize(
    "data",
    [
        GRID.encode(),
        GRID.upper().replace("\n", "\r\n").encode("utf-16"),
        GRID.replace(".", ",").replace(" ", "\t").encode("utf-8-sig"),
        GRID.replace("xllcorner 600000", "xllcenter 600002.5").replace("3\n4", "3 4").strip().encode(),
    ],
)
def test_an_ascii_grid_is_parsed_once_however_it_was_saved(tmp_path, data):
    (tmp_path / "a.asc").write_bytes(data)
    terrain = read(tmp_path, "a.asc")
    (tmp_path / "a.asc").unlink()
    assert_array_equal(terrain.read(600_000, 750_000, 2, 3), [[1.5, 2, 3], [4, np.nan, 6.25]])


def test_a_number_is_not_split_where_a_chunk_ends(tmp_path, monkeypatch):
    (tmp_path / "a.asc").write_text(GRID.strip())
    for size in range(GRID.index("1.5"), len(GRID) + 1):
        monkeypatch.setattr(ascii_grid, "_CHUNK", size)
        assert_array_equal(whole(read(tmp_path, "a.asc")), [[1.5, 2, 3], [4, np.nan, 6.25]])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" 6.25", "", "holds 5 of its 6 values"),
        ("6.25", "6.25 7", "holds more than"),
        ("6.25", "6.2S", "row 2, column 3"),
        ("cellsize 5\n", "", "cellsize"),
        ("cellsize 5", "cellsize 0", "impossible"),
        ("ncols 3", "ncols 300000000", "over the limit"),
    ],
)
def test_a_faulty_ascii_grid_is_refused_with_its_cause(tmp_path, old, new, cause):
    (tmp_path / "a.asc").write_text(GRID.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "a.asc")


def test_swindale_gives_the_slopes_that_gdaldem_does(real):
    z = whole(read(real / "swindale", "SwindaleDTM40m.tif", crs="EPSG:27700"))
    with rasterio.open(real / "swindale/slope-by-gdaldem.tif") as file:
        expected = file.read(1, masked=True).filled(np.nan)[1:-1, 1:-1]
    across, down = z[:, 2:] - z[:, :-2], z[2:] - z[:-2]
    rise = np.hypot(across[:-2] + 2 * across[1:-1] + across[2:], down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:])
    assert_allclose(np.degrees(np.arctan(rise / (8 * 40))), expected, rtol=0, atol=0.01)


def test_the_spadeadam_tiles_join_with_only_a_warning_that_they_are_coarse(real):
    log = Log()
    terrain = read(real / "spadeadam", "NY66.asc", "NY67.asc", log=log, crs="EPSG:27700")
    tiles = [np.loadtxt(real / "spadeadam" / name, skiprows=5) for name in ("NY67.asc", "NY66.asc")]
    assert_array_equal(terrain.read(360_000, 580_000, 400, 200), np.vstack(tiles))
    assert ["coarse" in warning for warning in log.warnings] == [True]


@pytest.mark.parametrize("name", ["a.tif", "a.asc"])
def test_a_damaged_file_gives_possible_elevations_or_a_clear_error(tmp_path, name):
    write(tmp_path / "a.tif", compress="deflate", nodata=-9999)
    (tmp_path / "a.asc").write_text(GRID)
    original = (tmp_path / name).read_bytes()
    places = st.integers(0, len(original) - 1)

    @settings(derandomize=True, deadline=None, max_examples=150, database=None)
    @given(st.lists(st.tuples(places, st.binary(min_size=1, max_size=2)), max_size=3), st.none() | places)
    def damage(changes, length):
        data = bytearray(original)
        for index, new in changes:
            data[index : index + len(new)] = new
        (tmp_path / name).write_bytes(data[:length])
        with suppress(InputError):
            terrain = read(tmp_path, name)
            assert not (np.abs(terrain.read(*terrain.anchor, 4, 5)) > 9000).any()

    damage()
