"""results.json, the tables, and sites of every plausible shape."""

import dataclasses
import json

import jsonschema
import pytest
from shapely import LineString, box

import peatrisk
from assessment.building import FOURTH, PACKS, Layer, Plane, at, hillside, probed, quiet, typed, values
from peatrisk.assessment.records import json_of
from peatrisk.base.schema import read_schema
from peatrisk.cli.results import say_results, say_validation

SCHEMA = jsonschema.Draft202012Validator(read_schema("results"))


def strict(assessment):
    results = json.loads(json_of(assessment), parse_constant=pytest.fail)
    SCHEMA.validate(results)
    assert results == assessment.to_dict()
    return results


@pytest.mark.parametrize(
    "site", [("meenbog",), ("white-hill",), ("carnbuck",), *(("invented-moor", rules) for rules in PACKS)], ids=" ".join
)
def test_results_are_strict_json_that_the_schema_describes(worked, site):
    assert strict(worked(*site))["rules"]["id"] == worked(*site).pack.id


def test_results_have_their_published_shape(worked):
    results = worked("white-hill").to_dict()
    assert list(results) == ["format", "site", "rules", "locations", "probes", "warnings"]
    assert (results["format"], list(results["rules"])) == (1, ["id", "version", "sha256"])
    t4, r22 = (
        next(each for each in results[key] if each["id"] == name)
        for key, name in (("locations", "T4"), ("probes", "R22"))
    )
    assert t4["values"].items() >= {"slope_deg": 3, "risk": 2, "rating": "Negligible"}.items()
    assert t4["factors"]["vegetation"].items() >= {"score": 1, "risk": 2, "rating": "Negligible"}.items()
    assert (t4["values"]["fos_undrained"], r22["values"]["fos_undrained"]) == pytest.approx((30.61, 51.02), abs=0.005)


def test_a_factor_of_safety_with_no_value_is_null_and_stability_says_why(assessed):
    locations = [typed("A", peat_depth_m=0), typed("B", slope_deg=0), typed("C", slope_deg=None)]
    found = [place["values"] for place in strict(assessed(locations=locations))["locations"]]
    assert [each["fos_min"] for each in found] == [None] * 3
    assert [each["stability"] for each in found] == ["No peat", "Acceptable", "Not assessed"]


def test_a_fourth_methodology_needs_only_yaml_and_its_text_stays_text():
    assessment = peatrisk.assess(FOURTH)
    table = assessment.locations
    assert list(table.id) == ["007", "Mast", "Quarry", "Bridge"]
    assert list(table.hazard_index) == [1 * 1 * 1, 2 * 2 * 2, 3 * 3 * 3, 4 * 4 * 4]
    assert list(table.flag) == ["None", "Watch", "Act", "Halt"]
    assert list(table.residual_flag) == ["None", "Watch", "Watch", "Halt"]
    assert ["controls" in place for place in strict(assessment)["locations"]] == [False, False, False, True]
    assert list(assessment.factors.query("location == 'Quarry'").note) == ["", "A spring rises here", ""]


def test_an_assessment_cannot_be_changed():
    assessment = peatrisk.assess(FOURTH)
    before, results = assessment.to_dict(), assessment.at_locations
    with pytest.raises(dataclasses.FrozenInstanceError):
        assessment.warnings = ()
    with pytest.raises(TypeError):
        results.values["flag"] = results.values["hazard_index"]
    for column in (results.values["flag"], results.given["gradient_pct"], results.bands["road_distance_m"][0]):
        with pytest.raises(ValueError, match="read-only"):
            column[0] = 3
    table = assessment.locations
    table.loc[0, "flag"] = "Halt"
    assessment.to_dict()["locations"].clear()
    assert (assessment.to_dict(), assessment.locations.flag[0]) == (before, "None")


SEEN = quiet({"drainage": "none", "curvature": "concave", "wetness": "wet"}, consequence=2)
SEEN |= {"gradient_pct": 7, "road_distance_m": 90}
TRACK = Layer(LineString([(0, 100), (200, 100)]))
SPREAD = {"samples": 20, "distributions": {"undrained_strength_kpa": {"distribution": "normal", "sd": 1}}}
SHAPES = {
    "probes only": {"probes": [{"peat_depth_m": 1, "slope_deg": 3}, {"peat_depth_m": 2}], "uncertainty": SPREAD},
    "one location": {"locations": [typed()], "crs": None, "uncertainty": SPREAD},
    "no peat": hillside(locations=[at(100, 100)], probes=probed(0), tracks=TRACK),
    "no positions": hillside(locations=[typed()], probes=[{"peat_depth_m": 1}], boundary=None),
    "no probes": hillside(locations=[at(100, 100)], probes=None, tracks=TRACK),
    "no locations": hillside(tracks=TRACK, uncertainty=SPREAD),
    "no terrain": hillside(locations=[at(100, 100)], terrain=None, tracks=TRACK),
    "one probe": hillside(locations=[at(100, 100)], probes=probed(1, [90], [150]), tracks=TRACK),
    "two probes": hillside(locations=[at(100, 100)], probes=probed(1, [50, 150], [150]), boundary=None),
    "level ground": hillside(locations=[at(100, 100)], terrain=Plane(0), drains=TRACK),
    "smaller than a cell": hillside(boundary=Layer(box(101, 101, 103, 103)), uncertainty=SPREAD),
}


@pytest.mark.parametrize("rules", ["ft-5-level", "east-point-geo", "own.yaml"])
@pytest.mark.parametrize("shape", SHAPES)
def test_an_odd_site_gives_every_result_that_it_can(assessed, tmp_path, capsys, shape, rules):
    (tmp_path / "own.yaml").write_bytes((FOURTH / "three-scores.yaml").read_bytes())
    own = {"gradient_pct", "road_distance_m", "wetness"} if rules != "own.yaml" else set()
    defaults = {key: value for key, value in SEEN.items() if key not in own}
    defaults["factors"] = {key: value for key, value in SEEN["factors"].items() if key not in own}
    assessment = assessed(rules=rules, defaults=defaults, **SHAPES[shape])
    results = strict(assessment)
    assert (len(assessment.locations), len(assessment.probes)) == (len(results["locations"]), len(results["probes"]))
    assert len(assessment.factors) == len(assessment.locations) * len(assessment.pack.factors)
    assert len(assessment.tracks) == len(results.get("tracks", []))
    for name in ("grid", "margin", "influences", "flips", "coverage"):
        getattr(assessment, name)
    say_results(assessment)
    say_validation(assessment)
    assert "Test is valid" in capsys.readouterr().out
    if results["locations"] and shape in ("no probes", "no terrain") and rules != "own.yaml":
        assert values(assessment)["stability"] == values(assessment)["rating"] == "Not assessed"
