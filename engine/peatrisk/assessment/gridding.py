"""Evaluates a pack over the whole site, a strip at a time on two threads."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from peatrisk.assessment import names as n
from peatrisk.assessment.cells import CellRules
from peatrisk.assessment.grid import Grid, Store
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.uncertainty import FAILURE, Sampling, outcomes_of, simulate
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base import limits
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import InputError, Origin, Problem, refusal
from peatrisk.base.progress import advance
from peatrisk.rules.domains import Domain
from peatrisk.rules.evaluate import evaluate_long
from peatrisk.rules.intervals import Interval
from peatrisk.rules.model import NOT_ASSESSED, Quantity, folded
from peatrisk.site.strays import strays_among
from peatrisk.spatial.frame import Frame

FAILURE_MAP = "failure_probability"
UNACCEPTABLE_MAP = "unacceptable_probability"
INSIDE, OUTSIDE = "Inside", "Outside"

_STRIP_CELLS = 250_000
_STRIP_SAMPLES = 20_000_000
_THREADS = 2
_LARGEST_CELL_M = 500
_DESCRIBED = {
    n.DEPTH: ("Peat depth", "m"),
    n.SLOPE: ("Slope", "°"),
    n.ASPECT: ("Aspect", "°"),
    n.CURVATURE: ("Profile curvature", "1/m"),
    n.DISTANCE: ("Distance to a watercourse", "m"),
}

T = TypeVar("T")


@dataclass(frozen=True)
class _Strip:
    packed: Mapping[str, bytes]
    within: bytes
    cells: int
    counts: Mapping[str, Counter[str]]


def grid_frame(ground: Ground, extent: Any) -> Frame:
    origin = (ground.site.document.get("cell_size_m") or ground.site.document).origin
    if ground.cell_m > _LARGEST_CELL_M:
        raise refusal(
            origin, f"gives cells too large to describe a slope. Set `cell_size_m` to {_LARGEST_CELL_M} or less."
        )
    frame = Frame.covering(extent.bounds, ground.cell_m, ground.anchor)
    if frame.size > limits.GRID_CELLS:
        site = ground.site
        if "boundary" not in site.layers and (strays := strays_among((*site.locations, *site.probes))):
            raise InputError(
                Problem(
                    place.origin,
                    f"lies {distance_m / 1000:,.0f} km from the rest of the site, too far for one grid to cover. "
                    "Check its easting and northing.",
                )
                for place, distance_m, _ in strays
            )
        raise refusal(
            origin,
            f"gives a grid of {frame.size:,} cells, over the limit of {limits.GRID_CELLS:,}. "
            "Set a larger `cell_size_m`, or look for a position far from the rest.",
        )
    return frame


def assess_grid(ground: Ground, rules: CellRules, extent: Any, sampling: Sampling | None) -> Grid:
    from peatrisk.spatial.proximity import Features

    frame = grid_frame(ground, extent)
    outcomes = outcomes_of(rules.pack, rules.targets) if sampling else []
    layers = _layers(ground, rules, outcomes)
    stores = {name: Store(frame.columns, _is_small(quantity)) for name, quantity in layers.items()}
    within, outline = Store(frame.columns, True), Features([extent])
    derived = ground.names.intersection([*rules.derived, *layers])
    ground.surface  # noqa: B018  Fitted once, before the threads need it.

    def assess(strip: Frame) -> _Strip:
        inside = outline.covers(*strip.centres())
        cells = np.flatnonzero(inside)
        values = ground.on(strip, cells, derived)
        given = rules.given(values)
        values |= evaluate_long(rules.pack, given, rules.targets, len(cells))
        if sampling and outcomes:
            x, y = (axis[cells] for axis in strip.centres())
            spread = ground.depth_error(x, y) if sampling.uses_kriging else np.zeros(())
            values |= _probabilities(rules, simulate(rules.pack, sampling, given, len(cells), outcomes, {}, spread))
        whole: Floats = np.full(strip.size, np.nan)
        packed = {}
        for name, store in stores.items():
            whole[cells] = values.get(name, np.nan)
            packed[name] = store.packed(whole)
        counts = {name: _counts(quantity, values[name]) for name, quantity in layers.items() if _has_area(quantity)}
        return _Strip(packed, within.packed(inside.astype(np.float64)), len(cells), counts)

    size = min(_STRIP_CELLS, _STRIP_SAMPLES // sampling.samples if sampling else _STRIP_CELLS)
    rows = max(1, min(size // frame.columns, -(-frame.rows // _THREADS)))
    strips = [frame.strip(start, start + rows) for start in range(0, frame.rows, rows)]
    totals: dict[str, Counter[str]] = {}
    cells = 0
    for done, result in enumerate(_in_order(assess, strips), 1):
        advance("Assessing the grid", done, len(strips))
        within.append(result.within)
        cells += result.cells
        for name, packed in result.packed.items():
            stores[name].append(packed)
        for name, counts in result.counts.items():
            totals.setdefault(name, Counter()).update(counts)
    each_ha = frame.cell_m**2 / 10_000
    areas = {name: {key: round(count * each_ha, 6) for key, count in counts.items()} for name, counts in totals.items()}
    facets = _facets(rules, frame, stores)
    return Grid(frame, rules.pack, layers, stores, within, round(cells * each_ha, 6), areas, rules.lacking, facets)


def _in_order(work: Callable[[Frame], T], strips: list[Frame]) -> Iterator[T]:
    """Few strips are in hand at once, which bounds the memory and lets Ctrl-C stop the rest."""
    pool = ThreadPoolExecutor(_THREADS)
    waiting: deque[Future[T]] = deque()
    try:
        for strip in strips:
            waiting.append(pool.submit(work, strip))
            if len(waiting) > _THREADS:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _layers(ground: Ground, rules: CellRules, outcomes: list[str]) -> dict[str, Quantity]:
    pack, origin = rules.pack, Origin(ground.site.file)
    layers = {
        name: Quantity(name, "input", title, origin, unit=unit, higher_is_worse=name != n.DISTANCE)
        for name, (title, unit) in _DESCRIBED.items()
        if name in ground.names
    }
    layers |= {name: pack[name] for name in rules.targets if name != n.SOURCE and name != n.DISTANCE}
    titles = {FAILURE_MAP: "Probability that the factor of safety is below 1"} if n.FOS in outcomes else {}
    if (rating := rating_of(pack)) in outcomes and (scale := pack[str(rating)].scale):
        titles[UNACCEPTABLE_MAP] = "Probability of a rating that is not acceptable"
        titles |= {
            f"probability_{folded(item.name)}": f"Probability of the rating {item.name}" for item in scale.classes
        }
    share = Domain(Interval(0.0, 1.0))
    return layers | {name: Quantity(name, "step", title, origin, domain=share) for name, title in titles.items()}


def _probabilities(rules: CellRules, shares: Mapping[str, Floats]) -> dict[str, Floats]:
    found = {FAILURE_MAP: shares[FAILURE]} if FAILURE in shares else {}
    rating = rating_of(rules.pack)
    scale = rules.pack[rating].scale if rating else None
    for item in scale.classes if scale else ():
        if (key := f"{rating}.{item.value:g}") in shares:
            found[f"probability_{folded(item.name)}"] = shares[key]
            found[UNACCEPTABLE_MAP] = found.get(UNACCEPTABLE_MAP, 0) + shares[key] * (not item.acceptable)
    return found


def _is_small(quantity: Quantity) -> bool:
    span = quantity.domain.span
    return quantity.domain.whole and span.low >= -127 and span.high <= 127


def _has_area(quantity: Quantity) -> bool:
    return quantity.role == "condition" or (quantity.role == "step" and quantity.scale is not None)


def _counts(quantity: Quantity, values: Floats) -> Counter[str]:
    classes = (
        [(item.name, item.value) for item in quantity.scale.classes] if quantity.scale else [(INSIDE, 1), (OUTSIDE, 0)]
    )
    named = {value: name for name, value in reversed(classes)}
    counts = {name: int(np.count_nonzero(values == value)) for name, value in classes if named[value] == name}
    return Counter(counts | {NOT_ASSESSED: len(values) - sum(counts.values())})


def _facets(rules: CellRules, frame: Frame, stores: Mapping[str, Store]) -> int | None:
    from peatrisk.spatial.runout import count_facets

    scores = [f"{factor}.score" for factor in rules.pack.factors]
    if not (rules.pack.setting("cells", "facets") and scores and frame.size <= limits.RUNOUT_CELLS):
        return None
    return count_facets([stores[name].read(0, frame.rows) for name in scores]) if stores.keys() >= set(scores) else None
