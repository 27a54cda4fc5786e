"""Paints figures and table rows straight into a PDF, in boxes that the layout left empty for them."""

import struct
from collections.abc import Mapping, Sequence
from typing import Any

from peatrisk.report.lines import ENCODING, FONTS, Lines
from peatrisk.report.typeface import FACES, subset, width_em

PLACEHOLDER = "painted:"

_POINTS_PER_PIXEL = 0.75


def paint(pages: Any, pdf: Any, boxes: Sequence[str | Lines], drawn: Mapping[str, bytes]) -> None:
    """`boxes` gives, by each placeholder's number, its lines or the key of its 8-bit RGB PNG in `drawn`."""
    import pydyf

    def resolved(item: Any) -> Any:
        return pdf.objects[int(item.split()[0])] if isinstance(item, bytes) else item

    def added(item: Any) -> bytes:
        pdf.add_object(item)
        return bytes(item.reference)

    fonts = {}
    for bold, name in FONTS.items():
        if characters := set[str]().union(*(box.characters(bold) for box in boxes if isinstance(box, Lines))):
            fonts[name] = added(_font(bold, "".join(sorted(characters)), added))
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
                    marks.append(content.drawn(left, (top + bottom + content.height_pt) / 2))
                else:
                    resolved(resources["XObject"])[f"drawn{number}"] = added(_image(drawn[content]))
                    marks.append(
                        b"q %.3f 0 0 %.3f %.3f %.3f cm /drawn%d Do Q"
                        % (right - left, top - bottom, left, bottom, number)
                    )
        sheet["Contents"] = pydyf.Array([fence, sheet["Contents"], added(pydyf.Stream(marks, compress=True))])


def _font(bold: bool, text: str, added: Any) -> Any:
    import pydyf

    file = FACES[bold, False]
    data, name = subset(file, text), f"/LISTED+{file.removesuffix('.ttf')}"
    codes = text.encode(ENCODING)
    characters = bytes(range(min(codes), max(codes) + 1)).decode(ENCODING, "replace")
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
    """A PDF can hold a PNG's own data. WeasyPrint would decode it and compress it again."""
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
