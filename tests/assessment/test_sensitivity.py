"""Which input matters most, and which classes lie within the error of a measurement."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assessment.building import typed, undrained
from peatrisk.assessment.margin import stability_chart, sweep_of


def test_each_input_is_moved_by_a_tenth_and_the_strongest_comes_first(assessed):
    locations = [typed("Mild"), typed("Steep", slope_deg=6, peat_depth_m=0.5)]
    first, _ = assessed(rules="natural-power", locations=locations).influences
    swings = {swing.name: (swing.lowered, swing.raised) for swing in first.swings}
    assert (first.row, first.step, first.value) == (1, "fos_min", pytest.approx(undrained(5, 25, 6)))
    assert list(swings)[:3] == ["undrained_strength_kpa", "slope_deg", "surcharge_kpa"]
    assert swings["slope_deg"] == pytest.approx((undrained(5, 25, 5.4), undrained(5, 25, 6.6)))
    assert swings["peat_depth_m"] == pytest.approx((undrained(5, 24.5, 6), undrained(5, 25.5, 6)))


def test_a_class_within_the_error_of_a_slope_is_listed_with_the_slope_that_changes_it(assessed):
    limit = math.degrees(math.asin(2 * 5 / (20 * 1.3))) / 2
    (flip,) = assessed(locations=[typed("Safe"), typed("Close", slope_deg=10.5)]).flips
    assert (flip.row, flip.name, flip.step, flip.worse) == (1, "slope_deg", "stability", True)
    assert flip.at == pytest.approx(limit, abs=0.011)


def test_the_sites_own_errors_replace_the_packs(assessed):
    site = {"rules": "agec-4-level", "locations": [typed(watercourse_distance_m=115)]}
    assert assessed(**site).flips == ()
    (flip,) = assessed(**site, measurement_error={"watercourse_distance_m": 20}).flips
    assert (flip.step, flip.at, flip.worse) == ("rating", 100, True)


def test_changes_for_the_worse_come_first(assessed):
    locations = [typed("Better", watercourse_distance_m=95), typed("Worse", watercourse_distance_m=105)]
    flips = assessed(rules="agec-4-level", locations=locations).flips
    assert [(flip.row, flip.worse) for flip in flips] == [(1, True), (0, False)]


def test_the_water_table_is_swept_from_the_base_to_the_surface(assessed):
    sweep = sweep_of(assessed(locations=[typed(slope_deg=45)]).at_locations)
    expected = [(4 + 10 * (1 - ratio) / 2 * math.tan(math.radians(25))) / 5 for ratio in (0, 0.25, 0.5, 0.75, 1)]
    assert_allclose(sweep.results["fos_drained"][:, 0], expected)


def test_the_chart_takes_the_strength_that_most_places_share_and_says_if_some_do_not(assessed):
    locations = [typed("A"), typed("B"), typed("C", undrained_strength_kpa=9)]
    results = assessed(rules="natural-power", locations=locations).at_locations
    chart, alike = stability_chart(results, np.array([5.0, 10.0]), np.array([2.0]))
    assert_allclose(chart, [[undrained(5, 40, 5), undrained(5, 40, 10)]])
    assert not alike
