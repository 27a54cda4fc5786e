import shutil

import pytest

from review.sketch import SITES, write_site

BOTH = ("--rules", "ft-5-level", "--rules", "agec-4-level")


def marked(done):
    return [line.split("  ")[1] for line in done.out.splitlines() if line.startswith("≠")]


@pytest.fixture
def white_hill(tmp_path):
    def edited(old, new):
        site = shutil.copytree(SITES / "white-hill", tmp_path / "site") / "site.yaml"
        site.write_text(site.read_text("utf-8").replace(old, new), "utf-8")
        return site

    return edited


def test_a_place_is_marked_where_one_pack_requires_control_and_the_other_does_not(cli):
    # The compound's risk is 2 × 3: Low on five levels, and Substantial on four.
    done = cli("compare", SITES / "white-hill", *BOTH)
    assert (marked(done), done.status) == (["Site Compound"], 1)
    assert "Notable controls, to reach Tolerable" in done.out


def test_packs_that_agree_pass(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(
        "{format: 1, id: a, version: 1.0.0, title: A, extends: ft-5-level, parameters: {surcharge_kpa: {default: 11}}}"
    )
    done = cli("compare", SITES / "white-hill", "--rules", tmp_path / "a.yaml")
    assert (marked(done), done.status) == ([], 0)


def test_a_pack_that_lacks_observations_names_them_and_still_gives_stability(cli):
    done = cli("compare", SITES / "meenbog", "--rules", "agec-4-level", "--rules", "natural-power")
    assert "development_impact, cracking, groundwater, surface_hydrology, previous_instability and land_m" in done.out
    assert "natural-power (stability only)" in done.out
    # At 15° sin × cos is 1/4, so at T6 the load of 20 kPa alone brings the shear stress to the strength of 5 kPa.
    assert next(line for line in done.out.splitlines() if " T6 " in line).split() == [
        "≠",
        "T6",
        "Tolerable",
        "Unstable",
    ]
    assert done.status == 1


def test_no_stability_is_given_from_a_depth_that_the_pack_does_not_use(cli):
    done = cli("compare", SITES / "white-hill")
    assert "lacks its mean, which natural-power uses" in done.out
    assert "stability only" not in done.out
    assert marked(done) == ["Site Compound"]


def test_an_override_that_means_nothing_in_another_pack_is_left_out_aloud(cli, white_hill):
    override = "locations: [locations.csv, {id: T3, overrides: {rating: {value: Low, reason: Soft ground}}}]"
    done = cli("compare", white_hill("locations: locations.csv", override), *BOTH)
    assert next(line for line in done.out.splitlines() if " T3 " in line).split() == ["T3", "Low*", "Trivial"]
    assert "was left out, since rating: Low means nothing in agec-4-level" in done.err


def test_a_mistake_in_the_site_is_bad_input(cli, white_hill):
    done = cli("compare", white_hill("strength_kpa: 8", "strength_kpa: -8"), *BOTH)
    assert (done.status, done.out) == (2, "")


def test_a_pack_is_not_compared_with_itself(cli, tmp_path):
    site = write_site(tmp_path, "probes: [{id: P, peat_depth_m: 1, slope_deg: 2}]")
    done = cli("compare", site, "--rules", "natural-power")
    assert (done.status, "Name another pack" in done.err) == (2, True)
