import subprocess
import sys

import numpy as np
import pytest
from pyproj import CRS

from peatrisk.base.errors import InputError, Log, Origin
from peatrisk.site.geo.conversion import area_of_use
from peatrisk.site.geo.crs import check_crs, check_overlap, check_positions, crs_title, normal_crs, transform
from peatrisk.site.geo.systems import HOME_GRIDS

HERE = Origin("site.yaml", 3, "crs")
ITM, BRITISH = "EPSG:2157", "EPSG:27700"
AIRY = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy +units=m"
SITE = (596_000, 884_000, 597_600, 885_200)


@pytest.mark.parametrize(
    "text", ["epsg:2157", "EPSG 2157", " 2157 ", "EPSG2157", "urn:ogc:def:crs:EPSG::2157", "+init=epsg:2157"]
)
def test_a_code_may_be_spelt_in_the_usual_ways(text):
    check_crs(text, HERE)
    assert normal_crs(text) == ITM
    assert crs_title(text) == "IRENET95 / Irish Transverse Mercator (EPSG:2157)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("EPSG:4326", "degrees"),
        ("WGS84", "degrees"),
        ("EPSG:2263", "foot"),
        ("EPSG:3857", "stretches distances"),
        ("EPSG:99999", "not a known"),
        ("EPSG:5701", "not a known"),
        ("Irish", "not a known"),
        ("", "not a known"),
        (f"{AIRY} +nadgrids=shift.gsb", "names another file"),
        (f"{AIRY} +nadgrids=@null,shift.gsb", "names another file"),
        (f"{AIRY} +geoidgrids = heights.tif", "names another file"),
        ("+init=systems:1", "names another file"),
        ('PROJCS["x",EXTENSION["PROJ4_GRIDS","shift.gsb"]]', "names another file"),
    ],
)
def test_a_site_needs_a_known_grid_in_true_metres(text, cause):
    with pytest.raises(InputError, match=cause):
        check_crs(text, HERE)


@pytest.mark.parametrize("code", HOME_GRIDS)
def test_the_home_grids_agree_with_the_register(code):
    assert HOME_GRIDS[code].name == CRS(code).name
    assert HOME_GRIDS[code].area == pytest.approx(area_of_use(CRS(code)), abs=1000)


def test_a_site_on_a_home_grid_does_not_load_proj():
    script = (
        "import sys; from peatrisk.base.errors import *; from peatrisk.site.geo import crs, terrain, vectors;"
        "crs.check_crs('2157', Origin('')); crs.check_positions([6e5], [7e5], '2157', Origin(''), Log());"
        "print({'pyproj', 'shapely', 'rasterio', 'pyogrio'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_grid_s_true_origin_converts_to_its_false_origin_and_nan_stays_nan():
    log = Log()
    x, y = transform([-8, np.nan], [53.5, np.nan], "EPSG:4326", ITM, HERE, log)
    np.testing.assert_allclose([x, y], [[600_000, np.nan], [750_000, np.nan]], rtol=0, atol=0.001)
    assert log == Log()


@pytest.mark.parametrize(("degrees", "accuracy"), [("EPSG:4326", "about 2 m"), ("EPSG:4258", "about 3 m")])
def test_a_datum_is_shifted_without_its_grid_with_one_warning(degrees, accuracy):
    log = Log()
    for _ in range(2):
        x, y = transform([-2], [49], degrees, BRITISH, HERE, log)
    # Unshifted, this would be the false origin. The two datums are some 100 m apart.
    assert 80 < np.hypot(x[0] - 400_000, y[0] + 100_000) < 160
    assert [accuracy in warning for warning in log.warnings] == [True]


@pytest.mark.parametrize("same", [AIRY, f"{AIRY} +towgs84=375,-111,431", "EPSG:7405", CRS(BRITISH).to_wkt("WKT1_ESRI")])
def test_an_equivalent_system_moves_nothing(same):
    log = Log()
    x, y = transform([360_000.123], [570_000.456], same, BRITISH, HERE, log)
    assert (x[0], y[0], log) == (360_000.123, 570_000.456, Log())


@pytest.mark.parametrize(
    ("x", "y", "source", "cause"),
    [
        (54.9, -8.1, "4326", "latitudes swapped"),
        (596_000, 884_000, "4326", "cannot be longitude"),
        (360_000, 570_000, AIRY, "no datum shift"),
        (1e9, 1e9, BRITISH, "cannot be converted"),
    ],
)
def test_a_conversion_that_would_be_wrong_is_refused(x, y, source, cause):
    with pytest.raises(InputError, match=cause):
        transform([x], [y], source, ITM, HERE, Log())


@pytest.mark.parametrize(
    ("x", "y", "crs", "cause"),
    [
        (596_000, 884_000, ITM, None),
        (np.nan, np.nan, ITM, None),
        (-32_000, 6_734_000, "EPSG:25833", None),
        (-8.1, 54.9, ITM, "in degrees"),
        (0, 0, BRITISH, "at 0, 0"),
        (884_000, 596_000, ITM, "swapped"),
        (7_030_000, 570_000, "EPSG:25832", "swapped"),
        (196_000, 384_000, ITM, "Irish Grid"),
        (5_960_000, 884_000, ITM, "well outside"),
    ],
)
def test_positions_are_checked_against_the_system_s_area(x, y, crs, cause):
    log = Log()
    check_positions([x], [y], crs, HERE, log)
    assert [cause in problem.text for problem in log.problems] == ([True] if cause else [])


@pytest.mark.parametrize(
    ("bounds", "cause"),
    [
        ((597_000, 885_000, 597_000, 885_000), None),
        ((884_000, 596_000, 885_200, 597_600), "swapped"),
        ((-8.1, 54.9, -8.0, 55.0), "degrees"),
        ((196_000, 384_000, 197_600, 385_200), "crs: EPSG:29903"),
        ((627_600, 925_200, 628_000, 926_000), "50 km apart"),
    ],
)
def test_a_layer_that_misses_the_site_gets_the_likely_cause(bounds, cause):
    log = Log()
    check_overlap(bounds, SITE, HERE, "streams.shp", log)
    assert [cause in problem.text for problem in log.problems] == ([True] if cause else [])
