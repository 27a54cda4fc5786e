"""Table rows of one line each, as PDF drawing operators. WeasyPrint takes a millisecond over every cell."""

from collections.abc import Sequence
from dataclasses import dataclass

from peatrisk.report.blocks import Cell, ink_on, plain, printable
from peatrisk.report.columns import GUTTER_MM, MM_PER_POINT, PADDING_MM, Fit
from peatrisk.report.typeface import width_em

ENCODING = "cp1252"
FONTS = {False: "lines", True: "linesBold"}

# As report.css has them.
_LEADING, _BASELINE = 1.25, 0.97  # in ems: from line to line, and from a line's top
_INK, _RULE, _RULE_PT = "#1d2329", "#c9ced3", 0.4
_PADS = "\u2007\u2008"

Row = Sequence[str | Cell]


@dataclass(frozen=True)
class Lines:
    """Rows with `padding_mm` above and below are ruled, as in any table. With none they are a listing."""

    rows: Sequence[Row]
    fit: Fit
    padding_mm: float = 0.0

    @property
    def pitch_pt(self) -> float:
        return _LEADING * self.fit.size_pt + (2 * self.padding_mm / MM_PER_POINT + _RULE_PT) * bool(self.padding_mm)

    @property
    def height_pt(self) -> float:
        return len(self.rows) * self.pitch_pt

    def characters(self, bold: bool) -> set[str]:
        return set("".join(plain(cell) for row in self.rows for cell in row if _is_bold(cell) == bold)) - set(_PADS)

    def drawn(self, left: float, top: float) -> bytes:
        fit, size, pitch = self.fit, self.fit.size_pt, self.pitch_pt
        edges = [left + sum(fit.widths_mm[:place]) / MM_PER_POINT for place in range(len(fit.widths_mm) + 1)]
        padding, gutter = PADDING_MM / MM_PER_POINT, GUTTER_MM * fit.roomy / MM_PER_POINT
        fills, texts, setting = [], [], None
        for number, row in enumerate(self.rows):
            foot = top - (number + 1) * pitch
            baseline = foot + pitch - self.padding_mm / MM_PER_POINT - _BASELINE * size
            for cell, start, end, numeric in zip(row, edges, edges[1:], fit.numeric, strict=False):
                text, bold = plain(cell), _is_bold(cell)
                # In pages of figures, only what calls for attention is coloured.
                colour = cell.colour if isinstance(cell, Cell) and (bold or self.padding_mm) else None
                if colour:
                    fills.append(_box(colour, start, foot, end - start, pitch))
                if setting != (colour, bold):
                    setting = colour, bold
                    texts.append(f"{_rgb(ink_on(colour) if colour else _INK)} /{FONTS[bold]} {size} Tf")
                x = end - padding - gutter - width_em(text, bold) * size if numeric else start + padding
                texts.append(f"1 0 0 1 {x:.2f} {baseline:.2f} Tm <{text.rstrip(_PADS).encode(ENCODING).hex()}> Tj")
            if self.padding_mm:
                fills.append(_box(_RULE, left, foot, edges[-1] - left, _RULE_PT))
        return "\n".join([*fills, "BT", *texts, "ET"]).encode()


def is_one_line(row: Row, fit: Fit) -> bool:
    """Text that wraps, has styles of its own or is in another script is left to the layout."""
    for cell, width_mm in zip(row, fit.widths_mm, strict=True):
        text = cell if isinstance(cell, str) else cell.text
        if (
            not isinstance(text, str)
            or width_em(text, _is_bold(cell)) * fit.size_pt * MM_PER_POINT > width_mm - 2 * PADDING_MM
        ):
            return False
    text = "".join(plain(cell).rstrip(_PADS) for cell in row)
    return text == printable(text).replace("\n", "") == text.encode(ENCODING, "ignore").decode(ENCODING)


def _is_bold(cell: str | Cell) -> bool:
    return isinstance(cell, Cell) and cell.bold


def _box(colour: str, left: float, foot: float, width: float, height: float) -> str:
    return f"{_rgb(colour)} {left:.2f} {foot:.2f} {width:.2f} {height:.2f} re f"


def _rgb(colour: str) -> str:
    return " ".join(f"{channel / 255:.3f}" for channel in bytes.fromhex(colour[1:])) + " rg"
