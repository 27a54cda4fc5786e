"""One sheet of an Excel workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from peatrisk.base.errors import InputError, Origin, listing, refusal, suggestion
from peatrisk.base.limits import MB, TABLE_COLUMNS, UNPACKED_BYTES
from peatrisk.site.entries import unit_named
from peatrisk.site.sources import Source
from peatrisk.site.tables.advice import site_line
from peatrisk.site.tables.sheet import Dated, Line, Merged, Sheet, Stored, check_extent, faulty, tidy

# The walkover workbook that we write has the first two beside its one table.
_ANCILLARY = ("lists", "guide", "read me", "readme", "instructions")
_EXCEL_ROWS = 1_048_576
_UNCALCULATED = "is a formula that was never calculated. Open the workbook in Excel or LibreOffice, and save it."


def read_workbook(data: bytes, source: Source, kind: str) -> Sheet:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and drop-down lists that openpyxl would lose on saving
            return _read(data, source, kind)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise refusal(
            Origin(source.file), "is damaged, or is not an .xlsx workbook. Open it and save it again as .xlsx or CSV."
        ) from None


def _read(data: bytes, source: Source, kind: str) -> Sheet:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(part.file_size for part in archive.infolist())) > UNPACKED_BYTES:
            raise refusal(
                Origin(source.file),
                f"unpacks to {size / MB:,.0f} MB, over the limit of {UNPACKED_BYTES / MB:,.0f} MB. "
                "Copy the table into a new workbook.",
            )
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheet = _choose(book.worksheets, source, kind)
        # A read-only sheet tells nothing of merged cells, and a full load would build every cell of every sheet.
        xml = archive.read(sheet._worksheet_path)
        awaits_calculation = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))

    rows: dict[int, list[str]] = {}
    blank_text = set()
    for number, cells in _rows(sheet, source.file):
        blank_text |= {(number, index) for index, cell in enumerate(cells) if cell.data_type == "str"}
        if any(texts := [_text(cell) for cell in cells]):
            rows[number] = texts
            check_extent(source.file, len(rows) - 1, 0)

    if re.search(rb"<(\w+:)?f[ >/]", xml):
        written = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[sheet.title]
        formulas = {
            (number, index): cell.value
            for number, cells in _rows(written, source.file)
            for index, cell in enumerate(cells)
            if cell.data_type == "f" and (number, index) not in blank_text
        }
        results = {place: _at(rows, *place) for place in formulas}
        # Some programs store 0 for every formula, and leave the sums to whoever opens the file.
        placeholders = awaits_calculation and not any(result.strip("0.%") for result in results.values())
        for place, formula in formulas.items():
            if placeholders or not results[place]:
                _put(rows, *place, faulty(formula if isinstance(formula, str) else "=", _UNCALCULATED))

    _mark_merges(rows, xml)
    others = [other.title for other in book.worksheets if other is not sheet]
    notes = (f"The sheet {sheet.title} was read, and not {listing(others, last='or')}.",) if others else ()
    return Sheet([Line(number, cells) for number, cells in sorted(rows.items())], notes=notes)


def _choose(sheets: list[Any], source: Source, kind: str) -> Any:
    if source.sheet is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == source.sheet.strip().casefold():
                return sheet
        hint = suggestion(source.sheet, (sheet.title for sheet in sheets))
        raise refusal(source.origin, f"names the sheet {source.sheet}, which {source.file} lacks. {hint}")
    filled = [
        sheet
        for sheet in sheets
        if any(cell.value is not None for _, cells in _rows(sheet, source.file) for cell in cells)
    ]
    tables = [
        sheet for sheet in filled if sheet.sheet_state == "visible" and sheet.title.casefold() not in _ANCILLARY
    ] or filled
    if len(tables) > 1:
        titles = [sheet.title for sheet in tables]
        line = site_line(source, kind, sheet=titles[0])
        raise refusal(Origin(source.file), f"has several sheets: {listing(titles)}. Say which to read, as in {line}")
    return (tables or sheets)[0]


def _rows(sheet: Any, file: str) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # Some programs understate them, which would drop rows.
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _EXCEL_ROWS:
            check_extent(file, number, 0)
        if any(cell.value is not None for cell in cells[TABLE_COLUMNS:]):
            check_extent(file, 0, len(cells))
        yield number, cells[:TABLE_COLUMNS]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return _shown(value, cell.number_format or "")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Dated(str(value).removesuffix(" 00:00:00"))
    return tidy(str(value)).replace("_x000D_", "").strip()


def _shown(value: float, number_format: str) -> Stored:
    """The number with the zeros and the unit that its format shows. A digit that the format hides is kept."""
    pattern = number_format.partition(";")[0]
    literals = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)|(?:_.)', pattern))
    pattern = re.sub(r'"[^"]*"|\\.|_.|\[[^]]*]', "", pattern)
    number = Decimal(f"{value:.15g}")
    unit = literals.strip() if unit_named(literals) else ""
    if "%" in pattern:
        number, unit = number.scaleb(2), "%"
    whole, _, fraction = f"{number:f}".partition(".")
    if zeros := re.search(r"(0+)(?:\.(0+))?", pattern):
        whole, fraction = whole.zfill(len(zeros[1])), fraction.ljust(len(zeros[2] or ""), "0")
    return Stored(f"{whole}{'.' if fraction else ''}{fraction} {unit}".strip())


def _mark_merges(rows: dict[int, list[str]], xml: bytes) -> None:
    from openpyxl.utils.cell import range_boundaries

    width = max(map(len, rows.values()), default=0)
    last = max(rows, default=0)
    # Merges cannot overlap, so a sound file never covers more cells than it has.
    budget = width * last
    for found in re.finditer(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', xml):
        reference = found[1].decode()
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference))
        mark = faulty("", f"lies in the merged cells {reference}. Unmerge them, and fill in each.", Merged)
        columns = range(left - 1, min(right, width))
        for number in range(top, min(bottom, last) + 1) if columns else ():
            if (budget := budget - len(columns)) < 0:
                raise ValueError("merged cells overlap")
            for index in columns if number in rows else ():
                if (number, index) != (top, left - 1):
                    _put(rows, number, index, mark)


def _at(rows: dict[int, list[str]], number: int, index: int) -> str:
    return "".join(rows.get(number, [])[index : index + 1])


def _put(rows: dict[int, list[str]], number: int, index: int, cell: str) -> None:
    cells = rows.setdefault(number, [])
    cells.extend([""] * (index + 1 - len(cells)))
    cells[index] = cell
