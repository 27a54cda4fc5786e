"""Opens a firm's Word file, and keeps only its look: none of its text, and nothing that would fetch or run."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import nsmap, qn
from docx.shared import Mm

from peatrisk.base.errors import InputError, Origin, refusal
from peatrisk.base.limits import MB, UNPACKED_BYTES

_TEMPLATE_TYPE = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace("document.main", "template.main")
# Relationships, by the last word of their type.
_OF_THE_FILE = {"officeDocument", "custom-properties"}
_OF_THE_BODY = {"styles", "numbering", "theme", "fontTable", "header", "footer", "settings"}
_OF_OTHER_PARTS = {"image", "font", "hdphoto"}
_HARMLESS_FIELDS = {
    *("PAGE", "NUMPAGES", "SECTION", "SECTIONPAGES", "STYLEREF", "DOCPROPERTY", "FILENAME", "IF", "="),
    *("TITLE", "SUBJECT", "AUTHOR", "KEYWORDS", "DATE", "TIME", "CREATEDATE", "SAVEDATE", "PRINTDATE"),
}
_ROOTS = {"header": "hdr", "footer": "ftr", "fontTable": "fonts"}
_LEAST_ROOM = Mm(80)
_EMBEDDINGS = (qn("w:drawing"), qn("w:pict"), qn("w:object"))


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Report a failure to read the template, or to build on it, as a fault in that file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:
        # The zip, XML and Word libraries each fail in many ways of their own.
        raise refusal(
            Origin(path.name),
            "is damaged, has a password, or is not a Word file. Open it in Word, save it as a Word Document (.docx) "
            "or Word Template (.dotx), and name that in style.word_template.",
        ) from None


def opened(path: Path) -> WordFile:
    word = docx.Document(_as_document(path))
    strip(word)
    if not all(_is_usable(section) for section in word.sections):
        raise refusal(Origin(path.name), "leaves no room for text on its pages. Check their size and margins.")
    return word


def strip(word: WordFile) -> None:
    package: Any = word.part.package
    for owner, kept in ((package, _OF_THE_FILE), (word.part, _OF_THE_BODY), (word.part._settings_part, set())):
        for key in [key for key, link in owner.rels.items() if not _is_one_of(link, kept)]:
            del owner.rels[key]
    for link in word.part.rels.values():
        part = link.target_part
        root = part.element if hasattr(part, "element") else parse_xml(part.blob)
        if root.tag != qn(f"w:{_ROOTS.get(_kind(link), _kind(link))}") and _kind(link) != "theme":
            raise ValueError(part.partname)
        _cut_links(part, root)
        _freeze_fields(root)
        part._blob = serialize_part_xml(root)


def _as_document(path: Path) -> io.BytesIO:
    """A .dotx differs from a .docx in one word, on which python-docx insists."""
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        if (size := sum(part.file_size for part in source.infolist())) > UNPACKED_BYTES:
            raise refusal(
                Origin(path.name),
                f"unpacks to {size / MB:,.0f} MB, over the limit of {UNPACKED_BYTES / MB:,.0f} MB. "
                "Only its styles, headers and footers are used, so delete its text and pictures.",
            )
        for name in dict.fromkeys(source.namelist()):
            with source.open(name) as member:
                data = member.read(source.getinfo(name).file_size)
            if name.lower().endswith("vbaproject.bin") or (name == "[Content_Types].xml" and b"Enabled.main" in data):
                raise refusal(
                    Origin(path.name), "can hold macros. Save it from Word as a .docx or .dotx, which cannot."
                )
            if name.endswith((".xml", ".rels")) and data and parse_xml(data).getroottree().docinfo.doctype:
                raise ValueError(name)
            if name == "[Content_Types].xml":
                data = data.replace(_TEMPLATE_TYPE.encode(), CONTENT_TYPE.WML_DOCUMENT_MAIN.encode())
            copy.writestr(name, data)
    return stream


def _is_usable(section: Any) -> bool:
    across = (section.left_margin, section.right_margin, section.gutter), section.page_width
    down = (section.top_margin, section.bottom_margin), section.page_height
    return all(
        size is None or size - sum(abs(each or 0) for each in edges) >= _LEAST_ROOM for edges, size in (across, down)
    )


def _kind(link: Any) -> str:
    return str(link.reltype).rpartition("/")[2]


def _is_one_of(link: Any, kinds: set[str]) -> bool:
    return not link.is_external and _kind(link) in kinds


def _cut_links(part: Any, root: Any) -> None:
    """A web link stays, since it does nothing until it is clicked."""
    for key, link in list(part.rels.items()):
        if _is_one_of(link, _OF_OTHER_PARTS):
            link.target_part.rels.clear()
        elif _kind(link) != "hyperlink" or not link.target_ref.lower().startswith(("https:", "http:", "mailto:")):
            del part.rels[key]
    for element in list(root.iter("{*}*")):
        if element.tag.startswith("{urn:schemas-microsoft-com:vml}"):
            for name in [name for name in element.attrib if name.endswith(("src", "href"))]:
                del element.attrib[name]
        cut = [name for name, key in element.items() if name.startswith(f"{{{nsmap['r']}}}") and key not in part.rels]
        for name in cut:
            del element.attrib[name]
        if cut and element.tag != qn("w:hyperlink") and not element.get(qn("r:embed")):
            whole = element if "hlink" in element.tag else next(element.iterancestors(*_EMBEDDINGS), element)
            if whole.getparent() is not None:
                whole.getparent().remove(whole)


def _freeze_fields(root: Any) -> None:
    """Any field that might read another file or start a program becomes the text that it last showed."""
    for simple in list(root.iter(qn("w:fldSimple"))):
        if not _is_harmless(simple.get(qn("w:instr"), "")):
            for child in list(simple):
                simple.addprevious(child)
            simple.getparent().remove(simple)
    fields: list[list[Any]] = []
    unfinished: list[list[Any]] = [[]]
    for mark in root.iter(qn("w:fldChar"), qn("w:instrText")):
        if mark.get(qn("w:fldCharType")) == "begin":
            unfinished.append([])
        unfinished[-1].append(mark)
        if mark.get(qn("w:fldCharType")) == "end" and len(unfinished) > 1:
            fields.append(unfinished.pop())
    for marks in fields + unfinished:
        if not _is_harmless("".join(mark.text or "" for mark in marks)):
            for mark in marks:
                mark.getparent().remove(mark)


def _is_harmless(instruction: str) -> bool:
    words = instruction.replace("\\", " ").replace("=", "= ").upper().split()
    return bool(words) and words[0] in _HARMLESS_FIELDS
