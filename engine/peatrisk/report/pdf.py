"""A document as a PDF. The same document gives the same bytes, and nothing is read but what it was handed."""

import contextlib
import datetime
import gc
import io
import logging
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Any

from peatrisk.base.errors import Origin, refusal
from peatrisk.base.progress import advance
from peatrisk.report.blocks import Document
from peatrisk.report.html import RESOURCE, for_print
from peatrisk.report.lines import Lines
from peatrisk.report.painting import paint
from peatrisk.report.typeface import FACES, font_path

_NO_PANGO = """needs the Pango library, which was not found. Install it:
  Debian, Ubuntu   sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora           sudo dnf install pango
  macOS            brew install pango
  Windows          install MSYS2, and in its shell run: pacman -S mingw-w64-x86_64-pango
Everything else works without it. For a report meanwhile, use --format html or --format docx."""
_NO_DATE = datetime.datetime(2000, 1, 1)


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
    boxes: list[str | Lines] = []
    advance("Laying out the pages")
    with _failures() as failures, _no_collection():
        html = weasyprint.HTML(string=for_print(document, css, boxes), url_fetcher=fetcher, base_url=RESOURCE)
        pages = html.render(font_config=FontConfiguration())
        advance("Writing the PDF")
        data: bytes = pages.write_pdf(attachments=files, finisher=lambda pages, pdf: paint(pages, pdf, boxes, drawn()))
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
