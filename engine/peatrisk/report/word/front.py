"""The cover, and the lists of contents, figures and tables."""

from peatrisk.report import blocks as b
from peatrisk.report.word.markup import FIELD_END, TAB, Flow, Para, field, field_start, run, twips
from peatrisk.report.word.text import Text

_INSTRUCTIONS = {
    "headings": 'TOC \\o "1-2" \\h \\z',
    "figures": 'TOC \\h \\z \\c "Figure"',
    "tables": 'TOC \\h \\z \\c "Table"',
}
_TITLE_AT_MM = {"toc 1": 7, "toc 2": 16, "table of figures": 17}


def cover_flow(cover: b.Cover, text: Text, room_mm: tuple[float, float]) -> Flow:
    lines = [("Subtitle", cover.title), ("Title", cover.name), ("Subtitle", cover.place)]
    facts = [line for name, value in cover.facts for line in (("Cover Label", name), ("Cover Fact", value))]
    return [
        Para(text.ids["Cover Logo"], text.picture(cover.logo, room_mm) if cover.logo else ""),
        *(text.paragraph(style, words) for style, words in lines if words),
        text.paragraph("Cover Status", cover.status),
        *(text.paragraph(style, words) for style, words in (*facts, ("Cover Notice", cover.notice)) if words),
    ]


def contents_flow(contents: b.Contents, text: Text, room_mm: float) -> Flow:
    """The entries are filled in. Their page numbers are left to Word, since only it knows where its pages break."""
    lines = [*(_entry(entry, text, room_mm) for entry in contents.entries), Para(text.ids["Gap"], FIELD_END)]
    lines[0].runs = field_start(_INSTRUCTIONS[contents.of]) + lines[0].runs
    return [*lines]


def _entry(entry: b.Heading | b.Illustration | b.Table, text: Text, room_mm: float) -> Para:
    if isinstance(entry, b.Heading):
        style, number, title = f"toc {entry.level}", entry.number.removeprefix("Appendix "), b.plain(entry.text)
    else:
        style, number, title = "table of figures", entry.label, b.short_caption(entry.caption)
    name = text.bookmark(entry.anchor)
    runs = run(number) + TAB + run(title) + TAB + field(f"PAGEREF {name} \\h")
    tabs = (
        f'<w:tabs><w:tab w:val="left" w:pos="{twips(_TITLE_AT_MM[style])}"/>'
        f'<w:tab w:val="right" w:leader="dot" w:pos="{twips(room_mm)}"/></w:tabs>'
    )
    return Para(text.ids[style], f'<w:hyperlink w:anchor="{name}">{runs}</w:hyperlink>', tabs)
