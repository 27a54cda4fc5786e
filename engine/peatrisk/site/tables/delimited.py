"""CSV and its cousins."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

from peatrisk.base.errors import Origin, refusal
from peatrisk.site.sources import Source
from peatrisk.site.tables.headers import header_score
from peatrisk.site.tables.sheet import Line, Sheet, check_extent, tidy

# On a tie the first wins, so that a lone column of decimal commas stays one column.
_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 40
_QUOTES_FIX = 'Close or remove the stray ", or save the file again from a spreadsheet.'


def read_delimited(text: str, source: Source, kind: str) -> Sheet:
    text = tidy(text)
    if declared := re.match(r'"?sep=([\t;,|])"?[\t;,]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(text[:50_000].lstrip(), each, source, kind))
    text = re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', text)

    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines: list[Line] = []
    number = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if reader.line_num > number and _swallows_rows(cells, delimiter):
                raise refusal(
                    Origin(source.file, number),
                    f"opens a quotation that takes in the rows down to line {reader.line_num}. {_QUOTES_FIX}",
                )
            if any(cells):
                lines.append(Line(number, cells))
                check_extent(source.file, len(lines) - 1, len(cells))
            number = reader.line_num + 1
    except csv.Error:
        raise refusal(
            Origin(source.file, number), f"has unbalanced quotation marks, or an enormous cell. {_QUOTES_FIX}"
        ) from None
    return Sheet(lines, delimiter)


def _fit(text: str, delimiter: str, source: Source, kind: str) -> tuple[tuple[bool, int], int]:
    """How well a delimiter splits the top of the file: by the best header that it yields, then by that one's width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), _SAMPLE_LINES))
    fits = [(header_score([cell.strip() for cell in row], kind, source), len(row)) for row in rows]
    best = max(fits, default=((False, 0), 0))
    return best if best[0][1] else (best[0], sorted([0, *map(len, rows)])[(len(rows) + 1) // 2])


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Two stray quotation marks are valid CSV, but make one cell of every row between them."""
    return any(
        part.count(delimiter) >= max(len(cells) - 1, 1) and re.search(rf"(^|[{delimiter}]) *[0-9]", part)
        for cell in cells
        for part in cell.split("\n")[1:]
    )
