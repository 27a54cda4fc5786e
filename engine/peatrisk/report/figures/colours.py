"""Colours for what a pack leaves uncoloured. Each ramp darkens steadily, so it reads in grey and to any eye."""

from collections.abc import Sequence

import numpy as np

HEAT = ("#fdf6d8", "#f9d77e", "#f0a04b", "#d9603b", "#a32a42", "#531446")
BROWNS = ("#fffdf0", "#f7e6b0", "#e8bd72", "#cc8b45", "#9e5a2b", "#66351d", "#331a12")
PURPLES = ("#f3f1f8", "#cfcbe6", "#a39bcd", "#7a62ad", "#4f2585")
DISTINCT = ("#cc79a7", "#009e73", "#0072b2", "#d55e00", "#e69f00")

BLANK = "#fbfbf8"
UNASSESSED = "#c4c4c4"
INK = "#1d2329"
WATER = "#1668b3"
SOURCE = "#d7191c"
SHORT = "#b3123c"
PROPOSED = "#00a878"


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


def ramp(stops: Sequence[str], count: int) -> list[str]:
    """`count` colours, evenly spread from the first stop to the last."""
    along = np.linspace(0, len(stops) - 1, count) if count > 1 else np.array([(len(stops) - 1) / 2])
    channels = [np.interp(along, range(len(stops)), channel) for channel in zip(*map(rgb, stops), strict=True)]
    return ["#" + bytes(round(value) for value in colour).hex() for colour in zip(*channels, strict=True)]


def mixed(colour: str, other: str, share: float) -> str:
    """`colour` with a share of `other` in it."""
    pairs = zip(rgb(colour), rgb(other), strict=True)
    return "#" + bytes(round(own + (added - own) * share) for own, added in pairs).hex()


def tones(colour: str, count: int, adverse: bool) -> list[str]:
    """Variants of one colour, from darker to lighter. An adverse colour is never made paler."""
    if count == 1:
        return [colour]
    power, keep = (2.2, 0.9) if adverse else (1.6, 0.97)
    deeper = "#" + bytes(round(255 * keep * (value / 255) ** power) for value in rgb(colour)).hex()
    return ramp((deeper, colour if adverse else mixed(colour, "#ffffff", 0.6)), count)
