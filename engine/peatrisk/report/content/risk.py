"""The ratings: at the locations, along the tracks and over the site."""

import math
from types import SimpleNamespace

from peatrisk.assessment import names as n
from peatrisk.assessment.matrix import Matrix, matrix_of
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import head, shown
from peatrisk.assessment.results import Results
from peatrisk.assessment.tracks import INTERVAL_M
from peatrisk.assessment.verdicts import rating_of, verdicts
from peatrisk.assessment.weak_parts import falling_short
from peatrisk.base.errors import listing
from peatrisk.report.blocks import Cell, Span, Table
from peatrisk.report.content.cells import (
    hectares,
    percent,
    results_table,
    short_head,
    value_cell,
    values_cells,
    words,
)
from peatrisk.rules.describe import heading, score_title
from peatrisk.rules.intervals import figure
from peatrisk.rules.model import NOT_ASSESSED, Quantity, residual_name


def risk_facts(assessment: Assessment) -> SimpleNamespace:
    pack, grid, routing, rules = assessment.pack, assessment.site_grid, assessment.routing, assessment.cell_rules
    rating = rating_of(pack)
    locations = assessment.at_locations
    zones = pack.setting("runout", "zones", default=())
    return SimpleNamespace(
        by_factor=bool(rating and pack.factors and f"{pack.factors[0]}.{rating}" in pack),
        has_residual=bool(rating) and residual_name(str(rating)) in pack,
        cell_m=figure(grid.frame.cell_m) if grid else "",
        site_ha=hectares(grid.site_ha) if grid else "",
        bounded="boundary" in assessment.site.layers,
        facets=grid.facets if grid else None,
        cell_reading=pack.setting("cells", "reading", default=""),
        lacking=listing(_title(assessment, name) for name in rules.lacking),
        defaulted=listing(
            _title(assessment, pack[name].factor or name)
            for name, reading in rules.shared.items()
            if reading.source.kind == "defaults"
            and name in {item.name for item in rules.pack.needed_for(rules.targets)}
        ),
        interval=figure(assessment.site.setting("track_interval_m", default=INTERVAL_M)),
        can_route=n.SOURCE in pack,
        routed=routing is not None,
        sources=len(routing.zones) if routing else 0,
        unrouted=listing(
            name
            for row, name in enumerate(locations.ids)
            if routing and falling_short(locations)[row] and not any(name in zone.works for zone in routing.zones)
        ),
        routing_m=figure(routing.frame.cell_m) if routing else "",
        zone_ends=listing(figure(zone["to_m"]) for zone in zones),
        zone_shares=listing(f"{zone['reached_percent']:g}%" for zone in zones if "reached_percent" in zone),
        stall_m=figure(pack.setting("runout", "stall_thickness_m", default=0)),
    )


def risk_tables(assessment: Assessment) -> dict[str, Table | None]:
    locations = assessment.at_locations
    matrix = matrix_of(locations)
    return {
        "rating_scale": _scale(assessment),
        "matrix": _matrix(matrix, locations) if matrix and len(locations) else None,
        "ratings": _ratings(locations),
        "overrides": _overrides(locations),
        "track_sections": _tracks(assessment),
        "areas": _areas(assessment),
    }


def _title(assessment: Assessment, name: str) -> str:
    pack = assessment.pack
    return pack[name if name in pack else f"{name}.score"].title.lower()


def _scale(assessment: Assessment) -> Table | None:
    pack, rating = assessment.pack, rating_of(assessment.pack)
    if not (rating and (scale := pack[rating].scale)):
        return None
    rows: list[list[str | Cell]] = [
        [value_cell(pack, rating, item.value), item.action] for item in scale.classes if item.action
    ]
    return Table([pack[rating].title, "Action"], rows, "The ratings, with the action that each calls for")


def _matrix(matrix: Matrix, locations: Results) -> Table:
    pack, scale = locations.pack, matrix.rating.scale
    assert scale
    ratings = locations.values[matrix.rating.name]
    # A location whose rating does not follow from the matrix would be misread in it.
    agree = {
        row: at
        for row, at in matrix.placed.items()
        if matrix.classes[at] == ratings[row] or math.isnan(matrix.classes[at])
    }
    rows: list[list[str | Cell]] = []
    for down, value in enumerate(matrix.rows):
        cells: list[str | Cell] = [Cell(shown(pack, matrix.down.name, value), bold=True)]
        for across in range(len(matrix.columns)):
            found, risk = scale.at(matrix.classes[down, across]), matrix.risks[down, across]
            label = " ".join(filter(None, ("" if math.isnan(risk) else figure(risk), found.name if found else "")))
            ids = ", ".join(locations.ids[row] for row, at in agree.items() if at == (down, across))
            cells.append(Cell((Span(label), Span(f"\n{ids}" * bool(ids), bold=True)), found.colour if found else None))
        rows.append(cells)

    def title(quantity: Quantity) -> str:
        return score_title(pack) if quantity.role == "score" else quantity.title

    spans = [
        " to ".join(dict.fromkeys(shown(pack, matrix.across.name, end) for end in (run[0], run[-1])))
        for run in matrix.columns
    ]
    apart = [
        f"{name} ({locations.text(matrix.rating.name, row)})"
        for row, name in enumerate(locations.ids)
        if row not in agree
    ]
    note = f"Not placed, since the rating does not follow from the matrix: {listing(apart, most=30)}." if apart else ""
    caption = "The risk matrix, with the locations before control measures"
    return Table(
        [title(matrix.down), *spans], rows, caption, note, [("", 1), (title(matrix.across), len(spans))], "matrix"
    )


def _ratings(locations: Results) -> Table | None:
    pack, rating = locations.pack, rating_of(locations.pack)
    if not rating:
        return None
    measure = [n.RISK] if n.RISK in pack else [name for name in pack[rating].reads if residual_name(name) in pack]
    before = [*(name for name in measure if not pack[name].factor), rating]
    after = [residual_name(name) for name in before if residual_name(name) in pack]
    listed = [*pack.setting("report", "columns", default=()), *verdicts(pack)[1:]]
    first = [name for name in dict.fromkeys(listed) if name not in (*before, *after, n.CONTROL)]
    names = [*first, *before, *after, *[n.CONTROL] * (n.CONTROL in pack)]
    table = results_table(locations, "Location", names, "Risk at each location", symbols=False)
    if table and after:
        table.heads = ["Location", *(head(pack[pack[name].before if name in after else name]) for name in names)]
        groups = [
            ("", 1 + len(first)),
            ("Before controls", len(before)),
            ("After controls", len(after)),
            ("", n.CONTROL in pack),
        ]
        table.groups = [(title, int(span)) for title, span in groups if span]
    return table


def _overrides(locations: Results) -> Table:
    pack = locations.pack
    rows: list[list[str | Cell]] = [
        [
            locations.ids[each.row],
            override_title(locations, each.name),
            *(value_cell(pack, each.name, value) for value in (each.calculated, each.value)),
            each.reason,
        ]
        for each in locations.overrides
    ]
    return Table(["Location", "Result", "Calculated", "Used", "Reason"], rows, "Results that the assessor has replaced")


def override_title(locations: Results, name: str) -> str:
    pack = locations.pack
    quantity = pack[name]
    if quantity.factor and quantity.role == "step":
        return f"{quantity.title} ({pack[f'{quantity.factor}.score'].title.lower()})"
    return heading(pack, quantity)


def _tracks(assessment: Assessment) -> Table | None:
    if not (tracks := assessment.along_tracks):
        return None
    pack = assessment.pack
    wanted = [n.DEPTH, n.SLOPE, n.FOS, n.STABILITY, n.RISK, *verdicts(pack)]
    names = [name for name in dict.fromkeys(wanted) if name in tracks.sections[0].values]
    rows = [
        [part.id, f"{part.from_m:,.0f}", f"{part.to_m:,.0f}", *values_cells(pack, part.values, names)]
        for part in tracks.sections
    ]
    heads = ["Track", "From (m)", "To (m)", *(short_head(pack[name]) for name in names)]
    note = "Each value is the most adverse in its section, so they need not all arise at one point. All are derived."
    return Table(heads, rows, "Track sections", note) if names else None


def _areas(assessment: Assessment) -> Table | None:
    if not (grid := assessment.site_grid):
        return None
    pack, judged = grid.pack, verdicts(grid.pack)
    others = [name for name in grid.area_ha if name not in judged and pack[name].role == "step"]
    rows: list[list[str | Cell]] = []
    for name in (
        name for name in (*sorted(judged, key=lambda name: name != n.STABILITY), *others) if name in grid.area_ha
    ):
        scale, first = pack[name].scale, len(rows)
        for label, area in ((label, area) for label, area in grid.area_ha[name].items() if area):
            found = scale.named(label) if scale and label != NOT_ASSESSED else None
            cell = value_cell(pack, name, found.value if found else math.nan)
            if isinstance(cell, str):
                cell = Cell(f"{cell} {words(label)}", found.colour) if found else Cell(label, bold=True)
            rows.append([pack[name].title * (len(rows) == first), cell, hectares(area), percent(area, grid.site_ha)])
    return Table(["Result", "Class", "Area (ha)", "Share (%)"], rows, "Area of the site in each class")
