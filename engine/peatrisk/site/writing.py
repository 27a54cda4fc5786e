"""Reads what the author adds to the report: text, pictures, dates and house style."""

import datetime
import re
import warnings
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from peatrisk.base import limits
from peatrisk.base.errors import Origin, refusal
from peatrisk.base.files import plain_name, read_text
from peatrisk.base.resources import TEMPLATES
from peatrisk.base.yamlfile import Node
from peatrisk.site.entries import read_date
from peatrisk.site.model import Picture, Section, Writing
from peatrisk.site.reading import Reader

# A few words that end as a file's name does, unless they only point the reader to that file.
_OTHER_FILE = re.compile(
    r"(?!see |refer |https?:)(?:\S+ ){0,4}\S+\.(?:do[ct][xm]?|odt|rtf|pdf|pages|html?|tex|rst|xlsx?|csv|png|jpe?g)",
    re.I,
)


def read_writing(reader: Reader) -> Writing:
    root, log = reader.root, reader.log
    document, style = (root.get(key) or Node({}, root.origin) for key in ("document", "style"))
    sections, photographs, templates = {}, [], {}
    logo = word_template = None
    for name, node in root.entries("sections").items():
        with log.gathering():
            if (section := _section(reader, node)).markdown.strip():
                sections[name] = section
    for node in root.each("photographs"):
        with log.gathering():
            photographs.append(Picture(_picture(reader, node["file"].text, node["file"].origin), node["caption"].text))
    with log.gathering():
        logo = _picture(reader, named.text, named.origin) if (named := style.get("logo")) else None
    with log.gathering():
        word_template = reader.folder.find(named.text, named.origin) if (named := style.get("word_template")) else None
    with log.gathering():
        templates = _templates(reader, named) if (named := style.get("templates")) else {}
    revisions = tuple(
        (node["revision"].text, _date(reader, node), node.read("description", ""))
        for node in document.each("revisions")
    )
    return Writing(sections, tuple(photographs), _date(reader, document), revisions, logo, templates, word_template)


def _date(reader: Reader, parent: Node) -> datetime.date | None:
    with reader.log.gathering():
        return read_date(node.text, node.origin) if (node := parent.get("date")) else None
    return None


def _section(reader: Reader, node: Node) -> Section:
    text, origin, beside = node.text, node.origin, PurePosixPath()
    if "\n" not in (name := plain_name(text)) and name.lower().endswith((".md", ".markdown", ".txt")):
        text = read_text(reader.folder.find(name, origin), name, limits.YAML_BYTES)
        origin, beside = Origin(name), PurePosixPath(name).parent
    elif _OTHER_FILE.fullmatch(name):
        raise refusal(
            origin, f"names {name}, which is not Markdown. Save its text as a .md or .txt file, and name that."
        )
    pictures = {}
    if "![" in text:
        from markdown_it import MarkdownIt

        tokens = MarkdownIt("commonmark", {"html": False}).enable("table").parse(text)
        for address in (
            str(part.attrs["src"]) for token in tokens for part in token.children or () if part.type == "image"
        ):
            name = unquote(address)
            pictures[address] = _picture(reader, name if "://" in name else str(beside / plain_name(name)), origin)
    return Section(text, pictures)


def _picture(reader: Reader, name: str, origin: Origin) -> Path:
    from PIL import Image

    path = reader.folder.find(name, origin)
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=("PNG", "JPEG")) as image:
            if image.width * image.height > limits.IMAGE_PIXELS:
                raise Image.DecompressionBombError
            image.draft("RGB", (200, 200))
            image.load()
    except Image.DecompressionBombError:
        raise refusal(
            origin, f"names {name}, which is over the limit of {limits.IMAGE_PIXELS:,} pixels. Scale it down."
        ) from None
    except (OSError, SyntaxError, ValueError):
        raise refusal(
            origin, f"names {name}, which is not a sound PNG or JPEG picture. Save it again as one."
        ) from None
    return path


def _templates(reader: Reader, node: Node) -> dict[str, str]:
    found = {}
    for ours in sorted(TEMPLATES.glob("*.*")):
        name = f"{plain_name(node.text).rstrip('/')}/{ours.name}"
        if path := reader.folder.find_if_there(name, node.origin):
            found[ours.name] = read_text(path, name, limits.YAML_BYTES)
    if not found:
        raise refusal(
            node.origin, f"is {node.text}, which holds no file named like one of our templates, such as summary.md."
        )
    return found
