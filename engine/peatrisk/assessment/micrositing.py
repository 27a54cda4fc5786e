"""For a location that needs control, the best position within its allowance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.binding import Reading
from peatrisk.assessment.footprints import Spot, over_spots
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import rises_with_harm, severity, unacceptable, verdicts
from peatrisk.assessment.weak_parts import weak_share
from peatrisk.base.arrays import Bools, Floats
from peatrisk.base.progress import advance
from peatrisk.rules.evaluate import evaluate
from peatrisk.site.model import Site

ALLOWANCE_M = 50

_SPACING_M = 5.0
_MOST_STEPS = 25
_MOST_POINTS = 400_000


@dataclass(frozen=True)
class Move:
    """Without a position, no better one was found. `to_check` names the walkover values that were carried over.

    `weak_part` says that stability falls short somewhere in the footprint there.
    """

    row: int
    id: str
    easting: float | None = None
    northing: float | None = None
    distance_m: float = math.nan
    bearing_deg: float = math.nan
    values: Mapping[str, float] = field(default_factory=dict)
    to_check: tuple[str, ...] = ()
    weak_part: bool = False

    @property
    def found(self) -> bool:
        return self.easting is not None


def allowance_m(site: Site) -> float:
    return float(site.setting("micrositing_allowance_m", default=ALLOWANCE_M))


def needing_control(results: Results) -> Bools:
    """Where the pack or the assessor calls for control, and wherever stability falls short."""
    pack, values = results.pack, results.values
    judged = [name for name in verdicts(pack) if name in values and (name == n.STABILITY or n.CONTROL not in values)]
    needs = values[n.CONTROL] == 1 if n.CONTROL in values else np.zeros(len(results), bool)
    for name in judged:
        needs = needs | unacceptable(pack[name], values[name])
    return np.asarray(needs)


def microsite(
    ground: Ground, results: Results, spots: Sequence[Spot], shared: Mapping[str, Reading]
) -> tuple[Move, ...]:
    site = ground.site
    assert site.terrain is not None
    allowance = allowance_m(site)
    # Ground that the layers do not reach is not assessed, whatever the site's defaults would say of it.
    shared = {
        name: reading
        for name, reading in shared.items()
        if reading.exact and name not in n.MEASURED and name not in ground.rasters
    }
    rows = [row for row in np.flatnonzero(needing_control(results)).tolist() if results.places[row].easting is not None]
    moves = []
    for done, row in enumerate(rows):
        advance("Looking for better positions", done, len(rows))
        steps = min(_MOST_STEPS, math.sqrt(_MOST_POINTS / len(spots[row].x) / math.pi))
        spacing = max(min(_SPACING_M, site.terrain.cell_m), allowance / steps)
        moves.append(_best(ground, results, row, spots[row], shared, _shifts(allowance, spacing)))
    return tuple(moves)


def _shifts(allowance_m: float, spacing_m: float) -> Floats:
    """East and north, nearest first, starting with no move at all."""
    steps = np.arange(-(count := int(allowance_m / spacing_m + 1e-9)), count + 1) * spacing_m
    shifts = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    distance = np.round(np.hypot(*shifts.T), 6)
    return shifts[np.argsort(distance, kind="stable")[: np.count_nonzero(distance <= allowance_m)]]


def _best(
    ground: Ground, results: Results, row: int, spot: Spot, shared: Mapping[str, Reading], shifts: Floats
) -> Move:
    pack, size = results.pack, len(shifts)
    listed = [n.DEPTH, n.SLOPE, n.FOS, *pack.setting("report", "columns", default=()), n.RISK, *verdicts(pack)]
    targets = [name for name in dict.fromkeys(listed) if name in pack]
    observed = [item.name for item in pack.needed_for(targets) if item.observed]
    moved = [Spot(spot.x + east, spot.y + north) for east, north in shifts]
    there = over_spots(ground, moved, ground.names.intersection(observed), shared)
    given, bands, carried = _inputs(results, row, observed, there, shared, np.hypot(*shifts.T))
    values = {name: np.broadcast_to(column, size) for name, column in evaluate(pack, given, targets, bands).items()}
    values |= _with_adverse_overrides(results, row, given, bands, values, targets, size)

    keys = np.column_stack([np.broadcast_to(key, size) for key in severity(pack, values)])
    usable = np.asarray(~np.isnan(keys).any(axis=1))
    for name in verdicts(pack):
        # A better rating is no reason to move onto ground that is less stable.
        worse = (values[name] - results.values[name][row]) * (1 if pack[name].higher_is_worse else -1) > 0
        usable &= ~(worse & unacceptable(pack[name], values[name]))
    # A move must beat what the layers say of the present position too, or it only trades one set of data for another.
    standing = tuple(float(key[row]) for key in severity(pack, results.values))
    to_beat = min(standing, tuple(keys[0])) if not np.isnan(keys[0]).any() else standing
    classes = 1 + len(verdicts(pack))
    better = [
        place for place in np.flatnonzero(usable).tolist() if place and tuple(keys[place, :classes]) < to_beat[:classes]
    ]
    weak = np.zeros(size)
    weak[[0, *better]] = weak_share(ground, results, row, [moved[place] for place in (0, *better)])
    better = [place for place in better if weak[place] <= weak[0]]
    better.sort(key=lambda place: (keys[place, 0], weak[place], *keys[place, 1:]))
    best = _first_clear(ground.site, spot, shifts, better)
    if best is None:
        return Move(row, results.ids[row])
    east, north = shifts[best].tolist()
    position = round(float(spot.x[0]) + east, 2), round(float(spot.y[0]) + north, 2)
    way = round(math.hypot(east, north), 2), round(math.degrees(math.atan2(east, north)) % 360, 1)
    found = {name: float(values[name][best]) for name in targets}
    return Move(row, results.ids[row], *position, *way, found, carried, bool(weak[best]))


def _first_clear(site: Site, spot: Spot, shifts: Floats, places: Sequence[int]) -> int | None:
    """The first move that leaves the whole location inside the boundary and out of every watercourse."""
    import shapely
    from shapely.affinity import translate

    shape = spot.outline
    boundary, water = (shapely.union_all(site.shapes(key)) for key in ("boundary", "watercourses"))
    shapely.prepare([boundary, water])
    for place in places:
        moved = translate(shape, *shifts[place])
        if (boundary.is_empty or boundary.covers(moved)) and not water.intersects(moved):
            return place
    return None


def _inputs(
    results: Results,
    row: int,
    observed: Sequence[str],
    there: Mapping[str, Floats],
    shared: Mapping[str, Reading],
    distance_m: Floats,
) -> tuple[dict[str, Floats], dict[str, tuple[Floats, Floats]], tuple[str, ...]]:
    """Measurements come from the layers. What was seen on the walkover is carried over, or raised to a mapped class."""
    pack, (own, own_bands) = results.pack, results.inputs_at(row)
    given, carried = {}, []
    bands: dict[str, tuple[Floats, Floats]] = {}
    for name in observed:
        quantity, source = pack[name], results.source(name, row)
        walked = source is not None and source.kind == "place" and name not in n.MEASURED
        if name in there:
            given[name] = there[name]
            if name in shared and not (quantity.calculated and there.keys() >= set(quantity.reads)):
                given[name] = np.where(np.isnan(there[name]), shared[name].value, there[name])
            if walked:
                worse = (np.fmax if rises_with_harm(pack, name) else np.fmin)(given[name], own[name])
                given[name] = np.where(np.isnan(there[name]), np.nan, worse) if name == n.CONSEQUENCE else worse
        elif name == n.DISTANCE:
            # With no layer of watercourses, any move may be straight towards the nearest.
            given[name] = np.maximum(0, (own_bands[name][0] + 1e-6 if name in own_bands else own[name]) - distance_m)
        else:
            given[name] = own[name]
            bands |= {name: own_bands[name]} if name in own_bands else {}
        if quantity.role != "parameter" and (walked or (name not in there and source is not None)):
            carried.append(name)
    return given, bands, tuple(carried)


def _with_adverse_overrides(
    results: Results,
    row: int,
    given: dict[str, Floats],
    bands: Mapping[str, tuple[Floats, Floats]],
    values: Mapping[str, Floats],
    targets: Sequence[str],
    size: int,
) -> dict[str, Floats]:
    """A judgement that made a result worse goes with the location. One that made it milder was for the old position."""
    pack, pins = results.pack, {}
    for override in (each for each in results.overrides if each.row == row and each.name in values):
        worse = np.maximum if pack[override.name].higher_is_worse else np.minimum
        if worse(override.value, override.calculated) == override.value:
            pins[override.name] = worse(override.value, values[override.name])
    found = evaluate(pack, given | pins, targets, bands) if pins else {}
    return {name: np.broadcast_to(column, size) for name, column in found.items()}
