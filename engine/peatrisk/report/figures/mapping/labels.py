"""Finds each label a place where it covers no other, and no mark that matters."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from peatrisk.base.arrays import Bools, Floats
from peatrisk.report.figures.mapping.lettering import shortened, width_of
from peatrisk.report.figures.mapping.scene import Label, Points
from peatrisk.report.figures.mapping.sheet import Box, View

_STEP_MM = 0.25
_LONGEST = 14  # in heights of type
_NEAR_MM, _MINOR_MM, _FAR_MM = (1.8, 2.3, 2.9), (0.7, 2.0), (4.0, 6.0, 9.0, 13.0)
_BUSY_MM = 12
_BEARINGS = (35, 145, -35, -145, 0, 180, 90, -90, 65, 115, -65, -115)


@dataclass(frozen=True)
class Placed:
    """`leader` runs from near the label's point to its box, if the two are apart."""

    label: Label
    size: float
    box: Box
    leader: tuple[tuple[float, float], tuple[float, float]] | None


def place_labels(labels: Sequence[Label], marks: Sequence[Points], view: View) -> list[Placed]:
    """In order, with the minor ones last. A label for which there is no room is left out."""
    if not labels:
        return []
    frame = view.sheet.frame
    shape = math.ceil(frame.top / _STEP_MM) + 1, math.ceil(frame.right / _STEP_MM) + 1
    taken = _covered([mark for mark in marks if mark.guarded], view, shape)
    busy = _covered([mark for mark in marks if not mark.guarded], view, shape)
    rivals = view.on_page(np.array([(label.x, label.y) for label in labels if not label.minor]).reshape(-1, 2))
    placed = []
    for label in sorted(labels, key=lambda label: (label.minor, label.centred)):
        size = view.sheet.text * (0.8 if label.centred else 0.9 if label.minor else 0.95)
        label = replace(label, text=shortened(label.text, size, _LONGEST * size, not label.minor))
        best, least = None, math.inf
        for distance, option in _options(label, size, view):
            if distance >= least:
                break
            if _within(option.box, frame) and not taken[area := _area(option.box)].any():
                # Nearer is better, but a short step is worth it to keep off the probes.
                cost = distance + _BUSY_MM * np.count_nonzero(busy[area]) / busy[area].size
                if cost < least and (label.minor or option.leader or _is_plain(option.box, distance, rivals)):
                    best, least = option, cost
        if best:
            taken[_area(best.box)] = True
            for x, y in np.linspace(*best.leader, 30).tolist() if best.leader else ():
                taken[_area(Box(x, y, 0, 0))] = True
            placed.append(best)
    return placed


def _covered(marks: Sequence[Points], view: View, shape: tuple[int, int]) -> Bools:
    covered = np.zeros(shape, bool)
    for mark in marks:
        column, row = (view.on_page(mark.xy) // _STEP_MM).astype(np.intp).T
        steps = range(-(reach := int(mark.style.size / 2 / _STEP_MM)), reach + 1)
        for up, across in product(steps, steps):
            covered.put((row + up) * shape[1] + column + across, True, mode="clip")
    return covered


def _within(box: Box, frame: Box) -> bool:
    return frame.left < box.left < box.right < frame.right and frame.bottom < box.bottom < box.top < frame.top


def _is_plain(box: Box, distance: float, points: Floats) -> bool:
    """Whether a label with no leader is clearly nearer to its own point than to any other."""
    gaps = np.hypot(*(points - np.clip(points, (box.left, box.bottom), (box.right, box.top))).T)
    return bool(np.count_nonzero(gaps < distance + 0.6) <= 1)


def _options(label: Label, size: float, view: View) -> Iterator[tuple[float, Placed]]:
    """Places round the label's point, with their distances from it, the nearest first."""
    x, y = view.on_page(np.array([label.x, label.y])).tolist()
    width, height = width_of(label.text, size, not label.minor) + 0.5, size * 1.1
    if label.centred:
        yield 0, Placed(label, size, Box(x - width / 2, y - height / 2, width, height), None)
        return
    for distance, bearing in product(_MINOR_MM if label.minor else (*_NEAR_MM, *_FAR_MM), _BEARINGS):
        east, north = math.cos(math.radians(bearing)), math.sin(math.radians(bearing))
        end = x + distance * east, y + distance * north
        across, up = (min(max(0.5 - 1.5 * part, 0), 1) for part in (east, north))
        leader = ((x + 1.2 * east, y + 1.2 * north), end) if distance in _FAR_MM else None
        yield distance, Placed(label, size, Box(end[0] - across * width, end[1] - up * height, width, height), leader)


def _area(box: Box) -> tuple[slice, slice]:
    rows, columns = (
        slice(max(0, int(low / _STEP_MM)), max(0, int(high / _STEP_MM) + 1))
        for low, high in ((box.bottom, box.top), (box.left, box.right))
    )
    return rows, columns
