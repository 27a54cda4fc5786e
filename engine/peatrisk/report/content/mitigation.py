"""Control measures, hazards, buffer zones, foundations, and what the guidance still expects."""

from peatrisk.assessment.completeness import MET
from peatrisk.assessment.gridding import INSIDE
from peatrisk.assessment.micrositing import needing_control
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.errors import listing
from peatrisk.report.blocks import Cell, Table
from peatrisk.report.content.cells import hectares, marks_note, result_cell
from peatrisk.report.content.equations import condition_of
from peatrisk.rules.model import NOT_ASSESSED

_HAZARD_COLUMNS = ("hazard", "cause", "where", "consequence", "control")


def mitigation_tables(assessment: Assessment) -> dict[str, Table | None]:
    site = assessment.site
    hazards = [[hazard[key] for key in _HAZARD_COLUMNS] for hazard in site.hazards]
    foundations = [
        [each["location"], each["type"], f"{each['depth_m']:.1f}" if "depth_m" in each else "", each.get("note", "")]
        for each in site.setting("foundations", default=())
    ]
    checks: list[list[str | Cell]] = [
        [check.title, Cell(check.status, bold=check.status != MET), check.finding] for check in assessment.completeness
    ]
    return {
        **_controls(assessment),
        "hazards": Table([key.capitalize() for key in _HAZARD_COLUMNS], hazards, "Hazard register"),
        "buffer_zones": _buffers(assessment),
        "foundations": Table(["Location", "Foundation", "Depth (m)", "Remarks"], foundations, "Indicative foundations"),
        "checklist": Table(["Expected", "Status", "Finding"], checks, "This assessment against the guidance"),
    }


def _controls(assessment: Assessment) -> dict[str, Table | None]:
    locations, pack = assessment.at_locations, assessment.pack
    applying = [locations.controls(row) for row in range(len(locations))]
    stated = [item.title for item in pack.quantities.values() if item.factor == "controls"]
    used = {text for texts in applying for text in texts}
    ordered = dict.fromkeys(
        [*(text for text in stated if text in used), *(text for texts in applying for text in texts)]
    )
    codes = {text: f"C{number}" for number, text in enumerate(ordered, 1)}
    measures = []
    for text, code in codes.items():
        ids = [name for name, texts in zip(locations.ids, applying, strict=True) if text in texts]
        measures.append([code, text, "Every location" if len(ids) == len(locations) > 1 else listing(ids, most=40)])
    judged, needs = verdicts(pack)[:2], needing_control(locations)
    rows = [
        [
            name,
            *(result_cell(locations, step, row) for step in judged),
            ", ".join(codes[text] for text in applying[row]),
        ]
        for row, name in enumerate(locations.ids)
        if needs[row]
    ]
    heads = ["Location", *(pack[step].title for step in judged), "Measures"]
    return {
        "measures": Table(["", "Measure", "Applies at"], measures, "Control measures"),
        "controls": Table(heads, rows, "Locations that need control measures", marks_note(rows)),
    }


def _buffers(assessment: Assessment) -> Table | None:
    if not (grid := assessment.grid):
        return None
    rows: list[list[str | Cell]] = []
    for name, stated in grid.pack.setting("buffers", default={}).items():
        condition, areas = grid.pack.quantities.get(f"buffers.{name}"), grid.area_ha.get(f"buffers.{name}")
        figures = (
            [hectares(areas[key]) for key in (INSIDE, NOT_ASSESSED)] if areas else ["unknown", hectares(grid.site_ha)]
        )
        rows.append(
            [
                stated["title"],
                Cell(condition_of(grid.pack, condition) if condition else ""),
                stated.get("action", ""),
                *figures,
            ]
        )
    heads = ["Zone", "Condition", "Restriction", "Area (ha)", "Not assessed (ha)"]
    return (
        Table(heads, rows, "Construction buffer zones")
        if any(name.startswith("buffers.") for name in grid.area_ha)
        else None
    )
