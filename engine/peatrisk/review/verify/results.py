"""Compares the results that a report carries with those recomputed."""

import json
import math
from collections.abc import Iterator
from typing import Any

from peatrisk.base.errors import listing
from peatrisk.report.record import strict_json
from peatrisk.review.verify.model import Verification, first

# Machines differ in the last digits of a sine or a sum. Classes are words or whole scores, and so must be equal.
_RELATIVE, _ABSOLUTE = 1e-8, 1e-11
_ABSENT: Any = object()
_MOST = 30


def check_results(stated: bytes, recomputed: bytes, same_release: bool, found: Verification) -> None:
    """Another release may add fields and reword its warnings."""
    if stated == recomputed:
        found.checked.append("The results, recomputed from the inputs and the rule pack, are identical.")
        return
    try:
        theirs = strict_json(stated)
    except ValueError:
        found.differences.append("The report's results are not sound JSON.")
        return
    wrong, added = [], []
    for path, was, now in _unlike((), theirs, json.loads(recomputed)):
        if same_release or not (was is _ABSENT or path[:1] == ("warnings",)):
            wrong.append(f"{_named(path)} is {_shown(was)} in the report's results, but recomputes as {_shown(now)}.")
        else:
            added.append("warnings" if path[0] == "warnings" else path[-1])
    agreement = (
        "The results, recomputed from the inputs and the rule pack, agree: numbers to 8 figures, classes exactly."
    )
    found.settle(first(wrong, _MOST, "results differ"), agreement)
    if added:
        found.unchecked.append(f"Results that this release adds or words differently: {listing(dict.fromkeys(added))}.")


def _unlike(path: tuple[str, ...], was: Any, now: Any) -> Iterator[tuple[tuple[str, ...], Any, Any]]:
    if isinstance(was, dict) and isinstance(now, dict):
        for key in now | was:
            yield from _unlike((*path, key), was.get(key, _ABSENT), now.get(key, _ABSENT))
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        for number, (old, new) in enumerate(zip(was, now, strict=True), 1):
            name = new.get("id", number) if isinstance(new, dict) else number
            yield from _unlike((*path, f"[{name}]"), old, new)
    elif not _agree(was, now):
        yield path, was, now


def _agree(was: Any, now: Any) -> bool:
    if {type(was), type(now)} <= {int, float} and abs(was) < 1e300:
        return math.isclose(was, now, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return type(was) is type(now) and bool(was == now)


def _named(path: tuple[str, ...]) -> str:
    return ".".join(path).replace(".[", "[") or "Everything"


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return f"a list of {len(value):,}"
    return "absent" if value is _ABSENT else json.dumps(value, ensure_ascii=False)[:200]
