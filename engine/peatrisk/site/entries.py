"""One value as a user typed it, in a YAML file or a table's cell."""

from typing import NamedTuple

from peatrisk.base.errors import Origin


class Entry(NamedTuple):
    """`number`, `band` and `precision` are in the unit that the value's name ends with, whatever unit was typed.

    Words have neither a number nor a band. A band is an open interval, and either end may be infinite.
    `precision` is the step of the last digit typed: 0.1 for "3.0", 0.01 for "45 cm" read as metres.
    """

    text: str
    origin: Origin
    number: float | None = None
    band: tuple[float, float] | None = None
    precision: float = 0.0
