"""Finds each label a place where it covers no other, and no mark that matters."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from peatrisk.report.figures.mapping.lettering import shortened, width_of
from peatrisk.report.figures.mapping.scene import Label, Points
from peatrisk.report.figures.mapping.sheet import Box, View

_STEP_MM = 0.25
_LONGEST = 14  # in heights of type
_NEAR_MM, _MINOR_MM, _FAR_MM = 2.3, (0.7, 2.0), (4.0, 6.0, 9.0, 13.0)
_BEARINGS = (35, 145, -35, -145, 0, 180, 90, -90, 65, 115, -65, -115)


@dataclass(frozen=True)
class Placed:
    """`leader` runs from near the label's point to its box, if the two are apart."""

    label: Label
    size: float
    box: Box
    leader: tuple[tuple[float, float], tuple[float, float]] | None


def place_labels(labels: Sequence[Label], guarded: Sequence[Points], view: View) -> list[Placed]:
    """In order, with the minor ones last. A label for which there is no room is left out."""
    frame = view.sheet.frame
    taken = np.zeros((math.ceil(frame.top / _STEP_MM) + 1, math.ceil(frame.right / _STEP_MM) + 1), bool)
    for points in guarded:
        reach = points.style.size / 2
        for x, y in np.unique(view.on_page(points.xy).round(1), axis=0).tolist():
            taken[_area(Box(x - reach, y - reach, 2 * reach, 2 * reach))] = True
    placed = []
    for label in sorted(labels, key=lambda label: label.minor):
        size = view.sheet.text * (0.9 if label.minor else 0.95)
        label = replace(label, text=shortened(label.text, size, _LONGEST * size, not label.minor))
        for option in _options(label, size, view):
            box = option.box
            inside = (
                frame.left < box.left and box.right < frame.right and frame.bottom < box.bottom < box.top < frame.top
            )
            if inside and not taken[_area(box)].any():
                taken[_area(box)] = True
                for x, y in np.linspace(*option.leader, 30).tolist() if option.leader else ():
                    taken[_area(Box(x, y, 0, 0))] = True
                placed.append(option)
                break
    return placed


def _options(label: Label, size: float, view: View) -> Iterator[Placed]:
    x, y = view.on_page(np.array([label.x, label.y])).tolist()
    width, height = width_of(label.text, size, not label.minor) + 0.5, size * 1.1
    for distance in _MINOR_MM if label.minor else (_NEAR_MM, 3.0, *_FAR_MM):
        for bearing in _BEARINGS:
            east, north = math.cos(math.radians(bearing)), math.sin(math.radians(bearing))
            end = x + distance * east, y + distance * north
            across, up = (min(max(0.5 - 1.5 * part, 0), 1) for part in (east, north))
            leader = ((x + 1.4 * east, y + 1.4 * north), end) if distance in _FAR_MM else None
            yield Placed(label, size, Box(end[0] - across * width, end[1] - up * height, width, height), leader)


def _area(box: Box) -> tuple[slice, slice]:
    rows, columns = (
        slice(max(0, int(low / _STEP_MM)), max(0, int(high / _STEP_MM) + 1))
        for low, high in ((box.bottom, box.top), (box.left, box.right))
    )
    return rows, columns
