"""The three published assessments. What differs in each was worked out apart from peatrisk."""

import json
import shutil

import pytest
from pypdf import PdfReader

from review.sketch import SITES, audited


def differing(record):
    return [finding for finding in record["findings"] if finding["verdict"] == "differs"]


def told(findings):
    return {(each["id"], each["value"], each["submitted"], each["recomputed"]) for each in findings}


def test_meenbog_differs_at_eight_probes_two_residual_ratings_and_the_met_mast(cli):
    record = audited(cli, SITES / "meenbog")
    probes = record["sources"][-1]
    assert probes["counts"] == {"reproduced": 421, "within_rounding": 1453, "differs": 8}
    assert record["sources"][0]["counts"] == {"reproduced": 84, "within_rounding": 0, "differs": 0}
    found = differing(record)
    assert {each["id"] for each in found if each["source"] == probes["source"]} == {
        "MCKOS 253",
        *(f"{number}-SS" for number in (38, 67, 81, 82, 97, 98, 128)),
    }
    assert [each[:3] for each in sorted(told(each for each in found if each["source"] != probes["source"]))] == [
        ("Met Mast", "register_fos_drained", 6.62),
        ("Met Mast", "register_fos_undrained", 5.10),
        ("Substation", "residual_rating", "Tolerable"),
        ("T8", "residual_rating", "Trivial"),
    ]
    assert [(each["id"], each["recomputed"]) for each in found[:2]] == [
        ("Substation", "Substantial"),
        ("T8", "Tolerable"),
    ]
    assert (record["unchecked"], record["residual_rises"], record["status"]) == (0, [], 1)


def test_meenbogs_judgements_are_compared_with_and_named(cli):
    judged = [each for each in audited(cli, SITES / "meenbog")["findings"] if "override" in each]
    assert {each["id"] for each in judged} == {"T3", "T5", "T7", "T9", "T12", "T18"}
    assert all(
        each["verdict"] == "reproduced" and each["override"]["calculated"] != each["submitted"] for each in judged
    )


def test_white_hill_differs_only_by_two_impacts_and_a_rising_score(cli):
    record = audited(cli, SITES / "white-hill")
    found = differing(record)
    impacts = {"Met Mast": 3, "Substation": 2}
    assert told(each for each in found if each["value"] == "impact") == {
        (name, "impact", impact, 1) for name, impact in impacts.items()
    }
    assert all(each["submitted"] == each["recomputed"] * impacts[each["id"]] for each in found)
    assert record["residual_rises"] == [{"id": "T3", "factor": "surface_water_flow", "score": 1, "residual": 2}]
    assert record["unchecked"] == 0


def test_carnbuck_leads_with_the_turbine_that_is_medium_and_was_reported_low(cli):
    first = audited(cli, SITES / "carnbuck")["findings"][0]
    assert told([first]) == {("T09", "rating", "Low", "Medium")}
    assert (first["direction"], first["follows_from"]) == ("worse", {"slope_deg": 3})
    lines = cli("audit", SITES / "carnbuck").out.splitlines()
    leading = next(line for line in lines if line.startswith("T"))
    assert " ".join(leading.split()).startswith("T09 Risk rating Low Medium more adverse")


def test_carnbuck_differs_where_its_tables_disagree_and_nowhere_else(cli):
    record = audited(cli, SITES / "carnbuck")
    stability, sheets, summary = (
        [each for each in differing(record) if each["source"] == source["source"]] for source in record["sources"]
    )
    assert [(each["id"], each["explanation"]) for each in stability] == [("T04", "follows from a slope of 6°")] * 2
    ratings = {("T07", "rating", "Negligible", "Low"), ("T09", "rating", "Low", "Medium")}
    assert told(sheets) == ratings | {
        ("T07", "slope.score", 1, 3),
        ("T09", "slope.score", 1, 3),
        *((name, "risk", *risks) for name, risks in {"T07": (2, 6), "T09": (10, 16), "T12": (8, 10)}.items()),
    }
    risks = {"T06": (8, 6), "T07": (2, 6), "T08": (8, 10), "T09": (8, 16), "T10": (9, 8), "T12": (7, 10)}
    assert told(summary) == ratings | {(name, "risk", *pair) for name, pair in risks.items()}


def test_the_letter_gives_the_differences_the_note_and_the_limits_of_the_check(cli, tmp_path):
    done = cli("audit", SITES / "carnbuck", "--json", "-o", tmp_path)
    assert json.loads(done.out) == json.loads((tmp_path / "audit.json").read_text("utf-8"))
    pages = PdfReader(tmp_path / "audit.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert len(pages) <= 2
    for words in ("T09 Risk rating Low Medium", "slope of 6°", "extracted from the published PDF", "arithmetic only"):
        assert words in text
    assert cli("audit", SITES / "white-hill", "-o", tmp_path).status == 1
    assert "White Hill" in (tmp_path / "audit.json").read_text("utf-8")


def test_a_name_stays_text_in_the_letter(cli, tmp_path):
    site = shutil.copytree(SITES / "carnbuck", tmp_path / "site")
    for path in site.rglob("*.csv"):
        path.write_text(path.read_text().replace("T09", "<b>a|b{{x}}*"))
    cli("audit", site, "-o", tmp_path / "out")
    assert "at <b>a|b{{x}}* and" in " ".join(PdfReader(tmp_path / "out/audit.pdf").pages[0].extract_text().split())


@pytest.mark.parametrize("name", ["audit.pdf", "audit.json"])
def test_a_file_that_no_audit_wrote_is_not_replaced(cli, tmp_path, name):
    (tmp_path / name).write_text("mine")
    done = cli("audit", SITES / "carnbuck", "-o", tmp_path)
    assert (done.status, (tmp_path / name).read_text()) == (2, "mine")
    assert "is not from an earlier audit" in done.err
