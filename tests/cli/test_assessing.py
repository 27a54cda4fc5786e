"""`peatrisk assess` and `peatrisk validate`."""

import json
import subprocess
import sys

import pytest
from shapely import LineString

from assessment.building import FOURTH, SITES, Layer, Table, across, hillside, quiet, typed, write_site


def test_results_go_to_standard_output_and_warnings_to_standard_error(cli):
    done = cli("assess", SITES / "white-hill")
    assert (done.status, done.err) == (
        0,
        "Warning: surface_water_flow scores worse after controls than before at T3.\n",
    )
    row = next(line for line in done.out.splitlines() if line.startswith("T4"))
    assert row.split() == ["T4", "0.50", "3.0", "10.20", "Acceptable", "2", "Negligible", "Negligible", "No"]


def test_json_is_all_that_standard_output_holds(cli):
    done = cli("assess", SITES / "white-hill", "--json", "--rules", "agec-4-level")
    results = json.loads(done.out)
    assert (results["rules"]["id"], len(results["locations"])) == ("agec-4-level", 15)
    assert done.err == "".join(f"Warning: {warning}\n" for warning in results["warnings"])


def test_the_last_lines_name_what_is_unacceptable_and_what_was_not_assessed(cli, tmp_path):
    probes = Table("id,peat_depth_m,slope_deg\nP1,1,2\nP2,3,20\nP3,1,")
    done = cli("assess", write_site(tmp_path, locations=[typed("[red]A", slope_deg=None)], probes=probes))
    assert done.out.splitlines()[-4:] == [
        "rating is not assessed at 1 location: [red]A.",
        "stability is not assessed at 1 location: [red]A.",
        "stability is not acceptable at 1 probe: P2.",
        "stability is not assessed at 1 probe: P3.",
    ]


def test_unacceptable_tracks_and_source_zones_are_named_too(cli, tmp_path):
    site = hillside(rules="east-point-geo", defaults=quiet({"drainage": "along_contour"}))
    site |= {"tracks": Layer(LineString([(80, 60), (120, 60)])), "watercourses": Layer((across(0), {"name": "Burn"}))}
    lines = cli("assess", write_site(tmp_path, **site)).out.splitlines()
    assert ["S1", "Track", "1", "Burn", "5", "15", "Medium", "Acceptable", "Medium"] in [line.split() for line in lines]
    assert "rating is not acceptable at 1 track section: Track 1 from 0 m." in lines
    assert "rating is not acceptable at 1 source zone: S1." in lines


def test_every_override_is_printed_even_if_its_step_is_not(cli, tmp_path):
    location = typed(watercourse_distance_m=20, overrides={"impact": {"value": 1, "reason": "It lies upslope."}})
    done = cli("assess", write_site(tmp_path, locations=[location]))
    assert "\nT1: impact is overridden from 4 to 1. It lies upslope." in done.out


def test_a_pack_with_its_own_names_shows_the_score_behind_its_verdict(cli):
    rows = [line.split() for line in cli("assess", FOURTH).out.splitlines()]
    assert ["id", "hazard_index", "flag", "residual_flag"] in rows and ["Quarry", "27", "Act", "Watch"] in rows


@pytest.mark.parametrize("command", [["assess"], ["assess", "--json"], ["validate"]])
def test_bad_input_exits_with_2_and_lists_every_problem_on_standard_error(cli, tmp_path, command):
    done = cli(*command, write_site(tmp_path, locations=[typed(slope_deg=95)], parameters=None, probes="gone.csv"))
    *problems, total = done.err.splitlines()
    assert (done.status, done.out, total) == (2, "", "3 problems.")
    assert all(problem.startswith("site.yaml:") for problem in problems)


def test_a_missing_site_and_an_unknown_pack_are_reported_together(cli, tmp_path):
    done = cli("assess", tmp_path, "--rules", "ft-5-levle")
    assert done.status == 2
    assert "does not exist" in done.err and "Did you mean ft-5-level?" in done.err


def test_validate_says_how_columns_were_read_and_what_the_guidance_still_expects(cli, tmp_path):
    done = cli("validate", write_site(tmp_path, probes=Table("Point,Peat depth (cm),Slope (°)\nA,120,3")))
    assert done.status == 0
    assert "Peat depth (cm) was read as peat_depth_m, in cm" in done.out
    assert any(line.startswith("Risk across the whole site") and "Missing" in line for line in done.out.splitlines())


def test_a_site_with_no_layers_is_assessed_without_the_heavy_libraries():
    script = (
        "import sys; from peatrisk.cli.app import run; run(['assess', sys.argv[1]]);"
        "print({'pandas', 'scipy', 'shapely', 'rasterio', 'matplotlib'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, SITES / "meenbog"], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"set()"
