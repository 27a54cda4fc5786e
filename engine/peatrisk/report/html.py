"""A document as HTML: for the screen as one self-contained file, or as the source of the PDF."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from peatrisk.report import blocks as b
from peatrisk.report.columns import LANDSCAPE_MM, PORTRAIT_MM
from peatrisk.report.html_text import markup, table_html
from peatrisk.report.lines import Lines
from peatrisk.report.painting import PLACEHOLDER
from peatrisk.report.typeface import FACES, subset

RESOURCE = "resource:"

_POLICY = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"
_BESIDE_GAP_MM = 5


def for_screen(document: b.Document, css: str, drawn: Mapping[str, bytes]) -> str:
    body = _Writer({key: _data(image) for key, image in {**drawn, **document.pictures}.items()}).body(document)
    glyphs = "".join(sorted(set(body + document.running + document.status + "0123456789•")))
    fonts = {
        file: f"data:font/woff;base64,{base64.b64encode(subset(file, glyphs, 'woff')).decode()}"
        for file in FACES.values()
    }
    return _page(document, css, fonts, body)


def for_print(document: b.Document, css: str, boxes: list[str | Lines]) -> str:
    """Fonts and pictures are named as resources, which only our own fetcher serves.

    A drawn figure, or a run of painted rows, is an empty box. What to paint in each is added to `boxes`.
    """
    body = _Writer({key: f"{RESOURCE}{key}" for key in document.pictures}, boxes).body(document)
    return _page(document, css, {file: f"{RESOURCE}{file}" for file in FACES.values()}, body)


def text_markup(document: b.Document) -> str:
    """All the text, with no styles or pictures."""
    return _Writer({}).body(document)


def _page(document: b.Document, css: str, fonts: Mapping[str, str], body: str) -> str:
    faces = "".join(
        f"@font-face{{font-family:Report;font-weight:{700 if bold else 400};"
        f"font-style:{'italic' if italic else 'normal'};src:url({fonts[file]})}}\n"
        for (bold, italic), file in FACES.items()
    )
    # Written out, since WeasyPrint resolves a variable afresh for every element that uses it.
    colours = {"colour": document.colour, "on-colour": b.ink_on(document.colour), "accent": document.accent_colour}
    for name, colour in colours.items():
        css = css.replace(f"var(--{name})", colour)
    css = css.replace("<", "\\3c ")
    running, status = (escape(b.printable(text)) for text in (document.running, document.status))
    return (
        f'<!DOCTYPE html>\n<html lang="en-GB"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f'<meta name="viewport" content="width=device-width">\n<meta name="generator" content="peatrisk">\n'
        + (f'<meta name="author" content="{escape(document.author)}">\n' if document.author else "")
        + f"<title>{escape(b.printable(document.title))}</title>\n<style>\n{css}\n{faces}</style></head>\n"
        f'<body data-running="{running}" data-status="{status}">\n{body}</body></html>\n'
    )


def _data(image: bytes) -> str:
    kind = "png" if image[1:4] == b"PNG" else "jpeg"
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


@dataclass
class _Writer:
    sources: Mapping[str, str]
    boxes: list[str | Lines] | None = None
    room_mm: float = PORTRAIT_MM

    def body(self, document: b.Document) -> str:
        return f"<section>\n{self.blocks(document.blocks)}</section>\n"

    def blocks(self, blocks: Sequence[b.Block]) -> str:
        following = [*blocks[1:], None]
        return "".join(f"{self.block(block, after)}\n" for block, after in zip(blocks, following, strict=False))

    def block(self, block: b.Block, after: b.Block | None) -> str:
        match block:
            case b.Heading():
                number = f'<span class="number">{block.number}</span> ' if block.number else ""
                kind = ' class="new-page"' if block.new_page else ""
                return (
                    f'<h{block.level} id="{escape(block.anchor)}"{kind}>{number}{markup(block.text)}</h{block.level}>'
                )
            case b.Paragraph():
                leads = isinstance(after, b.Bullets | b.Equation) and b.plain(block.text).endswith(":")
                kinds = " ".join(filter(None, (block.style, "leads" * leads)))
                return f'<p class="{kinds}">{markup(block.text)}</p>' if kinds else f"<p>{markup(block.text)}</p>"
            case b.Bullets():
                items = "".join(f"<li>{self._item(item)}</li>" for item in block.items)
                if block.start is None:
                    return f"<ul>{items}</ul>"
                return f'<ol style="counter-reset:list-item {block.start - 1}">{items}</ol>'
            case b.Callout():
                return f'<aside class="{"alarm" * block.alarm}">{self.blocks(block.blocks)}</aside>'
            case b.Table():
                return table_html(block, self.room_mm, self.boxes)
            case b.Illustration():
                caption = block.label and f"<figcaption><b>{block.label}</b> {markup(block.caption)}</figcaption>"
                anchor = block.label and f' id="{escape(block.anchor)}"'
                return f"<figure{anchor}>{self._image(block)}{caption}</figure>"
            case b.Equation():
                exceptions = "".join(f"<small>{_math(each)}</small>" for each in block.exceptions)
                title = block.title and f'<span class="title">{markup(block.title)}</span>'
                return f'<div class="equation{" titled" * bool(title)}">{title}{_math(block.math)}{exceptions}</div>'
            case b.Beside():
                room = self.room_mm - block.picture.width_mm - _BESIDE_GAP_MM
                picture = f'<div class="right">{self._image(block.picture)}</div>'
                height = f"min-height:{block.picture.height_mm:.1f}mm"
                return (
                    f'<div class="beside" style="{height}">{picture}{table_html(block.table, room, self.boxes)}</div>'
                )
            case b.Contents():
                return f'<nav class="{block.of}">{"".join(map(_entry, block.entries))}</nav>'
            case b.Cover():
                return self._cover(block)
            case b.Turn():
                self.room_mm = LANDSCAPE_MM if block.landscape else PORTRAIT_MM
                return f'</section>\n<section class="{"landscape" if block.landscape else "portrait"}">'

    def _item(self, blocks: Sequence[b.Block]) -> str:
        return (
            markup(blocks[0].text) if len(blocks) == 1 and isinstance(blocks[0], b.Paragraph) else self.blocks(blocks)
        )

    def _image(self, picture: b.Illustration) -> str:
        size = f"width:{picture.width_mm:.1f}mm" + f";height:{picture.height_mm:.1f}mm" * (self.boxes is not None)
        if picture.key in self.sources or self.boxes is None:
            description = escape(b.printable(picture.description))
            return f'<img src="{self.sources.get(picture.key, "")}" style="{size}" alt="{description}">'
        self.boxes.append(picture.key)
        return f'<div class="drawn" id="{PLACEHOLDER}{len(self.boxes) - 1}" style="{size}"></div>'

    def _cover(self, cover: b.Cover) -> str:
        facts = "".join(f"<dt>{markup(name)}</dt><dd>{markup(value)}</dd>" for name, value in cover.facts)
        texts = {"title": cover.title, "name": cover.name, "place": cover.place, "status": cover.status}
        top = "".join(f'<p class="{kind}">{markup(text)}</p>' for kind, text in texts.items() if text)
        notice = cover.notice and f'<p class="notice">{markup(cover.notice)}</p>'
        logo = f'<div class="logo">{self._image(cover.logo) if cover.logo else ""}</div>'
        return f'<header class="cover">{logo}<div class="band">{top}</div><dl>{facts}</dl>{notice}</header>'


def _entry(entry: b.Heading | b.Illustration | b.Table) -> str:
    if isinstance(entry, b.Heading):
        kind, number, text = f"level-{entry.level}", entry.number.removeprefix("Appendix "), b.plain(entry.text)
    else:
        kind, number, text = "item", entry.label, b.short_caption(entry.caption)
    return f'<a class="{kind}" href="#{escape(entry.anchor)}"><span>{number}</span>{markup(text)}</a>'


def _math(math: b.Math) -> str:
    return "".join(
        f'<span class="fraction"><span>{_math(part.above)}</span><span>{_math(part.below)}</span></span>'
        if isinstance(part, b.Fraction)
        else markup((part,))
        for part in math
    )
