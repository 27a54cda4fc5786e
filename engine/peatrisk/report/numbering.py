"""Drops empty sections, numbers what is left, and fills in the contents and the cross-references."""

from collections import Counter
from collections.abc import Sequence

from peatrisk.base.errors import Origin, refusal
from peatrisk.report.blocks import (
    Block,
    Contents,
    Heading,
    Illustration,
    Paragraph,
    Rich,
    Span,
    Table,
    Turn,
    walk,
)

# A heading carries its instructions as spans with no text: "@name" names it, and the others are these.
NAME, FRONT, APPENDIX, SHEET = "@", "!front", "!appendix", "!sheet"


def numbered(blocks: Sequence[Block]) -> list[Block]:
    kept = _without_empty_sections(blocks)
    titles = _number(kept)
    everything = list(walk(kept))
    for block in everything:
        if isinstance(block, Paragraph):
            block.text = tuple(_resolved(span, titles) for span in block.text)
        elif isinstance(block, Contents):
            kind = {"headings": Heading, "figures": Illustration, "tables": Table}[block.of]
            block.entries = [
                each
                for each in everything
                if isinstance(each, Heading | Illustration | Table)
                and isinstance(each, kind)
                and (each.listed and each.level < 3 if isinstance(each, Heading) else each.label)
            ]
    return _without_empty_sections([block for block in kept if not isinstance(block, Contents) or block.entries])


def _without_empty_sections(blocks: Sequence[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in reversed(blocks):
        following = next((later for later in reversed(kept) if not isinstance(later, Turn)), None)
        if isinstance(block, Heading) and (
            following is None or (isinstance(following, Heading) and following.level <= block.level)
        ):
            continue
        if not (isinstance(block, Turn) and (not kept or isinstance(kept[-1], Turn))):
            kept.append(block)
    return kept[::-1]


def _number(blocks: Sequence[Block]) -> dict[str, str]:
    """Number in place, and give the words by which each anchor is referred to."""
    titles, counts = {}, Counter[str]()
    chapter, appendix = "", False
    for place, block in enumerate(walk(blocks)):
        if isinstance(block, Heading):
            marks = [span.link for span in block.text if not span.text]
            block.text = _trimmed(tuple(span for span in block.text if span.text))
            block.anchor = next((mark[1:] for mark in marks if mark.startswith(NAME)), f"heading-{place}")
            if block.level == 1:
                appendix, counts["section"] = APPENDIX in marks, 0
                counts["appendix" if appendix else "chapter"] += FRONT not in marks
                chapter = "" if FRONT in marks else chr(64 + counts["appendix"]) if appendix else str(counts["chapter"])
                block.number, block.new_page = f"Appendix {chapter}" if appendix else chapter, appendix
            elif SHEET in marks or not chapter:
                block.listed = False
            elif block.level == 2:
                counts["section"] += 1
                block.number = f"{chapter}.{counts['section']}"
            whole = block.level == 1 and appendix
            titles[block.anchor] = block.number if whole else f"Section {block.number}".strip()
        elif isinstance(block, Illustration | Table) and block.caption:
            kind = "Table" if isinstance(block, Table) else "Figure"
            counts[kind] += 1
            block.label = f"{kind} {counts[kind]}"
            block.anchor = block.anchor if block.anchor and block.anchor not in titles else f"item-{place}"
            titles[block.anchor] = block.label
    return titles


def _trimmed(text: Rich) -> Rich:
    return (*text[:-1], text[-1]._replace(text=text[-1].text.rstrip())) if text else text


def _resolved(span: Span, titles: dict[str, str]) -> Span:
    if span.text or not span.link.startswith("#"):
        return span
    if span.link[1:] not in titles:
        raise refusal(
            Origin("templates"), f"refer to {span.link[1:]}, which the report does not show. Remove the reference."
        )
    return span._replace(text=titles[span.link[1:]].replace(" ", "\u00a0"))
