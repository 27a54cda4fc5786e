"""Work through many points a few at a time, so that temporary arrays stay small."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from peatrisk.base.arrays import Floats

_POINTS = 8192


def at_points(work: Callable[..., Floats], *columns: Floats, outputs: int = 1, workers: int = 1) -> Floats:
    """`work(*columns)`, with one row for each of its outputs. A point with an unknown in any column gets NaN."""
    shaped = np.broadcast_arrays(*(np.asarray(column, np.float64) for column in columns))
    flat = [column.ravel() for column in shaped]
    results = np.full((outputs, flat[0].size), np.nan)

    def fill(start: int) -> None:
        parts = [column[start : start + _POINTS] for column in flat]
        known = np.flatnonzero(np.isfinite(parts).all(axis=0))
        if known.size:
            results[:, start + known] = work(*(part[known] for part in parts))

    starts = range(0, flat[0].size, _POINTS)
    if workers > 1:
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(fill, starts))
    else:
        for start in starts:
            fill(start)
    return results.reshape(outputs, *shaped[0].shape)
