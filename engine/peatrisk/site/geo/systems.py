"""What a coordinate system's name or definition means. Only vetted text reaches PROJ."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from peatrisk.base.errors import Origin, refusal

if TYPE_CHECKING:
    from pyproj import CRS

Bounds = tuple[float, float, float, float]  # west, south, east, north

WGS84 = "EPSG:4326"


class Grid(NamedTuple):
    name: str
    area: Bounds


# From the EPSG register, with each area of use to the nearest kilometre, so that most sites never load PROJ.
HOME_GRIDS = {
    "EPSG:2157": Grid("IRENET95 / Irish Transverse Mercator", (422_000, 515_000, 785_000, 968_000)),
    "EPSG:29903": Grid("TM75 / Irish Grid", (22_000, 15_000, 385_000, 468_000)),
    "EPSG:27700": Grid("OSGB36 / British National Grid", (-105_000, -17_000, 689_000, 1_257_000)),
}

_CODE = re.compile(
    r"(?:(?:\+init=|urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?epsg(?:[:/][\d.]*[:/]|[\s:_-]*))?(\d{4,6})",
    re.IGNORECASE,
)
_DEGREES = re.compile(r"wgs[ -]?84|(?:urn:ogc:def:crs:)?(?:ogc:[\d.]*:?)?crs:?84", re.IGNORECASE)
_DEFINITION = re.compile(r"(?:EPSG|ESRI):\d+$|\+proj=|[A-Z_]+\s*\[")
_NAMES_A_FILE = re.compile(
    r"(?:grids|file|init|model|catalog)\s*=(?!@null[\s\"]|@null$)|PARAMETERFILE|_GRIDS|\"PROJ[ -]|pipeline|\0",
    re.IGNORECASE,
)
_LONGEST_DEFINITION = 20_000
_EXAMPLES = "such as EPSG:2157 (Irish Transverse Mercator) or EPSG:27700 (British National Grid)"


def normal_crs(text: str) -> str:
    """ "EPSG:2157" for any usual spelling of that code. A full definition is left as it is."""
    text = text.strip()
    if code := _CODE.fullmatch(text):
        return f"EPSG:{int(code[1])}"
    return WGS84 if _DEGREES.fullmatch(text) else text


def parse_crs(text: str, origin: Origin) -> "CRS":
    """The horizontal system that `text` stands for."""
    text = normal_crs(text)
    if _NAMES_A_FILE.search(text):
        raise refusal(
            origin, f"gives a coordinate system that names another file. Give its EPSG code instead, {_EXAMPLES}."
        )
    # PROJ would take a bare name too, but picks whichever system's name is nearest.
    system = _parsed(text) if len(text) <= _LONGEST_DEFINITION and _DEFINITION.match(text) else None
    if system is None:
        shown = " ".join(text.split())
        shown = shown if len(shown) <= 60 else f"{shown[:57]}..."
        raise refusal(
            origin, f'gives "{shown}", which is not a known coordinate system. Give its EPSG code as crs, {_EXAMPLES}.'
        )
    return system


@lru_cache(maxsize=64)
def _parsed(text: str) -> "CRS | None":
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    network_off()
    try:
        system = CRS.from_user_input(text)
        system = system.sub_crs_list[0] if system.is_compound else system
        return system if system.is_projected or system.is_geographic else None
    except (ProjError, UnicodeError):
        return None


def network_off() -> None:
    """PROJ_NETWORK in the user's environment would otherwise let PROJ fetch grids."""
    from pyproj import network

    network.set_network_enabled(False)  # type: ignore[attr-defined]


def check_crs(text: str, origin: Origin) -> None:
    """Refuse all but a known projected system in true metres."""
    if normal_crs(text) in HOME_GRIDS:
        return
    system = parse_crs(text, origin)
    fix = f"Name a grid in metres, {_EXAMPLES}. A file in another system can state its own crs."
    if system.is_geographic:
        cause = "which is in degrees of latitude and longitude, and slopes and distances need metres"
    elif system.axis_info[0].unit_conversion_factor != 1:
        cause = f"whose unit is the {system.axis_info[0].unit_name}, not the metre"
    elif system.coordinate_operation and re.match("Mercator|Popular Visual", system.coordinate_operation.method_name):
        cause = "which stretches distances, so that every slope would seem gentler than it is"
    else:
        return
    raise refusal(origin, f"is {crs_title(text)}, {cause}. {fix}")


def crs_title(crs: str) -> str:
    """The system's name, with its code if it was given by one."""
    crs = normal_crs(crs)
    name = HOME_GRIDS[crs].name if crs in HOME_GRIDS else parse_crs(crs, Origin("crs")).name
    return f"{name} ({crs})" if crs.startswith(("EPSG:", "ESRI:")) else name.replace("_", " ")
