"""Runs of text, with their links, bookmarks, captions and pictures."""

import io
from collections.abc import Mapping
from itertools import count
from urllib.parse import quote

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.parts.document import DocumentPart
from docx.shared import Mm

from peatrisk.report import blocks as b
from peatrisk.report.word.markup import Para, escaped, field, fill, ink_over, run

_SCRIPTS = {"": "", "sub": '<w:vertAlign w:val="subscript"/>', "sup": '<w:vertAlign w:val="superscript"/>'}
_FIRST_ID = 100_000  # clear of the bookmarks and pictures in a firm's headers


class Text:
    """`ids` gives a style's id by its name."""

    def __init__(
        self, main: DocumentPart, ids: Mapping[str, str], document: b.Document, drawn: Mapping[str, bytes]
    ) -> None:
        self.ids, self._main, self._images = ids, main, {**drawn, **document.pictures}
        self._serial = count(_FIRST_ID)
        self._targets = {
            block.anchor: (next(self._serial), block)
            for block in b.walk(document.blocks)
            if isinstance(block, b.Heading) or (isinstance(block, b.Table | b.Illustration) and block.label)
        }

    def paragraph(self, style: str, text: str | b.Rich = "", keep_with_next: bool = False) -> Para:
        return Para(self.ids[style], self.runs(text), keep_with_next=keep_with_next)

    def runs(self, text: str | b.Rich, look: str = "") -> str:
        """`look` is the colour of the text, where its ground needs one."""
        return run(text, look) if isinstance(text, str) else "".join(self._span(span, look) for span in text)

    def bookmark(self, anchor: str) -> str:
        """Word allows few characters in a bookmark's name, and hides those named like its own."""
        return f"_Ref{self._targets[anchor][0]}"

    def marked(self, block: b.Heading | b.Table | b.Illustration, runs: str) -> str:
        number, target = self._targets[block.anchor]
        if target is not block:
            return runs
        start = f'<w:bookmarkStart w:id="{number}" w:name="{self.bookmark(block.anchor)}"/>'
        return f'{start}{runs}<w:bookmarkEnd w:id="{number}"/>'

    def caption(self, block: b.Table | b.Illustration) -> Para:
        kind, _, number = block.label.partition(" ")
        look = self._styled("Caption Label")
        label = self.marked(block, run(f"{kind} ", look) + field(f"SEQ {kind} \\* ARABIC", number, look))
        runs = label + run(f"\u2002{block.caption}")
        return Para(self.ids["caption"], runs, keep_with_next=isinstance(block, b.Table))

    def picture(self, picture: b.Illustration, room_mm: tuple[float, float]) -> str:
        scale = min(1.0, room_mm[0] / picture.width_mm, room_mm[1] / picture.height_mm)
        size = f'cx="{Mm(picture.width_mm * scale)}" cy="{Mm(picture.height_mm * scale)}"'
        key, _ = self._main.get_or_add_image(io.BytesIO(self._images[picture.key]))
        name = escaped(picture.label or "Picture")
        names = f'id="{next(self._serial)}" name="{name}" descr="{escaped(picture.description) or name}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/><wp:docPr {names}/>'
            '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
            '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{key}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def _styled(self, name: str) -> str:
        return f'<w:rStyle w:val="{self.ids[name]}"/>'

    def _span(self, span: b.Span, colour: str) -> str:
        web = bool(span.link) and not span.link.startswith("#")
        wanted = {"Hyperlink": web, "Code Text": span.code, "Strong": span.bold, "Emphasis": span.italic}
        # A run takes one style, so any further emphasis is direct.
        styles = [name for name, on in wanted.items() if on]
        look = (
            "".join(map(self._styled, styles[:1]))
            + "<w:b/>" * ("Strong" in styles[1:])
            + "<w:i/>" * ("Emphasis" in styles[1:])
            + (ink_over(span.colour) + fill(span.colour) if span.colour else colour)
            + _SCRIPTS[span.script]
        )
        if web:
            address = quote(b.printable(span.link), safe="%/:?#[]@!$&'()*+,;=")
            key = self._main.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
            return f'<w:hyperlink r:id="{key}">{run(span.text, look)}</w:hyperlink>'
        return self._reference(span, look) if span.link and span.link[1:] in self._targets else run(span.text, look)

    def _reference(self, span: b.Span, look: str) -> str:
        target, name = self._targets[span.link[1:]][1], self.bookmark(span.link[1:])
        number = target.number if isinstance(target, b.Heading) else target.label
        if not number or not span.text.replace("\u00a0", " ").endswith(number):
            return f'<w:hyperlink w:anchor="{name}">{run(span.text, look)}</w:hyperlink>'
        switches = "\\r \\h" if isinstance(target, b.Heading) else "\\h \\* MERGEFORMAT"
        return run(span.text[: -len(number)], look) + field(f"REF {name} {switches}", span.text[-len(number) :], look)
