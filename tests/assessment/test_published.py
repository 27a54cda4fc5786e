"""The three published assessments. Where a report differs from us, our figure is worked by hand beside it."""

import csv
from itertools import product

import pytest

from assessment.building import SITES, undrained
from peatrisk.rules.evaluate import evaluate

CASES = ("fos_undrained", "fos_undrained_loaded", "fos_drained", "fos_drained_loaded")


def printed(site, table):
    with (SITES / site / "submitted" / f"{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def same(text, ours):
    if isinstance(ours, bool):
        return text == ("Yes" if ours else "No")
    if isinstance(ours, str):
        return text.casefold() == ours.casefold()
    return ours is not None and abs(float(text) - ours) <= 0.5 / 10 ** len(text.partition(".")[2]) + 1e-9


def compared(worked, site, table):
    """How many figures the table prints, and our value for each that we do not reproduce."""
    results, rows = worked(site).to_dict(), printed(site, table)
    locations = {place["id"]: place for place in results["locations"]}
    count, different = 0, {}
    for number, row in enumerate(rows):
        name, factor = row.pop("id", None) or row.pop("location"), row.pop("factor", None)
        place = results["probes"][number] if table == "probes" else locations[name]
        assert place["id"] == name
        ours = place["values"] | {f"{key}_score": steps["score"] for key, steps in place.get("factors", {}).items()}
        ours |= place["factors"][factor] if factor else {}
        for column in (column for column in row if row[column]):
            count += 1
            if not same(row[column], ours[column]):
                different[(name, factor, column) if factor else (name, column)] = ours[column]
    return count, different


@pytest.mark.parametrize(
    ("site", "table", "count"),
    [
        ("meenbog", "stability", 84),
        ("meenbog", "register", 231 * 7),
        ("white-hill", "stability", 24),
        ("white-hill", "register-headings", 12),
        ("white-hill", "summary", 15 * 2 + 6),
        ("white-hill", "probes", 28),
    ],
)
def test_every_figure_of_a_table_is_reproduced(worked, site, table, count):
    assert compared(worked, site, table) == (count, {})


def test_meenbogs_summary_differs_only_where_it_disagrees_with_its_own_sheets(worked):
    ours = {("T8", "residual_rating"): "Tolerable", ("Substation", "residual_rating"): "Substantial"}
    assert compared(worked, "meenbog", "summary") == (63, ours)


def test_meenbogs_met_mast_takes_the_factors_of_safety_of_the_tables_and_not_of_its_sheet(worked):
    ours = {("Met Mast", "register_fos_undrained"): 3.83, ("Met Mast", "register_fos_drained"): 5.10}
    assert compared(worked, "meenbog", "register-headings") == (42, pytest.approx(ours, abs=0.005))


def test_meenbogs_probes_reproduce_421_figures_and_all_but_eight_of_the_rest_within_rounding(worked):
    count, different = 0, []
    probes, exact = worked("meenbog").at_probes, 0
    with (SITES / "meenbog" / "probes.csv").open(encoding="utf-8") as file:
        inputs = list(csv.DictReader(file))
    for row, (claims, own) in enumerate(zip(printed("meenbog", "probes"), inputs, strict=True)):
        if not any(claims[case] for case in CASES):
            continue
        ends = [
            [max(float(own[key]) + side * 0.5 / 10 ** len(own[key].partition(".")[2]), 1e-9) for side in (-1, 1)]
            for key in ("peat_depth_m", "slope_deg")
        ]
        depths, slopes = zip(*product(*ends), strict=True)
        given = {"undrained_strength_kpa": 5, "peat_depth_m": depths, "slope_deg": slopes}
        corners = evaluate(probes.pack, given, CASES)
        for case in (case for case in CASES if claims[case]):
            count += 1
            if same(claims[case], probes.values[case][row].item()):
                exact += 1
            elif not corners[case].min() - 0.005 <= float(claims[case]) <= corners[case].max() + 0.005:
                different.append(claims["id"])
    assert (count, exact) == (1882, 421)
    assert sorted(different) == sorted(["MCKOS 253", *(f"{number}-SS" for number in (38, 67, 81, 82, 97, 98, 128))])


def test_meenbogs_least_factors_of_safety_are_the_reports(worked):
    probes = worked("meenbog").probes
    assert [round(probes[case].min(), 2) for case in CASES] == [1.69, 1.31, 1.36, 2.26]
    assert {probes.id[probes[case].idxmin()] for case in CASES} == {"BP 3"}
    assert (len(probes), (probes.stability == "No peat").sum(), probes.easting.isna().sum()) == (540, 4, 110)


@pytest.mark.parametrize(("strength", "unstable", "short"), [(4, 0, 12), (3, 14, 78), (2.5, 54, 150)])
def test_meenbogs_margin_runs_out_as_the_strength_falls(worked, strength, unstable, short):
    margin = worked("meenbog").margin
    assert (margin.unstable(strength), margin.short(strength), len(margin)) == (unstable, short, 536)


def test_white_hills_register_differs_only_where_it_overstates_an_impact(worked):
    count, different = compared(worked, "white-hill", "register")
    assert count == 165 * 7
    assert {name for name, _, _ in different} == {"Met Mast", "Substation"}
    assert [ours for (_, _, column), ours in different.items() if column == "impact"] == [1] * 22
    # Over 150 m from water the impact is 1, so each risk is its own probability.
    register = worked("white-hill").factors.query("location in ('Met Mast', 'Substation')")
    assert list(register.risk) == list(register.score)


def test_white_hills_score_that_rises_after_controls_is_kept_and_flagged(worked):
    row = worked("white-hill").factors.query("location == 'T3' and factor == 'surface_water_flow'").iloc[0]
    assert (row.score, row.residual_score) == (1, 2)
    assert worked("white-hill").warnings == ("surface_water_flow scores worse after controls than before at T3.",)


def test_carnbucks_factors_of_safety_differ_only_at_t04(worked):
    ours = {("T04", "fos_undrained"): undrained(44, 4, 5.5), ("T04", "fos_undrained_loaded"): undrained(44, 24, 5.5)}
    assert compared(worked, "carnbuck", "stability") == (24, pytest.approx(ours))


def test_carnbucks_sheets_differ_at_t07_t09_and_t12(worked):
    assert compared(worked, "carnbuck", "risk-sheets")[1] == {
        **{("T07", "slope_score"): 3, ("T07", "risk"): 3 * 2, ("T07", "rating"): "Low"},
        **{("T09", "slope_score"): 3, ("T09", "risk"): (5 + 3) * 2, ("T09", "rating"): "Medium"},
        ("T12", "risk"): 3 + 3 + 2 + 2,
    }


def test_carnbucks_summary_differs_where_its_sheets_do_and_where_it_disagrees_with_them(worked):
    risks = {
        name: ours for (name, column), ours in compared(worked, "carnbuck", "summary")[1].items() if column == "risk"
    }
    assert risks == {"T06": 3 + 3, "T07": 6, "T08": 5 + 3 + 2, "T09": 16, "T10": 3 + 3 + 2, "T12": 10}
