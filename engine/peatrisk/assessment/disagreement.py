"""Warns where a typed value and the layers would score differently."""

import numpy as np

from peatrisk.assessment.places import Group
from peatrisk.assessment.printing import shown
from peatrisk.assessment.results import Results
from peatrisk.base.errors import Log, counted, listing
from peatrisk.rules.evaluate import calculate, evaluate
from peatrisk.rules.model import Quantity

_ONE_BY_ONE = 5


def warn_of_disagreement(results: Results, group: Group, names: frozenset[str], log: Log) -> None:
    pack = results.pack
    for name in (name for name in results.sources if name in names or _classified(pack[name], names)):
        typed = np.flatnonzero([source is not None and source.kind == "place" for source in results.sources[name]])
        resting = pack.resting_on(name)
        steps = [
            step
            for step in results.values
            if step in resting and not pack[step].before and (pack[step].rows or pack[step].role == "score")
        ]
        if not (len(typed) and steps):
            continue
        derived = np.full(len(results), np.nan)
        if name in names:
            derived[typed] = group.derive([name], typed)[name]
        if _classified(pack[name], names):
            own = np.broadcast_to(calculate(pack[name], results.values, results.bands), len(results))[typed]
            derived[typed] = np.where(np.isnan(derived[typed]), own, derived[typed])
        bands = {key: ends for key, ends in results.bands.items() if key != name}
        other = evaluate(pack, {**results.given, name: derived}, steps, bands)
        changed = np.array([(other[step] != results.values[step]) & ~np.isnan(other[step] + derived) for step in steps])
        rows = np.flatnonzero(changed.any(axis=0)).tolist()
        if len(rows) > _ONE_BY_ONE:
            where = f"{counted(len(rows), group.noun)}: {listing(results.ids[row] for row in rows)}"
            log.warn(
                None, f"{name} as typed and the layers give different scores at {where}. The typed values were used."
            )
            continue
        for row in rows:
            step = steps[changed[:, row].argmax()]
            would_be = shown(pack, step, float(np.broadcast_to(other[step], len(results))[row]))
            change = f", which would change {step} from {results.text(step, row)} to {would_be}" * (step != name)
            log.warn(
                None,
                f"{name} at {group.noun} {results.ids[row]} is typed as {results.text(name, row)}, but the layers give "
                f"{shown(pack, name, derived[row])}{change}. The typed value was used.",
            )


def _classified(quantity: Quantity, names: frozenset[str]) -> bool:
    """Whether the layers give all that is needed to score a factor which the assessor may also score by eye."""
    return quantity.calculated and names.issuperset(quantity.reads)
