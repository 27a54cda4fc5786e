"""The classes in which a quantity is mapped, with their labels and colours: one set for the report and for GIS."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peatrisk.assessment import names as n
from peatrisk.assessment.gridding import FAILURE_MAP, INSIDE, OUTSIDE, UNACCEPTABLE_MAP
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.printing import with_unit
from peatrisk.assessment.uncertainty import CONFIDENCE, Probability
from peatrisk.assessment.verdicts import is_verdict
from peatrisk.report.figures import colours
from peatrisk.rules.intervals import Interval, figure
from peatrisk.rules.model import Class, Pack, Quantity
from peatrisk.rules.thresholds import tests_on

# A break between classes, and whether the value itself belongs to the class below.
Cut = tuple[float, bool]

_MOST_SCORES = 12
_SAMPLED_ROWS = 60
# Round figures that fill the gaps between a pack's own thresholds. They carry no judgement.
_ROUND = {n.DEPTH: (0.5, 1, 1.5, 2, 3, 4), n.SLOPE: (2, 5, 7.5, 10, 15, 20), n.CRITICAL: (1, 2, 3, 4, 6, 8, 10)}
_ROUND_FOS = (1, 2, 5)
_ROUND_PERCENT = (1, 5, 10, 25, 50)


@dataclass(frozen=True)
class Band:
    """`adverse` marks a class that the pack does not accept."""

    label: str
    colour: str
    span: Interval
    adverse: bool = False


def bands_of(assessment: Assessment, quantity: Quantity) -> tuple[Band, ...]:
    """From the least adverse to the most."""
    pack, name = assessment.pack, quantity.name
    if quantity.role == "condition" or quantity.boolean:
        words = (OUTSIDE, INSIDE) if quantity.role == "condition" else ("No", "Yes")
        return Band(words[0], colours.BLANK, Interval(0, 0)), Band(words[1], zone_colour(pack, name), Interval(1, 1))
    if quantity.scale or _scores(quantity):
        bands = _named(pack, quantity)
    elif assessment.sampling and name not in pack and _is_probability(name):
        bands = _probabilities(assessment.sampling.samples)
    elif n.FOS in pack and "fos" in name.split("_"):
        bands = _factors_of_safety(pack, name)
    else:
        bands = _amounts(assessment, quantity)
    return tuple(bands if quantity.higher_is_worse else reversed(bands))


def classify(bands: Sequence[Band], values: NDArray[Any]) -> NDArray[np.uint8]:
    """The number of each value's band. One more than the last is for a value that is in none, as NaN is."""
    codes = np.full(values.shape, len(bands), np.uint8)
    for code, band in enumerate(bands):
        # `holds` takes an infinite end to be closed, but an unbounded value may have a band to itself.
        held = band.span.holds(values)
        codes[held if band.span.high_closed else held & (values < band.span.high)] = code
    return codes


def zone_colour(pack: Pack, name: str) -> str:
    names = [each for each in pack.quantities if each.startswith("buffers.")]
    spare = colours.DISTINCT[names.index(name) % len(colours.DISTINCT) if name in names else 0]
    return str(pack.setting(*name.split("."), "colour", default=spare))


def runout_bands(pack: Pack) -> tuple[Band, ...]:
    """One for each zone, by its number from 0, nearest the source first."""
    zones = pack.setting("runout", "zones")
    starts = [0, *(zone["to_m"] for zone in zones)]
    ramp = colours.ramp(colours.PURPLES[1:], len(zones))[::-1]
    return tuple(
        Band(f"Runout of {figure(starts[place])} to {figure(zone['to_m'])} m", ramp[place], Interval(place, place))
        for place, zone in enumerate(zones)
    )


def _is_probability(name: str) -> bool:
    return name in (FAILURE_MAP, UNACCEPTABLE_MAP) or name.startswith("probability_")


def _scores(quantity: Quantity) -> Sequence[float]:
    """Every value that the quantity can take, if they are few."""
    domain = quantity.domain
    if domain.values is not None:
        return domain.values if len(domain.values) <= _MOST_SCORES else ()
    few = domain.whole and domain.span.high - domain.span.low < _MOST_SCORES
    return range(int(domain.span.low), int(domain.span.high) + 1) if few else ()


def _named(pack: Pack, quantity: Quantity) -> list[Band]:
    classes = quantity.scale.classes if quantity.scale else ()
    values = sorted({item.value for item in classes} or _scores(quantity))
    # One score has one colour on the maps of all the factors.
    peers = [pack[f"{factor}.{quantity.own_name}"] for factor in pack.factors] if quantity.factor else []
    steps = sorted({*values, *(value for peer in peers for value in _scores(peer))})
    spare = dict(zip(steps, _ramp(colours.HEAT[:-1], len(steps), quantity), strict=True))
    bands = []
    for value in values:
        sharing = [item for item in classes if item.value == value]
        names = ", ".join(item.name if quantity.classed else item.name.replace("_", " ") for item in sharing)
        words = names or _meaning(pack, quantity, value)
        label = words if quantity.classed else f"{figure(value)}: {words}" if words else figure(value)
        colour = next((item.colour for item in sharing if item.colour), spare[value])
        bands.append(Band(label, colour, Interval(value, value), is_verdict(quantity) and not sharing[0].acceptable))
    return bands


def _meaning(pack: Pack, quantity: Quantity, value: float) -> str:
    """What the pack's table calls a score and, where one measurement decides it, the range that earns it."""
    rows = [row for row in quantity.rows if row.value == value]
    label = ", ".join(dict.fromkeys(row.label for row in rows if row.label))
    reads = [pack[name] for name in dict.fromkeys(name for row in rows for name in row.when)]
    if len(reads) != 1 or reads[0].domain.discrete:
        return label
    spans = " or ".join(_span_text(span, reads[0].unit) for row in rows for span in row.when.get(reads[0].name, ()))
    return f"{label} ({spans})" if label else spans


def _probabilities(samples: int) -> list[Band]:
    limit = math.ceil(Probability.of(0.0, samples).upper_bound * 10_000) / 100
    none = f"Below {figure(limit)}% ({CONFIDENCE:.0%} confidence): none in {samples:,} samples"
    spans = _spans([(0, True), *((percent, True) for percent in _ROUND_PERCENT if percent > limit)])[1:]
    ramp = colours.ramp(colours.HEAT, len(spans) + 1)
    some = [
        Band(_span_text(span, "%").replace(" %", "%"), colour, span._replace(low=span.low / 100, high=span.high / 100))
        for span, colour in zip(spans, ramp[1:], strict=True)
    ]
    return [Band(none, ramp[0], Interval(high=0.0)), *some]


def _factors_of_safety(pack: Pack, name: str) -> list[Band]:
    """Each band takes a tone of the class of stability in which it lies. Only the lowest factor earns its name."""
    spans = _spans([*_cuts(tests_on(pack, name) | tests_on(pack, n.FOS), _ROUND_FOS, False), (math.inf, False)])
    spare = dict(zip(spans, colours.ramp(colours.HEAT, len(spans))[::-1], strict=True))
    bands = []
    for item, members in groupby(spans[:-1], lambda span: _stability(pack, span)):
        run = list(members)
        adverse = item is not None and item.acceptable is False
        own = item.colour if item else None
        tones = colours.tones(own, len(run), adverse) if own else [spare[span] for span in run]
        suffix = f": {item.name}" if item and name == n.FOS else ""
        bands += [Band(_span_text(span) + suffix, tone, span, adverse) for span, tone in zip(run, tones, strict=True)]
    return [*bands, Band("Unbounded: no peat, or level", colours.BLANK, spans[-1])]


def _stability(pack: Pack, span: Interval) -> Class | None:
    """The class that the pack's table gives to this range of the factor of safety, if it gives only one."""
    if n.STABILITY not in pack or not (scale := pack[n.STABILITY].scale):
        return None
    low = span.low if math.isfinite(span.low) else span.high - 1
    middle = (low + min(span.high, low + 1)) / 2
    rows = pack[n.STABILITY].rows
    values = {row.value for row in rows if any(each.holds(middle) for each in row.when.get(n.FOS, ()))}
    return scale.at(values.pop()) if len(values) == 1 else None


def _amounts(assessment: Assessment, quantity: Quantity) -> list[Band]:
    name = quantity.name
    tests = set(tests_on(assessment.pack, name))
    if name == n.DEPTH:
        tests.add(Interval(high=0.0))
    if name == n.CRITICAL and (design := assessment.site.parameters.get(n.STRENGTH)) and design.number:
        tests.add(Interval(high=design.number))
    cuts = _cuts(tests, _ROUND.get(name) or _round_figures(assessment, name), True)
    floor = 0.0 if name == n.DEPTH else quantity.domain.span.low
    spans = _spans(cut for cut in cuts if cut >= (floor, True))
    stops = colours.BROWNS if name == n.DEPTH else colours.PURPLES if name == n.SLOPE else colours.HEAT
    labels = [_span_text(span._replace(low=floor) if span.high == floor else span, quantity.unit) for span in spans]
    return [Band(*each) for each in zip(labels, _ramp(stops, len(spans), quantity), spans, strict=True)]


def _round_figures(assessment: Assessment, name: str) -> list[float]:
    """Even steps over most of a layer's range, judged from a few of its rows."""
    if not (grid := assessment.grid) or name not in grid.layers:
        return []
    rows = range(0, grid.frame.rows, math.ceil(grid.frame.rows / _SAMPLED_ROWS))
    values = np.concatenate([grid.read(name, row, row + 1) for row in rows])
    if not np.isfinite(values).any():
        return []
    low, high = np.percentile(values[np.isfinite(values)], [2, 98]).tolist()
    least = max((high - low) / 6 or abs(high) or 1, float(grid.layers[name].domain.whole))
    step = next(size for times in (1, 2, 5, 10) if (size := times * 10.0 ** math.floor(math.log10(least))) >= least)
    first = math.floor(low / step) + 1
    return [float(figure(step * times, 6)) for times in range(first, max(first + 1, math.ceil(high / step)))]


def _cuts(tests: Iterable[Interval], figures: Iterable[float], closed: bool) -> list[Cut]:
    """The pack's thresholds, each on the side that the pack puts it, and the round figures that crowd none."""
    ends = {end for span in tests for end in ((span.low, not span.low_closed), (span.high, span.high_closed))}
    own = [(float(value), side) for value, side in ends if math.isfinite(value)]
    spare = [value for value in figures if not any(math.isclose(value, edge, rel_tol=0.22) for edge, _ in own)]
    return [*own, *((float(value), closed) for value in spare)]


def _spans(cuts: Iterable[Cut]) -> list[Interval]:
    ends = [(-math.inf, False), *sorted(cuts), (math.inf, True)]
    return [Interval(low, high, not below, closed) for (low, below), (high, closed) in pairwise(ends)]


def _span_text(span: Interval, unit: str = "") -> str:
    """Such as `> 1 to 2 m` or `1 to < 1.3`: an end belongs to the range unless it has a sign."""
    low, high = figure(span.low), figure(span.high)
    if span.is_point:
        text = low
    elif math.isinf(span.low):
        text = "Any" if math.isinf(span.high) else f"{'≤' if span.high_closed else '<'} {high}"
    elif math.isinf(span.high):
        text = f"{'≥' if span.low_closed else '>'} {low}"
    else:
        text = f"{'' if span.low_closed else '> '}{low} to {'' if span.high_closed else '< '}{high}"
    return with_unit(text, unit)


def _ramp(stops: Sequence[str], count: int, quantity: Quantity) -> list[str]:
    return colours.ramp(stops, count)[:: 1 if quantity.higher_is_worse else -1]
