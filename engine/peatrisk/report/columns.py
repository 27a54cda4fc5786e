"""Fits a table's columns to the page, so that nothing is clipped, and lines its figures up on the decimal point."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from peatrisk.assessment.printing import UNBOUNDED, UNKNOWN
from peatrisk.report.blocks import Block, Cell, Heading, Rich, Table, Turn, plain, rich
from peatrisk.report.typeface import width_em

PORTRAIT_MM, LANDSCAPE_MM = 170.0, 257.0
PADDING_MM = 1.2
GUTTER_MM = 3.0
MM_PER_POINT = 25.4 / 72

_SIZES_PT = (7.5, 7.0, 6.5)
_LONGEST_WORD_EM = 11.0
_PROSE_MM = 40
_ALWAYS_UPRIGHT = 8  # columns
_FIGURE = re.compile(r"[<>≥≤]? ?[-−+]?[\d,]*\d(\.\d+)?( ?%|[*†‡]*)")
_BAND = re.compile(r"[\d.]+ ?[-–±] ?[\d.]+")
_DIGIT_SPACE, _POINT_SPACE = "\u2007", "\u2008"


@dataclass(frozen=True)
class Fit:
    """`numeric` marks the columns that stand to the right. `tight` says that some word had to be broken, and
    `roomy` that each column of figures has GUTTER_MM to spare on its right."""

    size_pt: float
    widths_mm: tuple[float, ...]
    numeric: tuple[bool, ...]
    tight: bool
    roomy: bool = False


def fitted(table: Table, room_mm: float) -> Fit:
    """The largest type at which no word breaks. Spare room goes to the columns that would otherwise wrap."""
    columns = [[row[place] for row in table.rows] for place in range(len(table.heads or table.rows[0]))]
    numeric = tuple(
        place > 0 and table.style not in ("facts", "matrix") and _is_numeric(column)
        for place, column in enumerate(columns)
    )
    least, wanted = [], []
    for place, column in enumerate(columns):
        texts = {
            (plain(cell), isinstance(cell, Cell) and (cell.bold or table.style == "matrix"))
            for cell in (aligned(column) if numeric[place] else column)
        }
        whole = max((width_em(line, bold) for text, bold in texts for line in text.split("\n")), default=0.0)
        head = table.heads[place] if table.heads else ""
        unbroken = numeric[place] or table.style == "listing"
        words = whole if unbroken else max((_longest_word(text, bold) for text, bold in texts), default=0.0)
        least.append(max(words, _head_word(head)))
        wanted.append(max(least[-1], whole, width_em(plain(head), True) * 0.6))
    for size in _SIZES_PT:
        scale = size * MM_PER_POINT * 1.01
        low, high = ([em * scale + 2 * PADDING_MM for em in ems] for ems in (least, wanted))
        if sum(low) <= room_mm:
            break
    if table.style == "matrix" and (share := (room_mm - low[0]) / (len(low) - 1)) >= max(low[1:]):
        return Fit(size, (low[0], *[share] * (len(low) - 1)), numeric, False)
    gutters = [GUTTER_MM * each for each in numeric]
    wrapping = any(more - less > _PROSE_MM for less, more in zip(low, high, strict=True))
    if roomy := sum(low if wrapping else high) + sum(gutters) <= room_mm:
        low, high = ([width + gutter for width, gutter in zip(widths, gutters, strict=True)] for widths in (low, high))
    return Fit(size, tuple(_shared(low, high, room_mm)), numeric, sum(low) > room_mm, roomy)


def turned(blocks: Sequence[Block]) -> list[Block]:
    """A table too wide for an upright page gets one on its side, and takes its heading with it."""
    placed: list[Block] = []
    landscape = False
    for block in blocks:
        landscape = block.landscape if isinstance(block, Turn) else landscape
        if (
            isinstance(block, Table)
            and len(block.heads) > _ALWAYS_UPRIGHT
            and not landscape
            and fitted(block, PORTRAIT_MM).tight
        ):
            start = len(placed)
            while start and isinstance(placed[start - 1], Heading):
                start -= 1
            placed[start:] = [Turn(True), *placed[start:], block, Turn(False)]
        else:
            placed.append(block)
    return placed


def aligned(column: Sequence[str | Cell]) -> list[str | Cell]:
    """Figures padded on the right, so that the points line up when they are set flush right."""
    found = [_FIGURE.fullmatch(cell) if isinstance(cell, str) else None for cell in column]
    tails = [(match[1] or "") + match[2] if match else None for match in found]
    if len({len(tail) for tail in tails if tail is not None}) < 2:
        return list(column)
    widths = {tail: width_em(tail) for tail in set(tails) if tail is not None}
    padding = {tail: spaces(max(widths.values()) - width) for tail, width in widths.items()}
    return [cell if tail is None else f"{cell}{padding[tail]}" for cell, tail in zip(column, tails, strict=True)]


def spaces(em: float) -> str:
    """Spaces that do not collapse, as near this wide as may be."""
    digits, point = divmod(round(em / width_em(".")), 2)
    return _DIGIT_SPACE * digits + _POINT_SPACE * point


def _is_numeric(column: Sequence[str | Cell]) -> bool:
    texts = {plain(cell) for cell in column} - {"", UNKNOWN}
    return all(text == UNBOUNDED or _FIGURE.fullmatch(text) or _BAND.fullmatch(text) for text in texts)


def _longest_word(text: str, bold: bool) -> float:
    return min(_LONGEST_WORD_EM, max(width_em(word, bold) for word in re.split("[ \n]", text)))


def _head_word(head: str | Rich) -> float:
    if isinstance(head, str):
        return _longest_word(head, True)
    symbol = sum(
        width_em(span.text, True) * (0.75 if span.script else 1) for span in rich(head) if span.script or span.italic
    )
    return max(symbol, *(_longest_word(span.text, True) for span in head if not span.script))


def _shared(low: list[float], high: list[float], room_mm: float) -> list[float]:
    if sum(low) >= room_mm or sum(high) <= room_mm:
        basis = low if sum(low) >= room_mm else high
        return [width * room_mm / sum(basis) for width in basis]
    # Short texts are made whole first, and long ones share what is left.
    widths, spare = list(low), room_mm - sum(low)
    waiting = sorted(range(len(low)), key=lambda place: high[place] - low[place])
    while waiting:
        weights = sum((high[place] - low[place]) ** 0.5 for place in waiting) or 1.0
        place = waiting.pop(0)
        need = high[place] - low[place]
        extra = min(need, spare * need**0.5 / weights)
        widths[place] += extra
        spare -= extra
    return widths
