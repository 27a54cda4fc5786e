"""Automatic numbers for headings and lists, so that they close up when the author adds or removes one."""

from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.parts.document import DocumentPart
from docx.parts.numbering import NumberingPart

from peatrisk.report.word.markup import NAMESPACES, twips
from peatrisk.report.word.styles import LIST_DEPTH

INDENT_MM = 6


class Lists:
    """`outline`, `appendices` and `bullets` are the ids of numberings."""

    def __init__(self, main: DocumentPart) -> None:
        if not any(link.reltype == RELATIONSHIP_TYPE.NUMBERING for link in main.rels.values()):
            empty = parse_xml(f"<w:numbering {NAMESPACES}/>")
            part = NumberingPart(PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, empty, main.package)
            main.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        self._root: Any = main.numbering_part.element
        second = _level(1, "decimal", "%1.%2", 11, 11)
        self.outline = self._add(_level(0, "decimal", "%1", 11, 11) + second)
        self.appendices = self._add(_level(0, "upperLetter", "Appendix %1", 33, 33) + second)
        self.bullets = self._add(
            "".join(_level(depth, "bullet", "•–"[depth % 2], INDENT_MM * (depth + 1)) for depth in range(LIST_DEPTH))
        )

    def counting_from(self, start: int, depth: int) -> int:
        """A numbering for one list alone, which uses its first level."""
        return self._add(_level(0, "decimal", "%1.", INDENT_MM * (depth + 1), start=start))

    def tie(self, number: int, level: int, style: str) -> None:
        """Word ignores the level that a style names, unless that level names the style too."""
        (start,) = self._root.xpath(f"w:abstractNum[@w:abstractNumId={number}]/w:lvl[@w:ilvl={level}]/w:numFmt")
        start.addnext(parse_xml(f'<w:pStyle {NAMESPACES} w:val="{style}"/>'))

    def _add(self, levels: str) -> int:
        used = self._root.xpath("w:abstractNum/@w:abstractNumId | w:num/@w:numId")
        number = 1 + max((int(each) for each in used if each.isdecimal()), default=0)
        scheme = f'<w:abstractNum {NAMESPACES} w:abstractNumId="{number}"><w:multiLevelType w:val="multilevel"/>'
        self._root.insert_element_before(parse_xml(f"{scheme}{levels}</w:abstractNum>"), "w:num", "w:numIdMacAtCleanup")
        use = f'<w:num {NAMESPACES} w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>'
        self._root.insert_element_before(parse_xml(use), "w:numIdMacAtCleanup")
        return number


def _level(level: int, kind: str, text: str, left_mm: float, hanging_mm: float = INDENT_MM, start: int = 1) -> str:
    return (
        f'<w:lvl w:ilvl="{level}"><w:start w:val="{start}"/><w:numFmt w:val="{kind}"/>'
        f'<w:lvlText w:val="{text}"/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{twips(left_mm)}" w:hanging="{twips(hanging_mm)}"/></w:pPr></w:lvl>'
    )
