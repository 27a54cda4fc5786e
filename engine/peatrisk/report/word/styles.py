"""The styles that the report uses. A firm's own, where it has one of the same name, is left as it is."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from docx.oxml import parse_xml
from docx.oxml.ns import qn

from peatrisk.report.blocks import Document
from peatrisk.report.columns import PADDING_MM
from peatrisk.report.word.markup import NAMESPACES, escaped, fill, ink, ink_over, lines, numbered_by, twips

# Every Word has Arial, with Greek. It is narrower than the type that tables are fitted in, so can be set larger.
DEFAULTS = (
    f"<w:docDefaults {NAMESPACES}><w:rPrDefault><w:rPr>"
    '<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:eastAsia="Arial" w:cs="Arial"/><w:sz w:val="19"/>'
    "</w:rPr></w:rPrDefault><w:pPrDefault/></w:docDefaults>"
)
CALLOUT_PADDING_MM = 3.5
LIST_DEPTH = 3

_MUTED, _RULE, _PALE = "#4a545e", "#c9ced3", "#f2f5f7"
_BOLD, _KEEP, _LEFT, _RIGHT = "<w:b/>", "<w:keepNext/><w:keepLines/>", '<w:jc w:val="left"/>', '<w:jc w:val="right"/>'
_FLUSH = '<w:ind w:left="0" w:firstLine="0"/>'


class _Style(NamedTuple):
    base: str = "Normal"
    paragraph: str = ""
    text: str = ""
    table: str = ""
    kind: str = "paragraph"
    built_in: bool = False


def add_styles(root: Any, document: Document, outline: int, bullets: int, house: bool) -> Mapping[str, str]:
    """Add those that are lacking, and give each one's id by its name: ids differ with the language of Word."""
    wanted = _headings(document, outline) | _prose(document, bullets) | _cover(document) | _tables(document, house)
    present = {(each.name_val or "").lower(): each for each in root.findall(qn("w:style")) if each.styleId}
    taken = {each.styleId for each in root.findall(qn("w:style"))}
    ids: dict[str, str] = {}
    for name, style in wanted.items():
        found = present.get(name.lower())
        if found is not None and found.get(qn("w:type"), "paragraph") == style.kind:
            ids[name] = escaped(found.styleId)
            continue
        ids[name] = name.title().replace(" ", "").replace("Toc", "TOC")
        while ids[name] in taken:
            ids[name] += "0"
        root.append(parse_xml(_xml(name if found is None else f"{name} (report)", ids[name], style, ids)))
    return ids


def list_style(numbered: bool, depth: int) -> str:
    return f"List {'Number' if numbered else 'Bullet'}{f' {depth + 1}' * bool(depth)}"


def _xml(name: str, identifier: str, style: _Style, ids: Mapping[str, str]) -> str:
    flag = ' w:default="1"' if name.startswith("Normal") else ' w:customStyle="1"' * (not style.built_in)
    return (
        f'<w:style {NAMESPACES} w:type="{style.kind}" w:styleId="{identifier}"{flag}><w:name w:val="{name}"/>'
        + (style.base and f'<w:basedOn w:val="{ids[style.base]}"/>')
        + (f'<w:next w:val="{ids["Body Text"]}"/>' if "heading" in name.lower() else "")
        + "<w:qFormat/>" * (style.kind != "table")
        + (style.paragraph and f"<w:pPr>{style.paragraph}</w:pPr>")
        + (style.text and f"<w:rPr>{style.text}</w:rPr>")
        + f"{style.table}</w:style>"
    )


def _space(before_mm: float, after_mm: float, leading: float = 1) -> str:
    return (
        f'<w:spacing w:before="{twips(before_mm)}" w:after="{twips(after_mm)}" '
        f'w:line="{round(240 * leading)}" w:lineRule="auto"/>'
    )


def _size(points: float) -> str:
    return f'<w:sz w:val="{round(2 * points)}"/>'


def _built_in(paragraph: str = "", text: str = "", base: str = "Normal") -> _Style:
    return _Style(base, paragraph, text, built_in=True)


def _headings(document: Document, outline: int) -> dict[str, _Style]:
    strong, rule = _BOLD + ink(document.colour), f"<w:pBdr>{lines('bottom', document.accent_colour, 0.75, 3)}</w:pBdr>"
    levels = [f'<w:outlineLvl w:val="{level}"/>' for level in range(3)]
    return {
        "Normal": _built_in("<w:widowControl/>", base=""),
        "Body Text": _built_in(_space(0, 2.2, 1.12)),
        "heading 1": _built_in(_KEEP + numbered_by(outline) + rule + _space(7, 3.5) + levels[0], strong + _size(15)),
        "heading 2": _built_in(_KEEP + numbered_by(outline, 1) + _space(5, 2) + levels[1], strong + _size(11.5)),
        "heading 3": _built_in(_KEEP + _space(3.5, 1.2) + levels[2], strong + _size(10)),
        # At the third level of the outline, it stays out of the contents when they are updated.
        "Unlisted Heading": _Style("heading 2", numbered_by(0) + _FLUSH + levels[2]),
        "toc 1": _built_in(_space(1, 0), _BOLD + _size(9)),
        "toc 2": _built_in(_space(0, 0) + f'<w:ind w:left="{twips(7)}"/>', _size(9)),
        "table of figures": _built_in(_space(0, 0.3), _size(9)),
        "header": _built_in(_space(0, 0), ink(_MUTED) + _size(7.5)),
        "footer": _built_in(_space(0, 0), ink(_MUTED) + _size(7.5)),
    }


def _prose(document: Document, bullets: int) -> dict[str, _Style]:
    small, fixed = ink(_MUTED) + _size(8), '<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New" w:cs="Courier New"/>'
    inset = f'<w:ind w:left="{twips(8)}"/>'
    lists = {
        list_style(numbered, depth): _built_in(
            numbered_by(bullets, depth) * (not numbered) + _space(0, 1.4, 1.12), base="Body Text"
        )
        for numbered in (False, True)
        for depth in range(LIST_DEPTH)
    }
    return lists | {
        "List Continue": _built_in(base="Body Text"),
        "caption": _built_in("<w:keepLines/>" + _space(2.5, 2), _size(8.5)),
        "Picture": _Style(paragraph=_space(2, 0) + _FLUSH + '<w:jc w:val="center"/>'),
        "Small Note": _Style(paragraph="<w:keepLines/>" + _space(1.2, 3), text=small),
        "Code Block": _Style(paragraph=fill(_PALE) + _space(0, 2.2) + _LEFT, text=fixed + _size(8.5)),
        "Equation": _Style(paragraph=_space(1, 2) + inset + _LEFT),
        "Equation Title": _Style(paragraph=_KEEP + _space(2, 0), text=small),
        "Equation Case": _Style(paragraph=_space(0, 1.5) + inset + _LEFT, text=small),
        # Word joins tables that touch, and has no space after a table.
        "Gap": _Style(paragraph='<w:spacing w:before="0" w:after="0" w:line="140" w:lineRule="exact"/>', text=_size(2)),
        "Strong": _Style("", text=_BOLD, kind="character", built_in=True),
        "Emphasis": _Style("", text="<w:i/>", kind="character", built_in=True),
        "Hyperlink": _Style("", text=ink(document.accent_colour), kind="character", built_in=True),
        "Code Text": _Style("", text=fixed, kind="character"),
        "Caption Label": _Style("", text=_BOLD + ink(document.colour), kind="character"),
    }


def _cover(document: Document) -> dict[str, _Style]:
    strong = _BOLD + ink(document.colour)
    return {
        "Title": _built_in(_space(3, 5), strong + _size(30)),
        "Subtitle": _built_in(_space(0, 2), ink(_MUTED) + _size(15)),
        "Cover Logo": _Style(paragraph=f"<w:pBdr>{lines('bottom', document.colour, 6, 30)}</w:pBdr>{_space(12, 22)}"),
        "Cover Status": _Style(paragraph=_space(7, 22), text=f"{_BOLD}<w:caps/>{ink(document.colour)}{_size(12)}"),
        "Cover Label": _Style(paragraph=_KEEP + _space(3.5, 0.5), text=ink(_MUTED) + _size(8.5)),
        "Cover Fact": _Style(paragraph=_space(0, 0), text=_size(11.5)),
        "Cover Notice": _Style(
            paragraph=f"<w:pBdr>{lines('top', document.accent_colour, 0.75, 8)}</w:pBdr>{_space(14, 0, 1.12)}"
        ),
    }


def _table(borders: str, above_mm: float, beside_mm: float, more: str = "", base: str = "Normal Table") -> _Style:
    margins = zip(("top", "left", "bottom", "right"), (above_mm, beside_mm) * 2, strict=True)
    padding = "".join(f'<w:{side} w:w="{twips(mm)}" w:type="dxa"/>' for side, mm in margins)
    rules = borders and f"<w:tblBorders>{borders}</w:tblBorders>"
    table = f"<w:tblPr>{rules}<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr>{more}"
    return _Style(base, table=table, kind="table", built_in=not base)


def _tables(document: Document, house: bool) -> dict[str, _Style]:
    head = f'<w:tblStylePr w:type="firstRow"><w:tcPr>{fill(document.colour)}</w:tcPr></w:tblStylePr>'
    styles = {
        "Normal Table": _table("", 0, 1.9, base=""),
        "Report Table": _table(lines("top bottom insideH", _RULE, 0.5), 0.6, PADDING_MM, head),
        "Report Matrix": _table(lines("insideH insideV", "#ffffff", 0.75), 1.6, PADDING_MM, head),
        "Side By Side": _table("", 0, 0),
    }
    for name, edge, ground in (("Callout Box", document.colour, _PALE), ("Alarm Box", "#9e1b32", "#fbf1f1")):
        styles[name] = _table(lines("left", edge, 3), 1.5, CALLOUT_PADDING_MM, f"<w:tcPr>{fill(ground)}</w:tcPr>")
    for small, points in (("", 7 if house else 8), (" Small", 6.5 if house else 7)):
        # A firm's type may be as wide as that in which the columns were fitted.
        styles[f"Cell Text{small}"] = _Style("Normal", _space(0, 0) + _FLUSH + _LEFT, _size(points))
        styles[f"Cell Figure{small}"] = _Style(f"Cell Text{small}", _RIGHT)
        styles[f"Cell Head{small}"] = _Style(f"Cell Text{small}", _KEEP, _BOLD + ink_over(document.colour))
    return styles
