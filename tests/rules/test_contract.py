"""What every shipped pack must do, whatever its method."""

import json
from itertools import combinations

import numpy as np
import pytest
import yaml
from jsonschema import Draft202012Validator

from peatrisk.base.resources import RULES
from peatrisk.base.schema import read_schema
from peatrisk.base.yamlfile import dump_yaml
from peatrisk.rules.describe import rule_table, shown_quantities
from peatrisk.rules.differences import departures, differences
from peatrisk.rules.evaluate import BLOCK, evaluate, evaluate_long
from peatrisk.rules.examples import run_examples
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.load import load_rules
from peatrisk.rules.thresholds import samples_between

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "protanopia": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deuteranopia": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    "tritanopia": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
    "greyscale": [[0.2126, 0.7152, 0.0722]] * 3,
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@pytest.fixture(params=shipped_ids())
def pack(request, shipped):
    return shipped[request.param]


def places(pack, count):
    """Valid values of all that a site gives, thresholds among them."""
    random = np.random.default_rng(1)
    given = [item.name for item in pack.quantities.values() if item.observed and not item.calculated]
    return {name: random.choice(samples_between(pack, name, -1, 200, 400), count) for name in given}


def lab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = TO_XYZ @ np.clip(np.array(VISIONS[vision]) @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_every_table_and_default_cites_its_source(pack):
    stated = [item for item in pack.quantities.values() if item.rows or item.default is not None]
    assert stated
    assert [item.name for item in stated if not item.source or item.source.startswith("Changed")] == []


def test_its_examples_pass_and_nothing_in_it_is_doubted(pack):
    count, failures = run_examples(pack)
    assert count >= 2
    assert (failures, pack.remarks) == ([], ())


@pytest.mark.parametrize("part", ["infinite-slope", "infinite-slope-drained"])
def test_the_shared_formulas_pass_their_own_examples(part):
    count, failures = run_examples(load_rules(part))
    assert count and not failures


def test_valid_inputs_always_give_a_class_and_stay_in_the_proven_domains(pack):
    values = evaluate(pack, places(pack, 5000))
    for name, quantity in pack.quantities.items():
        assert quantity.domain.span.holds(values[name]).all(), name


def test_a_missing_value_never_changes_a_class_except_to_not_assessed(pack):
    given = places(pack, 3000)
    known = evaluate(pack, given)
    classed = [item.name for item in pack.quantities.values() if item.scale or item.boolean]
    for missing in given:
        values = evaluate(pack, given | {missing: np.nan})
        for name in classed:
            assert (np.isnan(values[name]) | (values[name] == known[name])).all(), (missing, name)


@pytest.mark.parametrize("missing", ["peat_depth_m", "slope_deg"])
def test_peat_with_no_depth_or_no_slope_is_not_assessed(pack, missing):
    values = evaluate(pack, places(pack, 500) | {"peat_depth_m": 1.0} | {missing: np.nan})
    for name in ("stability", "rating", "residual_rating", "control_required"):
        assert np.isnan(values[name]).all()


def test_a_missing_score_leaves_the_location_unrated(pack):
    given = places(pack, 200) | {"peat_depth_m": 1.0}
    scores = [name for name in given if pack[name].role == "score"]
    assert scores
    for name in scores:
        assert np.isnan(evaluate(pack, given | {name: np.nan})["rating"]).all()


def test_a_long_column_and_a_single_place_get_the_same_results(pack):
    size = BLOCK + 7
    given = places(pack, size)
    columns = evaluate_long(pack, given, ["fos_min", "rating"], size)
    for place in (0, BLOCK - 1, BLOCK, size - 1):
        alone = evaluate(pack, {name: column[place] for name, column in given.items()})
        assert {name: column[place] for name, column in columns.items()} == {name: alone[name] for name in columns}


def test_the_resolved_pack_loads_back_as_the_same_pack(pack, tmp_path):
    (tmp_path / "copy.yaml").write_text(dump_yaml(pack.document), encoding="utf-8")
    copy = load_rules(tmp_path / "copy.yaml")
    assert copy.sha256 == pack.sha256
    assert (differences(pack, copy), departures(copy)) == ([], None)


@pytest.mark.parametrize("vision", VISIONS)
def test_the_classes_of_a_scale_can_be_told_apart_by_anyone(pack, vision):
    for scale in pack.scales.values():
        # These two are no grade of risk, and are left as good as blank.
        graded = [item for item in scale.classes if item.colour and item.name not in ("No peat", "Not applicable")]
        for milder, worse in combinations(graded, 2):
            first, second = lab(milder.colour, vision), lab(worse.colour, vision)
            assert np.linalg.norm(first - second) > 8, (scale.name, milder.name, worse.name)
            assert second[0] < first[0], (scale.name, milder.name, worse.name)


def test_each_rule_is_shown_once_as_a_full_table(pack):
    shown = shown_quantities(pack)
    rules = {item.origin for item in pack.quantities.values() if item.calculated and item.role == "step"}
    assert rules <= {item.origin for item in shown}
    assert len({item.origin for item in shown}) == len(shown)
    for table in (rule_table(pack, item) for item in shown):
        assert {len(row) for row in table.rows} == {len(table.heads)}


def test_an_editor_accepts_the_resolved_pack_against_the_schema(pack):
    Draft202012Validator(read_schema("rules")).validate(json.loads(json.dumps(pack.document.data)))


@pytest.mark.parametrize(
    "path", sorted([*RULES.glob("*.yaml"), *RULES.glob("parts/*.yaml")]), ids=lambda path: path.stem
)
def test_an_editor_accepts_each_file_as_it_is_typed(path):
    Draft202012Validator(read_schema("rules")).validate(yaml.safe_load(path.read_text(encoding="utf-8")))


def test_every_field_of_the_schema_has_a_description():
    def undescribed(schema, path):
        inner = {**schema.get("properties", {}), **schema.get("$defs", {}), **dict(enumerate(schema.get("anyOf", [])))}
        inner |= {key: schema[key] for key in ("items", "additionalProperties") if isinstance(schema.get(key), dict)}
        own = [] if schema.get("description") or "$ref" in schema else [path]
        return own + [found for key, child in inner.items() for found in undescribed(child, f"{path}/{key}")]

    Draft202012Validator.check_schema(read_schema("rules"))
    assert undescribed(read_schema("rules"), "") == []
