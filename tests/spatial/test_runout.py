import numpy as np
import pytest

from peatrisk.spatial.frame import Frame
from peatrisk.spatial.runout import count_facets, label_zones, route, worst_within_reach

ENDS = (50, 100, 250, 500)
# 10 m cells, with the centre of row 70, column 70 at the origin.
FRAME = Frame(-705, 705, 10, 141, 141)
X, Y = (axis.reshape(FRAME.shape) for axis in FRAME.centres())
NOWHERE = np.zeros(FRAME.shape, bool)
SOUTHWARDS = 0.1 * Y
ORIGIN = (X == 0) & (Y == 0)
BAR = (abs(X) <= 10) & (Y == 0)


def run(elevation, source=BAR, depth=3.0, stops=NOWHERE):
    return route(FRAME, elevation, np.full(FRAME.shape, depth), source, stops, ENDS, 0.2)


def covered(runout):
    mask = NOWHERE.copy()
    mask.flat[runout.cells] = True
    return mask


def test_on_a_plane_debris_keeps_its_width_and_thins():
    # 30 m wide, with the source's own 10 m: 30 × (10 + 50, 100, 250, 500) m². Volume 1,800 × 3 = 5,400 m³.
    runout = run(SOUTHWARDS)
    assert [zone.area_m2 for zone in runout.zones] == [1800, 3300, 7800, 15300]
    assert [zone.thickness_m for zone in runout.zones] == pytest.approx([3, 1.636, 0.692, 0.353], abs=1e-3)
    assert (runout.volume_m3, runout.length_m, runout.ended, runout.left_terrain) == (5400, 500, "limit", False)
    assert (covered(runout) == ((abs(X) <= 10) & (Y <= 0) & (Y >= -500))).all()
    assert runout.distance_m == pytest.approx(np.maximum(-Y.flat[runout.cells] - 10, 0))
    assert np.bincount(runout.zone).tolist() == [18, 15, 45, 75]


def test_debris_stalls_in_the_zone_where_it_is_thin_enough():
    # 1,800 × 0.8 = 1,440 m³; over 3,300 m² it is 0.44 m, and over 7,800 m² it is 0.185 m.
    runout = run(SOUTHWARDS, depth=0.8)
    assert (runout.ended, runout.length_m, len(runout.zones)) == ("stalled", 250, 3)
    assert Y.flat[runout.cells].min() == -250


def test_debris_stalls_at_exactly_the_stall_thickness():
    runout = route(FRAME, SOUTHWARDS, np.full(FRAME.shape, 0.25), BAR, NOWHERE, ENDS, 0.25)
    assert (runout.ended, runout.length_m) == ("stalled", 50)


@pytest.mark.parametrize("bearing", [10, 22.5, 45, 117, 200, 290])
def test_on_an_oblique_plane_debris_follows_the_true_gradient(bearing):
    east, north = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    along, across = X * east + Y * north, X * north - Y * east
    reached = covered(run(-0.1 * along, ORIGIN))
    # A cell's shadow across the slope is 10 (|sin| + |cos|) wide. Two cells whose shadows overlap share a path.
    shadow = 10 * (abs(east) + abs(north))
    assert abs(across[reached]).max() <= shadow
    assert reached[(abs(across) < shadow - 0.5) & (along > 10) & (along < 495)].all()
    assert 495 < along[reached].max() <= 500 + shadow


def test_from_the_top_of_a_cone_debris_spreads_in_rings():
    # A source of radius 25 m covers π (25 + 50, 100, 250)² m², and is 3 × 75² / 125² = 1.08 m thick in the second
    # zone, 3 × 75² / 275² = 0.223 m in the third and 3 × 75² / 525² = 0.061 m in the fourth.
    frame = Frame(-601, 601, 2, 601, 601)
    radius = np.hypot(*frame.centres()).reshape(frame.shape)
    runout = route(frame, -0.1 * radius, np.full(frame.shape, 3.0), radius <= 25, radius < 0, ENDS, 0.2)
    assert [zone.area_m2 for zone in runout.zones] == pytest.approx(np.pi * np.array([75, 125, 275, 525]) ** 2, 0.04)
    assert [zone.thickness_m for zone in runout.zones] == pytest.approx([3, 1.08, 0.223, 0.061], rel=0.04)
    assert np.isin(np.flatnonzero(radius < 520), runout.cells).all()
    assert runout.ended == "stalled"


def test_on_the_side_of_a_cone_debris_fills_a_sector():
    # The source's near corners, (±15, −45), are 18.4° either side of south as seen from the top.
    reached = covered(run(-0.1 * np.hypot(X, Y), (abs(X) <= 10) & (Y == -50), depth=9))
    angle = np.degrees(np.arctan2(abs(X), -Y))
    assert reached[(angle < 17) & (Y < -50) & (np.hypot(X, Y) < 540)].all()
    assert angle[reached & (Y < -200)].max() < 21


def test_in_a_valley_debris_converges_on_the_floor():
    # The sides fall 0.2 and the floor 0.1, so from 100 m out a path meets the floor 50 m down the valley, after
    # √(100² + 50²) = 112 m, and ends 388 m further on. There it is one cell wide: the last zone adds 250 × 10 m².
    runout = run(0.2 * abs(X) + 0.1 * Y, (X == 100) & (Y == 0))
    reached = covered(runout)
    assert set(X[reached & (Y < -70)]) == {0}
    assert Y[reached].min() == pytest.approx(-438, abs=15)
    assert runout.zones[3].area_m2 - runout.zones[2].area_m2 == 2500
    assert runout.zones[3].thickness_m == pytest.approx(3 * runout.zones[0].area_m2 / (runout.zones[2].area_m2 + 2500))


def test_debris_along_a_valley_floor_thins_as_one_cell_wide():
    # 10 × (10 + 50, 100, 250, 500) m², holding 600 × 3 = 1,800 m³.
    runout = run(0.2 * abs(X) + 0.1 * Y, ORIGIN)
    assert [zone.thickness_m for zone in runout.zones] == pytest.approx([3, 1800 / 1100, 1800 / 2600, 1800 / 5100])


@pytest.mark.parametrize("bearing", [20, 45, 150])
def test_an_oblique_valley_is_followed_for_the_whole_reach(bearing):
    east, north = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    along, across = X * east + Y * north, X * north - Y * east
    reached = covered(run(0.3 * abs(across) - 0.03 * along, ORIGIN))
    assert abs(across[reached]).max() < 15
    assert along[reached].max() == pytest.approx(500, abs=15)


@pytest.mark.parametrize(
    "elevation",
    [
        SOUTHWARDS - 3 * (Y == -100) * (abs(X) <= 30),
        SOUTHWARDS - 3 * BAR,
        SOUTHWARDS + 2 * (Y == -100),
        np.round(0.02 * Y),
        np.maximum(SOUTHWARDS, -10),
        0.03 * Y + np.random.default_rng(1).normal(0, 0.2, FRAME.shape),
    ],
    ids=["pit", "source in a pit", "bank", "terraces", "plain at the foot", "noise"],
)
def test_pits_and_flats_do_not_end_a_path(elevation):
    runout = run(elevation, depth=9)
    assert runout.ended == "limit"
    assert Y.flat[runout.cells].min() < -440


def test_a_deep_bowl_holds_the_debris_at_its_bottom():
    runout = run(0.1 * np.hypot(X, Y), (X == 0) & (Y == 200))
    assert (runout.ended, runout.left_terrain) == ("level", False)
    assert covered(runout)[ORIGIN]


def test_debris_does_not_leave_a_source_on_level_ground():
    runout = run(np.zeros(FRAME.shape))
    assert (runout.ended, runout.length_m, len(runout.cells)) == ("level", 0, 3)


def test_a_stop_is_reached_and_ends_the_path():
    runout = run(SOUTHWARDS, stops=Y == -120)
    assert (runout.ended, runout.length_m, len(runout.zones)) == ("stopped", 110, 3)
    assert Y.flat[runout.cells].min() == -120


def test_a_stop_in_the_source_does_not_hold_back_its_own_cell():
    assert run(SOUTHWARDS, stops=Y == 0).length_m == 500


@pytest.mark.parametrize("side_fall", [0, 0.5], ids=["plane", "valley"])
def test_a_diagonal_stop_cannot_be_slipped_through(side_fall):
    runout = run(-0.1 * (X + Y) + side_fall * abs(X - Y), ORIGIN, stops=X + Y == 110)
    assert runout.ended == "stopped"
    assert (X + Y).flat[runout.cells].max() == 110


@pytest.mark.parametrize(
    ("elevation", "source"),
    [
        (np.where(Y == -200, np.nan, SOUTHWARDS), BAR),
        (SOUTHWARDS, (X == 0) & (Y == -600)),
        (-0.1 * X, (X == 700) & (Y == 0)),
        (np.where(ORIGIN, np.nan, SOUTHWARDS), BAR),
    ],
    ids=["nodata", "south edge", "east edge", "source on nodata"],
)
def test_leaving_the_known_terrain_is_flagged(elevation, source):
    runout = run(elevation, source)
    assert (runout.ended, runout.left_terrain) == ("off_terrain", True)


def test_nodata_beyond_the_stall_does_not_matter():
    runout = run(np.where(Y == -400, np.nan, SOUTHWARDS), depth=0.8)
    assert (runout.ended, runout.left_terrain) == ("stalled", False)


def test_unknown_depth_takes_the_deepest_in_the_first_zone():
    # Rows of 300 m²: one of 2 m, two unknown and so 2 m, three of 1 m.
    runout = run(SOUTHWARDS, depth=np.select([Y == 0, (Y == -10) | (Y == -20), Y < -50], [2, np.nan, 7], 1))
    assert (runout.volume_m3, runout.depth_assumed) == (2700, True)
    assert not run(SOUTHWARDS).depth_assumed


def test_debris_of_wholly_unknown_depth_never_stalls():
    runout = run(SOUTHWARDS, depth=np.nan)
    assert np.isnan(runout.volume_m3)
    assert (runout.ended, runout.depth_assumed) == ("limit", True)


def test_the_worst_receptor_is_sought_downslope_within_reach():
    values = 2.0 * (Y == 0) + 5.0 * (Y == -650)
    worst = worst_within_reach(FRAME, SOUTHWARDS, Y == -300, values, 100)[:, 70]
    north = FRAME.northings()
    expected = np.select(
        [(north >= 0) & (north <= 100), (north >= -650) & (north <= -550), north < -650], [2, 5, np.nan], 0
    )
    np.testing.assert_array_equal(worst, expected)


def test_a_stop_shields_a_receptor_and_an_unknown_one_does_not_count_as_none():
    values = np.select([Y == 0, Y == 300], [4, np.nan], 0)
    worst = worst_within_reach(FRAME, SOUTHWARDS, Y == 50, values, 100)
    assert set(worst[Y == 40]) == {4}
    assert set(worst[Y == 60]) == {0}
    assert np.isnan(worst[Y == 350]).all()


def test_on_real_terrain_no_path_is_held_on_an_open_hillside(real):
    import rasterio

    with rasterio.open(real / "swindale" / "SwindaleDTM40m.tif") as file:
        elevation = file.read(1, masked=True).astype(float).filled(np.nan)
    frame = Frame(0, 0, 40, *elevation.shape)
    for cell in np.flatnonzero(np.isfinite(elevation))[::97]:
        source = np.arange(frame.size).reshape(frame.shape) == cell
        runout = route(frame, elevation, np.full(frame.shape, 9.0), source, np.zeros(frame.shape, bool), ENDS, 0)
        assert runout.ended in ("limit", "off_terrain")


def test_zones_join_at_corners_but_facets_do_not():
    chequer = np.array([[1.0, 0], [0, 1]])
    assert label_zones(chequer == 1)[1] == 1
    assert count_facets([chequer]) == 4


def test_a_facet_needs_every_grid_to_agree_and_to_be_known():
    first = np.array([[1.0, 1, 1, 1, 1]])
    second = np.array([[2, 2, np.nan, 2, 3]])
    assert count_facets([first]) == 1
    assert count_facets([first, second]) == 3
