"""The results as CSV tables."""

import csv
from pathlib import Path
from typing import Any

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.tables import TABLES

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_tables(assessment: Assessment, folder: Path) -> None:
    """With a byte-order mark, without which Excel misreads UTF-8. An empty cell is unbounded or not assessed."""
    for name, table in TABLES.items():
        columns = table(assessment)
        if any(columns.values()):
            with (folder / f"{name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
                writer = csv.writer(file)
                writer.writerow(columns)
                writer.writerows(zip(*(map(_inert, column) for column in columns.values()), strict=True))


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula, so it gets an apostrophe."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
