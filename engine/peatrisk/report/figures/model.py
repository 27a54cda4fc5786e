"""A figure that has been planned and not yet drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

# The room on an A4 page, in millimetres, with some left for the caption and a heading.
TEXT_WIDTH = 170
PORTRAIT_PAGE = (170, 215)
LANDSCAPE_PAGE = (257, 140)


@dataclass(frozen=True, eq=False)
class Figure:
    """`painter` names a function, as "module:function" within this package, that takes a Matplotlib figure and `data`.

    `data` must pickle and be small: arrays, shapes, text and frozen dataclasses, never the Assessment itself.
    `caption` is plain text.
    """

    caption: str
    width_mm: float
    height_mm: float
    painter: str
    data: Any
    dpi: int = 200

    @property
    def landscape(self) -> bool:
        return self.width_mm > TEXT_WIDTH

    def png(self) -> bytes:
        from peatrisk.report.figures.canvas import painted

        module, _, name = self.painter.partition(":")
        paint: Callable[[Any, Any], None] = getattr(import_module(f"{__package__}.{module}"), name)
        return painted(paint, self)
