"""What users stored with each released format still opens. The files here are never edited or made again."""

import json
from pathlib import Path

import jsonschema
import pytest

import peatrisk
from peatrisk.base.resources import SCHEMAS

FORMAT_1 = Path(__file__).parent / "format-1"


def test_a_stored_site_and_pack_still_give_their_results():
    (location,) = peatrisk.assess(FORMAT_1).to_dict()["locations"]
    # 6 / ((10 + 20) sin 15° cos 15°) = 0.8, which scores 5, times the assessor's impact of 3.
    assert location["values"]["fos_undrained_loaded"] == pytest.approx(0.8)
    assert (location["values"]["risk"], location["values"]["rating"]) == (15, "Medium")


def test_stored_results_still_fit_the_schema():
    files = FORMAT_1 / "results.json", SCHEMAS / "results.schema.json"
    jsonschema.validate(*(json.loads(file.read_bytes()) for file in files))


def test_a_stored_report_still_verifies(cli):
    done = cli("verify", FORMAT_1 / "report.pdf")
    assert done.status == 0, done.out
    assert "The results, recomputed" in done.out
