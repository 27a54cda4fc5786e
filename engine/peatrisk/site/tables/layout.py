"""Where the table lies in a sheet: its header, its units, and its rows brought to the header's width."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from peatrisk.base.errors import Origin, refusal
from peatrisk.site.entries import unit_named
from peatrisk.site.sources import Source
from peatrisk.site.tables.headers import header_score, recognise
from peatrisk.site.tables.kinds import KINDS
from peatrisk.site.tables.sheet import Line, Merged, Sheet

_TITLE_LINES = 40
_NOT_A_UNIT = frozenset({"", "-", "–", "unit", "units", "text", "no", "no.", "n/a", "y/n", "date", "dd/mm/yyyy"})


@dataclass(frozen=True)
class Layout:
    """`units` has one for each header, from the row beneath it."""

    header: Line
    units: list[str | None]
    body: list[Line]


def find_layout(sheet: Sheet, source: Source, kind: str, notes: list[str]) -> Layout:
    if not sheet.lines:
        raise refusal(Origin(source.file), "is empty. It needs a row of headers, and rows of data below it.")
    start = 0 if sheet.known is not None else _header_index(sheet.lines, source, kind)
    notes.extend(skipped(line, "lies above the headers") for line in sheet.lines[:start])
    header, body = sheet.lines[start], sheet.lines[start + 1 :]
    if merged := [cell for cell in header.cells if isinstance(cell, Merged)]:
        raise refusal(Origin(source.file, header.number, "a header"), merged[0].problem)
    if sheet.delimiter is None:
        width = max(len(line.cells) for line in (header, *body))
        header = Line(header.number, header.cells + [""] * (width - len(header.cells)))

    units: list[str | None] = []
    if body and sheet.known is None and _is_units(body[0].cells, header.cells, kind):
        texts = [cell.strip("()[] ") for cell in body[0].cells]
        units = [None if text.casefold() in _NOT_A_UNIT else unit_named(text) or text for text in texts]
        notes.append(f"Row {body[0].number} gives the units ({_quote(body[0])}).")
        body = body[1:]
    return Layout(header, (units + [None] * len(header.cells))[: len(header.cells)], body)


def skipped(line: Line, reason: str) -> str:
    return f"Row {line.number} ({_quote(line)}) {reason}, and was skipped."


def _quote(line: Line) -> str:
    text = " ".join(", ".join(filter(None, line.cells)).split())
    return text if len(text) <= 60 else f"{text[:59]}…"


def _header_index(lines: list[Line], source: Source, kind: str) -> int:
    """The first line that names the most columns, or failing that the first with the most words."""
    top = lines[:_TITLE_LINES]
    scores = [header_score(line.cells, kind, source) for line in top]
    words = [sum(bool(re.match(r"[^\W\d]", cell)) for cell in line.cells) for line in top]
    filled = [sum(map(bool, line.cells)) for line in top]
    # A row of data may spell a header too, as "turbine" does, but it has fewer words than a line above it.
    candidates = [
        index
        for index, (complete, names) in enumerate(scores)
        if complete and (names > 1 or words[index] == filled[index] or words[index] > max(words[:index], default=0))
    ]
    if not candidates:
        return words.index(max(words))
    best = max(candidates, key=lambda index: (scores[index], words[index]))
    for earlier in candidates[: candidates.index(best)]:
        has_rows = any(words[index] < filled[index] == filled[earlier] for index in range(earlier + 1, best))
        if has_rows and scores[earlier][1] > 1:
            raise refusal(
                Origin(source.file, top[best].number),
                f"starts a second table, below that at row {top[earlier].number}. Give each its own file or sheet.",
            )
    return best


def _is_units(cells: list[str], headers: list[str], kind: str) -> bool:
    units = 0
    for cell, header in zip_longest(cells, headers, fillvalue=""):
        text, match = cell.strip("()[] "), recognise(header, kind)
        # PA under an id is a location, not pascals.
        if unit_named(text) and not (match and match.name in KINDS[kind].keys):
            units += 1
        elif text.casefold() not in _NOT_A_UNIT and cell[0] not in "([":
            return False
    return units > 0
