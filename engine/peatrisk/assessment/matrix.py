"""The risk matrix that a pack asks for, with the locations placed on it."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base.arrays import Floats
from peatrisk.rules.evaluate import evaluate
from peatrisk.rules.model import Pack, Quantity

_SCORE = "score"
_MOST_VALUES = 500
_MOST_COLUMNS = 8


@dataclass(frozen=True, eq=False)
class Matrix:
    """Each column stands for a run of values. `classes` and `risks` have a row for each of `rows`, NaN if unsettled.

    `placed` gives the row and column of each location that has a place, by the location's own row number.
    """

    down: Quantity
    across: Quantity
    rating: Quantity
    rows: tuple[float, ...]
    columns: tuple[tuple[float, ...], ...]
    classes: Floats
    risks: Floats
    placed: dict[int, tuple[int, int]]


def matrix_of(results: Results) -> Matrix | None:
    pack, rating = results.pack, rating_of(results.pack)
    stated = pack.setting("report", "matrix")
    if not (stated and rating):
        return None
    # A matrix of scores is that of one factor, and any will do.
    prefix = f"{pack.factors[-1]}." if _SCORE in stated.values() else ""
    down, across = (pack[prefix + name if name == _SCORE else name] for name in (stated["rows"], stated["columns"]))
    rows, values = _values(down)[::-1], _values(across)
    if not (rows and values and len(rows) <= 2 * _MOST_COLUMNS and prefix + rating in pack):
        return None
    steps = [name for name in (prefix + rating, prefix + n.RISK) if name in pack]
    found = evaluate(pack, {down.name: np.array(rows)[:, None], across.name: np.array(values)}, steps)
    classes, risks = (
        np.broadcast_to(found.get(prefix + name, np.nan), (len(rows), len(values))) for name in (rating, n.RISK)
    )
    alike = groupby(
        range(len(values)), lambda place: classes[:, place].tobytes() if len(values) > _MOST_COLUMNS else place
    )
    runs = [list(run) for _, run in alike]
    if len(runs) > 2 * _MOST_COLUMNS:
        return None
    columns = tuple(tuple(values[place] for place in run) for run in runs)
    placed = {}
    for row in range(len(results)):
        own = f"{governing_factor(results, row)}." if prefix else ""
        y, x = (
            results.values[own + name if name == _SCORE else name][row] for name in (stated["rows"], stated["columns"])
        )
        if y in rows and x in values:
            placed[row] = rows.index(y), next(place for place, run in enumerate(columns) if x in run)
    firsts = [run[0] for run in runs]
    risks = np.where([len(run) == 1 for run in runs], risks[:, firsts], np.nan)
    return Matrix(down, across, pack[rating], tuple(rows), columns, classes[:, firsts], risks, placed)


def governing_factor(results: Results, row: int) -> str:
    """The factor with the worst rating, then risk, then score. One that was not assessed comes before all."""
    pack = results.pack
    steps = [step for step in (rating_of(pack), n.RISK, _SCORE) if f"{pack.factors[0]}.{step}" in pack]
    return max(pack.factors, key=lambda factor: [_adversity(pack, results, f"{factor}.{step}", row) for step in steps])


def _adversity(pack: Pack, results: Results, name: str, row: int) -> float:
    return float(np.nan_to_num(results.values[name][row] * (1 if pack[name].higher_is_worse else -1), nan=np.inf))


def _values(quantity: Quantity) -> list[float]:
    domain = quantity.domain
    if domain.values is not None:
        return list(domain.values)
    few = domain.whole and domain.span.high - domain.span.low < _MOST_VALUES
    return (
        [value for value in np.arange(domain.span.low, domain.span.high + 1).tolist() if domain.holds(value)]
        if few
        else []
    )
