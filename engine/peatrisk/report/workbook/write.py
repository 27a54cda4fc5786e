"""Writes the calculation workbook."""

import datetime
import io
from pathlib import Path

import numpy as np
import xlsxwriter

from peatrisk.assessment.model import Assessment
from peatrisk.base.errors import refusal
from peatrisk.report.workbook import parameters, rules, scales
from peatrisk.report.workbook.cells import Content, Names
from peatrisk.report.workbook.formulas import Filler
from peatrisk.report.workbook.grid import Grid, write_grid
from peatrisk.report.workbook.layout import Group, Layout
from peatrisk.report.workbook.pages import Book
from peatrisk.report.workbook.readme import write_readme

# Excel's own limits.
_ROWS, _COLUMNS, _CHARACTERS = 1_048_576, 16_384, 8_192
_UNDATED = datetime.date(2000, 1, 1)


def write_workbook(assessment: Assessment, path: Path) -> None:
    """Raises InputError, and writes nothing, if the calculation is too large for a spreadsheet."""
    stream, site = io.BytesIO(), assessment.site
    with xlsxwriter.Workbook(stream, {"constant_memory": True}) as workbook:
        # The clock would make the same assessment give a different file each time.
        created = datetime.datetime.combine(site.writing.date or _UNDATED, datetime.time())
        workbook.set_properties({"title": site.name, "created": created})
        _fill(Book(workbook), assessment)
    path.write_bytes(stream.getvalue())


def _fill(book: Book, assessment: Assessment) -> None:
    pack, names, readings = assessment.pack, Names(), assessment.cell_rules.shared
    write_readme(book.page("Read me"), assessment)
    pages = {name: book.page(name) for name in (parameters.SHEET, scales.SHEET, rules.SHEET)}
    listed, sound = scales.write_scales(pages[scales.SHEET], pack.scales.values(), names)
    layouts = [Layout(group, parameters.shared_values(pack, readings), listed) for group in _groups(assessment)]
    steps = [item for layout in layouts for item in layout.quantities]
    tables = rules.write_rules(pages[rules.SHEET], pack, steps, listed, sound, names)
    used = parameters.write_parameters(pages[parameters.SHEET], pack, readings, layouts, listed, names)
    for layout in layouts:
        Filler(layout, tables, used).fill()
        for grid in layout.grids:
            _check_size(grid, assessment)
            write_grid(book.page(grid.name), grid, len(layout.factors))
    for name, target in names.targets.items():
        book.workbook.define_name(name, f"={target}")


def _groups(assessment: Assessment) -> list[Group]:
    groups = [
        Group("Locations", "Location", assessment.at_locations, register=True),
        Group("Probes", "Probe", assessment.at_probes),
    ]
    if tracks := assessment.along_tracks:
        labels: dict[str, list[Content]] = {"Chainage (m)": np.asarray(tracks.chainage_m, float).tolist()}
        groups.append(Group("Tracks", "Track", tracks.points, labels=labels, derived=assessment.cell_rules.derived))
    return [group for group in groups if len(group.results)]


def _check_size(grid: Grid, assessment: Assessment) -> None:
    longest = max(len(slot.formula.format(*[_ROWS] * (len(assessment.pack.factors) + 1))) for slot in grid.slots)
    sizes = {"rows": (grid.last_row, _ROWS), "columns": (len(grid.columns), _COLUMNS)}
    for what, (size, most) in (sizes | {"characters in a formula": (longest, _CHARACTERS)}).items():
        if size > most:
            raise refusal(
                assessment.site.document.origin,
                f"needs {size:,} {what} on the workbook's {grid.name} sheet, and a spreadsheet allows {most:,}. "
                "Leave xlsx out of --format; the CSV tables hold the same results.",
            )
