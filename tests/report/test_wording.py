"""The report says only what the data support."""

import csv
import math
import re
from pathlib import Path

import pytest

from peatrisk.base.resources import SITES
from peatrisk.report.blocks import Equation, Fraction, Heading, Illustration, Paragraph, Table
from report.reports import Report, small_site, weak_meenbog

SUMMARY = "Non-technical summary"


@pytest.fixture(scope="module")
def meenbog():
    return Report(SITES / "meenbog")


def strength_for(fos, depth_m=1, slope_deg=3):
    """The cu that gives this loaded undrained factor of safety under 10 kPa."""
    return fos * (10 * depth_m + 10) * math.sin(math.radians(2 * slope_deg)) / 2


def test_weak_peat_leads_the_summary_and_the_conclusions(tmp_path):
    report = Report(weak_meenbog(tmp_path / "site"))
    for chapter in (SUMMARY, "Conclusions"):
        lead, first = report.text(chapter).splitlines()[:2]
        assert lead == "Some slopes on this site are unstable."
        assert "54 of 540 probes (BP 3," in first
        assert "T6" in first
        assert "acceptable" not in report.text(chapter).lower().replace("unacceptable", "")


def test_a_risk_that_controls_do_not_cure_leads_the_summary(meenbog):
    lead, first = meenbog.text(SUMMARY).splitlines()[:2]
    assert "Substantial even after control measures" in lead
    assert "Substation" in first
    assert "acceptable" not in meenbog.text(SUMMARY).lower()


def test_one_marginal_probe_leads_though_every_location_is_sound(tmp_path):
    probe = {"id": "P1", "peat_depth_m": 1, "slope_deg": 3, "undrained_strength_kpa": strength_for(1.2)}
    summary = Report(small_site(tmp_path, probes=[probe])).text(SUMMARY)
    assert summary.startswith("Some slopes on this site are marginal.\nThe ground is Marginal at probe P1.")


def test_an_unstable_slope_leads_even_where_the_method_rates_it_low(tmp_path):
    report = Report(small_site(tmp_path, parameters={"undrained_strength_kpa": strength_for(0.9)}))
    assert report.table("Risk at each location")[0][3:6] == ["Unstable", "5", "Low"]
    assert report.text(SUMMARY).startswith("Some slopes on this site are unstable.")
    assert "Routine controls" not in report.text("Register sheets")


@pytest.mark.parametrize(
    ("fos", "printed", "stability"), [(1.297, "1.297", "Marginal"), (0.9996, "0.9996", "Unstable")]
)
def test_rounding_never_crosses_a_threshold(tmp_path, fos, printed, stability):
    report = Report(small_site(tmp_path, parameters={"undrained_strength_kpa": strength_for(fos)}))
    row = report.table("Factors of safety at the locations")[0]
    assert (row[4], row[-1]) == (printed, stability)
    assert f"Lowest factor of safety | {printed}, at T1" in report.text(SUMMARY)


def test_an_override_that_waives_control_on_unstable_ground_is_called_into_question(tmp_path):
    summary = Report(weak_meenbog(tmp_path / "site")).text(SUMMARY)
    assert "has ruled out control measures at T7, T9 and T12." in summary
    assert "Were the peat as weak" not in summary


@pytest.mark.parametrize(("step", "value"), [("stability", "Acceptable"), ("fos_min", 2)])
def test_an_override_cannot_quietly_make_an_unstable_slope_safe(tmp_path, step, value):
    location = {"id": "T1", "peat_depth_m": 3, "slope_deg": 9, "overrides": {step: {"value": value, "reason": "Piled"}}}
    summary = Report(small_site(tmp_path, locations=[location])).text(SUMMARY)
    assert summary.startswith("This site meets the limits only by the assessor’s judgement")
    assert "stability would be Unstable at T1" in summary


def test_a_rating_with_no_residual_scores_is_not_said_to_survive_controls():
    summary = Report(SITES / "carnbuck").text(SUMMARY)
    assert summary.startswith("The risk of a peat slide is rated Medium on part of this site. No reduction by control")
    assert "after controls" not in summary


def test_the_margin_is_that_of_the_weakest_point_whether_probe_or_location():
    # The site compound: 0.8 m on 5° under 10 kPa needs 18 sin 5° cos 5° = 1.56 kPa.
    assert "fails below 1.56 kPa" in Report(SITES / "white-hill").text(SUMMARY)


def test_a_drained_failure_is_not_hidden_by_a_margin_in_undrained_strength(tmp_path):
    # 4 / (10 × 3 sin 9° cos 9°) = 0.86, whatever cu is.
    deep = [{"id": "T1", "peat_depth_m": 3, "slope_deg": 9}]
    report = Report(small_site(tmp_path, locations=deep, parameters={"undrained_strength_kpa": 25}))
    assert "the only location would fail whatever the undrained strength" in report.text()
    assert report.table("Margin at each location")[0][-1] == "0.0"


def test_a_sound_location_beside_an_unstable_probe_says_so_on_its_sheet(tmp_path):
    location = {"id": "T1", "easting": 600_000, "northing": 800_000, "peat_depth_m": 1, "slope_deg": 3}
    probes = [
        location | {"id": f"P{gap}", "easting": 600_000 + gap, "peat_depth_m": 3, "slope_deg": 9} for gap in (45, 55)
    ]
    report = Report(small_site(tmp_path, crs="EPSG:2157", locations=[location], probes=probes))
    assert "Stability falls short within 50 m, at probe P45 (Unstable)." in report.text("Register sheets")


def test_warnings_use_titles_and_not_names():
    assert "Surface water flow (probability) scores worse" in Report(SITES / "white-hill").text("Completeness")


def test_what_was_not_assessed_is_named_and_the_site_is_not_called_safe(tmp_path):
    locations = [{"id": "T1", "peat_depth_m": 1, "slope_deg": 3}, {"id": "T2", "peat_depth_m": 2}]
    summary = Report(small_site(tmp_path, locations=locations)).text(SUMMARY)
    assert summary.startswith("This assessment is incomplete")
    assert "Not assessed for stability and risk rating: location T2." in summary


def test_a_lower_bound_qualifies_the_verdict(tmp_path):
    report = Report(small_site(tmp_path, probes=[{"id": "P1", "peat_depth_m": ">2.0", "slope_deg": 1}]))
    assert report.text(SUMMARY).startswith("This assessment is incomplete")
    assert "deeper than was measured at P1 (>2.0)" in report.text(SUMMARY)
    assert report.table("Calculation at every probe")[0][1] == ">2.0"


def test_a_lower_bound_at_a_location_is_spelt_out_on_its_sheet(tmp_path):
    report = Report(small_site(tmp_path, locations=[{"id": "T1", "peat_depth_m": ">2.0", "slope_deg": 1}]))
    assert "The base of the peat was not reached here" in report.text("Register sheets")


def test_a_sound_site_of_one_location_reads_in_the_singular(tmp_path):
    report = Report(small_site(tmp_path))
    assert report.text(SUMMARY).startswith("The slopes are stable enough at every point assessed")
    assert not re.search(r"\b1 (locations|probes)|\b0 probes", report.text())


def test_a_site_with_no_peat_says_so_and_gives_no_advice_on_peat(tmp_path):
    places = [{"id": name, "peat_depth_m": 0, "slope_deg": 12} for name in ("A", "B")]
    report = Report(small_site(tmp_path, locations=places, probes=places))
    assert report.text(SUMMARY).startswith("No peat was found")
    assert "would not require an assessment" in report.text("Introduction")
    assert not any("Mitigation" in chapter or "Margin" in chapter for chapter in report.chapters)


def test_a_site_of_probes_alone_gives_no_rating(tmp_path):
    report = Report(small_site(tmp_path, locations=None, probes=[{"id": "P1", "peat_depth_m": 1, "slope_deg": 2}]))
    assert "No risk rating is given" in report.text(SUMMARY)
    assert not any("Register" in chapter or chapter.endswith(" Risk") for chapter in report.chapters)


def test_a_part_with_no_data_is_left_out_and_the_numbering_closes_up(tmp_path):
    bare = Report(small_site(tmp_path / "bare")).chapters
    full = Report(small_site(tmp_path / "full", sections={"geology": "Schist.\n\n# Faults\n\nNone."})).chapters
    assert "2 Ground conditions" in bare
    assert {"2 Desk study and walkover", "3 Ground conditions"} <= set(full)
    assert [each for each in bare if each.startswith("Appendix")] == [
        "Appendix A Register sheets",
        "Appendix B Methodology",
        "Appendix C Reproducibility record",
    ]


def test_it_is_a_draft_until_someone_approves_it(tmp_path):
    assert "Draft" in Report(small_site(tmp_path / "a", document={"checked_by": "The checker"})).document.status
    approved = Report(small_site(tmp_path / "b", document={"approved_by": "The director"}))
    assert "Draft" not in approved.document.status + approved.text()
    assert approved.text().count("screening calculation") == 1


def test_every_probe_is_listed_with_the_published_minima(meenbog):
    rows = meenbog.table("Calculation at every probe")
    with (SITES / "meenbog" / "probes.csv").open(encoding="utf-8") as file:
        assert [row[0] for row in rows] == [row["id"] for row in csv.DictReader(file)]
    cases = meenbog.table("Factors of safety at the probes")
    assert [row[2:4] for row in cases] == [[lowest, "BP 3"] for lowest in ("1.69", "1.31", "1.36", "2.26")]


def test_the_margin_table_shows_how_many_probes_fail_at_lower_strengths(meenbog):
    counts = {row[1]: (row[2], row[3]) for row in meenbog.table("Points that would give way")}
    assert counts == {"5": ("0", "0"), "4": ("0", "12"), "3": ("14", "78"), "2.5": ("54", "150")}


def test_every_override_is_printed_with_both_values_and_its_reason(meenbog):
    rows = meenbog.table("Results that the assessor has replaced")
    assert {row[0]: row[2:4] for row in rows} == {
        **{name: ["No", "Yes"] for name in ("T3", "T5")},
        **{name: ["Yes", "No"] for name in ("T7", "T9", "T12", "T18")},
    }
    assert all(row[4] in meenbog.text("Register sheets") for row in rows)


def test_the_matrix_places_each_location_by_its_worst_factor(meenbog):
    rows = {row[0]: row[1:] for row in meenbog.table("The risk matrix")}
    assert rows["3"][2] == "6 Substantial\nT7, T9, T10, T12, T18, Substation"
    assert rows["1"][5] == "5 Unacceptable"


def test_a_formula_is_typeset_from_the_pack(meenbog):
    equation = next(
        each for each in meenbog.blocks if isinstance(each, Equation) and each.title == "Drained factor of safety"
    )
    (fraction,) = (part for part in equation.math if isinstance(part, Fraction))
    assert "".join("".join(span.text for span in fraction.above).split()) == "c′+σ′cos2βtanφ′"
    assert [span.text for span in fraction.below] == ["τ"]


def test_an_altered_pack_is_declared_and_printed_as_altered(tmp_path):
    (tmp_path / "client.yaml").write_text(
        "{format: 1, id: client, version: 1.0.0, title: Client, extends: ft-5-level,"
        " parameters: {surcharge_kpa: {default: 20}}}"
    )
    report = Report(small_site(tmp_path, rules="client.yaml"))
    assert "departs from its published form" in report.text(SUMMARY)
    ((subject, old, new),) = report.table("Departures")
    assert "Surcharge" in subject
    assert "10" in old
    assert "20" in new


def test_an_invented_methodology_gets_a_report_in_its_own_words():
    report = Report(Path(__file__).parents[1] / "data" / "fourth")
    summary = report.text(SUMMARY)
    assert "Flag is Halt at location Bridge after controls. Action: Do not build here." in summary
    assert "factor of safety" not in report.text().lower()
    assert report.table("Risk at each location") == [
        ["007", "1", "None", "1", "None"],
        ["Mast", "8", "Watch", "8", "Watch"],
        ["Quarry", "27", "Act", "9", "Watch"],
        ["Bridge", "64", "Halt", "64", "Halt"],
    ]
    assert ["from 10, below 20", "3"] in report.table("Rule for steepness")


def test_there_is_a_section_on_probability_only_with_distributions(tmp_path):
    assert "yearly rate" not in Report(small_site(tmp_path / "a")).text()
    spread = {"undrained_strength_kpa": {"distribution": "uniform", "min": 7, "max": 9}}
    report = Report(small_site(tmp_path / "b", uncertainty={"samples": 1000, "distributions": spread}))
    assert "not a yearly rate" in report.text()
    # No failure in 1,000 samples: 1 − 0.05^(1/1000) = 0.299%.
    assert report.table("Probability of failure")[0][1] == "< 0.3"


@pytest.mark.parametrize("pack", ["agec-4-level", "ft-5-level", "natural-power", "east-point-geo"])
def test_a_site_with_every_layer_has_every_part_and_no_dead_reference(pack):
    report = Report(SITES / "invented-moor", pack)
    anchors = [
        each.anchor for each in report.blocks if isinstance(each, Heading | Table | Illustration) and each.anchor
    ]
    links = {span.link[1:] for each in report.blocks if isinstance(each, Paragraph) for span in each.text if span.link}
    assert links <= set(anchors)
    assert len(anchors) == len(set(anchors))
    assert len(report.chapters) == 21
    for caption in ("Track sections", "Area of the site", "Construction buffer", "Hazard register", "Strata"):
        assert report.table(caption)
    assert not re.search(r"\b(nan|inf|None m)\b", report.text())
