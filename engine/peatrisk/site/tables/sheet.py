"""Cells as text, before anything is made of them: what every file format is brought to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from peatrisk.base.errors import Origin, refusal
from peatrisk.base.limits import TABLE_COLUMNS, TABLE_ROWS


class Stored(str):
    """A number that the file held as a number, so its decimal mark is a point whatever the user's locale."""


class Dated(str):
    """A date or a time that the file held as one."""


class Faulty(str):
    """A cell that holds no value. `problem` carries on from the field's name."""

    problem: str


class Merged(Faulty):
    """A cell that a merge covers."""


def faulty(text: str, problem: str, kind: type[Faulty] = Faulty) -> Faulty:
    cell = kind(text)
    cell.problem = problem
    return cell


class Line(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """`lines` leaves out the empty ones. `delimiter` is set for text files, whose lines can slip out of step.

    Where the format says what a column is, `known` gives its index by our name, and the first line is the header.
    """

    lines: list[Line]
    delimiter: str | None = None
    known: Mapping[str, int] | None = None
    notes: tuple[str, ...] = ()


def tidy(text: str) -> str:
    """Without the invisible differences that would make two ids of one."""
    return text.replace("\u00a0", " ").replace("\u200b", "").replace("\ufeff", "")


def check_extent(file: str, rows: int, columns: int) -> None:
    if rows > TABLE_ROWS:
        raise refusal(Origin(file), f"has more than the limit of {TABLE_ROWS:,} rows. Split it.")
    if columns > TABLE_COLUMNS:
        raise refusal(Origin(file), f"has more than the limit of {TABLE_COLUMNS:,} columns. Remove those not needed.")
