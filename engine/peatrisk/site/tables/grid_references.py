"""Positions typed as text: British and Irish grid references, and latitudes and longitudes."""

import re
from typing import NamedTuple

from peatrisk.base.errors import refusal
from peatrisk.site.entries import Entry

_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"  # five rows of five, from the north-west
_REFERENCE = re.compile(r"([HJNOST]?)([A-HJ-Z]) *([0-9]{2,10})(?:[ ,]+([0-9]{1,5}))?")
_PART = r"([0-9]{1,3}(?:\.[0-9]+)?)"
_ANGLE = re.compile(rf"([NSEW+-]?) ?{_PART}(?:[°º: ] ?{_PART}(?:['′’: ] ?{_PART})?)?[°º'′’\"″”]{{0,2}} ?([NSEW]?)")


class GridReference(NamedTuple):
    """The south-west corner of the square, which is `side_m` across. `grid` is "OSGB" or "OSI"."""

    easting: float
    northing: float
    side_m: float
    grid: str


def read_grid_reference(entry: Entry) -> GridReference:
    match = _REFERENCE.fullmatch(" ".join(entry.text.upper().split()))
    digits = match[3] + (match[4] or "") if match else ""
    if not match or len(digits) % 2 or (match[4] and len(match[3]) != len(match[4])):
        raise refusal(
            entry.origin, f"is {entry.text}, which is not a grid reference such as NY 62850 70600 or S 61051 65506."
        )
    row, column = divmod(_LETTERS.index(match[2]), 5)
    easting, northing = column * 100_000, (4 - row) * 100_000
    if match[1]:
        # The British grid starts at the corner of the 500 km square S.
        row, column = divmod(_LETTERS.index(match[1]), 5)
        easting, northing = easting + (column - 2) * 500_000, northing + (3 - row) * 500_000
    half = len(digits) // 2
    side_m = 10 ** (5 - half)
    easting, northing = easting + int(digits[:half]) * side_m, northing + int(digits[half:]) * side_m
    return GridReference(float(easting), float(northing), float(side_m), "OSGB" if match[1] else "OSI")


def read_degrees(entry: Entry, name: str) -> float:
    """A "latitude" or a "longitude", as decimal degrees or as degrees, minutes and seconds."""
    (positive, negative), most = (("N", "S"), 90) if name == "latitude" else (("E", "W"), 180)
    if match := _ANGLE.fullmatch(" ".join(entry.text.upper().replace("−", "-").replace(",", ".").split())):
        sign = match[1] + match[5]
        degrees, minutes, seconds = (float(part or 0) for part in match.groups()[1:4])
        angle = degrees + minutes / 60 + seconds / 3600
        if sign in ("", "+", "-", positive, negative) and max(minutes, seconds) < 60 and angle <= most:
            return -angle if sign in ("-", negative) else angle
    raise refusal(entry.origin, f"is {entry.text}, which is not a {name} such as 7.5 or 7°30'00\"{negative}.")
