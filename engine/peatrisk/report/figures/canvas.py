"""The look that all figures share, whatever a user's own Matplotlib settings."""

import io
from collections.abc import Callable
from typing import Any

import matplotlib
import matplotlib.figure
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from peatrisk.report.figures.model import Figure

INK = "#1d2329"
MUTED = "#5c6670"
RULE = "#c9ced3"
ACCENT = "#1f5673"

_MM_PER_INCH = 25.4
_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "text.parse_math": False,  # a location may be called $x$
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.titlesize": 8,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "grid.color": RULE,
    "grid.linewidth": 0.4,
    "legend.frameon": False,
}


def painted(paint: Callable[[matplotlib.figure.Figure, Any], None], planned: Figure) -> bytes:
    """The figure as a PNG with no transparency, which a PDF can take without decoding it."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        size = planned.width_mm / _MM_PER_INCH, planned.height_mm / _MM_PER_INCH
        figure = matplotlib.figure.Figure(size, planned.dpi, facecolor="white")
        canvas: Any = FigureCanvasAgg(figure)
        paint(figure, planned.data)
        canvas.draw()
        image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=3)
    return stream.getvalue()
