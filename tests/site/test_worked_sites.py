import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from peatrisk.base.resources import SCHEMAS, SITES
from peatrisk.rules.load import load_rules
from peatrisk.site.layers import SHAPES
from peatrisk.site.load import load_site

SCHEMA = json.loads((SCHEMAS / "site.schema.json").read_text(encoding="utf-8"))
PUBLISHED = {"meenbog": (21, 540), "white-hill": (15, 25), "carnbuck": (13, 0)}


def undescribed(schema, path):
    fields = {**schema.get("properties", {}), **schema.get("$defs", {}), **dict(enumerate(schema.get("anyOf", [])))}
    fields |= {key: schema[key] for key in ("items", "additionalProperties") if isinstance(schema.get(key), dict)}
    own = [] if schema.get("description") or "$ref" in schema else [path]
    return own + [found for key, field in fields.items() for found in undescribed(field, f"{path}/{key}")]


def test_the_schema_is_valid_and_describes_every_field():
    Draft202012Validator.check_schema(SCHEMA)
    assert undescribed(SCHEMA, "") == []


@pytest.mark.parametrize("file", sorted(SITES.glob("*/site.yaml")), ids=lambda file: file.parent.name)
def test_an_editor_finds_the_schema_and_no_fault(file):
    text = file.read_text(encoding="utf-8")
    named = text.splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    assert (file.parent / named).resolve() == SCHEMAS / "site.schema.json"
    assert [error.message for error in Draft202012Validator(SCHEMA).iter_errors(yaml.safe_load(text))] == []


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_site_has_every_point_and_says_whose_figures_they_are(name):
    site = load_site(SITES / name)
    assert (len(site.locations), len(site.probes)) == PUBLISHED[name]
    assert "recomputed from published figures" in site.setting("project", "notice")
    assert "not that firm's work" in site.setting("project", "notice")
    assert "by machine" in site.setting("audit_note")


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_site_holds_no_result_among_its_inputs(name):
    site = load_site(SITES / name)
    pack = load_rules(site.setting("rules"))
    calculated = {item.factor or item.name for item in pack.quantities.values() if not item.observed}
    calculated -= {factor for factor in pack.factors if pack[f"{factor}.score"].observed}
    given = {key for place in site.locations + site.probes for key in (*place.values, *place.columns, *place.factors)}
    assert {"fos", "fos_undrained", "rating"} <= calculated
    assert not given & calculated


def test_meenbog_keeps_the_gaps_and_judgements_of_its_source():
    site = load_site(SITES / "meenbog")
    assert sum(probe.easting is None for probe in site.probes) == 110
    assert sum(probe.id == "T3-SS" for probe in site.probes) == 2
    judged = {place.id: place.overrides["control_required"].value.text for place in site.locations if place.overrides}
    assert judged == {"T3": "true", "T5": "true", "T7": "false", "T9": "false", "T12": "false", "T18": "false"}


def test_invented_moor_has_every_kind_of_data():
    site = load_site(SITES / "invented-moor")
    assert "invented" in site.setting("project", "notice")
    assert site.layers.keys() == SHAPES.keys()
    assert all((site.terrain, site.vanes, site.samples, site.strata, site.hazards, site.writing.photographs))
    assert site.warnings == ()
