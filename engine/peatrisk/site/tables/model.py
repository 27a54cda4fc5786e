"""A table as it was understood."""

from collections.abc import Mapping
from dataclasses import dataclass

from peatrisk.base.errors import Origin
from peatrisk.site.entries import Entry


@dataclass(frozen=True)
class Column:
    """How a column was read. `unit` is that of its bare numbers, spelt as a name would end: "cm", "deg", "pct"."""

    header: str
    name: str
    unit: str | None
    recognised: bool


@dataclass(frozen=True)
class Row:
    """An empty cell is absent from `values`."""

    origin: Origin
    values: Mapping[str, Entry]


@dataclass(frozen=True)
class Table:
    """`notes` are sentences on each row that was skipped and each choice that was made."""

    file: str
    rows: tuple[Row, ...]
    columns: tuple[Column, ...]
    notes: tuple[str, ...]
