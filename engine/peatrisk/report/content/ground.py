"""The ground conditions: probes, depths, tests and parameters."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from types import SimpleNamespace

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head, shown
from peatrisk.assessment.survey import reach_m
from peatrisk.base.errors import counted, listing
from peatrisk.report.blocks import Cell, Table
from peatrisk.report.content.cells import marks_note, percent, result_cell, symbol, words
from peatrisk.rules.intervals import figure
from peatrisk.site.entries import Entry

_DEEPER_M = (2.0, 3.0)


def ground_facts(assessment: Assessment) -> SimpleNamespace:
    site, survey, guidance, locations = assessment.site, assessment.survey, assessment.guidance, assessment.at_locations
    depths = survey.depth_m[~np.isnan(survey.depth_m)]
    vanes = [vane.strength_kpa for vane in site.vanes if vane.in_peat]
    classes = [sample.von_post for sample in site.samples]
    unknown = np.full(len(locations), np.nan)
    depth, slope = (locations.values.get(name, unknown) for name in (n.DEPTH, n.SLOPE))
    kinds = Counter(place.kind.strip() for place in site.locations)
    named = [counted(count, kind) for kind, count in kinds.most_common() if kind]
    slopes = np.concatenate([slope, assessment.at_probes.values.get(n.SLOPE, np.zeros(0))])
    return SimpleNamespace(
        locations=len(locations),
        kinds=listing([*named, *([counted(kinds[""], "other")] if named and kinds[""] else [])]),
        probes=len(site.probes),
        depths=len(depths),
        unplaced=int(np.isnan(survey.x).sum()),
        least=f"{depths.min():.2f}" if len(depths) else "",
        most=f"{depths.max():.2f}" if len(depths) else "",
        mean=f"{depths.mean():.2f}" if len(depths) else "",
        median=f"{np.median(depths):.2f}" if len(depths) else "",
        bounds=int(survey.at_least.sum()),
        peat_probes=int((depths > guidance.peat_m).sum()),
        on_peat=[locations.ids[row] for row in np.flatnonzero(depth > guidance.peat_m)],
        depth_unknown=int(np.isnan(depth).sum()),
        steep=bool((slopes > guidance.slope_deg).any()),
        slope_unknown=bool(np.isnan(slopes).any()) or not len(slopes),
        slopes_derived=sum(n.SLOPE in assessment.at_probes.derived(row) for row in range(len(site.probes))),
        terrain_cell=figure(site.terrain.cell_m, 4) if site.terrain else "",
        tracks=len(assessment.along_tracks.lines) if assessment.along_tracks else 0,
        track_m=f"{sum(track.line.length for track in assessment.along_tracks.lines):,.0f}"
        if assessment.along_tracks
        else "",
        vanes=len(vanes),
        other_vanes=len(site.vanes) - len(vanes),
        vane_range=f"{min(vanes):g} to {max(vanes):g}" if vanes else "",
        samples=len(classes),
        von_post_range=" to ".join(dict.fromkeys(f"H{value}" for value in (min(classes), max(classes))))
        if classes
        else "",
        pits=len({stratum.pit for stratum in site.strata}),
        surface=_surface(assessment),
    )


def ground_tables(assessment: Assessment) -> dict[str, Table | None]:
    site = assessment.site
    vanes = [
        [
            vane.id,
            f"{vane.depth_m:.2f}",
            figure(vane.strength_kpa, 4),
            "" if vane.remoulded_kpa is None else figure(vane.remoulded_kpa, 4),
            "Yes" if vane.in_peat else "No",
        ]
        for vane in site.vanes
    ]
    samples = [
        [each.id, "" if each.depth_m is None else f"{each.depth_m:.2f}", f"H{each.von_post}"] for each in site.samples
    ]
    strata = [[each.pit, f"{each.top_m:.2f}", f"{each.base_m:.2f}", each.description] for each in site.strata]
    classes = sorted(Counter(sample.von_post for sample in site.samples).items())
    counts = ["Samples", *(str(count) for _, count in classes)]
    return {
        "depth_classes": _depth_classes(assessment),
        "interpolation": _interpolation(assessment),
        "location_ground": _locations(assessment),
        "parameters": _parameters(assessment),
        "von_post": Table(
            ["Class", *(f"H{value}" for value, _ in classes)], [counts] * bool(classes), "Humification of the samples"
        ),
        "vane_log": Table(
            ["Test at", "Depth (m)", "Peak (kPa)", "Remoulded (kPa)", "In peat"],
            vanes,
            "Hand vane tests",
            style="listing",
        ),
        "sample_log": Table(["Sample at", "Depth (m)", "Class"], samples, "Von Post classes", style="listing"),
        "pit_log": Table(["Pit or hole", "Top (m)", "Base (m)", "Description"], strata, "Strata"),
    }


def _surface(assessment: Assessment) -> SimpleNamespace | None:
    if not (surface := assessment.surface):
        return None
    error = surface.errors.get(surface.method)
    return SimpleNamespace(
        method=words(surface.method),
        chosen=assessment.site.setting("surface", "method", default="best") == surface.method,
        compared=len(surface.errors) > 1,
        probes=surface.probes,
        merged=surface.merged,
        error=f"{error.rmse_m:.2f}" if error else "",
        reach=figure(reach_m(assessment.site)),
        used=assessment.rests_on_surface,
    )


def _depth_classes(assessment: Assessment) -> Table | None:
    depths = assessment.survey.depth_m[~np.isnan(assessment.survey.depth_m)]
    if not len(depths):
        return None
    ends = sorted({0.0, assessment.guidance.peat_m, assessment.guidance.deep_peat_m, *_DEEPER_M})
    counts = np.bincount(np.searchsorted(ends, depths), minlength=len(ends) + 1).tolist()
    spans = [f"Over {low:g},\nup to {high:g}" for low, high in pairwise(ends)]
    return Table(
        ["Depth (m)", "No peat", *spans, f"Over {ends[-1]:g}"],
        [
            ["Probes", *(f"{count:,}" for count in counts)],
            ["Share (%)", *(percent(count, len(depths)) for count in counts)],
        ],
        "Probes by depth of peat",
    )


def _interpolation(assessment: Assessment) -> Table | None:
    if not (surface := assessment.surface):
        return None
    rows = [
        [
            words(method).capitalize(),
            f"{error.rmse_m:.3f}",
            f"{round(error.mean_error_m, 3) + 0:.3f}",
            "Yes" * (method == surface.method),
        ]
        for method, error in surface.errors.items()
    ]
    heads = ["Method", "Root mean square error (m)", "Mean error (m)", "Used"]
    return Table(heads, rows, "Error in predicting each probe from the others", "A negative mean error is too shallow.")


def _locations(assessment: Assessment) -> Table | None:
    results, pack = assessment.at_locations, assessment.pack
    names = [
        item.name
        for item in pack.having("input")
        if item.name in results.values and _is_measured(assessment, item.name)
    ]
    placed = any(place.easting is not None for place in results.places)
    ranges = [_range(place.values) for place in results.places]
    rows: list[list[str | Cell]] = []
    for row, place in enumerate(results.places):
        position = ["", ""] if place.easting is None else [f"{place.easting:.0f}", f"{place.northing:.0f}"]
        cells = [result_cell(results, name, row) if results.source(name, row) else "" for name in names]
        rows.append([place.id, *position * placed, *[ranges[row]] * any(ranges), *cells])
    heads = [
        "Location",
        *["Easting", "Northing"] * placed,
        *["Probed depths (m)"] * any(ranges),
        *(head(pack[name]) for name in names),
    ]
    note = marks_note(rows)
    if n.DEPTH in pack and (any(ranges) or any(spot.shape is not None for spot in assessment.spots)):
        statistic = {"min": "least", "mean": "mean", "max": "greatest"}[pack[n.DEPTH].statistic]
        note = f"The method takes the {statistic} depth at a location. {note}"
    return Table(heads, rows, "Ground at each location", note) if names else None


def _is_measured(assessment: Assessment, name: str) -> bool:
    """A class, and an input that only classifies a factor, show on the register sheet instead."""
    readers = [item for item in assessment.pack.quantities.values() if name in item.reads]
    return not (assessment.pack[name].scale or (readers and all(item.observed for item in readers)))


def _range(values: Mapping[str, Entry]) -> str:
    least, most = values.get(f"{n.DEPTH}.min"), values.get(f"{n.DEPTH}.max")
    return " – ".join(dict.fromkeys((least.text, most.text))) if least and most else ""


def _parameters(assessment: Assessment) -> Table:
    pack = assessment.pack
    rows: list[list[str | Cell]] = []
    groups = assessment.at_locations, assessment.at_probes
    for quantity in pack.having("parameter"):
        name = quantity.name
        values = np.concatenate([np.zeros(0), *(results.values[name] for results in groups if name in results.values)])
        if not len(values):
            continue
        kinds = {source.kind for results in groups for source in results.sources.get(name, ()) if source}
        origin = quantity.source or "The method" if kinds == {"pack"} else "Stated for this site"
        if "place" in kinds or "layers" in kinds:
            origin = "Stated place by place"
        if kinds != {"pack"} and quantity.default is not None:
            origin += f"; the method’s own is {shown(pack, name, quantity.default)}"
        used = " to ".join(dict.fromkeys(shown(pack, name, float(value)) for value in (values.min(), values.max())))
        published = assessment.guidance.published.get(name)
        elsewhere = f"{published.low:g} to {published.high:g} ({published.source})" if published else ""
        rows.append(
            [
                head(quantity),
                Cell(symbol(quantity) if quantity.symbol else ""),
                Cell(used, bold=True),
                origin,
                elsewhere,
            ]
        )
    return Table(
        ["Parameter", "Symbol", "Used", "From", "Published range"], rows, "Design parameters, beside published values"
    )
