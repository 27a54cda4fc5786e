"""A document's blocks, in order, as the body of a Word file."""

from collections.abc import Sequence
from dataclasses import dataclass

from peatrisk.report import blocks as b
from peatrisk.report.word.equations import equation_flow
from peatrisk.report.word.front import contents_flow, cover_flow
from peatrisk.report.word.lists import INDENT_MM, Lists
from peatrisk.report.word.markup import Flow, Para, joined, numbered_by, twips
from peatrisk.report.word.pages import Pages
from peatrisk.report.word.styles import CALLOUT_PADDING_MM, LIST_DEPTH, list_style
from peatrisk.report.word.tables import box, table_flow
from peatrisk.report.word.text import Text

_PARAGRAPHS = {"": "Body Text", "note": "Small Note", "code": "Code Block"}
_BESIDE_GAP_MM = 5
_CAPTION_MM, _HEADING_MM = 16, 22  # kept clear on the page of a large picture
_HAIRLINE = '<w:spacing w:line="20" w:lineRule="exact"/>'
_UNNUMBERED = numbered_by(0) + '<w:ind w:left="0" w:firstLine="0"/>'


@dataclass
class Body:
    """`self_numbering` names the styles that bring their own numbers or bullets."""

    text: Text
    lists: Lists
    pages: Pages
    self_numbering: set[str]
    colour: str
    landscape: bool = False
    chapter: str = ""
    headings_above: int = 0

    def xml(self, blocks: Sequence[b.Block]) -> str:
        """A section ends only where the page turns, which leaves the author few to look after."""
        flow: Flow = []
        for landscape, page in _pages(blocks):
            turned = landscape != self.landscape
            if flow and turned:
                # In a paragraph of its own: LibreOffice loses a caption's number if the two share one.
                self._close_up(flow)
                flow.append(Para(self.text.ids["Gap"], layout=_HAIRLINE, section=self.pages.section(self.landscape)))
            self.landscape = landscape
            more = self._flow(page, self.pages.room_mm(landscape)[0])
            if not isinstance(more[0], Para):
                more.insert(0, self.text.paragraph("Gap"))
            assert isinstance(more[0], Para)
            if flow and not turned:
                more[0].new_page = True
                self._close_up(flow)
            flow += more
        return joined(flow) + self.pages.section(self.landscape)

    def _flow(self, blocks: Sequence[b.Block], room_mm: float, depth: int = 0) -> Flow:
        """What this gives always ends with a paragraph, as a cell and a section must."""
        flow: Flow = []
        for block, after in zip(blocks, [*blocks[1:], None], strict=False):
            if isinstance(block, b.Heading) or (isinstance(block, b.Paragraph) and block.style == "note"):
                self._close_up(flow)
            flow += self._block(block, after, room_mm, depth)
            self.headings_above = self.headings_above + 1 if isinstance(block, b.Heading) else 0
        return flow or [self.text.paragraph("Gap")]

    def _close_up(self, flow: Flow) -> None:
        """Drop a gap that what comes next has no need of. At the foot of a page it could spill onto an empty one."""
        if flow and flow[-1] == self.text.paragraph("Gap"):
            flow.pop()

    def _block(self, block: b.Block, after: b.Block | None, room_mm: float, depth: int) -> Flow:
        text, height_mm = self.text, self.pages.room_mm(self.landscape)[1]
        match block:
            case b.Heading():
                return [self._heading(block)]
            case b.Paragraph():
                leads = isinstance(after, b.Bullets | b.Equation) and b.plain(block.text).endswith(":")
                return [text.paragraph(_PARAGRAPHS[block.style], block.text, leads)]
            case b.Bullets():
                return self._list(block, room_mm, min(depth, LIST_DEPTH - 1))
            case b.Callout():
                inside = self._flow(block.blocks, room_mm - 2 * CALLOUT_PADDING_MM)
                style = text.ids["Alarm Box" if block.alarm else "Callout Box"]
                return [box(style, [(room_mm, inside)], whole=False), text.paragraph("Gap")]
            case b.Table():
                return table_flow(block, text, room_mm, self.colour)
            case b.Illustration():
                clear_mm = _CAPTION_MM + _HEADING_MM * bool(self.headings_above)
                picture = text.picture(block, (room_mm, height_mm - clear_mm))
                line = Para(text.ids["Picture"], picture, keep_with_next=bool(block.label))
                return [line, text.caption(block)] if block.label else [line]
            case b.Equation():
                return equation_flow(block, text)
            case b.Beside():
                width_mm = min(block.picture.width_mm, room_mm / 2)
                left = table_flow(block.table, text, room_mm - width_mm - _BESIDE_GAP_MM, self.colour)
                right = Para(text.ids["Cell Figure"], text.picture(block.picture, (width_mm, height_mm)))
                cells: list[tuple[float, Flow]] = [(room_mm - width_mm, left), (width_mm, [right])]
                return [box(text.ids["Side By Side"], cells, whole=False), text.paragraph("Gap")]
            case b.Contents():
                return contents_flow(block, text, room_mm)
            case b.Cover():
                return cover_flow(block, text, (room_mm, height_mm))
            case b.Turn():
                return []

    def _heading(self, heading: b.Heading) -> Para:
        if heading.level == 1:
            self.chapter = heading.number
        name = "Unlisted Heading" if heading.level == 2 and not heading.listed else f"heading {heading.level}"
        in_chapter, level = self.chapter.isdecimal(), heading.level - 1
        # The styles' own numbers count the chapters only if both levels have them.
        automatic = in_chapter and {"heading 1", "heading 2"} <= self.self_numbering
        if heading.number and not automatic:
            layout = numbered_by(self.lists.outline if in_chapter else self.lists.appendices, level)
        else:
            layout = _UNNUMBERED * (name in self.self_numbering and not heading.number)
        return Para(self.text.ids[name], self.text.marked(heading, self.text.runs(heading.text)), layout)

    def _list(self, bullets: b.Bullets, room_mm: float, depth: int) -> Flow:
        style = list_style(bullets.start is not None, depth)
        if bullets.start is not None:
            marker = numbered_by(self.lists.counting_from(bullets.start, depth))
        else:
            marker = numbered_by(self.lists.bullets, depth) * (style not in self.self_numbering)
        flow: Flow = []
        for item in bullets.items:
            first = item[0] if item and isinstance(item[0], b.Paragraph) else None
            flow.append(Para(self.text.ids[style], self.text.runs(first.text if first else ""), marker))
            for block in item[bool(first) :]:
                if isinstance(block, b.Paragraph) and not block.style:
                    indent = f'<w:ind w:left="{twips(INDENT_MM * (depth + 1))}"/>'
                    flow.append(Para(self.text.ids["List Continue"], self.text.runs(block.text), indent))
                else:
                    flow += self._block(block, None, room_mm, depth + 1)
        return flow


def _pages(blocks: Sequence[b.Block]) -> list[tuple[bool, list[b.Block]]]:
    """The runs of blocks that each start a new page, and whether it lies on its side."""
    pages: list[tuple[bool, list[b.Block]]] = [(False, [])]
    for block in blocks:
        if isinstance(block, b.Turn):
            pages.append((block.landscape, []))
            continue
        if isinstance(block, b.Heading) and block.new_page:
            pages.append((pages[-1][0], []))
        pages[-1][1].append(block)
        if isinstance(block, b.Cover):
            pages.append((False, []))
    return [page for page in pages if page[1]]
