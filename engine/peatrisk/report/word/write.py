"""Writes the report as a Word file, in our styles or a firm's."""

import io
import zipfile
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from peatrisk.report.blocks import Document, printable
from peatrisk.report.word.body import Body
from peatrisk.report.word.lists import Lists
from peatrisk.report.word.markup import NAMESPACES
from peatrisk.report.word.pages import Pages
from peatrisk.report.word.styles import DEFAULTS, LIST_DEPTH, add_styles, list_style
from peatrisk.report.word.template import blaming, opened, strip
from peatrisk.report.word.text import Text

_LANGUAGE = "en-GB"
_LONGEST_PROPERTY = 255
# Word is to fill in the page numbers on opening, and not to lay the file out as Word 2007 would.
_SETTINGS = (
    f'<w:settings {NAMESPACES}><w:updateFields w:val="true"/><w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>'
)


def write_word(document: Document, drawn: Mapping[str, bytes], template: Path | None, path: Path) -> None:
    """`drawn` holds the figures, by key. A `template` gives its styles, page set-up, headers and footers."""
    with blaming(template) if template else nullcontext():
        word = opened(template) if template else _blank()
        body = _prepared(word, document, drawn, house=template is not None)
    _save(word, body.xml(document.blocks), path)


def _prepared(word: WordFile, document: Document, drawn: Mapping[str, bytes], house: bool) -> Body:
    styles, lists = word.styles.element, Lists(word.part)
    theirs = len(styles)
    ids = add_styles(styles, document, lists.outline, lists.bullets, house)
    added = {style.styleId for style in styles[theirs:]}
    ties = [(lists.outline, level, f"heading {level + 1}") for level in range(2)]
    ties += [(lists.bullets, depth, list_style(False, depth)) for depth in range(LIST_DEPTH)]
    for number, level, name in ties:
        if ids[name] in added:
            lists.tie(number, level, ids[name])
    self_numbering = {name for name, style in ids.items() if _numbers_itself(styles, style)}
    if len({ids["heading 1"], ids["heading 2"]} & added) == 1:
        self_numbering.discard("heading 2")  # One level counts in the firm's list, and the other in ours.
    _set_language(styles)
    _set_settings(word.settings.element)
    _set_properties(word, document)
    text, pages = Text(word.part, ids, document, drawn), Pages(word, document, ids, house)
    return Body(text, lists, pages, self_numbering, document.colour)


def _blank() -> WordFile:
    word = docx.Document()
    strip(word)
    word.part.numbering_part.element[:] = []
    styles = word.styles.element
    styles[:] = [parse_xml(DEFAULTS), *styles.findall(qn("w:latentStyles"))]
    return word


def _numbers_itself(styles: Any, identifier: str) -> bool:
    by_id = {style.styleId: style for style in styles.style_lst}
    while (style := by_id.pop(identifier, None)) is not None:
        if numbers := style.xpath("w:pPr/w:numPr/w:numId/@w:val"):
            return bool(numbers[0] != "0")
        identifier = "".join(style.xpath("w:basedOn/@w:val"))
    return False


def _set_language(styles: Any) -> None:
    parent = styles
    for name in ("w:docDefaults", "w:rPrDefault", "w:rPr"):
        if parent.find(qn(name)) is None:
            parent.insert(0, parse_xml(f"<{name} {NAMESPACES}/>"))
        parent = parent.find(qn(name))
    if parent.find(qn("w:lang")) is None:
        later = ("w:eastAsianLayout", "w:specVanish", "w:oMath")
        parent.insert_element_before(parse_xml(f"<w:lang {NAMESPACES}/>"), *later)
    parent.find(qn("w:lang")).set(qn("w:val"), _LANGUAGE)


def _set_settings(settings: Any) -> None:
    """Of a firm's settings only those of the page are kept: others can lock the text, or attach a file."""
    before = settings.xpath("w:mirrorMargins | w:defaultTabStop | w:autoHyphenation | w:evenAndOddHeaders")
    settings[:] = [*before, *parse_xml(_SETTINGS), *settings.xpath("w:clrSchemeMapping")]


def _set_properties(word: WordFile, document: Document) -> None:
    """The template's are gone, and python-docx would put its own name and the time in their place."""
    package: Any = word.part.package
    properties = word.core_properties
    package.part_related_by(RELATIONSHIP_TYPE.CORE_PROPERTIES).element[:] = []
    properties.title, properties.language = printable(document.title)[:_LONGEST_PROPERTY], _LANGUAGE
    if document.author:
        properties.author = printable(document.author)[:_LONGEST_PROPERTY]


def _save(word: WordFile, body: str, path: Path) -> None:
    """The body goes in as text, and no part has a date, so the same report is the same bytes."""
    word.element.body[:] = []
    word.save(stream := io.BytesIO())
    main = (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        f"<w:document {NAMESPACES}><w:body>{body}</w:body></w:document>"
    )
    with zipfile.ZipFile(stream) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            data = main if name == word.part.partname.membername else source.read(name)
            target.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
