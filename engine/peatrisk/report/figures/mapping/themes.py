"""Results as layers of a map: the grid's cells, the probes and the locations, each coloured by its class."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.grid import Grid
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import rating_of, unacceptable
from peatrisk.assessment.weak_parts import falling_short
from peatrisk.base.arrays import Bools, Floats
from peatrisk.base.errors import counted
from peatrisk.report.figures.colours import INK, SHORT
from peatrisk.report.figures.colours import UNASSESSED as GREY
from peatrisk.report.figures.mapping.features import location_labels, locations_layer
from peatrisk.report.figures.mapping.scene import NOTHING, UNASSESSED, Cells, Key, Layer, Points, Style
from peatrisk.report.figures.mapping.sheet import PIXEL_MM, View
from peatrisk.report.figures.palette import Band, bands_of, classify
from peatrisk.rules.model import NOT_ASSESSED
from peatrisk.spatial.frame import Frame

Window = tuple[Frame, Floats, Bools]

_RIM = "#3c444c"
_SQUARE_MM = 2.0
# Probes smaller than this lose their rims, which would hide their colours and the ground.
_CROWDED_MM = 0.7
_SPECK = Style("circle", INK, size=0.22, opacity=0.45)


def overview(grid: Grid, name: str, view: View, least_mm: float = 1.5 * PIXEL_MM) -> Window:
    """The whole layer, in blocks large enough that none is lost between two pixels."""
    block = math.ceil(least_mm * view.scale / grid.frame.cell_m)
    return grid.overview(name, max(1, max(grid.frame.shape) // block))


def cells_layer(title: str, bands: Sequence[Band], window: Window, present_only: bool = False) -> Layer:
    (frame, values, inside), bands = window, bands[::-1]
    # The grid is kept in single precision, so its thresholds must be too.
    codes = classify(bands, values.astype(np.float32))
    codes[~inside] = NOTHING
    styles = (*(Style("area", band.colour) for band in bands), UNASSESSED)
    present = np.bincount(codes.ravel(), minlength=len(styles))
    keys = [Key(band.label, styles[code]) for code, band in enumerate(bands) if present[code] or not present_only]
    unknown = [Key(NOT_ASSESSED, UNASSESSED)] if present[len(bands)] else []
    return Layer(title, (*keys, *unknown), (Cells(frame, codes, styles),))


def probe_size(assessment: Assessment, view: View) -> float:
    """Smaller as the probes in view grow more crowded."""
    count = int(view.shows(*assessment.at_probes.positions).sum())
    frame = view.sheet.frame
    return float(np.clip(0.3 * math.sqrt(frame.width * frame.height / max(count, 1)), 0.6, 0.7 * view.sheet.text))


def plain_probes(assessment: Assessment, view: View) -> Layer:
    survey = assessment.survey
    if not (shown := view.shows(survey.x, survey.y) & survey.usable).any():
        return Layer()
    size = probe_size(assessment, view)
    style = Style("circle", INK, "#ffffff", 0.06, 0.42 * size) if size > _CROWDED_MM else _SPECK
    return Layer(keys=(Key("Probe", style),), marks=(Points(np.column_stack([survey.x, survey.y])[shown], style),))


def probes_layer(
    assessment: Assessment, view: View, name: str, title: str, only: Bools | None = None, present_only: bool = False
) -> Layer:
    """The worst lie on top, and any that the pack does not accept are larger."""
    probes, survey = assessment.at_probes, assessment.survey
    bands = bands_of(assessment, probes.pack[name])
    codes = classify(bands, survey.depth_m if name == n.DEPTH else probes.values[name])
    if name == n.FOS and n.STABILITY in probes.values:
        # A factor of safety from a depth that is only a lower bound may settle nothing.
        codes[np.isnan(probes.values[n.STABILITY])] = len(bands)
    shown = view.shows(survey.x, survey.y) & (True if only is None else only)
    xy, size = np.column_stack([survey.x, survey.y]), probe_size(assessment, view)
    rim = _RIM if size > _CROWDED_MM else None
    styles = [
        Style("circle", band.colour, _RIM, 0.12, max(size * 1.15, 1.5))
        if band.adverse
        else Style("circle", band.colour, rim, size / 14, size)
        for band in bands
    ]
    styles.append(Style("cross", edge=INK, width=0.22, size=max(size, 1.0), cased=True))
    adverse = [code for code, band in enumerate(bands) if band.adverse]
    marks = []
    for code in (*(code for code in range(len(bands)) if code not in adverse), len(bands), *adverse):
        chosen, style = shown & (codes == code), styles[code]
        bounded = chosen & survey.at_least & (code < len(bands))
        marks.append(Points(xy[chosen & ~bounded], style, code in adverse))
        marks.append(Points(xy[bounded], replace(style, form="triangle", size=style.size * 1.5), code in adverse))
    present = np.bincount(codes[shown], minlength=len(styles))
    keys = [Key(band.label, styles[code]) for code, band in enumerate(bands) if present[code] or not present_only][::-1]
    if (shown & survey.at_least & (codes < len(bands))).any():
        keys.append(Key("Depth is a lower bound", Style("triangle", "#ffffff", _RIM, size=2.2)))
    if present[-1]:
        keys.append(Key(NOT_ASSESSED, styles[-1]))
    return Layer(title, tuple(keys), tuple(mark for mark in marks if len(mark.xy)))


def failing_probes(assessment: Assessment, view: View) -> Layer:
    """Only those whose stability falls short. A grid's cell can be milder than a probe within it."""
    if not (failing := falling_short(assessment.at_probes)).any():
        return Layer()
    title = f"{assessment.pack[n.STABILITY].title} at probes"
    return probes_layer(assessment, view, n.STABILITY, title, failing, present_only=True)


def rated_locations(assessment: Assessment, view: View, stability: Window | None = None) -> Layer:
    """Squares in the colour of the rating, ringed where stability falls short there or on ground that they hide."""
    results, pack = assessment.at_locations, assessment.pack
    name = rating_of(pack) or n.STABILITY
    shown, xy = view.shows(*results.positions), np.column_stack(results.positions)
    if name not in results.values or not shown.any():
        return locations_layer(assessment, view)
    bands = (*bands_of(assessment, pack[name]), None)
    codes = classify([band for band in bands if band], results.values[name])
    keys, marks = list[Key](), list[Points]()
    for code in np.unique(codes[shown]).tolist():
        band = bands[code]
        style = Style("square", band.colour if band else GREY, INK, 0.25, _SQUARE_MM, cased=True)
        style = style if band else replace(style, form="diamond", size=2.6)
        keys.insert(0, Key(band.label if band else NOT_ASSESSED, style))
        marks.append(Points(xy[shown & (codes == code)], style, guarded=True))
    failing, ring = shown & falling_short(results), Style("circle", edge=SHORT, width=0.45, size=4.4, cased=True)
    if name != n.STABILITY and failing.any():
        classes = dict.fromkeys(results.text(n.STABILITY, row) for row in np.flatnonzero(failing).tolist())
        keys.append(Key(f"{pack[n.STABILITY].title}: {' or '.join(classes)}", ring))
        marks.insert(0, Points(xy[failing], ring, guarded=True))
    if (hiding := shown & ~failing & _hide_bad_ground(assessment, view, stability)).any():
        ring = replace(ring, edge=INK, width=0.3, dashes=(0.6, 0.6))
        keys.append(Key(f"{pack[n.STABILITY].title} falls short close by", ring))
        marks.insert(0, Points(xy[hiding], ring, guarded=True))
    return Layer(f"{pack[name].title} at locations", tuple(keys), tuple(marks), location_labels(assessment, view))


def _hide_bad_ground(assessment: Assessment, view: View, stability: Window | None) -> Bools:
    """For each location, whether its square would lie over a probe or a cell whose stability falls short."""
    bad = np.column_stack(assessment.at_probes.positions)[falling_short(assessment.at_probes)]
    if stability:
        frame, values, _ = stability
        row, column = np.nonzero(unacceptable(assessment.pack[n.STABILITY], values))
        bad = np.concatenate([bad, np.column_stack([frame.eastings()[column], frame.northings()[row]])])
    reach = 0.6 * _SQUARE_MM * view.scale
    places = np.column_stack(assessment.at_locations.positions)
    return np.array([(np.abs(bad - place) <= reach).all(axis=1).any() for place in places], bool)


def unplaced_note(results: Results, noun: str) -> Layer:
    if not (unplaced := np.isnan(results.positions[0])).any():
        return Layer()
    text = f"Not shown, for want of a position: {counted(int(unplaced.sum()), noun)}"
    failing = int((unplaced & falling_short(results)).sum())
    return note(f"{text}, of which stability falls short at {failing:,}." if failing else f"{text}.")


def note(text: str) -> Layer:
    return Layer(keys=(Key(text),))
