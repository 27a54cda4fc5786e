"""Where each value comes from: precedence, bands and overrides."""

import pytest
from shapely import box

from assessment.building import Layer, Plane, Table, at, hillside, probed, quiet, typed, undrained, values, warned

MAPPED = Layer((box(0, 0, 200, 200), {"surcharge_kpa": 14}))


@pytest.mark.parametrize(
    ("given", "expected", "source"),
    [(4, 15, "place"), (3, 14, "layers"), (2, 13, "defaults"), (1, 12, "parameters"), (0, 10, "pack")],
)
def test_a_place_beats_the_layers_then_the_defaults_then_the_parameters_then_the_pack(
    assessed, given, expected, source
):
    assessment = assessed(
        locations=[typed() | at(100, 100) | ({"surcharge_kpa": 15} if given > 3 else {})],
        factor_maps=MAPPED if given > 2 else None,
        defaults=quiet(surcharge_kpa=13) if given > 1 else quiet(),
        parameters={"undrained_strength_kpa": 5} | ({"surcharge_kpa": 12} if given else {}),
    )
    assert values(assessment)["fos_undrained_loaded"] == pytest.approx(undrained(5, 10 + expected, 3))
    assert assessment.at_locations.source("surcharge_kpa", 0).kind == source


@pytest.mark.parametrize(("rules", "depth"), [("ft-5-level", 2.0), ("natural-power", 0.8)])
def test_the_pack_says_which_of_a_locations_depths_counts(assessed, rules, depth):
    location = typed(peat_depth_m={"min": 0.1, "mean": 0.8, "max": 2.0})
    assert values(assessed(rules=rules, locations=[location]))["peat_depth_m"] == depth


def test_a_mean_depth_cannot_stand_in_for_the_greatest(refused):
    (problem,) = refused(locations=[typed(peat_depth_m={"min": 0.1, "mean": 0.8})])
    assert "lacks its max" in problem


def test_a_design_value_is_one_figure_and_never_the_greatest_of_several(refused):
    (problem,) = refused(locations=[typed(effective_cohesion_kpa={"min": 2, "max": 9})])
    assert "effective_cohesion_kpa is a design value" in problem


@pytest.mark.parametrize("missing", ["peat_depth_m", "slope_deg"])
def test_a_missing_depth_or_slope_is_not_assessed_and_keeps_its_controls(assessed, missing):
    assessment = assessed(locations=[typed(**{missing: None})])
    found = values(assessment)
    assert (found["stability"], found["rating"], found["control_required"]) == ("Not assessed", "Not assessed", None)
    assert warned(assessment, f"{missing} is unknown at 1 location: T1")
    assert any("Place no fill" in text for text in assessment.at_locations.controls(0))


def test_a_default_slope_is_not_lent_to_a_probe(assessed):
    assessment = assessed(defaults=quiet(slope_deg=1), probes=[{"id": "P", "peat_depth_m": 2}])
    assert values(assessment, key="probes")["stability"] == "Not assessed"


def test_an_empty_depth_in_a_table_is_not_no_peat(assessed):
    probes = assessed(probes=Table("id,peat_depth_m,slope_deg\nA,,5\nB,0,5")).probes
    assert list(probes.stability) == ["Not assessed", "No peat"]


def test_a_default_residual_does_not_lower_a_score_that_the_place_gives_itself(assessed):
    assessment = assessed(
        defaults=quiet({"vegetation": {"score": 2, "residual": 1}}),
        locations=[typed("A"), typed("B", factors={"vegetation": 4})],
    )
    register = assessment.factors.query("factor == 'vegetation'")
    assert list(zip(register.score, register.residual_score, strict=True)) == [(2, 1), (4, 4)]


@pytest.mark.parametrize(
    ("band", "impact", "spans"),
    [("> 150", 1, False), ("100 - 150", 2, False), ("50 - 100", 3, False), ("> 90", 3, True), ("< 200", 4, True)],
)
def test_a_band_is_open_and_takes_the_most_adverse_row_that_it_touches(assessed, band, impact, spans):
    assessment = assessed(locations=[typed(watercourse_distance_m=band)])
    assert (values(assessment)["impact"], values(assessment)["watercourse_distance_m"]) == (impact, band)
    assert warned(assessment, "spans several rows", "T1") == spans


@pytest.mark.parametrize(
    ("name", "band", "expected"),
    [
        ("slope_deg", "2 - 8", undrained(5, 20, 8)),
        ("slope_deg", "> 30", undrained(5, 20, 45)),
        ("peat_depth_m", "1 - 3", undrained(5, 40, 3)),
        ("undrained_strength_kpa", "4 - 9", undrained(4, 20, 3)),
    ],
)
def test_a_formula_takes_a_band_at_its_worst_point(assessed, name, band, expected):
    assessment = assessed(rules="natural-power", defaults=quiet(surcharge_kpa=10), locations=[typed(**{name: band})])
    assert values(assessment)["fos_min"] == pytest.approx(expected, rel=1e-3)
    assert warned(assessment, f"{name} is a band")


def test_a_band_gives_the_worst_score_and_the_worst_stability_though_they_lie_at_different_points(assessed):
    # The slope scores 5 below 16° and only 2 above 20°, while the factor of safety goes on falling.
    location = typed(slope_deg="10 - 25", peat_depth_m=0.4, undrained_strength_kpa=11.5, development_impact=3)
    found = values(assessed(rules="natural-power", locations=[location]))
    assert found["fos_min"] == pytest.approx(undrained(11.5, 24, 25))
    assert (found["stability"], found["risk"]) == ("Marginal", (5 + 2) * 3)


def test_thin_peat_on_an_unknown_slope_is_not_assessed(assessed):
    found = values(assessed(locations=[typed(peat_depth_m="< 0.5", slope_deg=None)]))
    assert (found["stability"], found["rating"]) == ("Not assessed", "Not assessed")


def test_a_lower_bound_is_flagged_and_scores_the_worst_that_it_could(assessed):
    assessment = assessed(rules="natural-power", locations=[typed(peat_depth_m=">0.6")])
    place = assessment.to_dict()["locations"][0]
    assert (place["values"]["peat_depth_m"], place["bands"]) == (0.6, {"peat_depth_m": ">0.6"})
    assert place["factors"]["peat_depth"]["score"] == 5
    assert warned(assessment, "only a lower bound", "T1")


def test_a_score_cannot_be_a_band(refused):
    (problem,) = refused(locations=[typed(factors={"vegetation": "1 - 3"})])
    assert "one value and not a band" in problem


def test_an_override_carries_through_and_keeps_both_values_and_its_reason(assessed):
    override = {"impact": {"value": 1, "reason": "The stream lies upslope"}}
    location = typed(watercourse_distance_m=20, factors={"vegetation": 3})
    plain, changed = assessed(locations=[location, location | {"id": "B", "overrides": override}]).to_dict()[
        "locations"
    ]
    assert (plain["values"]["risk"], changed["values"]["risk"], "overrides" in plain) == (12, 3, False)
    assert changed["overrides"] == {"impact": {"calculated": 4, "value": 1, "reason": "The stream lies upslope"}}


def test_an_overridden_rating_holds_after_controls(assessed):
    found = values(assessed(locations=[typed(overrides={"rating": {"value": "High", "reason": "Cracks"}})]))
    assert (found["rating"], found["residual_rating"], found["control_required"]) == ("High", "High", True)


@pytest.mark.parametrize(
    ("name", "override", "words"),
    [
        ("impact", {"value": 1}, "lacks reason"),
        ("impact", {"value": 1, "reason": "  "}, "reason"),
        ("impact", {"value": 9, "reason": "So"}, "impact must be"),
        ("rating", {"value": "Lwo", "reason": "So"}, "Did you mean Low?"),
        ("impakt", {"value": 1, "reason": "So"}, "Did you mean impact?"),
        ("slope_deg", {"value": 1, "reason": "So"}, "State its value instead"),
    ],
)
def test_a_faulty_override_is_refused(refused, name, override, words):
    (problem,) = refused(locations=[typed(overrides={name: override})])
    assert words in problem


def test_a_location_takes_from_the_layers_only_what_it_lacks(assessed):
    place = assessed(**hillside(locations=[at(100, 120, peat_depth_m=0.9)])).to_dict()["locations"][0]
    assert [place["values"][name] for name in ("peat_depth_m", "slope_deg", "watercourse_distance_m")] == [0.9, 6, 120]
    assert sorted(place["derived"]) == ["slope_deg", "watercourse_distance_m"]


def test_a_typed_value_is_flagged_only_where_the_layers_would_score_differently(assessed):
    locations = [at(100, 40, "Near", watercourse_distance_m=200), at(100, 160, "Far", watercourse_distance_m=200)]
    assessment = assessed(**hillside(locations=locations))
    assert warned(assessment, "Near is typed as 200, but the layers give 40", "impact from 1 to 4")
    assert not warned(assessment, "Far")


def test_a_typed_class_is_flagged_where_the_terrain_shows_another(assessed):
    location = at(100, 100, factors={"curvature": "concave", "drainage": "none"})
    assessment = assessed(**hillside(rules="east-point-geo", locations=[location]))
    assert warned(assessment, "curvature.score at location T1 is typed as 1, but the layers give 3.")


FOOTPRINT = Layer((box(80, 80, 120, 120), {"id": "T1"}))


def test_a_footprint_takes_its_nearest_point_to_water(assessed):
    assert values(assessed(**hillside(locations=[at(100, 100)], footprints=FOOTPRINT)))["watercourse_distance_m"] == 80


@pytest.mark.parametrize("method", ["kriging", "natural_neighbour", "inverse_distance"])
def test_a_footprint_is_as_deep_as_the_deepest_probe_in_it(assessed, method):
    probes = Table(probed(0.5) + "\nDeep,600111,800089,3.7")
    site = hillside(locations=[at(100, 100)], footprints=FOOTPRINT, probes=probes, surface={"method": method})
    assert values(assessed(**site))["peat_depth_m"] >= 3.7


def test_a_footprint_partly_over_nodata_is_not_assessed(assessed):
    site = hillside(locations=[at(100, 100)], footprints=FOOTPRINT, terrain=Plane(hole=(115, 115, 130, 130)))
    assert values(assessed(**site))["stability"] == "Not assessed"


def test_a_mild_default_speaks_only_for_the_part_of_a_footprint_that_the_layers_miss(assessed):
    site = hillside(locations=[at(100, 100)], footprints=FOOTPRINT, terrain=Plane(hole=(115, 115, 130, 130)))
    assert values(assessed(**site, defaults=quiet(slope_deg=1)))["slope_deg"] == 6


def test_a_default_that_stands_in_for_a_layer_is_flagged(assessed):
    site = hillside(locations=[at(100, 100)], terrain=Plane(hole=(80, 80, 130, 130)), defaults=quiet(slope_deg=1))
    assert warned(assessed(**site), "The layers do not give slope_deg at location T1")


def test_the_most_adverse_mapped_value_counts_whether_it_is_the_higher_or_the_lower(assessed):
    maps = Layer(
        (box(0, 0, 200, 200), {"undrained_strength_kpa": 9, "vegetation": 1}),
        (box(110, 0, 200, 200), {"undrained_strength_kpa": 3, "vegetation": 4}),
    )
    locations = [typed() | at(100, 100), typed() | at(150, 150, "Both"), typed() | at(20, 20, "One")]
    assessment = assessed(locations=locations, footprints=FOOTPRINT, factor_maps=maps)
    assert list(assessment.locations.undrained_strength_kpa) == [3, 3, 9]
    assert list(assessment.factors.query("factor == 'vegetation'").score) == [4, 4, 1]
