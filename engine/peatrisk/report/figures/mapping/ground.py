"""Turns cells and the hillshade into pixels."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from peatrisk.base.arrays import Bools
from peatrisk.report.figures.colours import rgb
from peatrisk.report.figures.mapping.scene import NOTHING, Cells, Hatch, Hillshade, Style
from peatrisk.report.figures.mapping.sheet import PIXEL_MM, View

Bytes = NDArray[np.uint8]

_LAND = "#eeeeec"
_HATCH_PIXELS = 9
# How far the deepest shadow darkens bare ground, and coloured ground, which must still match its key.
_BARE_SHADOW, _COLOURED_SHADOW = 0.42, 0.16


def ground_pixels(view: View, hillshade: Hillshade | None, layers: Sequence[Cells]) -> Bytes:
    """The first layer is solid and shaded. The rest lie over it."""
    frame = view.sheet.frame
    shape = round(frame.height / PIXEL_MM), round(frame.width / PIXEL_MM)
    codes = _sampled(layers[0], view, shape) if layers else np.full(shape, NOTHING, np.uint8)
    styles = layers[0].styles if layers else ()
    table = _shaded(styles)
    if hillshade:
        words = table.ravel().take(codes.astype(np.uint16) << 8 | _light(hillshade, view, shape))
    else:
        words = table[:, 0].take(codes)
    pixels = words.view(np.uint8).reshape(*shape, 4)
    hatched = [(codes == code, style) for code, style in enumerate(styles) if style.hatch]
    over = []
    for layer in layers[1:]:
        codes = _sampled(layer, view, shape)
        over += [(codes == code, style) for code, style in enumerate(layer.styles)]
    # Every tint goes down before any line, so that no zone washes out another's hatching.
    for chosen, style in over:
        _tint(pixels, chosen, style)
    for chosen, style in (*hatched, *over):
        _decorate(pixels, chosen, style)
    return pixels


def swatch_pixels(style: Style, width: float, height: float) -> Bytes:
    """A patch of hatched ground for the legend."""
    pixels = np.full((round(height / PIXEL_MM), round(width / PIXEL_MM), 4), 255, np.uint8)
    for step in (_tint, _decorate):
        step(pixels, np.ones(pixels.shape[:2], bool), style)
    return pixels


def _sampled(cells: Cells, view: View, shape: tuple[int, int]) -> Bytes:
    frame, codes, step = cells.frame, cells.codes, view.scale * PIXEL_MM
    if (block := math.ceil(step / frame.cell_m)) > 1:
        for axis in (0, 1):
            codes = np.minimum.reduceat(codes, np.arange(0, codes.shape[axis], block), axis)
    rows = (frame.north - view.south - (np.arange(shape[0])[::-1] + 0.5) * step) // (frame.cell_m * block)
    columns = (view.west - frame.west + (np.arange(shape[1]) + 0.5) * step) // (frame.cell_m * block)
    padded = np.pad(codes, 1, constant_values=NOTHING)
    across = padded.take(columns.astype(np.intp) + 1, axis=1, mode="clip")
    return across.take(rows.astype(np.intp) + 1, axis=0, mode="clip")


def _light(hillshade: Hillshade, view: View, shape: tuple[int, int]) -> Bytes:
    frame, light, step = hillshade.frame, hillshade.light, view.scale * PIXEL_MM / hillshade.frame.cell_m
    left, top = (view.west - frame.west) / frame.cell_m, (frame.north - view.south) / frame.cell_m - shape[0] * step
    smooth = Image.fromarray(np.where(light == 0, np.uint8(128), light)).transform(
        shape[::-1], Image.Transform.AFFINE, (step, 0, left, 0, step, top), Image.Resampling.BILINEAR
    )
    known = _sampled(Cells(frame, (light == 0) * np.uint8(NOTHING), ()), view, shape) == 0
    # Fewer greys than the eye can tell apart make a much smaller file.
    return np.asarray((np.asarray(smooth) | 3) * known, np.uint8)


@lru_cache(maxsize=32)
def _shaded(styles: tuple[Style, ...]) -> NDArray[np.uint32]:
    """The pixel for each code at each level of light."""
    light = np.concatenate([[0], np.arange(-127, 128) / 128])[:, None]
    table = np.full((256, 256, 4), 255, np.uint8)
    tints = {code: (style.fill, _COLOURED_SHADOW) for code, style in enumerate(styles) if style.fill}
    for code, (colour, depth) in (tints | {NOTHING: (_LAND, _BARE_SHADOW)}).items():
        own = np.array(rgb(colour))
        table[code, :, :3] = np.rint(own + depth * light * np.where(light < 0, own, 255 - own))
    table[NOTHING, 0] = 255
    return table.view(np.uint32)[..., 0]


def _tint(pixels: Bytes, chosen: Bools, style: Style) -> None:
    if style.fill and style.opacity:
        flat, cells = pixels.reshape(-1, 4), np.flatnonzero(chosen)
        flat[cells] = flat[cells] * (1 - style.opacity) + np.array([*rgb(style.fill), 255.5]) * style.opacity


def _decorate(pixels: Bytes, chosen: Bools, style: Style) -> None:
    words = pixels.view(np.uint32)[..., 0]
    if style.hatch:
        np.copyto(words, _word(style.hatch_colour), where=chosen & _pattern(style.hatch, *chosen.shape))
    if style.edge:
        around = np.pad(chosen, 1)
        inner = around[:-2, 1:-1] & around[2:, 1:-1] & around[1:-1, :-2] & around[1:-1, 2:]
        np.copyto(words, _word(style.edge), where=chosen & ~inner)


def _word(colour: str) -> np.uint32:
    return np.uint32(np.array([*rgb(colour), 255], np.uint8).view(np.uint32)[0])


def _pattern(hatch: Hatch, rows: int, columns: int) -> Bools:
    size = _HATCH_PIXELS
    row, column = np.indices((size, size))
    tile = {
        "rising": (row + column) % size == 0,
        "falling": (row - column) % size < 2,
        "crossed": ((row - column) % size < 2) | ((row + column) % size < 2),
        "upright": column % size == 4,
        "level": row % size == 4,
        "dots": (row // 3 == 1) & (column // 3 == 1),
    }[hatch]
    return np.asarray(np.tile(tile, (rows // size + 1, columns // size + 1))[:rows, :columns])
