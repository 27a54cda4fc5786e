import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from peatrisk.spatial.frame import Frame
from peatrisk.spatial.terrain import angle_to_contour_deg, aspect_deg, hillshade, profile_curvature, slope_deg

FRAME = Frame(-101, 101, 2, 101, 101)
X, Y = (axis.reshape(FRAME.shape) for axis in FRAME.centres())
INNER = (abs(X) < 100) & (abs(Y) < 100)


def test_a_plane_has_one_slope_and_aspect_and_no_curvature():
    # Falling 0.3 east and 0.4 north: atan 0.5 = 26.565°, towards atan(3 / 4) = 36.870°.
    plane = -0.3 * X - 0.4 * Y
    assert_allclose(slope_deg(plane, 2)[INNER], 26.565, atol=1e-3)
    assert_allclose(aspect_deg(plane, 2)[INNER], 36.870, atol=1e-3)
    assert_allclose(profile_curvature(plane, 2)[INNER], 0, atol=1e-12)


def test_a_cone_is_straight_in_profile_and_faces_outwards():
    # atan 0.2 = 11.310°.
    cone, flank = -0.2 * np.hypot(X, Y), INNER & (np.hypot(X, Y) > 50)
    assert_allclose(slope_deg(cone, 2)[flank], 11.310, atol=0.01)
    assert_allclose(aspect_deg(cone, 2)[flank], np.degrees(np.arctan2(X, Y))[flank] % 360, atol=0.01)
    assert_allclose(profile_curvature(cone, 2)[flank], 0, atol=1e-5)


def test_a_valley_is_concave_and_a_ridge_convex():
    # z = 0.005 s², 50 m from the floor: z′ = 0.5 and z″ = 0.01, so the curvature is 0.01 / 1.25^1.5 = 0.007155.
    valley, at = 0.005 * (0.6 * X + 0.8 * Y) ** 2, (X == 30) & (Y == 40)
    assert slope_deg(valley, 2)[at] == pytest.approx(26.565, abs=1e-3)
    assert profile_curvature(valley, 2)[at] == pytest.approx(-0.007155, abs=1e-6)
    assert profile_curvature(-valley, 2)[at] == pytest.approx(0.007155, abs=1e-6)


def test_level_ground_has_no_aspect_and_no_curvature():
    level = np.full((3, 3), 312.7)
    assert (slope_deg(level, 2)[1, 1], profile_curvature(level, 2)[1, 1]) == (0, 0)
    assert np.isnan(aspect_deg(level, 2)[1, 1])


@pytest.mark.parametrize("derive", [slope_deg, aspect_deg, profile_curvature, hillshade])
def test_edges_nodata_and_its_neighbours_are_unknown(derive):
    holed = np.where((X == 0) & (Y == 0), np.nan, 0.1 * X)
    assert_array_equal(np.isnan(derive(holed, 2)), ~INNER | ((abs(X) <= 2) & (abs(Y) <= 2)))
    assert np.isnan(derive(holed[:2], 2)).all()


def test_a_slope_square_to_the_sun_is_fully_lit_and_its_back_is_dark():
    facing = (X - Y) / np.sqrt(2)
    assert_allclose(hillshade(facing, 2)[INNER], 1)
    assert_allclose(hillshade(-facing, 2)[INNER], 0, atol=1e-12)


def test_the_angle_to_the_contour_ignores_which_way_a_line_was_drawn():
    bearing, aspect = np.array([90, 270, 0, 180, 350, 10]), np.array([0, 0, 0, 0, 20, np.nan])
    assert_allclose(angle_to_contour_deg(bearing, aspect), [0, 0, 90, 90, 60, np.nan])


def test_slope_matches_gdaldem(real):
    import rasterio

    def read(name):
        with rasterio.open(real / "swindale" / name) as file:
            return file.read(1, masked=True).astype(float).filled(np.nan)

    assert_allclose(slope_deg(read("SwindaleDTM40m.tif"), 40), read("slope-by-gdaldem.tif"), atol=0.01, rtol=0)
