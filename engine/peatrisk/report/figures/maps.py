"""Plans the maps: which a site has the data for, and what goes on each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.grid import Grid
from peatrisk.assessment.gridding import FAILURE_MAP, UNACCEPTABLE_MAP
from peatrisk.assessment.ground import Raster
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base.errors import listing
from peatrisk.report.figures.mapping import features, insets, themes, zones
from peatrisk.report.figures.mapping.relief import contours_layer, heights_of, hillshade_of
from peatrisk.report.figures.mapping.scene import Hillshade, Layer, Scene
from peatrisk.report.figures.mapping.sheet import DPI, HALF, SUMMARY, Bounds, View, page_view, view_of
from peatrisk.report.figures.model import Figure
from peatrisk.report.figures.palette import bands_of
from peatrisk.rules.intervals import figure
from peatrisk.site.geo.systems import crs_title

_SHADE_CELLS, _INSET_SHADE_CELLS = 900, 150
# On the summary, the smallest patch of bad ground is drawn at least this large.
_VISIBLE_MM = 0.85

Planned = Iterator[tuple[str, Figure]]


@dataclass(frozen=True, eq=False)
class _Atlas:
    """What all of a site's maps share."""

    assessment: Assessment
    bounds: Bounds
    page: View
    crs: str
    heights: Raster | None
    hillshade: Hillshade | None

    def map(self, caption: str, view: View, layers: Sequence[Layer], hillshade: Hillshade | None = None) -> Figure:
        scene = Scene(view, self.crs, hillshade or self.hillshade, tuple(layers))
        return Figure(caption, view.sheet.width, view.sheet.height, "mapping.paint:paint", scene, DPI)

    def setting(self, view: View, keys: Sequence[str] = features.USUAL) -> list[Layer]:
        """The features by which a reader finds their way."""
        return [*features.site_layers(self.assessment, view, keys), features.locations_layer(self.assessment, view)]


def plan_maps(assessment: Assessment) -> dict[str, Figure]:
    """In the order in which they are best read, with the insets last."""
    site = assessment.site
    if site.crs is None or (bounds := features.site_bounds(assessment)) is None:
        return {}
    page = page_view(bounds)
    seen = np.array([view.bounds for view in (page, view_of(HALF, bounds), view_of(SUMMARY, bounds))])
    widest = seen[:, 0].min(), seen[:, 1].min(), seen[:, 2].max(), seen[:, 3].max()
    heights = heights_of(site, widest, _SHADE_CELLS)
    atlas = _Atlas(assessment, bounds, page, crs_title(site.crs), heights, hillshade_of(heights))
    parts = (_summary, _layout, _probe_plans, _results, _zones, _probabilities, _gaps, _insets)
    return {key: planned for part in parts for key, planned in part(atlas)}


def _summary(atlas: _Atlas) -> Planned:
    assessment, view = atlas.assessment, view_of(SUMMARY, atlas.bounds)
    grid, probes, name = assessment.grid, assessment.at_probes, insets.leading_layer(assessment)
    layers, stability = [], _stability(assessment, view, _VISIBLE_MM)
    if grid and name and name != n.DEPTH:
        title = f"{grid.layers[name].title} of the ground"
        window = themes.overview(grid, name, view, _VISIBLE_MM)
        layers.append(themes.cells_layer(title, bands_of(assessment, grid.layers[name]), window, present_only=True))
        if name != n.STABILITY and stability:
            layers.append(zones.failing_ground(assessment, stability))
        layers += [themes.failing_probes(assessment, view), features.grid_limit(assessment, view)]
    elif n.STABILITY in probes.values and view.shows(*probes.positions).any():
        title = f"{assessment.pack[n.STABILITY].title} at probes"
        layers.append(themes.probes_layer(assessment, view, n.STABILITY, title, present_only=True))
    else:
        layers.append(themes.plain_probes(assessment, view))
    layers.append(themes.rated_locations(assessment, view, stability))
    layers += features.site_layers(assessment, view, ("watercourses", "boundary", "tracks"))
    layers += [themes.unplaced_note(assessment.at_locations, "location"), themes.unplaced_note(probes, "probe")]
    yield "summary", atlas.map("The site and its results at a glance.", view, layers)


def _stability(assessment: Assessment, view: View, least_mm: float) -> themes.Window | None:
    grid = assessment.grid
    return themes.overview(grid, n.STABILITY, view, least_mm) if grid and n.STABILITY in grid.layers else None


def _layout(atlas: _Atlas) -> Planned:
    assessment, view = atlas.assessment, atlas.page
    layers = [
        contours_layer(atlas.heights, view),
        themes.plain_probes(assessment, view),
        *atlas.setting(view, features.EVERYTHING),
        features.names_layer(assessment, view, ("receptors", "watercourses", "tracks", "barriers")),
        themes.unplaced_note(assessment.at_locations, "location"),
    ]
    yield "layout", atlas.map("Layout of the site.", view, layers)


def _probe_plans(atlas: _Atlas) -> Planned:
    assessment, view = atlas.assessment, atlas.page
    probes = assessment.at_probes
    placed = view.shows(*probes.positions)
    for key, name in (("probe_depth", n.DEPTH), ("probe_fos", n.FOS)):
        if name in probes.values and not np.isnan(probes.values[name][placed]).all():
            quantity = assessment.pack[name]
            layer = themes.probes_layer(assessment, view, name, quantity.title)
            layers = [layer, *atlas.setting(view), themes.unplaced_note(probes, "probe")]
            yield key, atlas.map(f"{quantity.title} at each probe, with the most adverse drawn on top.", view, layers)


def _results(atlas: _Atlas) -> Planned:
    if grid := atlas.assessment.grid:
        scores = [f"{factor}.score" for factor in grid.pack.factors]
        listed = grid.pack.setting("report", "maps", default=())
        last = (n.FOS, rating_of(grid.pack), n.CRITICAL)
        for name in dict.fromkeys((n.DEPTH, n.SLOPE, *scores, *(each for each in listed if each not in last), *last)):
            if name and name in grid.layers:
                yield _grid_map(atlas, grid, name, view_of(HALF, atlas.bounds) if name in scores else atlas.page)


def _probabilities(atlas: _Atlas) -> Planned:
    if grid := atlas.assessment.grid:
        for name in (name for name in (FAILURE_MAP, UNACCEPTABLE_MAP) if name in grid.layers):
            yield _grid_map(atlas, grid, name, atlas.page)


def _grid_map(atlas: _Atlas, grid: Grid, name: str, view: View) -> tuple[str, Figure]:
    assessment, quantity = atlas.assessment, grid.layers[name]
    title = f"{quantity.title}: score" if quantity.factor else quantity.title
    window = themes.overview(grid, name, view)
    layers = [themes.cells_layer(title, bands_of(assessment, quantity), window)]
    cells = f"in cells of {figure(grid.frame.cell_m, 4)} m"
    if window[0] != grid.frame:
        cells = f"as the most adverse cell in each block of {figure(window[0].cell_m, 4)} m"
    if name == n.DEPTH:
        layers.append(themes.plain_probes(assessment, view))
        cells = f"estimated from the probes, {cells}"
    located = features.locations_layer(assessment, view)
    if rated := name == rating_of(grid.pack):
        stability = _stability(assessment, view, _VISIBLE_MM / 2)
        layers += [zones.failing_ground(assessment, stability)] if stability else []
        located = themes.rated_locations(assessment, view, stability)
    if name == UNACCEPTABLE_MAP and (stability := _stability(assessment, view, _VISIBLE_MM / 2)):
        layers.append(zones.failing_ground(assessment, stability))
    if name in (FAILURE_MAP, UNACCEPTABLE_MAP):
        layers.append(themes.note("This reflects the stated distributions, and is not a yearly rate."))
    if rated and len(grid.pack.factors) < len(assessment.pack.factors):
        used = listing(grid.pack[f"{factor}.score"].title for factor in grid.pack.factors)
        layers.append(themes.note(f"Cells are rated only on: {used}. Locations are rated on every factor."))
    layers += [features.grid_limit(assessment, view), *features.site_layers(assessment, view), located]
    return f"map_{name}", atlas.map(f"{title}, {cells}.", view, layers)


def _zones(atlas: _Atlas) -> Planned:
    assessment, view = atlas.assessment, atlas.page
    grid = assessment.grid
    # Without terrain the map would show unstable ground as lying in no zone.
    if grid and assessment.site_grid and zones.buffer_names(grid):
        layers = [
            *zones.buffer_layers(assessment, grid, view),
            themes.failing_probes(assessment, view),
            features.grid_limit(assessment, view),
            *atlas.setting(view),
        ]
        yield "buffers", atlas.map("Buffer zones for construction.", view, layers)
    if routing := assessment.routing:
        view = view_of(view.sheet, zones.runout_bounds(routing, atlas.bounds))
        heights = atlas.heights if view == atlas.page else heights_of(assessment.site, view.bounds, _SHADE_CELLS)
        name = insets.leading_layer(assessment)
        layers = [
            zones.unassessed_ground(themes.overview(grid, name, view)) if grid and name else Layer(),
            *zones.runout_layers(assessment, routing),
            contours_layer(heights, view),
            *atlas.setting(view, ("receptors", "barriers", *features.USUAL)),
            features.names_layer(assessment, view, ("receptors", "watercourses", "barriers")),
        ]
        caption = "Source zones under the works, and the ground that their debris could reach."
        yield "runout", atlas.map(caption, view, layers, hillshade_of(heights))


def _gaps(atlas: _Atlas) -> Planned:
    assessment, view = atlas.assessment, atlas.page
    if coverage := assessment.coverage:
        layers = [*zones.gap_layers(assessment, coverage, view), themes.plain_probes(assessment, view)]
        layers.append(features.grid_limit(assessment, view))
        caption = "Where the probes are farther apart than the guidance expects."
        yield "probing_gaps", atlas.map(caption, view, [*layers, *atlas.setting(view)])


def _insets(atlas: _Atlas) -> Planned:
    assessment = atlas.assessment
    for row, place in enumerate(assessment.at_locations.places):
        if place.easting is not None:
            view = insets.inset_view(assessment, row)
            shade = hillshade_of(heights_of(assessment.site, view.bounds, _INSET_SHADE_CELLS))
            layers = insets.inset_layers(assessment, row, view)
            yield f"inset_{row}", atlas.map(f"The ground around {place.id}.", view, layers, shade)
