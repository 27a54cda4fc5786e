import pytest

from review.sketch import SITES, write_site


def explained(cli, site, *arguments):
    done = cli("explain", site, *arguments)
    assert done.status == 0, done.err
    return [line.lstrip("│├└─ ") for line in done.out.splitlines()]


def after(lines, start, count=1):
    place = next(place for place, line in enumerate(lines) if line.startswith(start))
    return lines[place + 1 : place + 1 + count]


def test_the_rating_is_traced_through_rows_and_formulas_to_the_line_of_each_input(cli):
    lines = explained(cli, SITES / "carnbuck", "T09")
    assert lines[1].startswith("rating = Medium")
    assert after(lines, "risk = 16", 2) == ["formula: likelihood × impact", "= 8 × 2"]
    row, source = after(lines, "slope.score = 3", 2)
    assert row == "row: slope_deg is above 3, up to 9 → 3 (Likely)"
    assert source.startswith("source: Carnbuck 2022, Table 1.3 (rules/natural-power.yaml:")
    assert after(lines, "slope_deg = 6°") == ['typed as "6.0" at locations.csv:10']


def test_a_shared_branch_is_worked_once(cli):
    lines = explained(cli, SITES / "meenbog", "T8")
    impacts = [line for line in lines if line.startswith("impact = 2")]
    assert [line.endswith("(see above)") for line in impacts] == [False] + [True] * 10


def test_a_default_gives_the_line_of_the_pack_that_states_it(cli):
    (remark,) = after(explained(cli, SITES / "carnbuck", "T09", "fos_undrained_loaded"), "surcharge_kpa = 20 kPa")
    file, line = remark.removeprefix("the pack's default, at ").split()[0].split(":")
    assert "default: 20" in (SITES.parent / file).read_text("utf-8").splitlines()[int(line) - 1]


def test_an_override_gives_its_reason_and_what_it_replaced(cli):
    reason, replaced = after(explained(cli, SITES / "meenbog", "T7", "control_required"), "control_required = false", 2)
    assert "nearby stream" in reason
    assert replaced.startswith("the pack alone gives true")


def test_a_derived_value_names_its_layers(cli):
    lines = explained(cli, SITES / "invented-moor", "T1", "--rules", "natural-power")
    assert after(lines, "slope_deg =") == ["derived from the terrain (dtm.tif)"]
    assert after(lines, "watercourse_distance_m =") == ["derived from the watercourses (watercourses.geojson)"]
    assert after(lines, "peat_depth_m =")[0].startswith("interpolated from the probes in probes.csv")


def test_each_probe_of_an_id_is_explained_and_a_missing_slope_is_not_hidden(cli, tmp_path):
    site = write_site(tmp_path, "probes: [{id: P, peat_depth_m: 0.5, slope_deg: 45}, {id: P, peat_depth_m: 1}]")
    lines = explained(cli, site, "P")
    assert [line for line in lines if line.startswith("stability")] == [
        "stability = Unstable  (Stability)",
        "stability = Not assessed  (Stability)",
    ]
    assert "= 10 / 12.5" in lines
    assert after(lines, "slope_deg = unknown") == ["not given, so what rests on it is not assessed"]


def test_a_band_shows_each_row_that_it_touches(cli, tmp_path):
    site = write_site(tmp_path, "locations: [{id: A, peat_depth_m: 1, slope_deg: 2, watercourse_distance_m: 80 - 120}]")
    lines = explained(cli, site, "A", "Environmental impact")
    assert lines[1].startswith("environmental_impact = 3")
    assert sum(line.startswith("row:") for line in lines) == 2


@pytest.mark.parametrize(
    ("arguments", "messages"),
    [
        (("T88", "ratng"), ["Did you mean T8?", "Did you mean rating?"]),
        (("BP 3", "rating"), ["does not work out for a probe", "stability"]),
    ],
)
def test_an_unknown_id_or_name_gets_a_suggestion(cli, arguments, messages):
    done = cli("explain", SITES / "meenbog", *arguments)
    assert done.status == 2
    assert all(message in done.err for message in messages)
