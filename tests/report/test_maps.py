"""Which maps a site gets, and that none makes ground look safer than it is."""

import io
import json
import pickle
import subprocess
import sys
from itertools import combinations, pairwise

import numpy as np
import pytest
from PIL import Image

import peatrisk
from peatrisk.report.figures.colours import rgb
from peatrisk.report.figures.mapping.ground import ground_pixels
from peatrisk.report.figures.mapping.labels import place_labels
from peatrisk.report.figures.mapping.lettering import shortened
from peatrisk.report.figures.mapping.scene import UNASSESSED, Points
from peatrisk.report.figures.mapping.sheet import INSET, PIXEL_MM, view_of
from peatrisk.report.figures.mapping.themes import cells_layer
from peatrisk.report.figures.maps import plan_maps
from peatrisk.report.figures.palette import bands_of, classify
from peatrisk.spatial.frame import Frame
from report.mapped_sites import SITES, SOUTH, WEST, assessed, at, hillside

pytestmark = pytest.mark.filterwarnings("error")

PACKS = ("agec-4-level", "ft-5-level", "natural-power", "east-point-geo")
UNSTABLE = "#9e1b32"


@pytest.fixture(scope="module")
def moors():
    site = peatrisk.load_site(SITES / "invented-moor")
    return {pack: peatrisk.assess(site, pack) for pack in PACKS}


@pytest.fixture(scope="module")
def hill(tmp_path_factory):
    return plan_maps(hillside(tmp_path_factory.mktemp("hill")))


def keys_of(figure):
    return [key.label for layer in figure.data.layers for key in layer.keys]


def colours_at(figure, east, north, reach=0):
    """The colours of the pixels at a spot on the ground."""
    x, y = figure.data.view.on_page(np.array([WEST + east, SOUTH + north])) / PIXEL_MM
    pixels = np.asarray(Image.open(io.BytesIO(figure.png())))
    row, column = int(len(pixels) - y), int(x)
    patch = pixels[row - reach : row + reach + 1, column - reach : column + reach + 1]
    return {tuple(pixel) for pixel in patch.reshape(-1, 3).tolist()}


def near(found, colour):
    """The hillshade moves a colour a little."""
    return any(np.abs(np.subtract(each, rgb(colour))).max() <= 12 for each in found)


def test_a_site_with_every_layer_gets_every_map_in_order(moors):
    factors = ("slope", "depth", "substrate", "geomorphology", "drainage", "curvature", "forestry", "land_use")
    assert list(plan_maps(moors["east-point-geo"])) == [
        *("summary", "layout", "probe_depth", "probe_fos", "map_peat_depth_m", "map_slope_deg"),
        *(f"map_{factor}.score" for factor in factors),
        *(
            "map_fos_drained",
            "map_likelihood",
            "map_works_rating",
            "map_fos_min",
            "map_rating",
            "map_critical_strength_kpa",
        ),
        *("buffers", "runout", "map_failure_probability", "map_unacceptable_probability", "probing_gaps"),
        *(f"inset_{row}" for row in range(8)),
    ]


def test_a_site_with_no_positions_gets_no_map():
    assert plan_maps(peatrisk.assess(SITES / "carnbuck")) == {}


def test_probes_alone_give_a_depth_map_and_no_map_of_buffers_that_would_omit_unstable_ground():
    maps = plan_maps(peatrisk.assess(SITES / "meenbog"))
    assert [key for key in maps if key.startswith("map_")] == ["map_peat_depth_m"]
    assert "buffers" not in maps


@pytest.mark.parametrize("pack", PACKS)
def test_maps_are_small_as_data_and_drawn_at_their_stated_size(moors, pack):
    maps = plan_maps(moors[pack])
    assert max(len(pickle.dumps(figure)) for figure in maps.values()) < 1_000_000
    for key in {"summary", "layout", "map_rating", "buffers", "runout", "probing_gaps", "inset_3"} & maps.keys():
        figure = pickle.loads(pickle.dumps(maps[key]))
        size = np.array(Image.open(io.BytesIO(figure.png())).size) * 25.4 / figure.dpi
        assert size == pytest.approx((figure.width_mm, figure.height_mm), abs=0.2)


def test_planning_needs_no_matplotlib_and_another_process_draws_the_same_bytes(moors):
    script = (
        "import sys, peatrisk; from peatrisk.report.figures.maps import plan_maps;"
        "maps = plan_maps(peatrisk.assess(sys.argv[1])); assert 'matplotlib' not in sys.modules;"
        "sys.stdout.buffer.write(maps['runout'].png())"
    )
    done = subprocess.run([sys.executable, "-c", script, SITES / "invented-moor"], capture_output=True, check=True)
    assert done.stdout == plan_maps(moors["east-point-geo"])["runout"].png()


def test_ground_is_painted_where_it_lies_in_the_colour_of_its_key(hill):
    figure = hill["map_fos_min"]
    fills = {key.label: key.style.fill for key in figure.data.layers[0].keys}
    assert near(colours_at(figure, 50, 330), fills["1.11 to < 1.2: Marginal"])
    assert near(colours_at(figure, 50, 70), fills["Unbounded: no peat, or level"])


@pytest.mark.parametrize("key", ["summary", "map_peat_depth_m", "map_fos_min", "map_rating", "buffers"])
def test_ground_beyond_the_probes_is_hatched_and_has_a_key(hill, key):
    assert "Not assessed" in keys_of(hill[key])
    assert rgb(UNASSESSED.hatch_colour) in colours_at(hill[key], 360, 260, reach=6)
    assert rgb(UNASSESSED.hatch_colour) not in colours_at(hill[key], 360, 360, reach=6)


def test_marginal_ground_is_marked_on_the_summary_whatever_its_rating(hill):
    assert {"Marginal", "Tolerable"} <= set(keys_of(hill["summary"]))


def test_one_unstable_probe_shows_among_safe_ones_at_the_same_spot(tmp_path):
    safe = [at(f"P{number}", 100, 100, 0.5, 1) for number in range(6)]
    maps = plan_maps(assessed(tmp_path, probes=[*safe[:3], at("Bad", 100, 100, 3, 15), *safe[3:], at("Far", 900, 900)]))
    for key in ("summary", "probe_fos"):
        assert colours_at(maps[key], 100, 100) == {rgb(UNSTABLE)}


def test_a_location_that_hides_an_unstable_probe_is_ringed(tmp_path):
    probes = [at("Bad", 105, 100, 3, 15), at("Far", 3000, 3000)]
    summary = plan_maps(assessed(tmp_path, probes=probes, locations=[at("T1", 100, 100)]))["summary"]
    assert "Stability falls short close by" in keys_of(summary)


def test_probes_that_are_unassessed_bounded_or_unplaced_are_all_accounted_for(tmp_path):
    unplaced = {"id": "D", "peat_depth_m": 3, "slope_deg": 15}
    probes = [at("A", 0, 0), at("B", 50, 0, 1, None), at("C", 0, 50, "> 3", 15), unplaced]
    keys = keys_of(plan_maps(assessed(tmp_path, probes=probes))["probe_fos"])
    assert {"Not assessed", "Depth is a lower bound"} <= set(keys)
    assert keys[-1] == "Not shown, for want of a position: 1 probe, of which stability falls short at 1."


@pytest.mark.parametrize(
    ("pack", "value", "ending"),
    [
        ("agec-4-level", 0.9999, "< 1: Unstable"),
        ("agec-4-level", 1.0, "Marginal"),
        ("agec-4-level", 1.2999, "1.2 to < 1.3: Marginal"),
        ("agec-4-level", 1.3, "1.3 to < 2: Acceptable"),
        ("east-point-geo", 1.4, "1 to 1.4: Marginal"),
        ("east-point-geo", 1.4001, "> 1.4 to < 2: Acceptable"),
    ],
)
def test_factors_of_safety_break_where_the_pack_does(moors, pack, value, ending):
    bands = bands_of(moors[pack], moors[pack].pack["fos_min"])
    assert bands[classify(bands, np.array([value]))[0]].label.endswith(ending)


@pytest.mark.parametrize("pack", PACKS)
def test_every_known_cell_has_a_class_and_no_unknown_cell_has_one(moors, pack):
    grid = moors[pack].grid
    for name, quantity in grid.layers.items():
        bands, values = bands_of(moors[pack], quantity), grid.read(name)
        assert ((classify(bands, values) == len(bands)) == np.isnan(values)).all(), name


@pytest.mark.parametrize("pack", PACKS)
def test_in_grey_worse_is_always_darker(moors, pack):
    for name, quantity in moors[pack].grid.layers.items():
        greys = [np.dot(rgb(band.colour), (0.299, 0.587, 0.114)) for band in bands_of(moors[pack], quantity)]
        assert quantity.classed or all(better > worse for better, worse in pairwise(greys)), name


def test_no_failures_in_the_samples_is_shown_as_a_bound(moors):
    # 1 − 0.05^(1/500) = 0.597%
    keys = keys_of(plan_maps(moors["agec-4-level"])["map_failure_probability"])
    assert "Below 0.6% (95% confidence): none in 500 samples" in keys


def test_an_inset_shows_the_allowance_and_the_proposed_position(moors):
    maps = plan_maps(moors["east-point-geo"])
    assert {"50 m allowance", "Proposed position"} <= set(keys_of(maps["inset_3"]))
    assert "No better position was found." in keys_of(maps["inset_2"])
    assert "50 m allowance" not in keys_of(maps["inset_0"])


@pytest.mark.parametrize("site", ["meenbog", "white-hill"])
def test_every_location_is_labelled_on_the_summary_and_no_labels_collide(site):
    assessment = peatrisk.assess(SITES / site)
    scene = plan_maps(assessment)["summary"].data
    points = [mark for layer in scene.layers for mark in layer.marks if isinstance(mark, Points)]
    placed = place_labels([label for layer in scene.layers for label in layer.labels], points, scene.view)
    assert {each.label.text for each in placed} == {
        place.id for place in assessment.site.locations if place.easting is not None
    }
    for one, other in combinations([each.box for each in placed], 2):
        assert one.right <= other.left or other.right <= one.left or one.top <= other.bottom or other.top <= one.bottom


def test_long_names_keep_the_ends_that_tell_them_apart():
    short = shortened("Temporary construction compound and laydown area 12", 2.5, 30)
    assert short.startswith("Temp") and short.endswith("area 12") and "…" in short


@pytest.mark.parametrize(
    "site",
    [
        {"locations": [at("T1", 0, 0)]},
        {"probes": [at("P1", 0, 0)]},
        {"probes": [at(f"P{number}", 40 * number, 0) for number in range(30)]},
        {"probes": [at(f"P{number}", 40 * number, number**2, 0) for number in range(9)]},
        {"locations": [at(name, 0, 0) for name in ("$x$", r"$\frac$", "_a", "風車", "😀", "<b>T1", "W" * 150)]},
        {"locations": [at(f"Turbine {number}", number % 8, number // 8) for number in range(40)]},
    ],
    ids=["one location", "one probe", "a line", "no peat", "odd names", "crowded"],
)
def test_awkward_sites_are_drawn_without_a_warning(tmp_path, caplog, site):
    maps = plan_maps(assessed(tmp_path, **site))
    assert list(maps)[:2] == ["summary", "layout"]
    assert all(figure.png().startswith(b"\x89PNG") for figure in list(maps.values())[:9])
    assert not caplog.records


def test_one_bad_cell_shows_though_it_is_smaller_than_a_pixel(moors):
    assessment = moors["agec-4-level"]
    bands = bands_of(assessment, assessment.pack["fos_min"])
    view = view_of(INSET, (0, 0, 2000, 2000))
    for column in range(1000, 1007):
        values = np.full((20, 2000), 9.0)
        values[10, column] = 0.5
        layer = cells_layer("", bands, (Frame(0, 1000, 1, *values.shape), values, values > 0))
        assert (ground_pixels(view, None, layer.marks)[..., :3] == rgb(UNSTABLE)).all(axis=2).any()


def test_a_pack_with_no_stability_and_no_colours_is_mapped_in_its_own_words(tmp_path):
    pack = {
        **{"format": 1, "id": "bare", "version": "1.0.0", "title": "Bare", "probes": ["concern"]},
        "inputs": {"peat_depth_m": {"title": "Thickness", "unit": "m", "range": {"from": 0}}},
        "scales": {"concern": [{"name": "Fine", "acceptable": True}, {"name": "Worry", "acceptable": False}]},
        "steps": {
            "concern": {
                **{"title": "Concern", "scale": "concern", "source": "Invented"},
                "table": [
                    {"when": {"peat_depth_m": {"below": 1.7}}, "value": "Fine"},
                    {"when": {"peat_depth_m": {"from": 1.7}}, "value": "Worry"},
                ],
            }
        },
    }
    (tmp_path / "bare.yaml").write_text(json.dumps(pack))
    probes = [at(f"P{depth}", 60 * depth, 9 * depth**2, depth, None) for depth in range(4)]
    maps = plan_maps(assessed(tmp_path, rules="bare.yaml", probes=probes, parameters=None, defaults=None))
    assert {"Fine", "Worry"} <= set(keys_of(maps["summary"]))
    assert "1.7 to 3 m" in keys_of(maps["probe_depth"])
    assert all(figure.png() for figure in maps.values())
