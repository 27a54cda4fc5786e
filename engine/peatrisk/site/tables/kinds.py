"""The kinds of table, and the headers by which their columns usually go."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    """`spellings` are by our name, the likeliest first. `keys` name a row, and one of each `required` must be there."""

    spellings: Mapping[str, tuple[str, ...]]
    required: tuple[tuple[str, ...], ...]
    keys: tuple[str, ...] = ("id",)


def _spellings(**names: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(others.split()) for name, others in names.items()}


def _joined(firsts: str, seconds: str) -> str:
    return " ".join(f"{first}_{second}" for first in firsts.split() for second in seconds.split())


def _statistic(words: str) -> str:
    return f"{_joined(words, _DEPTH)} {_joined(_DEPTH, words)}"


# A header may name the grid that its eastings are on.
GRID_NAMES = {"itm": "ITM", "ing": "OSI", "ig": "OSI", "osgb": "OSGB", "osgb36": "OSGB", "bng": "OSGB"}


def _axis(words: str) -> str:
    grids = " ".join([*GRID_NAMES, "os", "utm", "grid"])
    return f"{words} {_joined(words, f'{grids} coord coordinate')} {_joined(f'{grids} point coord', words)}"


_THINGS = "probe point location loca hole pit trial_pit core sample test station turbine waypoint"
_NUMBERED = _joined(_THINGS, "id no number ref reference name")
_ID = f"{_NUMBERED} {_THINGS} ref reference name label no number"
_DEPTH = "peat_depth depth depth_of_peat peat_thickness probe_depth probed_depth"
_STRENGTH = "undrained_strength undrained_shear_strength shear_strength cu su"
_NOTE = "notes comment comments remark remarks"

_POSITION = _spellings(
    easting=_axis("easting eastings east x e"),
    northing=_axis("northing northings north y n"),
    grid_reference=f"grid_ref ngr osgr {_joined('os irish national', 'grid_ref grid_reference')}",
    latitude="lat latitude_wgs84 lat_wgs84 latitude_dd lat_dd",
    longitude="lon long lng longitude_wgs84 lon_wgs84 long_wgs84 longitude_dd lon_dd long_dd",
)
_GROUND = _POSITION | _spellings(
    id=_ID,
    peat_depth_m=_DEPTH,
    peat_depth_min_m=_statistic("min minimum"),
    peat_depth_mean_m=_statistic("mean average avg ave"),
    peat_depth_max_m=_statistic("max maximum"),
    slope_deg="slope slope_angle gradient ground_slope surface_slope",
    # A shapefile keeps ten letters of a header.
    watercourse_distance_m="watercourse_distance watercours "
    + _joined("distance_to distance_from dist_to", "watercourse nearest_watercourse"),
    undrained_strength_kpa=_STRENGTH,
    kind="type infrastructure element",
    note=_NOTE,
)

KINDS = {
    "probes": Kind(_GROUND, (("peat_depth_m",),)),
    "locations": Kind(_GROUND, (("id",),)),
    "factors": Kind(
        _spellings(
            location="location_id id turbine",
            factor="contributory_factor",
            score="probability",
            residual="residual_score residual_probability",
            note=_NOTE,
        ),
        (("location",), ("factor",), ("score",)),
        ("location",),
    ),
    "vanes": Kind(
        _POSITION
        | _spellings(
            id=_ID,
            depth_m="depth test_depth vane_depth",
            undrained_strength_kpa=f"{_STRENGTH} strength vane_strength vane_shear_strength peak peak_strength",
            remoulded_strength_kpa="remoulded_strength remoulded remoulded_shear_strength residual residual_strength",
            note=_NOTE,
        ),
        (("depth_m",), ("undrained_strength_kpa",)),
    ),
    "von_post": Kind(
        _spellings(
            id=_ID,
            von_post="von_post_class von_post_classification von_post_h humification h",
            depth_m="depth sample_depth",
            note=_NOTE,
        ),
        (("id",), ("von_post",)),
    ),
    "trial_pits": Kind(
        _spellings(
            id=_ID,
            top_m="top from depth_from top_depth depth_to_top",
            base_m="base to bottom depth_to base_depth depth_to_base",
            description="stratum strata soil_description strata_description",
            note=_NOTE,
        ),
        (("id",), ("top_m",), ("base_m",), ("description",)),
    ),
    "hazards": Kind(
        _spellings(
            hazard="hazards",
            cause="causes",
            where="location locations",
            consequence="consequences",
            control="controls control_measure control_measures mitigation",
        ),
        (("hazard",),),
        (),
    ),
    "submitted": Kind(
        _spellings(id=_ID.replace(" location ", " "), location="", factor=""), (("id", "location"),), ("id", "location")
    ),
}

TEXT = frozenset(
    {"id", "location", "factor", "kind", "note", "description", "grid_reference", "latitude", "longitude"}
    | KINDS["hazards"].spellings.keys()
)
