"""Reads a stranger's PDF within limits: its attachments, what each page draws, and its text."""

import hashlib
import io
import logging
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import pypdf
from pypdf.generic import IndirectObject, StreamObject

from peatrisk.base import limits
from peatrisk.base.errors import InputError, Origin, refusal

_NAME = re.compile(rb"/[^\s/\[\]<>()]+")
# What a PDF may hold without changing what a viewer shows or does. Any other key is reported.
_INERT = {"/Type", "/Pages", "/Outlines", "/Lang", "/Names", "/Dests", "/EmbeddedFiles", "/Metadata", "/Version"}
_INERT |= {"/PageMode", "/PageLayout", "/ViewerPreferences", "/Extensions", "/MarkInfo", "/AF"}
_LINK = {"/Type", "/Subtype", "/Rect", "/BS", "/Dest", "/A", "/P"}
_APART = {"/Type", "/Parent", "/Contents", "/Resources", "/Annots"}


@dataclass(frozen=True)
class Page:
    """Digests of everything that decides how a page looks, and the kinds of annotation on it that are not links."""

    drawing: str
    setting: str
    fonts: str
    pictures: str
    links: str
    annotations: tuple[str, ...]


class Run(NamedTuple):
    """Text drawn in one go. `edge` is its distance in points from the top or foot, and `depth` its nesting."""

    text: str
    edge: float
    depth: int


class Pdf:
    """Anything wrong with the file, whenever it comes to light, is raised as InputError."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.origin = data, Origin(name)
        self._room = limits.PDF_UNPACKED_BYTES
        self._digests: dict[int, str] = {}
        self._runs: dict[int, list[Run]] = {}
        if not data.startswith(b"%PDF-"):
            raise refusal(self.origin, "is not a PDF. Name the report.pdf that `peatrisk report` wrote.")
        with self._guarded():
            self._reader = pypdf.PdfReader(io.BytesIO(data), strict=True)
            if self._reader.is_encrypted:
                raise refusal(self.origin, "is encrypted. Ask its author for the file as peatrisk wrote it.")
            self.length = len(self._reader.pages)
            self._within(self.length, limits.PDF_PAGES, "pages")

    def attachments(self) -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        with self._guarded():
            for each in self._reader.attachment_list:
                entry: Any = each.pdf_object
                name = str(entry["/UF"] if "/UF" in entry else entry["/F"])
                streams = {self._unpacked(stream.get_object()) for stream in entry["/EF"].values()}
                if name in files or len(streams) != 1:
                    raise refusal(self.origin, f"has more than one attachment called {name}, so it has been altered.")
                files[name] = streams.pop()
                self._within(len(files), limits.PDF_ATTACHMENTS, "attachments")
        return files

    def additions(self) -> list[str]:
        """Scripts, forms, layers and the like, by their keys."""
        with self._guarded():
            root: Any = self._reader.root_object
            on_pages = {"/AA" for page in self._reader.pages if "/AA" in page}
            return sorted(key[1:] for key in {*root, *_entry(root, "/Names"), *on_pages} - _INERT)

    def pages(self) -> list[Page]:
        with self._guarded():
            pages, drawn = [], 0
            for page in self._reader.pages:
                contents = _entry(page, "/Contents", [])
                streams = contents if isinstance(contents, list) else [contents]
                drawing = b" ".join(self._unpacked(stream.get_object(), limits.PDF_DRAWING_BYTES) for stream in streams)
                self._within(drawn := drawn + len(drawing), limits.PDF_DRAWING_BYTES, "bytes of text and lines")
                pages.append(self._page(page, drawing))
            return pages

    def runs(self, index: int) -> list[Run]:
        if index not in self._runs:
            with self._guarded():
                self._runs[index] = _runs(self._reader.pages[index])
        return self._runs[index]

    def _page(self, page: Any, drawing: bytes) -> Page:
        resources = dict(_entry(page, "/Resources"))
        names = {name.decode("latin-1") for name in _NAME.findall(drawing)}
        # All pages share one list of fonts and pictures, so each answers only for those that it names.
        fonts, pictures = (
            self._digest({name: item for name, item in _entry(resources, kind).items() if name in names})
            for kind in ("/Font", "/XObject")
        )
        others = {kind: item for kind, item in resources.items() if kind not in ("/Font", "/XObject", "/ProcSet")}
        setting = self._digest([others, {key: item for key, item in page.items() if key not in _APART}])
        notes = [note.get_object() for note in _entry(page, "/Annots", [])]
        links = self._digest([{key: note[key] for key in note if key != "/P"} for note in notes if _is_link(note)])
        foreign = tuple(str(note.get("/Subtype", "/unnamed"))[1:] for note in notes if not _is_link(note))
        return Page(hashlib.sha256(b" ".join(drawing.split())).hexdigest(), setting, fonts, pictures, links, foreign)

    def _digest(self, item: Any) -> str:
        """Alike for two objects that mean the same, however each file numbers and compresses them."""
        if isinstance(item, IndirectObject):
            if item.idnum not in self._digests:
                self._digests[item.idnum] = "itself"
                self._digests[item.idnum] = self._digest(item.get_object())
            return self._digests[item.idnum]
        if isinstance(item, StreamObject):
            details = {key: value for key, value in item.items() if key not in ("/Length", "/Filter")}
            deflated = _filters(item) in ([], ["/FlateDecode"])
            data = self._unpacked(item, raw_rows=True) if deflated else StreamObject.get_data(item)
            text = f"{deflated or _filters(item)} {self._digest(details)} {hashlib.sha256(data).hexdigest()}"
        elif isinstance(item, dict):
            text = repr(sorted((str(key), self._digest(value)) for key, value in item.items()))
        elif isinstance(item, list):
            text = repr([self._digest(value) for value in item])
        else:
            text = f"{item + 0.0:.4f}" if isinstance(item, int | float) else repr(item)
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()

    def _unpacked(self, stream: Any, most: int = limits.PDF_UNPACKED_BYTES, raw_rows: bool = False) -> bytes:
        """With `raw_rows`, a picture's rows stay as differences, which pypdf takes seconds to add up."""
        data, most = StreamObject.get_data(stream), min(most, self._room)
        if _filters(stream) not in ([], ["/FlateDecode"]) or (stream.get("/DecodeParms") and not raw_rows):
            raise refusal(self.origin, "has been rewritten by another program. Ask for the file as peatrisk wrote it.")
        if _filters(stream):
            data = zlib.decompressobj().decompress(data, most + 1)
        if len(data) > most:
            raise refusal(self.origin, "unpacks to far more than any report holds, so it was not read.")
        self._room -= len(data)
        return data

    def _within(self, count: int, most: int, what: str) -> None:
        if count > most:
            raise refusal(self.origin, f"is over the limit of {most:,} {what}.")

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        logger, quiet = logging.getLogger("pypdf"), logging.NullHandler()
        logger.addHandler(quiet)
        try:
            # pypdf would otherwise hand one kind of stream to an outside program.
            with pypdf.apply_configuration(jbig2dec_binary=None):
                yield
        except InputError:
            raise
        except Exception:  # A damaged file makes pypdf raise nearly every kind.
            raise refusal(self.origin, "is damaged, cut short or encrypted. Ask its author for another copy.") from None
        finally:
            logger.removeHandler(quiet)


def _entry(parent: Mapping[str, Any], key: str, default: Any = None) -> Any:
    return parent[key].get_object() if key in parent else {} if default is None else default


def _filters(stream: Any) -> list[str]:
    named = _entry(stream, "/Filter", [])
    return [str(name) for name in named] if isinstance(named, list) else [str(named)]


def _is_link(note: Any) -> bool:
    """One that draws nothing, and leads only to a page or a web address."""
    action = _entry(note, "/A")
    plain = not action or (action.get("/S") == "/URI" and "/Next" not in action)
    return note.get("/Subtype") == "/Link" and set(note) <= _LINK and _entry(note, "/BS").get("/W") == 0 and plain


def _runs(page: Any) -> list[Run]:
    runs: list[Run] = []
    depth, height = 0, float(page.mediabox.height)

    def nest(operator: bytes, *_: Any) -> None:
        nonlocal depth
        depth += (operator == b"q") - (operator == b"Q")

    def note(text: str, matrix: list[float], line: list[float], *_: Any) -> None:
        if text.strip():
            y = line[4] * matrix[1] + line[5] * matrix[3] + matrix[5]
            runs.append(Run(text, min(y, height - y), depth))

    page.extract_text(visitor_operand_before=nest, visitor_text=note)
    return runs
