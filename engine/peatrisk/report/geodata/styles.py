"""QGIS styles (QML), from the same bands as the report's maps."""

import math
from collections.abc import Sequence
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from peatrisk.report.figures import colours
from peatrisk.report.figures.palette import Band
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import NOT_ASSESSED

Symbol = Literal["marker", "line", "fill"]

# QGIS counts a value into a range if it passes the range's end by less than 1e-7.
_CLEARANCE = 1.1e-7


def classed_raster_style(bands: Sequence[Band]) -> str:
    root, renderer = _raster("paletted")
    palette = SubElement(renderer, "colorPalette")
    for band in bands:
        SubElement(
            palette, "paletteEntry", value=f"{band.span.low:g}", color=band.colour, alpha="255", label=band.label
        )
    return _text(root)


def ranged_raster_style(bands: Sequence[Band], unknown: Band | None = None) -> str:
    """Each item of a discrete ramp takes the values up to its own. `unknown` lies above every real value."""
    root, renderer = _raster("singlebandpseudocolor")
    items = [(_top(band.span), band) for band in sorted(bands, key=lambda band: band.span[:2])]
    if unknown:
        items = [*((min(top, unknown.span.low - 1), band) for top, band in items), (unknown.span.low, unknown)]
    ends = [top for top, _ in items if math.isfinite(top)] or [0.0]
    renderer.attrib |= {"classificationMin": repr(ends[0]), "classificationMax": repr(ends[-1])}
    shader = SubElement(SubElement(renderer, "rastershader"), "colorrampshader", colorRampType="DISCRETE", clip="0")
    for top, band in items:
        SubElement(shader, "item", value=repr(top), color=band.colour, alpha="255", label=band.label)
    return _text(root)


def vector_style(symbol: Symbol, field: str, bands: Sequence[Band], opacity: float = 1.0) -> str:
    """By the band's label, as `field` holds it. Anything else is shown as not assessed, and the worst lie on top."""
    root = Element("qgis", version="3.28.0", styleCategories="Symbology")
    renderer = SubElement(root, "renderer-v2", type="categorizedSymbol", attr=field, symbollevels="1")
    categories, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    # An empty value is how QGIS says "all others".
    entries = [*((band.label, band.label, band.colour) for band in bands), ("", NOT_ASSESSED, colours.UNASSESSED)]
    for number, (value, label, colour) in enumerate(entries):
        SubElement(categories, "category", value=value, label=label, symbol=str(number), render="true")
        own = SubElement(symbols, "symbol", type=symbol, name=str(number), alpha=f"{opacity:g}")
        level = str(number + 1 if value else 0)
        layer = SubElement(own, "layer", {"class": f"Simple{symbol.title()}", "enabled": "1", "pass": level})
        options = SubElement(layer, "Option", type="Map")
        for name, setting in _look(symbol, colour).items():
            SubElement(options, "Option", type="QString", name=name, value=setting)
    return _text(root)


def _look(symbol: Symbol, colour: str) -> dict[str, str]:
    own, ink = (",".join(map(str, (*colours.rgb(each), 255))) for each in (colour, colours.INK))
    if symbol == "line":
        return {"line_color": own, "line_width": "1.2", "capstyle": "flat"}
    outlined = {"color": own, "outline_color": ink, "outline_width": "0.15"}
    return outlined | ({"name": "circle", "size": "2.2"} if symbol == "marker" else {"style": "solid"})


def _top(span: Interval) -> float:
    """The greatest value in the span, as a single-precision cell holds it."""
    end = np.float32(span.high)
    return float(end) - (0 if span.high_closed else max(float(np.spacing(abs(end))), _CLEARANCE))


def _raster(kind: str) -> tuple[Element, Element]:
    root = Element("qgis", version="3.28.0", styleCategories="Symbology")
    return root, SubElement(
        SubElement(root, "pipe"), "rasterrenderer", type=kind, band="1", opacity="1", alphaBand="-1"
    )


def _text(root: Element) -> str:
    indent(root)
    return f"<!DOCTYPE qgis>\n{tostring(root, encoding='unicode')}\n"
