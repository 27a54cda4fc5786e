"""Source zones, where their debris goes, and what it reaches."""

import math

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.errors import listing
from peatrisk.report.blocks import Table
from peatrisk.report.content.cells import values_cells
from peatrisk.rules.intervals import figure

_ENDINGS = {
    "stalled": "Thins and stalls",
    "stopped": "Meets water or a barrier",
    "level": "Reaches level ground",
    "limit": "Passes the last zone",
    "off_terrain": "Leaves the terrain model",
}


def runout_tables(assessment: Assessment) -> dict[str, Table | None]:
    return {
        "source_zones": _source_zones(assessment),
        "runout_zones": _runout(assessment),
        "receptors": _receptors(assessment),
    }


def _source_zones(assessment: Assessment) -> Table | None:
    if not (assessment.routing and (zones := assessment.routing.zones)):
        return None
    pack = assessment.pack
    matrix = list(pack.setting("report", "matrix", default={}).values())[::-1]
    names = [
        name
        for name in dict.fromkeys([*matrix, n.RISK, *verdicts(pack)])
        if name in zones[0].values and name != n.STABILITY
    ]
    rows = [
        [zone.id, listing(zone.works), listing(zone.receptors) or "None", *values_cells(pack, zone.values, names)]
        for zone in zones
    ]
    heads = ["Zone", "Works", "Receptors reached", *(pack[name].title for name in names)]
    return Table(heads, rows, "Risk from each source zone, before control measures")


def _runout(assessment: Assessment) -> Table | None:
    if not assessment.routing:
        return None
    ends = [zone["to_m"] for zone in assessment.pack.setting("runout", "zones")]

    def known(value: float, form: str) -> str:
        return "unknown" if math.isnan(value) else format(value, form)

    rows = [
        [
            zone.id,
            f"{zone.area_m2:,.0f}",
            f"{zone.path.zones[0].area_m2:,.0f}",
            known(zone.path.volume_m3, ",.0f"),
            *(known(part.thickness_m, ".2f") for part in zone.path.zones),
            *[""] * (len(ends) - len(zone.path.zones)),
            f"{zone.path.length_m:,.0f}",
            _ENDINGS[zone.path.ended],
        ]
        for zone in assessment.routing.zones
    ]
    heads = [
        "Zone",
        "Source (m²)",
        "First zone (m²)",
        "Volume (m³)",
        *(f"{figure(end)}\u00a0m" for end in ends),
        "Length (m)",
        "The debris",
    ]
    return Table(
        heads, rows, "Runout from each source zone", groups=[("", 4), ("Deposit thickness (m) by", len(ends)), ("", 2)]
    )


def _receptors(assessment: Assessment) -> Table | None:
    if not (routing := assessment.routing):
        return None
    scale = assessment.pack[n.CONSEQUENCE].scale
    rows = [
        [
            name,
            f"{figure(value)} {found.name if scale and (found := scale.at(value)) else ''}".strip(),
            listing(zone.id for zone in routing.zones if name in zone.receptors) or "None",
        ]
        for name, value in dict.fromkeys((each.name, each.consequence) for each in routing.receptors)
    ]
    return Table(["Receptor", assessment.pack[n.CONSEQUENCE].title, "Source zones that reach it"], rows, "Receptors")
