import pytest

from review.sketch import audited, write_site

# F is 2 / depth unloaded, and 2 / (depth + 2) loaded. Depth and slope score 3 and 2, and the loaded F of 0.67 scores 5.
STEEP = "{id: A, peat_depth_m: 1.0, slope_deg: 45.000}"

REGISTER = """
format: 1
id: walls
version: 1.0.0
title: Walls
inputs:
  height_m: {title: Height, unit: m, range: {from: 0}}
scales:
  chance: [{score: 1, name: rare}, {score: 2, name: common}, {score: 3, name: certain}]
  grade: [{name: Sound, acceptable: true}, {name: Shaky, acceptable: false}]
factors:
  score_title: Chance
  rows:
    frost: {title: Frost heave, scale: chance}
  steps:
    harm: {title: Harm, formula: score * size}
steps:
  size:
    title: Size
    source: Invented
    table:
      - {when: {height_m: {below: 2.01}}, value: 1}
      - {when: {height_m: {from: 2.01, below: 2.02}}, value: 9}
      - {when: {height_m: {from: 2.02}}, value: 1}
  load: {title: Load, formula: "if(height_m > 2, 100, 0) + height_m"}
  weight: {title: Weight, formula: size * height_m}
  grade: {title: Grade, scale: grade, formula: 'if(max(factors.harm) > 5, "Shaky", "Sound")'}
"""


@pytest.fixture
def check(cli, tmp_path):
    def call(table, places=STEEP, rows="locations", more=""):
        key = "probes" if rows == "probes" else "locations"
        body = f"{key}: [{places}]\nsubmitted: [{{file: s.csv, rows: {rows}}}]\n{more}"
        return audited(cli, write_site(tmp_path, body, s_csv=table))

    return call


@pytest.fixture
def wall(cli, tmp_path):
    def call(table, rows="locations"):
        body = f"locations: [{{id: A, height_m: 2, factors: {{frost: 2}}}}]\nsubmitted: [{{file: s.csv, rows: {rows}}}]"
        return audited(cli, write_site(tmp_path, body, "pack.yaml", s_csv=table, pack_yaml=REGISTER))

    return call


def verdicts(record):
    return [finding["verdict"] for finding in record["findings"]]


# A depth from 0.95 to 1.05 gives F from 1.905 to 2.105.
@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("2.00", "reproduced"),
        ("2", "reproduced"),
        ("> 1.5", "reproduced"),
        ("2.01", "within_rounding"),
        ("2.11", "within_rounding"),
        ("1.90", "within_rounding"),
        ("2.12", "differs"),
        ("1.89", "differs"),
        ("> 10", "differs"),
        ("unbounded", "differs"),
        ("No peat", "differs"),
    ],
)
def test_a_figure_is_judged_by_its_digits_and_those_of_the_inputs(check, typed, verdict):
    record = check(f"id,fos_undrained\nA,{typed}\n")
    assert verdicts(record) == [verdict]
    assert record["counts"] == {"reproduced": 0, "within_rounding": 0, "differs": 0} | {verdict: 1}
    assert record["status"] == (verdict == "differs")


@pytest.mark.parametrize(
    ("step", "typed", "verdict"), [(0, 2.05, "differs"), (0.5, 2.5, "within_rounding"), (0.5, 2.8, "differs")]
)
def test_a_stated_precision_replaces_the_digits_typed(check, step, typed, verdict):
    assert verdicts(check(f"id,fos_undrained\nA,{typed}\n", more=f"precision: {{peat_depth_m: {step}}}")) == [verdict]


def test_a_design_parameter_is_exact(check):
    place = "{id: A, peat_depth_m: 1.000, slope_deg: 45.000}"
    record = check("id,fos_undrained\nA,2.05\n", place, more="precision: {undrained_strength_kpa: 1}")
    assert verdicts(record) == ["differs"]
    assert "a design parameter is exact" in record["warnings"][-1]


@pytest.mark.parametrize(
    ("depth", "typed", "verdict"),
    [
        ("0", "No peat", "reproduced"),
        ("0.0", "50", "within_rounding"),
        ("0.0", "30", "differs"),
        ("No peat", "50", "differs"),
    ],
)
def test_a_depth_of_zero_may_be_a_rounded_one(check, depth, typed, verdict):
    place = f"{{id: A, peat_depth_m: {depth}, slope_deg: 45.000}}"
    assert verdicts(check(f"id,fos_undrained\nA,{typed}\n", place)) == [verdict]


@pytest.mark.parametrize(
    ("column", "typed", "verdict"),
    [
        ("size", "9", "within_rounding"),
        ("size", "5", "differs"),
        ("load", "1.7", "within_rounding"),
        ("load", "102.3", "within_rounding"),
        ("load", "50.0", "differs"),
        ("weight", "18.135", "within_rounding"),
        ("weight", "10.0", "differs"),
        ("weight", "2.015", "differs"),
    ],
)
def test_a_narrow_row_is_found_and_a_jump_is_not_taken_for_a_range(wall, column, typed, verdict):
    assert verdicts(wall(f"id,{column}\nA,{typed}\n")) == [verdict]


def test_a_rating_that_only_rounding_excuses_is_still_shown_first(wall):
    first = wall("id,load,grade\nA,50,Shaky\n")["findings"][0]
    assert (first["verdict"], first["direction"]) == ("within_rounding", "better")
    assert first["rating_change"] == {"value": "grade", "submitted": "Shaky", "recomputed": "Sound"}


def test_a_figure_that_is_rounded_up_to_a_limit_is_pointed_out(check):
    # 2 / 2.05 is 0.976.
    (finding,) = check("id,fos_undrained_loaded\nA,1.0\n", "{id: A, peat_depth_m: 0.05, slope_deg: 45}", "probes")[
        "findings"
    ]
    assert (finding["verdict"], finding["direction"]) == ("reproduced", "worse")
    assert finding["rating_change"] == {"value": "stability", "submitted": "Marginal", "recomputed": "Unstable"}


def test_a_register_row_takes_the_packs_own_words(wall):
    record = wall("Location,Factor,Chance,Size,Harm,Residual harm\nA,Frost heave,2,1,2,3\n", "factors")
    assert {each["value"]: each["verdict"] for each in record["findings"]} == {
        "frost.residual_harm": "differs",
        "size": "reproduced",
        "frost.harm": "reproduced",
    }


def test_a_submitted_residual_above_its_score_is_flagged(wall):
    record = wall("location,factor,chance,residual_chance\nA,frost,2,3\n", "factors")
    assert record["residual_rises"] == [{"id": "A", "factor": "frost", "score": 2, "residual": 3}]


def test_a_rising_score_alone_fails_the_audit(check):
    record = check("id,fos_undrained\nA,2.00\n", STEEP[:-1] + ", factors: {cracking: {score: 1, residual: 2}}}")
    assert (verdicts(record), record["status"]) == (["reproduced"], 1)


def test_one_changed_parameter_explains_a_row(check):
    record = check("id,fos_undrained,fos_undrained_loaded\nA,6.00,2.00\n")
    assert {each["explanation"] for each in record["findings"]} == {
        "follows from an undrained shear strength of 30 kPa"
    }
    assert all(each["rating_change"] and each["direction"] == "worse" for each in record["findings"])


def test_no_cause_is_offered_that_the_rest_of_the_row_belies(check):
    record = check("id,fos_undrained,fos_undrained_loaded\nA,1.00,0.67\n")
    assert verdicts(record) == ["differs", "reproduced"]
    assert "explanation" not in record["findings"][0]


def test_no_cause_is_offered_for_a_score_that_several_inputs_could_give(check):
    (finding,) = check("id,fos_score\nA,1\n")["findings"]
    assert (finding["verdict"], "explanation" in finding) == ("differs", False)


def test_a_repeated_input_counts_only_where_it_disagrees(check):
    agreeing = check("id,easting,peat_depth_m,watercourse_distance_m,fos_undrained\nA,5,1.0,> 150,2.00\n")
    assert (verdicts(agreeing), agreeing["status"]) == (["reproduced"], 0)
    record = check("id,peat_depth_m,watercourse_distance_m,fos_undrained\nA,0.5,100 - 150,4.00\n")
    found = {each["value"]: each for each in record["findings"]}
    assert set(verdicts(record)) == {"differs"}
    assert found["watercourse_distance_m"]["recomputed"] == "> 150"
    assert found["fos_undrained"]["follows_from"] == {"peat_depth_m": 0.5}


def test_probes_that_share_an_id_are_matched_in_order(check):
    probes = f"{STEEP}, {STEEP.replace('1.0', '2.0')}"
    record = check("id,fos_undrained\nA,2.00\nA,1.00\nA,2.00\n", probes, "probes")
    assert verdicts(record) == ["reproduced"] * 2
    assert "only 2 probes of this id (s.csv:4)" in record["not_checked"][0]["reason"]


@pytest.mark.parametrize(
    ("table", "rows", "reason"),
    [
        ("id,fos_undrained,fos_undraned\nA,2.00,9\n", "locations", "The nearest is fos_undrained."),
        ("id,fos_undrained,summary_rating\nA,2.00,Low\n", "locations", "The nearest is rating."),
        ("id,fos_undrained\nA,2.00\nB,2.00\n", "locations", "no location of this id (s.csv:3)"),
        ("id,fos_undrained,rating\nA,2.00,Lowish\n", "locations", '"Lowish" cannot be read'),
        ("id,fos_undrained,risk\nA,2.00,#REF!\n", "locations", '"#REF!" cannot be read'),
        ("id,fos_undrained,rating\nA,2.00,Low\n", "probes", "does not calculate it for probes"),
        ("id,fos_undrained\nA,2.00\nC,9\n", "probes", "lacks an input"),
        ("location,factor,score\nA,slope,2\nA,frost,1\n", "factors", "frost is no factor"),
    ],
)
def test_a_claim_that_cannot_be_checked_is_named_and_fails_the_audit(check, table, rows, reason):
    record = check(table, STEEP + ", {id: C, peat_depth_m: 1}", rows)
    assert (verdicts(record), record["unchecked"], record["status"]) == (["reproduced"], 1, 1)
    assert reason in record["not_checked"][0]["reason"]


def test_a_column_of_remarks_is_named_but_is_no_claim(check):
    record = check("id,fos_undrained,Surveyor\nA,2.00,J. S.\n")
    assert (record["not_checked"][0]["column"], record["status"]) == ("Surveyor", 0)


def test_an_audit_that_checked_nothing_does_not_pass(check, cli, tmp_path):
    assert check("id,slope_deg\nA,45\n")["status"] == 1
    done = cli("audit", write_site(tmp_path, f"locations: [{STEEP}]"), "-o", tmp_path / "out")
    assert (done.status, "No figure was checked." in done.out) == (1, True)


def test_an_unstable_probe_that_the_submission_leaves_out_is_named(check):
    probes = f"{STEEP}, {{id: B, peat_depth_m: 1, slope_deg: 0}}, {{id: C, peat_depth_m: 3, slope_deg: 45}}"
    assert check("id,fos_undrained\nA,2.00\n", probes, "probes")["omitted"] == ["C"]
