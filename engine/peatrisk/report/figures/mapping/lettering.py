"""Text as outlines, one unit high. It is never read as markup, and a letter that the font lacks is drawn as one."""

import unicodedata
from functools import lru_cache
from pathlib import Path as FilePath

import matplotlib
import numpy as np
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from peatrisk.base.arrays import Floats

_MISSING = "\N{REPLACEMENT CHARACTER}"


@lru_cache(maxsize=4096)
def lettered(text: str, bold: bool = False) -> tuple[Path, float]:
    """The outline of a line of text, and its width."""
    points, codes, width = [np.zeros((0, 2))], [np.zeros(0, np.uint8)], 0.0
    for letter in _letters(text):
        own_points, own_codes, advance = _glyph(letter, bold)
        points.append(own_points + np.array([width, 0]))
        codes.append(own_codes)
        width += advance
    return Path(np.concatenate(points), np.concatenate(codes)), width


def width_of(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_glyph(letter, bold)[2] for letter in _letters(text))


def shortened(text: str, size: float, room: float, bold: bool = False) -> str:
    """With its middle left out if it is too long, since names often differ only at the end."""
    keep, short = min(len(text) // 2, int(room / size * 2)), text
    while keep > 0 and width_of(short, size, bold) > room:
        short, keep = f"{text[:keep]}…{text[-keep:]}", keep - 1
    return short


def wrapped(text: str, size: float, room: float, bold: bool = False) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", size, bold) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, size, room, bold))
    return lines or [""]


def _letters(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


@lru_cache(maxsize=4096)
def _glyph(letter: str, bold: bool) -> tuple[Floats, NDArray[np.uint8], float]:
    file = FilePath(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' * bold}.ttf")
    font = get_font(file)
    letter = letter if font.get_char_index(ord(letter)) else _MISSING
    points, codes = text_to_path.get_text_path(FontProperties(fname=file), letter, ismath=False)
    font.set_size(text_to_path.FONT_SCALE, text_to_path.DPI)
    advance = font.load_char(ord(letter)).linearHoriAdvance / 65536
    scale = text_to_path.FONT_SCALE
    return np.reshape(points, (-1, 2)) / scale, np.array(codes, np.uint8), advance / scale
