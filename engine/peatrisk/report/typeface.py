"""DejaVu Sans, which comes with Matplotlib and has Greek, and how wide text is in it."""

import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# By whether the face is bold, and whether it is italic.
FACES = {
    (False, False): "DejaVuSans.ttf",
    (True, False): "DejaVuSans-Bold.ttf",
    (False, True): "DejaVuSans-Oblique.ttf",
    (True, True): "DejaVuSans-BoldOblique.ttf",
}


def font_path(file: str) -> Path:
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / file


def width_em(text: str, bold: bool = False) -> float:
    """A glyph that the font lacks is taken to be square."""
    return sum(map(_advances(bold).__getitem__, text))


def subset(file: str, text: str, flavour: str | None = None) -> bytes:
    """The font with only the glyphs of `text`, as TrueType or else in the flavour "woff"."""
    from fontTools import subset as tools

    options = tools.Options(layout_features=[], hinting=False, flavor=flavour)
    options.drop_tables += ["FFTM", "MATH", "GPOS", "GSUB", "GDEF", "kern"]
    font = tools.load_font(io.BytesIO(font_path(file).read_bytes()), options)
    subsetter = tools.Subsetter(options)
    subsetter.populate(text=text)
    subsetter.subset(font)
    tools.save_font(font, stream := io.BytesIO(), options)
    return stream.getvalue()


class _Advances(dict[str, float]):
    def __init__(self, bold: bool) -> None:
        from PIL import ImageFont

        self.font = ImageFont.truetype(font_path(FACES[bold, False]), 2048, layout_engine=ImageFont.Layout.BASIC)

    def __missing__(self, character: str) -> float:
        self[character] = max(self.font.getlength(character) / 2048, 1.0 if character >= "\u2e80" else 0.0)
        return self[character]


@cache
def _advances(bold: bool) -> _Advances:
    return _Advances(bold)
