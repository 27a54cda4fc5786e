"""A document as a PDF. The same document gives the same bytes, and nothing is read but what it was handed."""

import contextlib
import datetime
import gc
import io
import logging
import struct
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Any

from peatrisk.base.errors import Origin, refusal
from peatrisk.base.progress import advance
from peatrisk.report.blocks import Document
from peatrisk.report.html import PLACEHOLDER, RESOURCE, for_print
from peatrisk.report.typeface import FACES, font_path

_NO_PANGO = """needs the Pango library, which was not found. Install it:
  Debian, Ubuntu   sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora           sudo dnf install pango
  macOS            brew install pango
  Windows          install MSYS2, and in its shell run: pacman -S mingw-w64-x86_64-pango
Everything else works without it. For a report meanwhile, use --format html or --format docx."""
_NO_DATE = datetime.datetime(2000, 1, 1)
_POINTS_PER_PIXEL = 0.75


def renderer() -> ModuleType:
    try:
        # WeasyPrint prints its own advice on standard output, where only results belong.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        raise refusal(Origin("PDF output"), _NO_PANGO) from None
    module: ModuleType = weasyprint
    return module


def pdf_of(
    document: Document,
    css: str,
    drawn: Callable[[], Mapping[str, bytes]] = dict,
    attachments: Mapping[str, bytes] | None = None,
) -> bytes:
    """`drawn` gives each figure as an 8-bit RGB PNG. It is called last, so that drawing can go on during layout."""
    weasyprint = renderer()
    from weasyprint.text.fonts import FontConfiguration

    fetcher = _fetcher(document.pictures)
    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(data), name=name, created=_NO_DATE, modified=_NO_DATE, url_fetcher=fetcher
        )
        for name, data in (attachments or {}).items()
    ]
    advance("Laying out the pages")
    with _failures() as failures, _no_collection():
        html = weasyprint.HTML(string=for_print(document, css), url_fetcher=fetcher, base_url=RESOURCE)
        pages = html.render(font_config=FontConfiguration())
        advance("Writing the PDF")
        data: bytes = pages.write_pdf(attachments=files, finisher=lambda pages, pdf: _paint(pages, pdf, drawn()))
    if failures:
        raise refusal(Origin("report.css"), f"cannot be used: {failures[0]}. A style sheet may name no other file.")
    return data


def _fetcher(pictures: Mapping[str, bytes]) -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            name = url.removeprefix(RESOURCE)
            if name in pictures:
                return URLFetcherResponse(url, pictures[name], {"Content-Type": "image/png"})
            if name in FACES.values():
                return URLFetcherResponse(url, font_path(name).read_bytes(), {"Content-Type": "font/ttf"})
            raise ValueError("it is not one of the report's own files")

    return Fetcher()


@contextlib.contextmanager
def _failures() -> Iterator[list[str]]:
    """WeasyPrint only logs a picture or font that it could not load, and carries on without."""
    found: list[str] = []

    class Listener(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.levelno >= logging.ERROR or "cannot be loaded" in record.getMessage():
                found.append(record.getMessage())

    logger, listener = logging.getLogger("weasyprint"), Listener()
    logger.addHandler(listener)
    try:
        yield found
    finally:
        logger.removeHandler(listener)


@contextlib.contextmanager
def _no_collection() -> Iterator[None]:
    """Layout makes millions of objects that live to the end, and searching them for garbage only wastes time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _paint(pages: Any, pdf: Any, drawn: Mapping[str, bytes]) -> None:
    """Put each figure in the box kept for it. WeasyPrint would decode every PNG and compress it again."""
    import pydyf

    def referred(reference: bytes) -> Any:
        return pdf.objects[int(reference.split()[0])]

    for page, reference in zip(pages.pages, pdf.page_references, strict=True):
        sheet, stream = referred(reference), pydyf.Stream()
        for anchor, (left, top, right, bottom) in page.anchors.items():
            if anchor.startswith(PLACEHOLDER):
                _, number, key = anchor.split(":", 2)
                pdf.add_object(image := _image(drawn[key]))
                objects = referred(sheet["Resources"])["XObject"]
                (referred(objects) if isinstance(objects, bytes) else objects)[f"drawn{number}"] = image.reference
                box = (right - left, 0, 0, bottom - top, left, page.height - bottom)
                stream.push_state()
                stream.set_matrix(*(round(length * _POINTS_PER_PIXEL, 3) for length in box))
                stream.draw_x_object(f"drawn{number}")
                stream.pop_state()
        if stream.stream:
            pdf.add_object(stream)
            sheet["Contents"] = pydyf.Array([stream.reference, sheet["Contents"]])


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
