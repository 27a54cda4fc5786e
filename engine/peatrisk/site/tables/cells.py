"""The cells of each column, read as entries."""

import re
from collections.abc import Iterable
from contextlib import suppress

from peatrisk.base.errors import InputError, Log, Origin, counted, listing, refusal
from peatrisk.site.entries import Entry, read_entry, unit_of
from peatrisk.site.sources import Source
from peatrisk.site.tables.kinds import KINDS, TEXT
from peatrisk.site.tables.model import Column, Row
from peatrisk.site.tables.sheet import Dated, Faulty, Line, Stored
from peatrisk.site.tables.units import check_units

_BLANKS = frozenset(
    {"-", "--", "–", "—", "?", "n/a", "na", "n.a.", "nan", "null", "<null>", "nd", "n/d", "nr", "n/r", "tbc"}
    | {"no data", "not measured", "not probed", "not recorded", "not applicable"}
)
_EXCEL_ERROR = re.compile(r"#(?:N/A|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!|NAME\?|#+)")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}|[0-9]{1,2}-[A-Z][a-z]{2}|[A-Z][a-z]{2}-[0-9]{2}")
_MARKS = {
    mark: re.compile(rf"(?<![0-9.,])(?:0\{mark}[0-9]+|[0-9]+\{mark}(?:[0-9]{{1,2}}|[0-9]{{4,}}))(?![0-9.,])")
    for mark in ".,"
}


def read_rows(
    lines: list[Line], columns: dict[int, Column], source: Source, kind: str, log: Log, notes: list[str]
) -> list[Row]:
    keys = [index for name in KINDS[kind].keys for index, column in columns.items() if column.name == name]
    labels = [next((f"{kind}[{line.cells[key]}]" for key in keys if line.cells[key]), kind) for line in lines]
    values: list[dict[str, Entry]] = [{} for _ in lines]
    measures = [index for index, column in columns.items() if unit_of(column.name)]
    file_mark = source.decimal or _decimal_mark(line.cells[index] for index in measures for line in lines)

    for index, column in columns.items():
        name, cells = column.name, [line.cells[index] for line in lines]
        mark = None if name in TEXT else source.decimal or _decimal_mark(cells) or file_mark
        if mark is None and name in ("easting", "northing"):
            mark = "."  # No site lies at 565.530.
        numeric = bool(unit_of(name)) or name == "residual" or (kind == "submitted" and _has_numbers(cells, name))
        blanks = []
        seen: dict[str, Entry] = {}
        for line, label, cell, row in zip(lines, labels, cells, values, strict=True):
            if not cell:
                continue
            if numeric and cell.casefold() in _BLANKS:
                blanks.append(line.number)
                continue
            origin = Origin(source.file, line.number, f"{label}.{name}")
            # Depths and slopes repeat. A workbook's own numbers and dates equal text that may read otherwise.
            if type(cell) is str and (same := seen.get(cell)):
                row[name] = Entry(cell, origin, same.number, same.band, same.precision)
                continue
            try:
                row[name] = entry = _entry(cell, column, origin, mark)
                if type(cell) is str:
                    seen[cell] = entry
            except InputError as error:
                log.problems.extend(error.problems)
        if blanks:
            rows = f"{'row' if len(blanks) == 1 else 'rows'} {listing(map(str, blanks))}"
            notes.append(f"{column.header} has no value in {rows}: a mark such as n/a was read as empty, not as zero.")
        if not column.recognised and (faults := sum(isinstance(cell, Faulty) for cell in cells)):
            log.warn(Origin(source.file), f"has {counted(faults, 'formula')} never calculated under {column.header}.")

    check_units(values, list(columns.values()), source, kind)
    return [
        Row(Origin(source.file, line.number, label), row)
        for line, label, row in zip(lines, labels, values, strict=True)
    ]


def _entry(cell: str, column: Column, origin: Origin, mark: str | None) -> Entry:
    if isinstance(cell, Stored):
        mark = "."
    if not column.recognised:
        if column.name not in TEXT:
            with suppress(InputError):
                return read_entry(cell, column.name, origin, column.unit, mark)
        return Entry(str(cell), origin)
    if isinstance(cell, Faulty):
        raise refusal(origin, cell.problem)
    if cell[0] == "#" and _EXCEL_ERROR.fullmatch(cell):
        raise refusal(origin, f"is the spreadsheet error {cell}. Mend the formula, or type the value.")
    if column.name in TEXT:
        return Entry(str(cell), origin)
    entry = read_entry(cell, column.name, origin, column.unit, mark)
    if entry.number is None and entry.band is None:
        if isinstance(cell, Dated) or _DATE.fullmatch(cell):
            raise refusal(
                origin,
                f"is the date {cell}, where a number was meant. A spreadsheet makes dates of entries such as 1-2: "
                "format the cell as text, and type it again.",
            )
        if unit_of(column.name):
            raise refusal(
                origin, f"is {cell}, which is not a number or a band. Correct it, and put any remark in its own column."
            )
    return entry


def _has_numbers(cells: list[str], name: str) -> bool:
    return name not in TEXT and any(re.fullmatch(r"[0-9.,]+", cell) for cell in cells)


def _decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that typed numbers such as 0,5 betray, if they agree."""
    typed = "\n".join({cell for cell in cells if not isinstance(cell, Stored)})
    marks = [mark for mark, sign in _MARKS.items() if mark in typed and sign.search(typed)]
    return marks[0] if len(marks) == 1 else None
