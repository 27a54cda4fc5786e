"""A map as plain data: what is on it, and how each thing looks. Sizes are millimetres on the page."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from peatrisk.base.arrays import Floats
from peatrisk.report.figures import colours
from peatrisk.report.figures.mapping.sheet import View
from peatrisk.spatial.frame import Frame

Form = Literal["area", "line", "circle", "square", "triangle", "diamond", "cross", "star"]
Hatch = Literal["", "rising", "falling", "upright", "level", "dots", "crossed"]

NOTHING = 255


@dataclass(frozen=True)
class Style:
    """`cased` sets a line or an outline on white, so that it shows on dark ground. Only cells can be hatched."""

    form: Form
    fill: str | None = None
    edge: str | None = None
    width: float = 0.15
    size: float = 0.0
    dashes: tuple[float, ...] = ()
    opacity: float = 1.0
    cased: bool = False
    hatch: Hatch = ""
    hatch_colour: str = colours.INK


UNASSESSED = Style("area", "#e2e2e2", hatch="rising", hatch_colour="#8a8a8a")


@dataclass(frozen=True, eq=False)
class Cells:
    """Each code is a place in `styles`, or NOTHING. Where several cells share a pixel, the lowest code shows."""

    frame: Frame
    codes: NDArray[np.uint8]
    styles: tuple[Style, ...]


@dataclass(frozen=True, eq=False)
class Hillshade:
    """128 is level ground, less is in shadow, and 0 is where there is no terrain."""

    frame: Frame
    light: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Shapes:
    """Shapely lines and polygons."""

    shapes: tuple[Any, ...]
    style: Style


@dataclass(frozen=True, eq=False)
class Points:
    """Eastings and northings in two columns. No label may cover points that are `guarded`."""

    xy: Floats
    style: Style
    guarded: bool = False


@dataclass(frozen=True)
class Label:
    """A `minor` label is smaller, and is left out unless there is room beside its point, or on it if `centred`."""

    text: str
    x: float
    y: float
    colour: str = colours.INK
    minor: bool = False
    centred: bool = False


@dataclass(frozen=True)
class Key:
    """A line of the legend. With no style, it is a note."""

    label: str
    style: Style | None = None


@dataclass(frozen=True, eq=False)
class Layer:
    """Some marks, with their part of the legend. Cells are drawn first, then shapes, then points, each in order."""

    title: str = ""
    keys: tuple[Key, ...] = ()
    marks: tuple[Cells | Shapes | Points, ...] = ()
    labels: tuple[Label, ...] = ()


@dataclass(frozen=True, eq=False)
class Scene:
    view: View
    crs: str
    hillshade: Hillshade | None
    layers: tuple[Layer, ...]
