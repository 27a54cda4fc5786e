import shutil

import pytest

from review.sketch import SITES, write_site

# The depth scores 3 and the slope 1, so the risk is 3. A slope of 5° scores 3, which makes it 6.
A = "{id: A, peat_depth_m: 0.8, slope_deg: 2, easting: 600000, northing: 700000}"


@pytest.fixture
def diff(cli, tmp_path):
    def call(old, new):
        sites = [write_site(tmp_path / name, f"crs: EPSG:2157\n{body}") for name, body in (("old", old), ("new", new))]
        done = cli("diff", *sites)
        done.lines = [" ".join(line.split()) for line in done.out.splitlines()]
        return done

    return call


def test_a_value_typed_another_way_is_no_change(diff):
    done = diff(f"locations: [{A}]", f"locations: [{A.replace('0.8', '80 cm')}]")
    assert (done.status, done.lines) == (0, ["The two revisions are alike."])


def test_classes_come_first_and_the_worse_before_the_better(diff):
    steep, other = A.replace("deg: 2", "deg: 5"), ("id: A", "id: B")
    done = diff(f"locations: [{steep}, {A.replace(*other)}]", f"locations: [{A}, {steep.replace(*other)}]")
    assert done.lines[3] == "B rating Negligible Low WORSE"
    assert "A rating Low Negligible better" in done.lines
    assert "Location B, slope_deg: 2 → 5" in done.lines
    assert any(line.startswith("B risk 3 6 WORSE") for line in done.lines)
    assert done.status == 1


def test_a_result_that_is_lost_is_worse(diff):
    done = diff(f"probes: [{A}]", f"probes: [{A.replace('slope_deg: 2, ', '')}]")
    assert done.lines[3] == "probe A stability Acceptable Not assessed WORSE"


def test_places_are_added_removed_moved_and_overridden(diff):
    moved = A.replace("600000", "600030").replace("700000}", "700040, overrides: {impact: {value: 1, reason: Far}}}")
    done = diff(
        f"locations: [{A}, {{id: B, peat_depth_m: 0, slope_deg: 1}}]",
        f"locations: [{moved}]\nprobes: [{{id: P, peat_depth_m: 3, slope_deg: 45}}]",
    )
    assert done.lines[1:6] == [
        "Location A, moved 50 m: 600000, 700000 → 600030, 700040",
        "Location A, override of impact: none → 1",
        "Location A, reason for overriding impact: none → Far",
        "Location B: rating Negligible and stability No peat → removed",
        "Probe P: none → added, stability Unstable",
    ]


def test_another_pack_is_ranked_by_what_is_acceptable(cli, tmp_path):
    site = shutil.copytree(SITES / "white-hill", tmp_path / "new") / "site.yaml"
    site.write_text(site.read_text("utf-8").replace("rules: ft-5-level", "rules: agec-4-level"), "utf-8")
    lines = [" ".join(line.split()) for line in cli("diff", SITES / "white-hill", site).out.splitlines()]
    assert lines[3] == "Site Compound rating Low Substantial WORSE"
    assert "T3 rating Negligible Trivial" in lines
    assert "Rule pack: ft-5-level 1.0.0 → agec-4-level 1.0.0" in lines


def test_layers_are_compared_by_content_and_tracks_and_areas_by_class(cli, tmp_path):
    new = shutil.copytree(SITES / "invented-moor", tmp_path / "new")
    (new / "barriers.geojson").rename(new / "banks.geojson")
    with (new / "drains.geojson").open("a") as drains:
        drains.write("\n")
    text = (new / "site.yaml").read_text("utf-8").replace("barriers.geojson", "banks.geojson")
    (new / "site.yaml").write_text(text.replace("strength_kpa: 6", "strength_kpa: 3"), "utf-8")
    lines = [" ".join(line.split()) for line in cli("diff", SITES / "invented-moor", new).out.splitlines()]
    assert lines[-3:-1] == ["2 changes to the inputs", "Parameter undrained_strength_kpa: 6 → 3"]
    assert lines[-1].startswith("drains: drains.geojson (SHA-256")
    for place in ("track", "the site"):
        assert any(line.startswith(place) and "stability: Unstable" in line and "WORSE" in line for line in lines)


def test_a_problem_says_which_revision_has_it(diff, tmp_path):
    done = diff(f"locations: [{A}]", f"locations: [{A.replace('deg: 2', 'deg: 95')}]")
    assert done.status == 2
    assert done.err.startswith(str(tmp_path / "new" / "site.yaml"))
