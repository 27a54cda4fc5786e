"""The workbook that goes on the walkover: a row for each location, and a column for all that the pack asks."""

import io
import textwrap
from typing import Any, NamedTuple

from peatrisk.rules.model import Pack, Quantity
from peatrisk.starter.needs import advice, allowed, choices, key_of, observed_factors

WALKOVER_FILE = "walkover.xlsx"

_LAST_ROW = 2_000  # with drop-down lists; any number of rows can be read
_PROMPT_CHARACTERS = 255  # Excel's limit
_LINE_POINTS = 15
_INSTRUCTIONS = (
    "Fill in one row of the Locations sheet for each turbine or other structure. Leave the headers as they are.",
    "An empty cell is never taken as zero. Its value comes from the site's layers or defaults, if they give one.",
    "A score may be chosen by name, or typed as its number. A measurement may be a band, such as 100 - 150 or >4.",
)


class _Column(NamedTuple):
    header: str
    title: str
    allowed: str = ""
    advice: str = ""
    choices: tuple[str, ...] = ()
    numeric: bool = False


def walkover_workbook(pack: Pack) -> bytes:
    from xlsxwriter import Workbook

    columns, output = _columns(pack), io.BytesIO()
    with Workbook(output, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        # The reader passes over sheets called Guide and Lists.
        table, guide, lists = map(book.add_worksheet, ("Locations", "Guide", "Lists"))
        head = book.add_format({"bold": True, "bg_color": "#dde5e8", "bottom": 1})
        _write_table(table, columns, _write_lists(lists, columns, head), head, book.add_format({"num_format": "@"}))
        _write_guide(guide, pack, columns, head, book.add_format({"text_wrap": True, "valign": "top"}))
    return output.getvalue()


def _columns(pack: Pack) -> list[_Column]:
    columns = [
        _Column("id", "The location's name", "text, such as T1"),
        _Column("kind", "What it is", "text, such as turbine", "Optional."),
        _Column("easting", "Easting", "metres, in the site's crs", "Optional.", numeric=True),
        _Column("northing", "Northing", "metres, in the site's crs", "Optional.", numeric=True),
        *map(_column, pack.having("input")),
        *(_column(item) for item in pack.having("parameter") if item.default is None),
    ]
    for score in map(_column, observed_factors(pack)):
        after = score._replace(header=f"{score.header}_residual", title=f"{score.title}, after controls")
        columns += [
            score,
            after._replace(advice="Leave it empty if controls change nothing."),
            _Column(f"{score.header}_note", f"{score.title}: what was seen", "text", "Optional."),
        ]
    return [*columns, _Column("note", "A remark for the register sheet", "text", "Optional.")]


def _column(quantity: Quantity) -> _Column:
    offered = tuple(choices(quantity))
    return _Column(key_of(quantity), quantity.title, allowed(quantity), advice(quantity), offered, not offered)


def _write_lists(sheet: Any, columns: list[_Column], head: Any) -> dict[tuple[str, ...], str]:
    """Each list's range. A list typed into the rule itself could hold no comma, and at most 255 characters."""
    from xlsxwriter.utility import xl_range_abs

    ranges: dict[tuple[str, ...], str] = {}
    for column in columns:
        if column.choices and column.choices not in ranges:
            place = len(ranges)
            sheet.set_column(place, place, 28)
            sheet.write_string(0, place, column.header, head)
            for row, name in enumerate(column.choices, 1):
                sheet.write_string(row, place, name)
            ranges[column.choices] = f"=Lists!{xl_range_abs(1, place, len(column.choices), place)}"
    return ranges


def _write_table(sheet: Any, columns: list[_Column], ranges: dict[tuple[str, ...], str], head: Any, text: Any) -> None:
    sheet.freeze_panes(1, 1)
    for place, column in enumerate(columns):
        # As text, an id such as 007 or 1-2 stays as it was typed.
        width = max(12, *map(len, (column.header, *column.choices))) + 2
        sheet.set_column(place, place, width, None if column.numeric else text)
        sheet.write_string(0, place, column.header, head)
        prompt = f"{column.title}: {column.allowed}. {column.advice}"
        rule: dict[str, str] = {"validate": "any", "input_message": prompt[:_PROMPT_CHARACTERS]}
        if column.choices:
            rule |= {"validate": "list", "source": ranges[column.choices], "error_type": "warning"}
            rule["error_message"] = "That is not in the list. Keep it only if it is a score, typed as its number."
        sheet.data_validation(1, place, _LAST_ROW, place, rule)


def _write_guide(sheet: Any, pack: Pack, columns: list[_Column], head: Any, wrapped: Any) -> None:
    widths = (32, 40, 55, 55)
    for place, width in enumerate(widths):
        sheet.set_column(place, place, width)
    for row, line in enumerate((f"{pack.title} ({pack.id} {pack.version})", *_INSTRUCTIONS)):
        sheet.write_string(row, 0, line)
    top = len(_INSTRUCTIONS) + 2
    sheet.write_row(top, 0, ("Column", "Meaning", "May be", "Advice"), head)
    for row, column in enumerate(columns, top + 1):
        cells = column.header, column.title, column.allowed, column.advice
        # LibreOffice does not grow a row to fit its wrapped text.
        lines = max(len(textwrap.wrap(words, width - 2)) for words, width in zip(cells, widths, strict=True))
        sheet.set_row(row, _LINE_POINTS * lines)
        for place, words in enumerate(cells):
            sheet.write_string(row, place, words, wrapped)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
