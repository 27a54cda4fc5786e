"""Whether rows that are labelled as summaries are borne out by the rows of data."""

import re
from collections.abc import Iterator

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.site.tables.sheet import Line

_FIGURE = re.compile(r"[0-9]{1,15}(?:[.,]([0-9]+))?")


def unfounded(summaries: list[Line], lines: list[Line], columns: list[int]) -> tuple[set[int], set[int]]:
    """The numbers of those with a figure that is no statistic of its column, and of those with one above all of it.

    A statistic may be of the whole column, of the rows above, or of those since the last summary.
    """
    unlike, greatest = set(), set()
    for index in columns if summaries else ():
        found = [(line.number, figure) for line in lines if (figure := _FIGURE.search(line.cells[index]))]
        rows, values = np.array([row for row, _ in found]), np.array([_number(figure) for _, figure in found])
        whole, start, stop = list(_statistics(values)), 0, 0
        for line in summaries:
            if (above := int(np.searchsorted(rows, line.number))) > stop:
                start, stop = stop, above
            if figure := _FIGURE.search(line.cells[index]):
                number, slack = _number(figure), 0.51 / 10 ** min(len(figure[1] or ""), 9)
                statistics = (*whole, *_statistics(values[:stop]), *_statistics(values[start:stop]))
                if not any(abs(number - each) <= slack for each in statistics):
                    unlike.add(line.number)
                if number - slack > values.max(initial=0):
                    greatest.add(line.number)
    return unlike, greatest


def _statistics(values: Floats) -> Iterator[float]:
    if len(values):
        yield from (len(values), values.sum(), values.min(), values.max(), values.mean(), values.std())
        yield float(np.median(values))
    if len(values) > 1:
        yield values.std(ddof=1)


def _number(figure: re.Match[str]) -> float:
    return float(figure[0].replace(",", "."))
