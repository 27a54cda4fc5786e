"""Tables, and the boxes that hold callouts and things side by side."""

from collections.abc import Sequence

from peatrisk.report.blocks import Cell, Table, ink_on, plain, rich
from peatrisk.report.columns import GUTTER_MM, MM_PER_POINT, aligned, fitted
from peatrisk.report.typeface import width_em
from peatrisk.report.word.markup import Flow, Para, escaped, fill, ink_over, joined, lines, run, twips
from peatrisk.report.word.text import Text

_KEPT_WHOLE_ROWS, _KEPT_WHOLE_CHARACTERS = 14, 1_200
_FULL_SIZE_PT = 7.5
_DIGIT_EM = 0.556  # in Arial, and near enough in most other type
_CENTRE, _RIGHT = '<w:jc w:val="center"/>', '<w:jc w:val="right"/>'


def table_flow(table: Table, text: Text, room_mm: float, head_colour: str) -> Flow:
    """With its caption, and its note or else a gap."""
    grid = _Grid(table, text, room_mm)
    # Only Word carries a style's first row on to a second row of heads.
    heads = [grid.groups(head_colour), grid.heads(fill(head_colour) * bool(table.groups))] if table.heads else []
    rows = [_row(cells, "<w:cantSplit/><w:tblHeader/>") for cells in heads if cells]
    rows += [_row(cells, "<w:cantSplit/>" * brief) for cells, brief in grid.body()]
    style = text.ids["Report Matrix" if table.style == "matrix" else "Report Table"]
    title = table.caption and f'<w:tblCaption w:val="{escaped(table.caption[:250])}"/>'
    return [
        *([text.caption(table)] if table.label else []),
        _table(style, grid.widths, "".join(rows), bool(table.heads), title),
        text.paragraph("Small Note", table.note) if table.note else text.paragraph("Gap"),
    ]


def box(style: str, cells: Sequence[tuple[float, Flow]], whole: bool) -> str:
    """One row of cells, each with its width in millimetres."""
    row = "".join(_cell(twips(mm), joined(flow)) for mm, flow in cells)
    return _table(style, [twips(mm) for mm, _ in cells], _row(row, "<w:cantSplit/>" * whole))


def _table(style: str, widths: Sequence[int], rows: str, headed: bool = False, title: str = "") -> str:
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblLook w:val="06{2 * headed}0" w:firstRow="{headed:d}" w:noHBand="1" '
        f'w:noVBand="1"/>{title}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>'
    )


def _row(cells: str, properties: str) -> str:
    return f"<w:tr><w:trPr>{properties}</w:trPr>{cells}</w:tr>"


def _cell(width: int, content: Para | str, properties: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{properties}</w:tcPr>{content}</w:tc>'


def _indent(right_mm: float) -> str:
    return f'<w:ind w:right="{twips(right_mm)}"/>' if right_mm else ""


class _Grid:
    def __init__(self, table: Table, text: Text, room_mm: float) -> None:
        self.table, self.text, self.fit = table, text, fitted(table, room_mm)
        self.widths = [twips(width) for width in self.fit.widths_mm]
        small = " Small" * (self.fit.size_pt < _FULL_SIZE_PT)
        self.styles = {kind: text.ids[f"Cell {kind}{small}"] for kind in ("Text", "Figure", "Head")}
        self.centre = _CENTRE * (table.style == "matrix")
        self.gutter_mm = GUTTER_MM * self.fit.roomy

    def groups(self, ground: str) -> str:
        cells, first = [], 0
        for title, span in self.table.groups:
            edges = {"left": ground, "bottom": ink_on(ground) if title else ground, "right": ground}
            rules = "".join(lines(side, colour, 0.75) for side, colour in edges.items())
            properties = f'<w:gridSpan w:val="{span}"/><w:tcBorders>{rules}</w:tcBorders>{fill(ground)}'
            line = Para(self.styles["Head"], run(title), _CENTRE)
            cells.append(_cell(sum(self.widths[first : first + span]), line, properties))
            first += span
        return "".join(cells)

    def heads(self, ground: str) -> str:
        return "".join(
            _cell(
                width,
                Para(
                    self.styles["Head"],
                    self.text.runs(head),
                    _indent(self.gutter_mm) + _RIGHT if numeric else self.centre,
                ),
                f'{ground}<w:vAlign w:val="bottom"/>',
            )
            for head, width, numeric in zip(self.table.heads, self.widths, self.fit.numeric, strict=True)
        )

    def body(self) -> list[tuple[str, bool]]:
        """Each row's cells, and whether it is sure to fit a page: Word cuts off one that may not split and does not."""
        rows, last = self.table.rows, len(self.table.rows) - 1
        sizes = [sum(len(plain(cell)) for cell in row) for row in rows]
        whole = len(rows) <= _KEPT_WHOLE_ROWS and sum(sizes) < _KEPT_WHOLE_CHARACTERS
        keeps = [
            (whole or place in (0, last - 1)) if place < last else bool(self.table.note) for place in range(len(rows))
        ]
        columns = [self._column(place, keeps) for place in range(len(self.widths))]
        brief = (size < _KEPT_WHOLE_CHARACTERS for size in sizes)
        return list(zip(map("".join, zip(*columns, strict=True)), brief, strict=True))

    def _column(self, place: int, keeps: Sequence[bool]) -> list[str]:
        cells = [row[place] for row in self.table.rows]
        padded = aligned(cells) if self.fit.numeric[place] else cells
        made: dict[tuple[str | Cell, bool], str] = {}
        for cell, shown, keep in zip(cells, padded, keeps, strict=True):
            if (cell, keep) not in made:
                made[cell, keep] = self._entry(place, cell, plain(shown)[len(plain(cell)) :], keep)
        return [made[key] for key in zip(cells, keeps, strict=True)]

    def _entry(self, place: int, cell: str | Cell, padding: str, keep: bool) -> str:
        """An indent takes the place of the padding, so that a figure copied from the table is the figure alone."""
        padding_mm = width_em(padding) / width_em("0") * _DIGIT_EM * (self.fit.size_pt + 0.5) * MM_PER_POINT
        indent = _indent(padding_mm + self.gutter_mm * self.fit.numeric[place])
        if isinstance(cell, str):
            runs, ground = run(cell), ""
        else:
            spans = tuple(span._replace(bold=span.bold or cell.bold) for span in rich(cell))
            runs = self.text.runs(spans, ink_over(cell.colour) if cell.colour else "")
            ground = fill(cell.colour) if cell.colour else ""
        style = self.styles["Figure" if self.fit.numeric[place] else "Text"]
        middle = '<w:vAlign w:val="center"/>' * bool(self.centre)
        return _cell(self.widths[place], Para(style, runs, indent + self.centre, keep), ground + middle)
