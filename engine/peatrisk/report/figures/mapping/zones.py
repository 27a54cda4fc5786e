"""Layers of zones: construction buffers, runout, ground whose stability falls short, and gaps in the probing."""

from itertools import cycle

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.grid import Grid
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.probing import Coverage
from peatrisk.assessment.runout import Routing
from peatrisk.base.arrays import Bools
from peatrisk.base.errors import listing
from peatrisk.report.figures import colours
from peatrisk.report.figures.mapping.features import shapes_layer
from peatrisk.report.figures.mapping.scene import NOTHING, UNASSESSED, Cells, Hatch, Key, Label, Layer, Points, Style
from peatrisk.report.figures.mapping.sheet import Bounds, View
from peatrisk.report.figures.mapping.themes import Window, cells_layer, note, overview
from peatrisk.report.figures.palette import Band, bands_of, runout_bands, zone_colour
from peatrisk.rules.intervals import Interval, figure
from peatrisk.rules.model import NOT_ASSESSED
from peatrisk.spatial.frame import Frame

_HATCHES: tuple[Hatch, ...] = ("falling", "upright", "level", "dots")


def buffer_names(grid: Grid) -> list[str]:
    return [name for name in grid.layers if name.startswith("buffers.")]


def buffer_layers(assessment: Assessment, grid: Grid, view: View) -> list[Layer]:
    """Each zone has a hatching of its own, so all can be told apart where they overlap."""
    pack, names = assessment.pack, buffer_names(grid)
    windows = [overview(grid, name, view) for name in names]
    frame, _, inside = windows[0]
    unknown = inside & np.any([np.isnan(values) for _, values, _ in windows], axis=0)
    clear = Style("area", colours.BLANK)
    keys, marks = [], [Cells(frame, np.where(inside, unknown, NOTHING).astype(np.uint8), (clear, UNASSESSED))]
    for name, (_, values, _), hatch in zip(names, windows, cycle(_HATCHES), strict=False):
        colour = zone_colour(pack, name)
        line = colours.mixed(colour, "#000000", 0.2)
        style = Style("area", colour, line, opacity=0.25, hatch=hatch, hatch_colour=line)
        keys.append(Key(pack[name].title + ("" if (values == 1).any() else " (none found)"), style))
        marks.append(_mask(frame, values == 1, style))
    keys += [Key("In none of these", clear), *([Key(NOT_ASSESSED, UNASSESSED)] if unknown.any() else [])]
    if left := [pack[name].title for name in pack.quantities if name.startswith("buffers.") and name not in names]:
        keys.append(Key(f"Not mapped, for want of data: {'; '.join(left)}."))
    return [Layer("Buffer zones", tuple(keys), tuple(marks))]


def failing_ground(assessment: Assessment, window: Window) -> Layer:
    """Outlines and hatches the cells whose stability falls short, to lie over a rating that need not show them."""
    frame, values, _ = window
    quantity = assessment.pack[n.STABILITY]
    adverse = [band for band in bands_of(assessment, quantity) if band.adverse]
    keys, marks = list[Key](), list[Cells]()
    hatches: list[Hatch] = ["crossed", *_HATCHES]
    for band, hatch in zip(reversed(adverse), cycle(hatches), strict=False):
        if (chosen := band.span.holds(values)).any():
            style = Style("area", edge=colours.INK, hatch=hatch, hatch_colour=colours.SHORT)
            keys.append(Key(band.label, style))
            marks.append(_mask(frame, chosen, style))
    return Layer(f"{quantity.title} of the ground", tuple(keys), tuple(marks))


def unassessed_ground(window: Window) -> Layer:
    frame, values, inside = window
    unknown = inside & np.isnan(values)
    return Layer(
        keys=(Key(NOT_ASSESSED, UNASSESSED),) * bool(unknown.any()), marks=(_mask(frame, unknown, UNASSESSED),)
    )


def runout_bounds(routing: Routing, bounds: Bounds) -> Bounds:
    """The site's bounds, widened to take in debris that leaves them."""
    frame = routing.frame
    row, column = np.divmod(np.concatenate([[], *(zone.path.cells for zone in routing.zones)]), frame.columns)
    x = [*bounds[::2], *(frame.west + (column + 0.5) * frame.cell_m)]
    y = [*bounds[1::2], *(frame.north - (row + 0.5) * frame.cell_m)]
    return float(min(x)), float(min(y)), float(max(x)), float(max(y))


def runout_layers(assessment: Assessment, routing: Routing) -> list[Layer]:
    """Where paths overlap, the zone nearer to its source shows."""
    frame, bands = routing.frame, runout_bands(assessment.pack)
    codes, sources, labels = np.full(frame.size, NOTHING, np.uint8), np.zeros(frame.size, bool), []
    for zone in routing.zones:
        np.minimum.at(codes, zone.path.cells, zone.path.zone.astype(np.uint8))
        sources[zone.source] = True
        row, column = divmod(int(zone.source[len(zone.source) // 2]), frame.columns)
        labels.append(Label(zone.id, frame.eastings()[column], frame.northings()[row], colours.SHORT))
    if not labels:
        return [Layer("Runout", (Key("No source zone was found under the works, on the ground that was assessed."),))]
    styles = tuple(Style("area", band.colour, opacity=0.85) for band in bands)
    source = Style("area", colours.SOURCE, colours.INK, opacity=0.85, hatch="falling")
    keys = Key("Source zone", source), *(Key(band.label, style) for band, style in zip(bands, styles, strict=True))
    marks = Cells(frame, codes.reshape(frame.shape), styles), _mask(frame, sources.reshape(frame.shape), source)
    lost = [zone.id for zone in routing.zones if zone.path.left_terrain]
    notes = [note(f"Debris from {listing(lost)} runs off the terrain model, and may go farther.")] if lost else []
    return [Layer("Source zones and runout", keys, marks, tuple(labels)), *notes]


def gap_layers(assessment: Assessment, coverage: Coverage, view: View) -> list[Layer]:
    rules, gaps = assessment.guidance.probing, coverage.gaps
    reach = figure(rules["reach"] * rules["site_spacing_m"], 4)
    bands = (
        Band(f"Within {reach} m of a probe", colours.BLANK, Interval(0, 0)),
        Band(f"Gap: over {reach} m from a probe", colours.HEAT[1], Interval(1, 1)),
    )
    layers = [cells_layer("Probing", bands, (gaps.frame, gaps.values, ~np.isnan(gaps.values)))]
    if len(coverage.track_gaps):
        dot = Style("circle", colours.SHORT, size=1.3)
        key = Key("Track with too few probes", Style("line", edge=colours.SHORT, width=dot.size))
        layers.append(Layer(keys=(key,), marks=(Points(coverage.track_gaps, dot),)))
    short = {name for name, share in coverage.footprints.items() if 100 * share < rules["enough_percent"]}
    spots = [spot for name, spot in zip(assessment.at_locations.ids, assessment.spots, strict=True) if name in short]
    if spots:
        style = Style("square", edge=colours.SHORT, width=0.45, size=4.2, cased=True)
        points = Points(np.array([(spot.x[0], spot.y[0]) for spot in spots]), style, guarded=True)
        layers.append(Layer(keys=(Key("Location with too few probes", style),), marks=(points,)))
        shapes = [spot.shape for spot in spots if spot.shape is not None]
        layers.append(
            shapes_layer("Footprint with too few probes", Style("area", colours.SHORT, opacity=0.5), shapes, view)
        )
    return layers


def _mask(frame: Frame, chosen: Bools, style: Style) -> Cells:
    return Cells(frame, np.where(chosen, np.uint8(0), np.uint8(NOTHING)), (style,))
