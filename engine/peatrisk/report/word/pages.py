"""The size of the page, upright and on its side, and what stands at its head and foot."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from docx.document import Document as WordFile
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.section import Section
from docx.shared import Mm

from peatrisk.report.blocks import Document
from peatrisk.report.word.markup import NAMESPACES, TAB, Para, field, run, twips

_A4_MM = {
    "page_width": 210,
    "page_height": 297,
    "top_margin": 20,
    "bottom_margin": 18,
    "left_margin": 20,
    "right_margin": 20,
    "header_distance": 10,
    "footer_distance": 9,
    "gutter": 0,
}
_KEPT = ("pgSz", "pgMar", "pgBorders", "pgNumType", "titlePg")
_LONGEST_HEAD = 70


class Pages:
    """A firm's set-up is that of its last upright section. Where it has no header or no footer, ours is used."""

    def __init__(self, word: WordFile, document: Document, ids: Mapping[str, str], house: bool) -> None:
        self._main: Any = word.part
        self._started = False
        self._upright, self._references = _set_up(word) if house else (_empty(), {})
        section = Section(self._upright, word.part)
        for name, mm in _A4_MM.items():
            if getattr(section, name) is None:
                setattr(section, name, Mm(mm))
        if not self._references:
            section.different_first_page_header_footer = True
        for key, link in list(word.part.rels.items()):
            if link.reltype.endswith(("/header", "/footer")) and key not in self._references.values():
                del word.part.rels[key]
        name = document.running if len(document.running) <= _LONGEST_HEAD else f"{document.running[:_LONGEST_HEAD]}…"
        page = run("Page ") + field("PAGE") + run(" of ") + field("NUMPAGES")
        lines = {"header": run(name) + TAB + field("STYLEREF 1"), "footer": run(document.status) + TAB + page}
        theirs = {kind for kind, _ in self._references}
        self._ours = {kind: (ids[kind], runs) for kind, runs in lines.items() if kind not in theirs}
        self._made: dict[tuple[str, bool], str] = {}
        self._even = word.settings.odd_and_even_pages_header_footer

    def room_mm(self, landscape: bool) -> tuple[float, float]:
        page: Any = Section(self._turned(landscape), self._main)
        width = page.page_width - page.left_margin - page.right_margin - page.gutter
        return width / Mm(1), (page.page_height - abs(page.top_margin) - abs(page.bottom_margin)) / Mm(1)

    def section(self, landscape: bool) -> str:
        """The properties of the next section. Only the first has a title page, or starts the page numbers."""
        element = self._turned(landscape)
        if self._started:
            element.titlePg_val = False
            for numbers in element.findall(qn("w:pgNumType")):
                numbers.attrib.pop(qn("w:start"), None)
        self._started = True
        ours = {
            (kind, pages): self._running(kind, landscape)
            for kind in self._ours
            for pages in ("default", "even")[: 1 + self._even]
        }
        for place, ((kind, pages), key) in enumerate((self._references | ours).items()):
            element.insert(place, parse_xml(f'<w:{kind}Reference {NAMESPACES} w:type="{pages}" r:id="{key}"/>'))
        return serialize_part_xml(element).decode().partition("?>")[2].strip()

    def _turned(self, landscape: bool) -> Any:
        element = deepcopy(self._upright)
        short, long = sorted((element.page_width, element.page_height))
        element.page_width, element.page_height = (long, short) if landscape else (short, long)
        element.pgSz.set(qn("w:orient"), "landscape" if landscape else "portrait")
        return element

    def _running(self, kind: str, landscape: bool) -> str:
        if (kind, landscape) not in self._made:
            part, key = self._main.add_header_part() if kind == "header" else self._main.add_footer_part()
            style, runs = self._ours[kind]
            stops = self._main.styles.element.xpath(f'w:style[@w:styleId="{style}"]//w:tab/@w:pos')
            tabs = "".join(f'<w:tab w:val="clear" w:pos="{stop}"/>' for stop in stops if stop.isdecimal())
            tabs += f'<w:tab w:val="right" w:pos="{twips(self.room_mm(landscape)[0]) - 1}"/>'
            line = Para(style, runs, f"<w:tabs>{tabs}</w:tabs>")
            part.element[:] = parse_xml(f"<w:hdr {NAMESPACES}>{line}</w:hdr>")[:]
            self._made[kind, landscape] = key
        return self._made[kind, landscape]


def _empty() -> Any:
    return parse_xml(f"<w:sectPr {NAMESPACES}/>")


def _set_up(word: WordFile) -> tuple[Any, dict[tuple[str, str], str]]:
    """A section takes from those before it the headers and footers that it does not name."""
    sections: list[Any] = [section._sectPr for section in word.sections] or [_empty()]
    upright = [each for each in sections if (each.page_width or 0) <= (each.page_height or 0)]
    chosen = (upright or sections)[-1]
    references = {
        (kind, pages): key
        for section in sections[: sections.index(chosen) + 1]
        for kind in ("header", "footer")
        for pages in ("default", "first", "even")
        for key in section.xpath(f'w:{kind}Reference[@w:type="{pages}"]/@r:id')
        if key in word.part.rels and word.part.rels[key].reltype.endswith(kind)
    }
    element = _empty()
    for name in _KEPT:
        source = sections[0] if name == "titlePg" else chosen
        element.extend(map(deepcopy, source.xpath(f"w:{name}[not(*/@r:*)]")[:1]))
    return element, references
