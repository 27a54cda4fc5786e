"""Markdown to blocks. HTML in it stays text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from peatrisk.report.blocks import (
    Block,
    Bullets,
    Callout,
    Cell,
    Heading,
    Illustration,
    Paragraph,
    Rich,
    Span,
    Table,
    plain,
)

# Private-use characters, between which a number stands for something that a template function made.
OPEN, CLOSE = "\ue000", "\ue001"

_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARK = re.compile(f"{OPEN}([0-9]{{1,9}}){CLOSE}")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def escaped(text: str) -> str:
    """Text that Markdown will show as it is."""
    return _PUNCTUATION.sub(r"\\\g<0>", re.sub(f"[ \t\r\n{OPEN}{CLOSE}]+", " ", text))


@dataclass(frozen=True)
class Reader:
    """`made` holds what the marks stand for: blocks in a list, or spans in a tuple. `picture` finds an image."""

    made: Sequence[list[Block] | Rich] = ()
    picture: Callable[[str, str], Illustration | None] = lambda address, caption: None

    def read(self, text: str) -> list[Block]:
        return self._blocks(SyntaxTreeNode(_PARSER.parse(text)))

    def _blocks(self, parent: SyntaxTreeNode) -> list[Block]:
        return [block for node in parent.children for block in self._block(node)]

    def _block(self, node: SyntaxTreeNode) -> list[Block]:
        match node.type:
            case "heading":
                return [Heading(min(int(node.tag[1]), 3), self._spans(node)), *self._pictures(node)]
            case "paragraph":
                if (alone := _MARK.fullmatch(node.children[0].content)) and isinstance(
                    made := self._made(alone[1]), list
                ):
                    return made
                text = self._spans(node)
                return [*([Paragraph(text)] if plain(text).strip() else []), *self._pictures(node)]
            case "bullet_list" | "ordered_list":
                start = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
                return [Bullets([self._blocks(item) for item in node.children], start)]
            case "blockquote":
                return [Callout(self._blocks(node))]
            case "table":
                head, *rows = (
                    [self._spans(cell) for cell in row.children] for part in node.children for row in part.children
                )
                cells = [[text[0].text if text == (Span(plain(text)),) else Cell(text) for text in row] for row in rows]
                return [Table(head, cells), *self._pictures(node)]
            case "fence" | "code_block":
                return [Paragraph((Span(node.content.rstrip("\n"), code=True),), "code")]
        return []

    def _pictures(self, node: SyntaxTreeNode) -> list[Block]:
        images = (part for part in node.walk() if part.type == "image")
        found = (self.picture(str(image.attrs["src"]), plain(self._spans(image))) for image in images)
        return [picture for picture in found if picture]

    def _made(self, number: str) -> list[Block] | Rich:
        return self.made[int(number)] if int(number) < len(self.made) else ()

    def _spans(self, parent: SyntaxTreeNode, **style: Any) -> Rich:
        spans: list[Span] = []
        for node in parent.children:
            match node.type:
                case "text":
                    for place, part in enumerate(_MARK.split(node.content)):
                        made = self._made(part) if place % 2 else (Span(part),)
                        spans += [
                            span._replace(**style)
                            for span in made
                            if isinstance(span, Span) and (span.text or span.link)
                        ]
                case "code_inline":
                    spans.append(Span(node.content, code=True, **style))
                case "softbreak" | "hardbreak":
                    spans.append(Span(" " if node.type == "softbreak" else "\n"))
                case "link":
                    address = str(node.attrs["href"])
                    web = {"link": address} if address.lower().startswith(("https://", "http://", "mailto:")) else {}
                    spans += self._spans(node, **style | web)
                case "strong" | "em":
                    spans += self._spans(node, **style | {"bold" if node.type == "strong" else "italic": True})
                case "inline":
                    spans += self._spans(node, **style)
        return tuple(spans)
