"""A document as plain data, from which the PDF, the HTML and the Word file are all written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Span(NamedTuple):
    """A run of text. `link` is a web address, or # and an anchor. `colour` is that of a class, to go behind it."""

    text: str
    bold: bool = False
    italic: bool = False
    code: bool = False
    script: Literal["", "sub", "sup"] = ""
    link: str = ""
    colour: str | None = None


Rich = tuple[Span, ...]


@dataclass(frozen=True)
class Cell:
    text: str | Rich
    colour: str | None = None
    bold: bool = False


@dataclass
class Heading:
    """Those that are not `listed` stay out of the contents. `number` is empty in the front matter."""

    level: int
    text: Rich
    number: str = ""
    anchor: str = ""
    listed: bool = True
    new_page: bool = False


@dataclass
class Paragraph:
    text: Rich
    style: Literal["", "note", "code"] = ""


@dataclass
class Bullets:
    """`start` is the first number of a numbered list."""

    items: list[list["Block"]]
    start: int | None = None


@dataclass
class Callout:
    blocks: list["Block"]
    alarm: bool = False


@dataclass
class Table:
    """A table with a caption gets a number, its `label`. Columns of figures are found, and aligned, by the writers.

    `groups` spans a further row of heads over the columns. A "listing" is long and has one line to a row; a "facts"
    table has no heads, and pairs a name with a value; a "matrix" has equal, centred cells. One that is
    `bulk`, being long or one of many alike, may be written in a quicker way.
    """

    heads: Sequence[str | Rich]
    rows: Sequence[Sequence[str | Cell]]
    caption: str = ""
    note: str = ""
    groups: Sequence[tuple[str, int]] = ()
    style: Literal["", "listing", "facts", "matrix"] = ""
    label: str = ""
    anchor: str = ""
    bulk: bool = False

    def __post_init__(self) -> None:
        # A cell out of step would put every figure after it under the wrong head.
        widths = {len(row) for row in (self.heads, *self.rows) if row}
        if len(widths | ({sum(span for _, span in self.groups)} if self.groups else set())) > 1:
            raise ValueError(f"The rows of the table {self.caption!r} differ in length.")


@dataclass
class Illustration:
    """`key` names a drawn figure or one of the user's pictures. With a caption it gets a number, its `label`."""

    key: str
    width_mm: float
    height_mm: float
    description: str
    caption: str = ""
    label: str = ""
    anchor: str = ""


@dataclass(frozen=True)
class Fraction:
    above: "Math"
    below: "Math"


Math = tuple[Span | Fraction, ...]


@dataclass
class Equation:
    """`exceptions` are the special cases, each a phrase such as "or 0 where z = 0". `title` stands beside it."""

    math: Math
    exceptions: tuple[Math, ...] = ()
    title: str = ""


@dataclass
class Beside:
    """A table with a picture to its right."""

    table: Table
    picture: Illustration


@dataclass
class Contents:
    """Each entry is a heading, an illustration or a table."""

    of: Literal["headings", "figures", "tables"]
    entries: list[Heading | Illustration | Table] = field(default_factory=list)


@dataclass
class Cover:
    title: str
    name: str
    place: str
    facts: Sequence[tuple[str, str]]
    notice: str
    status: str
    logo: Illustration | None


@dataclass
class Turn:
    """Starts a new page, upright or on its side."""

    landscape: bool


Block = Heading | Paragraph | Bullets | Callout | Table | Illustration | Equation | Beside | Contents | Cover | Turn


@dataclass
class Document:
    """`running` is the head of each page, and `status` stands at its foot. `pictures` holds the user's, by key."""

    title: str
    blocks: list[Block]
    running: str = ""
    status: str = ""
    author: str = ""
    colour: str = "#1f5673"
    accent_colour: str = "#2b7bba"
    pictures: dict[str, bytes] = field(default_factory=dict)


def rich(text: str | Rich | Cell) -> Rich:
    if isinstance(text, Cell):
        return rich(text.text)
    return (Span(text),) if isinstance(text, str) else text


def plain(text: str | Rich | Cell) -> str:
    return text if isinstance(text, str) else "".join(span.text for span in rich(text))


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    """Every block, with those inside others."""
    for block in blocks:
        yield block
        if isinstance(block, Bullets):
            yield from walk([inner for item in block.items for inner in item])
        elif isinstance(block, Callout):
            yield from walk(block.blocks)
        elif isinstance(block, Beside):
            yield from (block.table, block.picture)
        elif isinstance(block, Cover) and block.logo:
            yield block.logo


def short_caption(caption: str) -> str:
    """As much of a caption as the list of figures or tables needs."""
    return re.split(r"[;:] |\. |, (?:with|and|naming|were|in steps|beside|which|from) ", caption)[0].rstrip(".")


def printable(text: str) -> str:
    """Without the control characters, which no page can show and Word refuses."""
    return _UNPRINTABLE.sub(" ", text)


def ink_on(colour: str) -> str:
    """Black or white, whichever has the better contrast (WCAG 2) on a colour given as #rrggbb."""
    channels = [int(colour[place : place + 2], 16) / 255 for place in (1, 3, 5)]
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 else "#ffffff"


_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
