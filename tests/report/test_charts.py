"""What the charts show, and that they can be drawn for any site and pack."""

import io
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

import peatrisk
from peatrisk.report.figures.canvas import painted
from peatrisk.report.figures.chart_painters import stability
from peatrisk.report.figures.charts import plan_charts
from peatrisk.site.model import Vane

SITES = Path(__file__).resolve().parents[2] / "sites"
OBSERVED = ("cracking", "groundwater", "surface_hydrology", "previous_instability", "land_management")


def assessed(folder, locations, more=""):
    scores = ", ".join(f"{name}: 1" for name in OBSERVED)
    (folder / "site.yaml").write_text(
        "format: 1\nname: Test\nrules: natural-power\nparameters: {undrained_strength_kpa: 5}\n"
        f"defaults: {{watercourse_distance_m: 200, development_impact: 1, factors: {{{scores}}}}}\n"
        f"locations: [{', '.join(locations)}]\n{more}"
    )
    return peatrisk.assess(folder)


def place(name, depth, slope, more=""):
    return f"{{id: '{name}', peat_depth_m: {depth}, slope_deg: {slope}{more}}}"


def draw_all(charts):
    for chart in charts.values():
        image = Image.open(io.BytesIO(pickle.loads(pickle.dumps(chart)).png()))
        assert image.width == pytest.approx(170 / 25.4 * chart.dpi, abs=1)
        assert 0.01 < (np.asarray(image.convert("L")) < 250).mean() < 0.9


@pytest.fixture(scope="module")
def meenbog():
    return plan_charts(peatrisk.assess(SITES / "meenbog"))


@pytest.fixture(scope="module")
def moor():
    return peatrisk.assess(SITES / "invented-moor")


def test_planning_needs_no_matplotlib():
    code = (
        "import sys, peatrisk; from peatrisk.report.figures.charts import plan_charts;"
        "assert plan_charts(peatrisk.assess(sys.argv[1])) and 'matplotlib' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code, SITES / "carnbuck"]).returncode == 0


def test_a_site_with_no_vanes_has_no_chart_of_them(meenbog, moor):
    assert "vanes" not in meenbog
    charts = plan_charts(moor)
    assert "vanes" in charts
    draw_all(charts)


def test_a_chart_is_the_same_bytes_each_time(meenbog):
    assert [chart.png() for chart in meenbog.values()] == [chart.png() for chart in meenbog.values()]


def test_the_flow_diagram_has_the_packs_stages_and_classes(meenbog):
    stages = {" ".join(stage.head): stage for stage in meenbog["method_flow"].data}
    assert list(stages) == ["Inputs and parameters", "Stability", "Factors", "Steps", "Risk rating", "Controls"]
    assert "Bog pools" in " ".join(stages["Factors"].lines)
    assert stages["Risk rating"].classes[-1] == ("Unacceptable", "#9e1b32")


def test_the_force_diagram_has_a_water_table_only_if_the_pack_has(meenbog, tmp_path):
    assert meenbog["forces"].data["water"].symbol == "h"
    assert "water" not in plan_charts(assessed(tmp_path, [place("T1", 1, 3)]))["forces"].data


def test_a_depth_on_a_mark_counts_with_the_shallower_peat(tmp_path):
    depths = [0, 0.3, 0.5, 0.51, 1.0]
    data = plan_charts(assessed(tmp_path, [place(f"T{z}", z, 2) for z in depths]))["depth_histogram"].data
    assert (data.width_m, data.bare) == (0.1, 1)
    assert np.flatnonzero(data.counts).tolist() == [0, 2, 4, 5, 9]


def test_vanes_out_of_the_peat_are_kept_apart_and_off_the_margin(moor):
    vanes = Vane("A", 1, 8, 3), Vane("B", 2, 60, 20, in_peat=False)
    charts = plan_charts(replace(moor, site=replace(moor.site, vanes=vanes)))
    data = charts["vanes"].data
    assert [each.tolist() for each in (data.in_peat, data.remoulded, data.not_in_peat)] == [
        [[8, 1]],
        [[3, 1]],
        [[60, 2]],
    ]
    assert charts["margin"].data.vanes_kpa.tolist() == [8]
    draw_all({"vanes": charts["vanes"]})


@pytest.mark.parametrize("method", ["kriging", "inverse_distance"])
def test_the_variogram_is_shown_only_if_kriging_was_used(method, tmp_path):
    rows = [f"{600_000 + 30 * i},{700_000 + 30 * j},{1.5 + np.sin(i / 2 + j / 3):.2f}" for i, j in np.ndindex(8, 8)]
    (tmp_path / "probes.csv").write_text("\n".join(["easting,northing,peat_depth_m", *rows]))
    more = f"crs: EPSG:2157\nprobes: probes.csv\nsurface: {{method: {method}}}\n"
    charts = plan_charts(assessed(tmp_path, [place("T1", 1, 3)], more))
    assert ("variogram" in charts) == (method == "kriging")
    draw_all({name: chart for name, chart in charts.items() if name == "variogram"})


def test_the_limit_curves_are_at_the_packs_own_thresholds(meenbog, moor):
    assert meenbog["depth_slope"].data.limits == (1.0, 1.3)
    data = plan_charts(moor)["depth_slope"].data
    assert (data.limits, [zone.name for zone in data.zones]) == ((1.0, 1.4), ["Unstable", "Marginal"])


def test_the_curves_come_from_the_loaded_infinite_slope(tmp_path):
    data = plan_charts(assessed(tmp_path, [place("T1", 1, 3)]))["depth_slope"].data
    by_hand = 5 / ((10 * data.depths_m[:, None] + 20) * np.sin(np.radians(2 * data.slopes_deg)) / 2)
    assert data.fos == pytest.approx(by_hand)


def test_on_strong_ground_the_chart_widens_to_show_the_curves(tmp_path):
    data = plan_charts(assessed(tmp_path, [place("T1", 0.5, 3, ", undrained_strength_kpa: 15")]))["depth_slope"].data
    assert data.fos.min() < 1


def test_the_caption_owns_up_to_differing_parameters_and_to_places_not_shown(tmp_path):
    places = [place("A", 1, 3), place("B", 1, 4)]
    assert ";" not in plan_charts(assessed(tmp_path, places))["depth_slope"].caption
    places += [place("C", 1, 3, ", undrained_strength_kpa: 9"), "{id: D, peat_depth_m: 2}"]
    caption = plan_charts(assessed(tmp_path, places))["depth_slope"].caption
    assert "parameters differ" in caption
    assert "1 with no depth or no slope" in caption


def test_crowded_labels_keep_their_text_and_do_not_collide(tmp_path):
    names = ["$x^$", "<b>T1", "=1+1", *(f"Turbine {number}" for number in range(12))]
    places = [place(name, 2 - 0.01 * number, 12) for number, name in enumerate(names)]
    chart, boxes = plan_charts(assessed(tmp_path, places))["depth_slope"], {}

    def paint(figure, data):
        stability.paint(figure, data)
        boxes.update(
            {text.get_text(): text.get_window_extent() for text in figure.findobj(Text) if text.get_text() in names}
        )

    painted(paint, chart)
    assert list(boxes) == names[:12]
    assert "3 more go unnamed" in chart.caption
    assert not any(a.overlaps(b) for a, b in combinations(boxes.values(), 2))


def test_the_margin_at_meenbog_has_54_probes_failing_at_derrybriens_strength(meenbog):
    data = meenbog["margin"].data
    assert [name for name, *_ in data.curves] == ["Marginal or Unstable", "Unstable"]
    assert (data.failures, data.design_kpa) == ((("Derrybrien", 2.5),), (5,))
    assert np.interp(2.5, data.strengths_kpa, data.curves[1][2]) == pytest.approx(100 * 54 / 536, abs=0.5)


def test_the_sweep_falls_as_the_water_table_rises(meenbog):
    data = meenbog["sweep"].data
    assert (data.values, data.limits, len(data.series)) == ((0, 0.25, 0.5, 0.75, 1), (1.0, 1.3), 2)
    assert all((np.diff(lowest) < 0).all() for _, lowest in data.series)


def test_a_tenth_less_strength_is_a_tenth_less_safety(tmp_path):
    # 5 / (30 sin 15° cos 15°) = 2/3
    (tornado,) = plan_charts(assessed(tmp_path, [place("T1", 1, 15)]))["influence"].data
    assert (tornado.bars[0].title, tornado.bars[0].texts) == ("Undrained shear strength", ("0.60", "0.73"))


@pytest.mark.parametrize(
    ("depth", "slope", "expected"),
    [(1, 3, {"depth_slope", "margin", "influence"}), (1, 0, {"depth_slope", "margin"}), (0, 3, set())],
)
def test_one_location_gets_the_charts_that_say_something(depth, slope, expected, tmp_path):
    charts = plan_charts(assessed(tmp_path, [place("T1", depth, slope)]))
    assert charts.keys() == {"method_flow", "forces"} | expected
    draw_all(charts)


def test_a_pack_with_none_of_the_usual_steps_gets_its_flow_diagram(tmp_path):
    shutil.copy(Path(__file__).with_name("every-operation.yaml"), tmp_path)
    (tmp_path / "site.yaml").write_text("format: 1\nname: Test\nrules: every-operation.yaml\nlocations: [{id: A}]")
    charts = plan_charts(peatrisk.assess(tmp_path))
    assert list(charts) == ["method_flow"]
    assert [stage.head for stage in charts["method_flow"].data][1:] == [("Steps",), ("Verdict",)]
    draw_all(charts)
