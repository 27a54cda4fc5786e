"""The probability of failure. One metre of peat on 6° under 10 kPa fails below a strength of 2.079 kPa."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assessment.building import Plane, at, hillside, probed, typed, undrained, warned
from peatrisk import load_rules
from peatrisk.assessment.distributions import Distribution, sampled

CRITICAL = 1 / undrained(1, 20, 6)
LOGNORMAL = {"distribution": "lognormal", "sd": 3}
DRAWS = (np.arange(100_000) + 0.5) / 100_000


def uncertain(distribution=LOGNORMAL, name="undrained_strength_kpa", **keys):
    return {"uncertainty": {"distributions": {name: distribution}} | keys}


def closed_form(mean, sd):
    variance = math.log(1 + (sd / mean) ** 2)
    return NormalDist(math.log(mean) - variance / 2, math.sqrt(variance)).cdf(math.log(CRITICAL))


@pytest.fixture(scope="module")
def strength():
    return load_rules("natural-power")["undrained_strength_kpa"]


def test_a_lognormal_strength_matches_the_closed_form_at_each_locations_own_mean(assessed):
    locations = [typed("A", slope_deg=6), typed("B", slope_deg=6, undrained_strength_kpa=3)]
    found = assessed(locations=locations, **uncertain(samples=20_000)).uncertainty
    for chance, ratings, mean in zip(found.failure, found.ratings, (5, 3), strict=True):
        expected = closed_form(mean, 3)
        assert chance.standard_error == pytest.approx(math.sqrt(expected * (1 - expected) / 20_000), rel=0.05)
        assert abs(chance.probability - expected) < 3 * chance.standard_error
        assert sum(each.probability for each in ratings.values()) == pytest.approx(1)


def test_one_seed_always_gives_the_same_figures_and_another_does_not(assessed):
    runs = [assessed(locations=[typed(slope_deg=6)], **uncertain(seed=seed)).uncertainty.failure for seed in (7, 7, 8)]
    assert runs[0] == runs[1] != runs[2]


def test_the_map_agrees_with_a_location_and_leaves_nodata_unknown(assessed):
    site = hillside(locations=[at(50, 50)], terrain=Plane(hole=(100, 100, 140, 140)))
    assessment = assessed(**site, **uncertain())
    cells = assessment.grid.read("failure_probability")
    assert np.isnan(cells).sum() == 36
    assert_allclose(cells[~np.isnan(cells)], assessment.uncertainty.failure[0].probability, rtol=1e-6)


def test_no_failures_are_reported_as_an_upper_bound(assessed):
    spread = {"distribution": "uniform", "min": 4, "max": 6}
    (chance,) = assessed(locations=[typed()], **uncertain(spread, samples=500)).uncertainty.failure
    assert (chance.probability, chance.upper_bound) == (0, pytest.approx(1 - 0.05 ** (1 / 500), abs=1e-8))


def test_with_no_distributions_there_is_no_probability(assessed):
    assert "uncertainty" not in assessed(locations=[typed()]).to_dict()


@pytest.mark.parametrize("name", ["undrained_strength_kpa", "slope_deg"])
def test_a_distribution_does_not_fill_in_a_missing_value(assessed, name):
    spread = {"distribution": "uniform", "min": 1, "max": 6}
    (place,) = assessed(locations=[typed(slope_deg=None)], **uncertain(spread, name)).to_dict()["uncertainty"][
        "locations"
    ]
    assert {chance["probability"] for chance in (place["failure"], *place["ratings"].values())} == {None}


def test_an_overridden_factor_of_safety_does_not_pass_for_certainty(assessed):
    overrides = [{"fos_min": {"value": 2, "reason": "Analysed"}}, {"impact": {"value": 2, "reason": "Seen"}}]
    locations = [typed(name, slope_deg=6, overrides=each) for name, each in zip("AB", overrides, strict=True)]
    assessment = assessed(locations=locations, **uncertain())
    pinned, free = assessment.uncertainty.failure
    assert math.isnan(pinned.probability) and free.probability > 0
    assert warned(assessment, "fos_min", "at A")


@pytest.mark.parametrize(("own", "words"), [(2, "at B lies outside the bounds"), (7, "the same samples")])
def test_a_distribution_that_replaces_a_locations_own_value_is_flagged(assessed, own, words):
    spread = {"distribution": "uniform", "min": 4, "max": 8}
    assert warned(assessed(locations=[typed("A"), typed("B", undrained_strength_kpa=own)], **uncertain(spread)), words)


def test_krigings_error_spreads_an_interpolated_depth_and_not_a_measured_one(assessed):
    # At 3.2 kPa the limit is 2.08 m of peat.
    locations = [at(75, 75, "Derived"), at(75, 75, "Measured", peat_depth_m=2)]
    site = hillside(locations=locations, probes=probed(lambda x, y: 1.5 + (x + y) // 50 % 2))
    spread = uncertain({"distribution": "kriging"}, "peat_depth_m")
    derived, measured = assessed(**site, **spread, parameters={"undrained_strength_kpa": 3.2}).uncertainty.failure
    assert 0.2 < derived.probability < 0.8 and measured.probability == 0


@pytest.mark.parametrize(
    ("stated", "mean", "sd"),
    [
        (("uniform", 2, 8), 5, 6 / math.sqrt(12)),
        (("triangular", 2, 11, None, None, 5), 6, math.sqrt((4 + 121 + 25 - 22 - 10 - 55) / 18)),
        (("normal", 0, 500, 20, 2), 20, 2),
        (("lognormal", 0, 500, 6, 2), 6, 2),
        # Cut at its mean, a normal distribution is a half-normal one.
        (("normal", 10, 500, 10, 2), 10 + 2 * math.sqrt(2 / math.pi), 2 * math.sqrt(1 - 2 / math.pi)),
    ],
)
def test_each_distribution_has_its_moments_and_keeps_its_bounds(strength, stated, mean, sd):
    values = sampled(strength, Distribution(strength.name, *stated), DRAWS, np.array(5.0), np.zeros(()))
    assert (values.mean(), values.std()) == pytest.approx((mean, sd), rel=1e-3)
    assert stated[1] <= values.min() and values.max() <= stated[2]


@pytest.mark.parametrize("form", ["normal", "lognormal"])
@pytest.mark.parametrize(("own", "nearer"), [(1.0, 8), (60.0, 30)])
def test_a_distribution_cut_far_out_in_a_tail_stays_at_the_nearer_bound(strength, form, own, nearer):
    values = sampled(strength, Distribution(strength.name, form, 8, 30, None, 0.05), DRAWS, np.array(own), np.zeros(()))
    assert_allclose(values, nearer, atol=0.2)


@pytest.mark.parametrize(
    ("name", "stated", "words"),
    [
        ("slope_deg", {"distribution": "uniform", "min": 1}, "needs max"),
        ("slope_deg", {"distribution": "uniform", "min": 5, "max": 1}, "out of order"),
        ("slope_deg", {"distribution": "uniform", "min": 5, "max": 100}, "is 100, but"),
        ("slope_deg", {"distribution": "normal", "sd": 1, "mode": 2}, "no meaning"),
        ("slope_deg", {"distribution": "normal", "sd": "wide"}, "should be a number"),
        ("slope_deg", {"distribution": "kriging"}, "peat_depth_m only"),
        ("peat_depth_m", {"distribution": "kriging"}, "too few probes"),
        ("sensitive_area", {"distribution": "normal", "sd": 1}, "a class or a truth"),
        ("slope_dg", {"distribution": "normal", "sd": 1}, "Did you mean slope_deg?"),
    ],
)
def test_a_faulty_distribution_is_refused(refused, name, stated, words):
    (problem,) = refused(locations=[typed()], **uncertain(stated, name))
    assert words in problem
