from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

from peatrisk.spatial.inverse_distance import InverseDistance
from peatrisk.spatial.kriging import Kriging
from peatrisk.spatial.natural_neighbour import NaturalNeighbour
from peatrisk.spatial.probes import merge_coincident
from peatrisk.spatial.surface import METHODS, fit_surface
from peatrisk.spatial.variogram import Variogram

EAST, NORTH = 661_000.0, 5_665_000.0
INTERPOLATORS = [Kriging, NaturalNeighbour, InverseDistance]


def scattered(count, seed=1):
    random = np.random.default_rng(seed)
    x, y = random.uniform(0, 1000, (2, count))
    return x + EAST, y + NORTH, 2 + np.sin(x / 150) * np.cos(y / 200) + random.uniform(0, 0.4, count)


def lattice(turn_deg=0, side=8):
    u, v = (100.0 * axis.ravel() for axis in np.indices((side, side)))
    position = (u + 1j * v) * np.exp(1j * np.radians(turn_deg))
    return position.real + EAST, position.imag + NORTH, np.random.default_rng(2).uniform(0, 3, side * side)


def test_probes_within_a_centimetre_merge_to_the_deepest():
    x, _, depth = merge_coincident(np.array([0, 5, 0, 5.005, 5.1]), np.zeros(5), np.array([1, 3, 2, 0.5, 1]))
    assert (x.tolist(), depth.tolist()) == ([5, 0, 5.1], [3, 2, 1])


def test_a_probe_without_a_position_is_refused():
    with pytest.raises(ValueError, match="position"):
        fit_surface(np.array([0, np.nan]), np.zeros(2), np.ones(2))


def test_inverse_distance_weights_by_the_square():
    # 1 m and 2 m away: (1 × 1 + 6 / 4) / (1 + 1 / 4) = 2.
    assert InverseDistance(np.array([0, 3]), np.zeros(2), np.array([1, 6])).estimate(np.ones(1), np.zeros(1)) == 2


@pytest.mark.parametrize("model", ["spherical", "exponential"])
@pytest.mark.parametrize("nugget", [0, 0.2])
def test_kriging_equals_pykrige(model, nugget):
    from pykrige import OrdinaryKriging

    probes, (x, y, _) = scattered(300), scattered(500, seed=2)
    peer = OrdinaryKriging(*probes, model, {"sill": 0.9, "range": 400, "nugget": nugget})
    expected, variance = peer.execute("points", x, y, backend="loop", n_closest_points=16)
    depth, deviation = Kriging(*probes, Variogram(model, nugget, 0.9, 400)).estimate_with_error(x, y)
    assert_allclose(depth, expected, atol=1e-8)
    assert_allclose(deviation**2, variance, atol=1e-8)


def test_the_fitted_variogram_recovers_that_of_a_simulated_field():
    random = np.random.default_rng(5)
    x, y = random.uniform(0, 2000, (2, 1500))
    true = Variogram("spherical", 0.2, 1.0, 150)
    covariance = true.sill - true(np.hypot(x - x[:, None], y - y[:, None]))
    fitted = Kriging(x, y, 9 + np.linalg.cholesky(covariance) @ random.normal(size=len(x))).variogram
    lags_m = np.array([20, 50, 100, 200])
    assert_allclose(fitted(lags_m), true(lags_m), rtol=0.15)


@pytest.mark.parametrize("probes", [scattered(60), lattice()], ids=["scattered", "lattice"])
def test_natural_neighbour_weights_are_the_areas_taken_from_voronoi_cells(probes):
    def cells(x, y):
        sites = shapely.multipoints(np.column_stack([x - EAST, y - NORTH]))
        return shapely.get_parts(
            shapely.voronoi_polygons(sites, extend_to=shapely.box(-9e3, -9e3, 9e3, 9e3), ordered=True)
        )

    before = cells(*probes[:2])
    for x, y in np.array([(350, 350), (300, 450), (412, 277), (555, 601)]) + np.array([EAST, NORTH]):
        taken = shapely.area(shapely.intersection(before, cells(np.append(probes[0], x), np.append(probes[1], y))[-1]))
        assert NaturalNeighbour(*probes).estimate(x, y) == pytest.approx(np.average(probes[2], weights=taken))


@pytest.mark.parametrize("turn_deg", [0, 30, 45])
def test_natural_neighbour_reproduces_a_plane_on_edges_circles_and_the_hull(turn_deg):
    def plane(x, y):
        return 5 + (x - EAST) / 500 + (y - NORTH) / 900

    x, y, _ = lattice(turn_deg)
    fine_x, fine_y, _ = lattice(turn_deg, side=29)
    fine_x, fine_y = EAST + (fine_x - EAST) / 4, NORTH + (fine_y - NORTH) / 4
    assert_allclose(NaturalNeighbour(x, y, plane(x, y)).estimate(fine_x, fine_y), plane(fine_x, fine_y), atol=1e-8)


def test_outside_the_hull_natural_neighbour_is_inverse_distance():
    x, y = np.array([EAST - 50, EAST + 2000]), np.array([NORTH, NORTH + 500])
    assert_array_equal(NaturalNeighbour(*scattered(40)).estimate(x, y), InverseDistance(*scattered(40)).estimate(x, y))


@pytest.mark.parametrize("kind", INTERPOLATORS)
def test_leaving_one_out_equals_fitting_without_it(kind):
    x, y, depth = scattered(50)
    whole = kind(x, y, depth)
    same = [whole.variogram] if kind is Kriging else []
    expected = [kind(*np.delete([x, y, depth], out, axis=1), *same).estimate(x[out], y[out]) for out in range(50)]
    assert_allclose(whole.leave_one_out(), expected, atol=1e-8)


@pytest.mark.parametrize("kind", INTERPOLATORS)
def test_a_surface_passes_through_its_probes(kind):
    x, y, depth = lattice(30)
    assert_array_equal(kind(x, y, depth).estimate(x, y), depth)


@pytest.mark.parametrize("kind", INTERPOLATORS)
def test_estimates_do_not_depend_on_order_chunks_or_threads(kind):
    surface = kind(*lattice())
    x, y = (6.25 * axis.ravel() - 50 for axis in np.indices((130, 130)))
    x, y = x + EAST, y + NORTH
    whole = surface.estimate(x, y)
    shuffled = np.random.default_rng(0).permutation(len(x))
    assert_array_equal(surface.estimate(x[shuffled], y[shuffled], workers=2), whole[shuffled])
    assert_array_equal([surface.estimate(x[at], y[at]) for at in shuffled[:100]], whole[shuffled[:100]])


def test_kriging_is_never_negative():
    # Beyond a probe that screens it, a deep one has a negative weight.
    x, y, _ = lattice()
    kriging = Kriging(x, y, 9.0 * (np.arange(64) == 27), Variogram("spherical", 0, 1, 900))
    assert kriging.estimate(*scattered(2000)[:2]).min() == 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("depth_m", [0, 0.5])
def test_equal_depths_come_back_exactly_and_unknown_positions_stay_unknown(method, depth_m):
    surface = fit_surface(*lattice()[:2], np.full(64, depth_m), method)
    assert surface.method == method
    assert set(surface.estimate(*scattered(200)[:2])) == {depth_m}
    assert np.isnan(surface.estimate(np.array([np.nan]), np.array([NORTH]))).all()


@pytest.mark.parametrize(
    ("count", "methods"),
    [(1, []), (2, ["inverse_distance"]), (3, ["kriging", "inverse_distance"]), (30, ["kriging", "inverse_distance"])],
)
def test_few_or_collinear_probes_use_the_methods_that_can_run(count, methods):
    step = np.arange(count)
    surface = fit_surface(EAST + 30.1 * step, NORTH + 40.3 * step, 1 + step / 30, "natural_neighbour")
    assert list(surface.errors) == methods
    assert surface.method != "natural_neighbour"
    assert 1 <= surface.estimate(EAST + 40, NORTH) <= 2
    assert surface.probe_distance_m(EAST - 3, NORTH - 4) == 5
    assert np.isnan(surface.kriging_error(EAST + 40, NORTH)) == (count < 3)


def test_a_surface_does_not_depend_on_the_order_of_its_probes():
    probes = np.array(lattice())
    probes = np.column_stack([probes, probes[:, 5]])
    forwards, backwards = fit_surface(*probes), fit_surface(*probes[:, ::-1])
    assert forwards == backwards
    assert (forwards.probes, forwards.merged, forwards.spacing_m) == (64, 1, 100)


def test_meenbog_is_fitted_as_well_as_by_its_peers():
    table = pd.read_csv(Path(__file__).parents[2] / "sites" / "meenbog" / "probes.csv")
    surface = fit_surface(*table[["easting", "northing", "peat_depth_m"]].dropna().to_numpy().T)
    assert surface.errors[surface.method].rmse_m <= 1.02 * 0.713


def test_spadeadam_is_fitted_as_well_as_by_its_peers(real):
    table = pd.read_csv(real / "spadeadam" / "peatdepths-spade-LM-20180412.CSV", encoding="utf-8-sig")
    surface = fit_surface(*(table[["Easting", "Northing", "Peat depth (cm)"]].to_numpy() / [1, 1, 100]).T)
    assert surface.errors[surface.method].rmse_m <= 1.02 * 0.606
    assert surface.errors["inverse_distance"].rmse_m == pytest.approx(0.720, abs=0.002)


@pytest.mark.parametrize("seed", range(8))
def test_natural_neighbour_stays_within_the_probed_depths_on_transects_and_near_repeats(seed):
    random = np.random.default_rng(seed)
    starts = random.uniform(0, 5000, (4, 1)) + 1j * random.uniform(0, 5000, (4, 1))
    position = (starts + 10 * np.arange(30) * np.exp(1j * random.uniform(0, 7, (4, 1)))).ravel()
    position = np.concatenate([position, position[::9] + 0.02]) + EAST + 1j * NORTH
    surface = NaturalNeighbour(position.real, position.imag, random.uniform(1, 2, len(position)))
    between = ((position + position[:, None]) / 2).ravel()
    depth = np.concatenate([surface.estimate(between.real, between.imag), surface.leave_one_out()])
    assert 1 <= depth.min() <= depth.max() <= 2
