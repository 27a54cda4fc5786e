"""Paints figures and long listings straight into a PDF, in boxes that the layout left empty for them.

WeasyPrint would decode each PNG and compress it again, and takes a millisecond over each cell of a table.
"""

import struct
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from peatrisk.report.blocks import Cell, ink_on, plain, printable
from peatrisk.report.columns import GUTTER_MM, MM_PER_POINT, PADDING_MM, Fit
from peatrisk.report.typeface import FACES, subset, width_em

PLACEHOLDER = "painted:"

_ENCODING = "cp1252"
_POINTS_PER_PIXEL = 0.75
_LEADING, _BASELINE = 1.3, 1.0  # in ems: from line to line, and from a line's top
_INK = "#1d2329"
_PADS = "\u2007\u2008"


@dataclass(frozen=True)
class Lines:
    """Some rows of a listing, one line each."""

    rows: Sequence[Sequence[str | Cell]]
    fit: Fit

    @property
    def height_mm(self) -> float:
        return len(self.rows) * _LEADING * self.fit.size_pt * MM_PER_POINT

    @property
    def text(self) -> str:
        return "".join(plain(cell).rstrip(_PADS) for row in self.rows for cell in row)

    @property
    def paintable(self) -> bool:
        """Other scripts need shaping and other fonts, so they are left to the layout."""
        text = self.text
        return text == printable(text).replace("\n", "") == text.encode(_ENCODING, "ignore").decode(_ENCODING)


def paint(pages: Any, pdf: Any, boxes: Sequence[str | Lines], drawn: Mapping[str, bytes]) -> None:
    """`boxes` gives, by each placeholder's number, its lines or the key of its 8-bit RGB PNG in `drawn`."""
    import pydyf

    def resolved(item: Any) -> Any:
        return pdf.objects[int(item.split()[0])] if isinstance(item, bytes) else item

    def added(item: Any) -> bytes:
        pdf.add_object(item)
        return bytes(item.reference)

    listings = [box for box in boxes if isinstance(box, Lines)]
    fonts = {f"listing{bold:d}": added(_font(bold, text, added)) for bold, text in _texts(listings).items() if text}
    # The page's own drawing leaves its axes turned over, so it is fenced in.
    fence = added(pydyf.Stream([b"q"]))
    for page, reference in zip(pages.pages, pdf.page_references, strict=True):
        sheet, marks = resolved(reference), [b"Q"]
        resources = resolved(sheet["Resources"])
        resolved(resources["Font"]).update(fonts)
        for anchor, box in page.anchors.items():
            if anchor.startswith(PLACEHOLDER):
                left, top, right, bottom = (length * _POINTS_PER_PIXEL for length in box)
                top, bottom = (page.height * _POINTS_PER_PIXEL - y for y in (top, bottom))
                number = int(anchor.removeprefix(PLACEHOLDER))
                if isinstance(content := boxes[number], Lines):
                    marks.append(_lines(content, left, (top + bottom + content.height_mm / MM_PER_POINT) / 2))
                else:
                    resolved(resources["XObject"])[f"drawn{number}"] = added(_image(drawn[content]))
                    marks.append(
                        b"q %.3f 0 0 %.3f %.3f %.3f cm /drawn%d Do Q"
                        % (right - left, top - bottom, left, bottom, number)
                    )
        sheet["Contents"] = pydyf.Array([fence, sheet["Contents"], added(pydyf.Stream(marks, compress=True))])


def _texts(listings: Iterable[Lines]) -> dict[bool, str]:
    cells = {cell for lines in listings for row in lines.rows for cell in row}
    bold = {cell for cell in cells if isinstance(cell, Cell) and cell.bold}
    return {
        face: "".join(sorted(set("".join(map(plain, found))) - set(_PADS)))
        for face, found in ((False, cells - bold), (True, bold))
    }


def _lines(lines: Lines, left: float, top: float) -> bytes:
    fit, size = lines.fit, lines.fit.size_pt
    edges = [left + sum(fit.widths_mm[:place]) / MM_PER_POINT for place in range(len(fit.widths_mm) + 1)]
    padding, gutter = PADDING_MM / MM_PER_POINT, GUTTER_MM * fit.roomy / MM_PER_POINT
    plain_style = f"{_rgb(_INK)} /listing0 {size} Tf"
    fills, texts = [], [plain_style]
    for number, row in enumerate(lines.rows):
        line_top = top - number * _LEADING * size
        for place, cell in enumerate(row):
            text, bold = plain(cell), isinstance(cell, Cell) and cell.bold
            x = (
                edges[place + 1] - padding - gutter - width_em(text, bold) * size
                if fit.numeric[place]
                else edges[place] + padding
            )
            shown = f"1 0 0 1 {x:.2f} {line_top - _BASELINE * size:.2f} Tm <{text.rstrip(_PADS).encode(_ENCODING).hex()}> Tj"
            if isinstance(cell, Cell) and bold:
                # Only what calls for attention is coloured, so that it stands out in pages of figures.
                if cell.colour:
                    box = edges[place], line_top - _LEADING * size, edges[place + 1] - edges[place], _LEADING * size
                    fills.append(f"{_rgb(cell.colour)} {' '.join(f'{length:.2f}' for length in box)} re f")
                shown = (
                    f"{_rgb(ink_on(cell.colour) if cell.colour else _INK)} /listing1 {size} Tf {shown} {plain_style}"
                )
            texts += [shown] * bool(text)
    return "\n".join(["q", *fills, "BT", *texts, "ET Q"]).encode()


def _rgb(colour: str) -> str:
    return " ".join(f"{channel / 255:.3f}" for channel in bytes.fromhex(colour[1:])) + " rg"


def _font(bold: bool, text: str, added: Any) -> Any:
    import pydyf

    file = FACES[bold, False]
    data, name = subset(file, text), f"/LISTED+{file.removesuffix('.ttf')}"
    codes = text.encode(_ENCODING)
    characters = bytes(range(min(codes), max(codes) + 1)).decode(_ENCODING, "replace")
    metrics = {"Flags": 32, "ItalicAngle": 0, "Ascent": 928, "Descent": -236, "CapHeight": 729, "StemV": 80}
    descriptor = {"Type": "/FontDescriptor", "FontName": name, "FontBBox": pydyf.Array([-1021, -463, 1975, 1232])}
    descriptor["FontFile2"] = added(pydyf.Stream([data], {"Length1": len(data)}, compress=True))
    return pydyf.Dictionary(
        {"Type": "/Font", "Subtype": "/TrueType", "BaseFont": name, "Encoding": "/WinAnsiEncoding"}
        | {
            "FirstChar": min(codes),
            "LastChar": max(codes),
            "FontDescriptor": added(pydyf.Dictionary(descriptor | metrics)),
        }
        | {"Widths": pydyf.Array([round(1000 * width_em(character, bold)) for character in characters])}
    )


def _image(png: bytes) -> Any:
    import pydyf

    width, height = struct.unpack(">II", png[16:24])
    data, at = [], 8
    while at < len(png):
        length, kind = struct.unpack(">I4s", png[at : at + 8])
        data.append(png[at + 8 : at + 8 + length] if kind == b"IDAT" else b"")
        at += length + 12
    details = {"Type": "/XObject", "Subtype": "/Image", "Width": width, "Height": height, "BitsPerComponent": 8}
    coding = pydyf.Dictionary({"Predictor": 15, "Colors": 3, "Columns": width})
    details |= {"ColorSpace": "/DeviceRGB", "Interpolate": "true", "Filter": "/FlateDecode", "DecodeParms": coding}
    return pydyf.Stream([b"".join(data)], details)
