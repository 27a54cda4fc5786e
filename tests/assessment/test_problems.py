"""Bad input is refused all at once, and one mistake gives one message."""

import pytest
from shapely import box

from assessment.building import QUIET, WALKOVER, Layer, Table, at, hillside, quiet, typed, values, warned

UNSCORED = {"sensitive_area": False, "factors": {name: 0 for name in WALKOVER if name != "vegetation"}}


def test_a_missing_factor_is_an_error_that_names_the_places_and_the_classes(refused):
    (problem,) = refused(defaults=UNSCORED, locations=[typed("A"), typed("B", factors={"vegetation": 1}), typed("C")])
    assert "lacks a score for the factor vegetation, which ft-5-level needs at A and C" in problem
    assert "Very likely" in problem


@pytest.mark.parametrize("keys", [{"locations": [typed()]}, {"probes": [{"peat_depth_m": 1, "slope_deg": 2}]}])
def test_the_strength_has_no_default(refused, keys):
    (problem,) = refused(parameters=None, **keys)
    assert "lacks undrained_strength_kpa" in problem


def test_observations_for_other_packs_are_accepted_in_silence(assessed):
    assessment = assessed(locations=[typed(consequence=2, factors={"cracking": "many", "forestry": "none"})])
    assert (values(assessment)["risk"], assessment.warnings) == (1, ())


@pytest.mark.parametrize(
    ("keys", "meant"),
    [
        ({"locations": [typed(factors={"vegitation": 3})], "defaults": UNSCORED}, "vegetation"),
        ({"locations": [typed(factors={"vegitation": 3})]}, "vegetation"),
        (
            {"locations": [typed()], "defaults": UNSCORED | {"factors": UNSCORED["factors"] | {"vegitation": 3}}},
            "vegetation",
        ),
        ({"locations": [typed(watercourse_distance_m=None, watercourse_distanse_m=9)]}, "watercourse_distance_m"),
        ({"locations": [typed()], "parameters": {"undrained_strenght_kpa": 5}}, "undrained_strength_kpa"),
        ({"locations": [typed()], "parameters": None, "paramters": {"undrained_strength_kpa": 5}}, "parameters"),
        ({"locations": [typed()], "defaults": None, "default": QUIET}, "defaults"),
        ({"locations": [typed()], "measurement_error": {"slope": 1}}, "slope_deg"),
        (
            {"locations": Table("id,peat_depth_m,slope_deg,watercourse_distance_m,vegitation\nA,1,2,9,4\nB,1,2,9,4")},
            "vegetation",
        ),
        (
            {
                "locations": [typed() | at(9, 9)],
                "factor_maps": Layer((box(0, 0, 99, 99), {"vegitation": 4, "other": 1})),
            },
            "vegetation",
        ),
    ],
)
def test_a_misspelt_key_gets_one_message_with_a_suggestion(refused, keys, meant):
    (problem,) = refused(**keys)
    assert f"Did you mean {meant}?" in problem


@pytest.mark.parametrize(
    ("location", "words"),
    [
        (typed(impact=1), "put it under `overrides`"),
        (typed(vegetation=1), "Put it under `factors`"),
        (typed(factors={"fos": 1}), "which the pack calculates"),
        (typed(slope_deg=95), "is 95, but"),
        (typed(slope_deg="steep"), "should be a number"),
        (typed(watercourse_distance_m="150 - 100"), "Swap the two"),
        (typed(peat_depth_m=">0"), "no useful bound"),
        (typed(factors={"vegetation": 7}), "the score must be"),
        (typed(factors=[1, 2]), "is a list"),
    ],
)
def test_a_value_that_cannot_be_used_gets_one_message(refused, location, words):
    (problem,) = refused(locations=[location])
    assert words in problem


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"watercourses": "gone.geojson"}, "no such file"),
        ({"crs": "EPSG:99"}, "EPSG:99"),
        ({"register": "gone.csv", "defaults": UNSCORED}, "no such file"),
        ({"register": Table("location,factor,score\nT1,vegetation,"), "defaults": UNSCORED}, "lacks score"),
        ({"locations": ["gone.csv", {"id": "T1", "note": "More"}]}, "no such file"),
        ({"probes": Table("id,easting,northing,peat_depth_m\nP1,,800100,1")}, "half of a position"),
        ({"locations": [{"id": "T1", "easting": 600100}]}, "only one of easting and northing"),
        ({"rules": "east-point-geo", "terrain": "gone.tif", "defaults": quiet({"drainage": "none"})}, "no such file"),
        (
            {"probes": "gone.csv", "uncertainty": {"distributions": {"peat_depth_m": {"distribution": "kriging"}}}},
            "gone",
        ),
        ({"uncertainty": {"distributions": {"slope_deg": {"distribution": "gaussian", "sd": 1}}}}, "gaussian"),
    ],
)
def test_what_could_not_be_read_is_not_also_blamed_for_all_that_it_would_have_given(refused, keys, words):
    (problem,) = refused(**hillside(locations=[at(100, 100)]) | keys)
    assert words in problem


def test_an_unread_file_hides_no_problem_that_it_could_not_have_caused(refused):
    problems = refused(locations=[typed(slope_deg=95)], probes="gone.csv", parameters=None, defaults=UNSCORED, nmae="x")
    assert len(problems) == 5
    for words in ("gone.csv", "is 95", "lacks undrained_strength_kpa", "factor vegetation", "Did you mean name?"):
        assert any(words in problem for problem in problems), words


def test_a_broken_site_and_a_broken_pack_are_reported_together(refused, tmp_path):
    (tmp_path / "own.yaml").write_text("format: 1\nid: own\nversion: 1\ntitle: Own\nextends: ft-5-levle\n")
    problems = refused(rules="own.yaml", locations=[typed(), typed()])
    assert [problem.partition(":")[0] for problem in problems] == ["site.yaml", "own.yaml"]


def test_a_pack_that_passes_no_judgement_is_refused(refused, tmp_path):
    steps = "inputs: {slope_deg: {title: Slope}}\nsteps: {twice: {title: Twice, formula: 2 * slope_deg, source: Us}}"
    (tmp_path / "own.yaml").write_text(f"format: 1\nid: own\nversion: 1\ntitle: Own\n{steps}\n")
    (problem,) = refused(rules="own.yaml", locations=[typed(slope_deg="1 - 2")])
    assert "passes no judgement" in problem


def test_a_column_that_no_pack_knows_is_named(assessed):
    table = Table("id,peat_depth_m,slope_deg,watercourse_distance_m,weather\nA,1,2,9,wet")
    assert warned(assessed(locations=table), "not used: weather")
