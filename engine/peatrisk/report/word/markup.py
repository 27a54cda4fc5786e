"""WordprocessingML as text, which is many times quicker to build than a tree. Word insists on the schema's order."""

from dataclasses import dataclass
from html import escape

from peatrisk.report.blocks import ink_on, printable

TWIPS_PER_MM = 1440 / 25.4
NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" '
    'xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" '
    'xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture"'
)
TAB = "<w:r><w:tab/></w:r>"
FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


@dataclass
class Para:
    """`style` is a style's id. `layout` holds numbering, tabs, indents and alignment, in that order."""

    style: str
    runs: str = ""
    layout: str = ""
    keep_with_next: bool = False
    new_page: bool = False
    section: str = ""

    def __str__(self) -> str:
        breaks = "<w:keepNext/>" * self.keep_with_next + "<w:pageBreakBefore/>" * self.new_page
        return (
            f'<w:p><w:pPr><w:pStyle w:val="{self.style}"/>{breaks}{self.layout}{self.section}</w:pPr>{self.runs}</w:p>'
        )


# Paragraphs, which may yet be changed, and finished tables.
Flow = list[Para | str]


def joined(flow: Flow) -> str:
    return "".join(map(str, flow))


def twips(mm: float) -> int:
    return round(mm * TWIPS_PER_MM)


def escaped(text: str) -> str:
    return escape(printable(text))


def run(text: str, look: str = "") -> str:
    if not text:
        return ""
    lines = escaped(text).replace("\n", '</w:t><w:br/><w:t xml:space="preserve">')
    return f'<w:r>{look and f"<w:rPr>{look}</w:rPr>"}<w:t xml:space="preserve">{lines}</w:t></w:r>'


def field_start(instruction: str) -> str:
    return (
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
        '<w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    )


def field(instruction: str, shown: str = "", look: str = "") -> str:
    """`shown` stands until the field is updated."""
    whole = field_start(instruction) + run(shown) + FIELD_END
    return whole.replace("<w:r>", f"<w:r><w:rPr>{look}</w:rPr>") if look else whole


def numbered_by(number: int, level: int = 0) -> str:
    """Number 0 takes away the numbering of a paragraph's style."""
    return f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{number}"/></w:numPr>'


def lines(sides: str, colour: str, points: float, space: int = 0) -> str:
    return "".join(
        f'<w:{side} w:val="single" w:sz="{round(8 * points)}" w:space="{space}" w:color="{colour[1:].upper()}"/>'
        for side in sides.split()
    )


def fill(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour[1:].upper()}"/>'


def ink(colour: str) -> str:
    return f'<w:color w:val="{colour[1:].upper()}"/>'


def ink_over(colour: str) -> str:
    return ink(ink_on(colour))
