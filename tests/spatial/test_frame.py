import numpy as np
from numpy.testing import assert_array_equal

from peatrisk.spatial.frame import Frame, resample

FRAME = Frame(100, 220, 10, 2, 3)
NAN = np.nan


def test_centres_run_row_by_row_from_the_north_west():
    x, y = FRAME.centres()
    assert x.tolist() == [105, 115, 125] * 2
    assert y.tolist() == [215] * 3 + [205] * 3
    assert FRAME.bounds == (100, 200, 130, 220)


def test_strips_and_margins_keep_their_place():
    assert FRAME.strip(1, 9) == Frame(100, 210, 10, 1, 3)
    assert FRAME.grown(2).bounds == (80, 180, 150, 240)


def test_a_covering_frame_is_the_smallest_that_lines_up():
    assert Frame.covering((101, 200, 130, 211), 10) == FRAME
    assert Frame.covering((101, 200, 130, 211), 10, anchor=(5, 1)).bounds == (95, 191, 135, 211)
    assert Frame.covering((0.3, 0.3, 0.6, 0.6), 0.1).shape == (3, 3)
    assert Frame.covering((10, 10, 10, 10), 10).shape == (1, 1)


def test_points_on_the_outer_edge_are_inside_and_unknown_ones_are_not():
    row, column, inside = FRAME.index(np.array([100, 130, 115, 99, NAN]), np.array([220, 200, 205, 205, 205]))
    assert inside.tolist() == [True, True, True, False, False]
    assert (row[:3].tolist(), column[:3].tolist()) == ([0, 1, 1], [0, 2, 1])


def test_finer_cells_are_averaged_only_where_all_are_known():
    values = np.array([[1, 2, 3, NAN, 9], [3, 6, 5, 5, 9]])
    assert_array_equal(resample(values, Frame(0, 2, 1, 2, 5), Frame(-2, 2, 2, 1, 4)), [[NAN, 3, NAN, NAN]])


def test_a_finer_cell_belongs_to_the_cell_that_holds_its_centre():
    # Centres at 1, 3 | 5, 7, 9 fall in cells of 5 m.
    values = np.tile([1.0, 3, 5, 7, 9], (5, 1))
    assert_array_equal(resample(values, Frame(0, 10, 2, 5, 5), Frame(0, 10, 5, 2, 2)), [[2, 7], [2, 7]])


def test_coarser_cells_are_read_under_each_centre():
    values = np.array([[1.0, 2, 3], [4, 5, 6]])
    assert_array_equal(resample(values, FRAME, Frame(115, 215, 5, 2, 4)), [[2, 3, 3, NAN], [5, 6, 6, NAN]])
    assert np.isnan(resample(values, FRAME, Frame(900, 900, 5, 2, 2))).all()
