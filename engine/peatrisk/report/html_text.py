"""Text and tables as HTML."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby

from peatrisk.report.blocks import Cell, Rich, Span, Table, ink_on, plain, printable, rich
from peatrisk.report.columns import Fit, aligned, fitted
from peatrisk.report.lines import Lines, Row, is_one_line
from peatrisk.report.painting import PLACEHOLDER

_KEPT_WHOLE = 16  # rows of a table that is not to be split between pages
_RULED_LINES = 4  # of any other painted table, between the places where a page may break
_ROW_PADDING_MM = (0.7, 0.5)  # as report.css has it, for most tables and for facts
_LINES = 10  # of a listing, between one rule and the next


def markup(text: str | Rich) -> str:
    if isinstance(text, str):
        return _escaped(text)
    # If a run of text fits its line but for a closing space, WeasyPrint breaks it after its first word. So that space
    # goes with what follows.
    parts, owed = [], False
    for place, span in enumerate(text, 1):
        closing = (
            place < len(text) and span.text.endswith(" ") and span._replace(text="") != text[place]._replace(text="")
        )
        part = _span(span._replace(text=span.text[:-1]) if closing else span)
        parts.append(f"<span> {part}</span>" if owed else part)
        owed = closing
    return "".join(parts)


def table_html(table: Table, room_mm: float, boxes: list[str | Lines] | None) -> str:
    """Given `boxes`, the rows of a long listing or a bulk table are left to be painted."""
    fit = fitted(table, room_mm)
    columns = [[row[place] for row in table.rows] for place in range(len(fit.widths_mm))]
    columns = [aligned(column) if numeric else column for column, numeric in zip(columns, fit.numeric, strict=True)]
    rows = list(zip(*columns, strict=True))
    sides = [f' class="{"n roomy" if fit.roomy else "n"}"' * numeric for numeric in fit.numeric]
    body = "".join(_body(table, rows, fit, sides, boxes))
    groups = "".join(
        f'<th colspan="{span}" class="{"group" * bool(title)}">{markup(title)}</th>' for title, span in table.groups
    )
    heads = "".join(f"<th{side}>{markup(head)}</th>" for head, side in zip(table.heads, sides, strict=False))
    head = "".join(f"<tr>{row}</tr>" for row in (groups, heads) if row)
    widths = "".join(f'<col style="width:{100 * width / room_mm:.3f}%">' for width in fit.widths_mm)
    whole = len(rows) <= _KEPT_WHOLE and _is_brief(rows)
    kinds = " ".join(filter(None, ("table", table.style, "whole" * whole)))
    caption = (
        table.label
        and f'<p class="caption" id="{escape(table.anchor)}"><b>{table.label}</b> {markup(table.caption)}</p>'
    )
    return (
        f'<div class="{kinds}">{caption}<table style="width:{room_mm:.1f}mm;font-size:{fit.size_pt}pt">'
        f"<colgroup>{widths}</colgroup>{head and f'<thead>{head}</thead>'}<tbody>\n{body}</tbody></table>"
        + (f'<p class="note">{markup(table.note)}</p>' if table.note else "")
        + "</div>"
    )


def _body(
    table: Table, rows: Sequence[Row], fit: Fit, sides: list[str], boxes: list[str | Lines] | None
) -> Iterator[str]:
    listing = table.style == "listing" and len(rows) > _LINES
    padding = 0.0 if listing else _ROW_PADDING_MM[table.style == "facts"]
    painted = boxes is not None and (listing or table.bulk)
    size = _LINES if listing else _RULED_LINES
    for start in range(0, len(rows), size):
        for one_line, run in groupby(rows[start : start + size], lambda row: painted and is_one_line(row, fit)):
            if boxes is not None and one_line:
                boxes.append(lines := Lines(list(run), fit, padding))
                style = f"height:{lines.height_pt:.2f}pt" + ";padding:0;border:0" * bool(padding)
                yield f'<tr><td id="{PLACEHOLDER}{len(boxes) - 1}" colspan="{len(sides)}" style="{style}"></td></tr>\n'
            else:
                yield from (f"<tr>{''.join(map(_cell, row, sides))}</tr>\n" for row in run)


def _is_brief(rows: Sequence[Row]) -> bool:
    return sum(len(plain(cell)) for row in rows for cell in row) < 1_200


def _escaped(text: str) -> str:
    return escape(printable(text), quote=False).replace("\n", "<br>")


def _span(span: Span) -> str:
    text = _escaped(span.text)
    for tag, wanted in (("code", span.code), ("i", span.italic), ("b", span.bold), (span.script, span.script)):
        text = f"<{tag}>{text}</{tag}>" if wanted else text
    if span.colour:
        text = f'<span class="chip" style="{_filled(span.colour)}">{text}</span>'
    return f'<a href="{escape(span.link)}">{text}</a>' if span.link else text


def _filled(colour: str) -> str:
    return f"background:{colour};color:{ink_on(colour)}"


def _cell(cell: str | Cell, side: str) -> str:
    if isinstance(cell, str):
        return f"<td{side}>{_escaped(cell)}</td>"
    fill = f' style="{_filled(cell.colour)}"' if cell.colour else ""
    return f"<td{side}{fill}>{markup(tuple(span._replace(bold=span.bold or cell.bold) for span in rich(cell)))}</td>"
