import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from shapely import GeometryCollection, LineString, MultiPolygon, Point, Polygon, box

from peatrisk.spatial.proximity import Features, stations

NAN = np.nan


def points(*pairs):
    return np.array(pairs, float).T


@pytest.mark.parametrize("step_m", [0.2, 5, 400])
def test_distances_match_shapely(step_m):
    random = np.random.default_rng(3)
    lines = [LineString(random.uniform(0, 1000, 2) + random.normal(0, step_m, (40, 2)).cumsum(0)) for _ in range(6)]
    ring = Point(500, 500).buffer(200).difference(Point(500, 500).buffer(120))
    geometries = [
        *lines,
        LineString([(0, 0, 5), (900, 30, 9)]),
        GeometryCollection([MultiPolygon([ring]), Point(9, 9)]),
    ]
    x, y = random.uniform(-200, 1200, (2, 10_000))
    expected = shapely.distance(shapely.points(x, y)[:, None], geometries).min(axis=1)
    assert_allclose(Features(geometries).distance_m(x, y), expected, atol=1e-9)


@pytest.mark.parametrize("geometries", [[], [None, Polygon(), LineString()]])
def test_no_features_are_infinitely_far(geometries):
    features, (x, y) = Features(geometries), points((0, 0), (NAN, 0))
    assert_array_equal(features.distance_m(x, y), [np.inf, NAN])
    assert not features.covers(x, y).any()
    assert np.isnan(features.least_angle_to_contour(x, y, np.zeros(2), 25)).all()


def test_an_unknown_position_has_an_unknown_distance():
    assert_array_equal(Features([box(0, 0, 9, 9)]).distance_m(*points((NAN, 1), (1, NAN), (1, 1))), [NAN, NAN, 0])


def test_a_repeated_vertex_and_a_lone_point_have_distances_like_any_line():
    features = Features([LineString([(0, 0), (0, 0), (0, 100), (100, 100)]), Point(500, 0)])
    assert_allclose(features.distance_m(*points((3, 50), (50, 96), (0, -2), (503, 4))), [3, 4, 2, 5])


def test_the_drain_most_along_the_contour_counts_even_if_another_is_nearer():
    downslope = LineString([(0, -100), (0, 100)]).segmentize(0.5)
    features = Features([downslope, LineString([(-900, 0), (900, 0)])])
    x, y = points((1, 25), (1, 26), (60, 60), (1, 1))
    assert_allclose(features.least_angle_to_contour(x, y, np.array([180, 180, 180, NAN]), 25), [0, 90, NAN, NAN])


def test_a_polygon_covers_its_outline_but_not_its_holes():
    features = Features([box(0, 0, 10, 10).difference(box(4, 4, 6, 6)), LineString([(20, 0), (20, 9)])])
    assert features.covers(*points((1, 1), (10, 10), (5, 5), (20, 5))).tolist() == [True, True, False, False]


def test_overlapping_polygons_give_their_highest_value():
    features = Features([None, MultiPolygon([box(0, 0, 4, 4), box(20, 0, 24, 4)]), box(2, 0, 8, 4), box(7, 0, 9, 4)])
    highest = features.highest(*points((3, 1), (21, 1), (5, 1), (7.5, 1), (15, 1)), np.array([9, 3, 1, NAN]))
    assert_array_equal(highest, [3, 3, 1, NAN, NAN])


def test_stations_include_both_ends_once():
    chainage_m, x, y = stations(LineString([(0, 0), (60, 0), (60, 50)]), 50)
    assert (chainage_m.tolist(), x.tolist(), y.tolist()) == ([0, 50, 100, 110], [0, 50, 60, 60], [0, 0, 40, 50])
    assert stations(LineString([(0, 0), (100, 0)]), 50)[0].tolist() == [0, 50, 100]
