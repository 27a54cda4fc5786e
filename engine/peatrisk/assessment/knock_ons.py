"""Tells a problem of its own from one that only follows from a part of the site that could not be read."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from peatrisk.assessment import names as n
from peatrisk.assessment.places import Lack
from peatrisk.base.errors import Problem
from peatrisk.base.files import plain_name
from peatrisk.rules.model import Pack, Quantity, folded
from peatrisk.site.model import Place, Site

_FROM_TERRAIN = (n.SLOPE, n.ASPECT, n.CURVATURE, n.ELEVATION, n.DRAIN_ANGLE, n.CONSEQUENCE)
_LAYERS = {
    "probes": (n.DEPTH,),
    "terrain": _FROM_TERRAIN,
    "watercourses": (n.DISTANCE, n.CONSEQUENCE),
    "drains": (n.DRAIN_ANGLE,),
    "sensitive_areas": (n.SENSITIVE,),
    "receptors": (n.CONSEQUENCE,),
}
_KEYS = (*_LAYERS, "factor_maps", "register", "locations", "defaults", "parameters")


def without_knock_ons(problems: Sequence[Problem], earlier: Sequence[Problem], site: Site, pack: Pack) -> list[Problem]:
    """`earlier` are those of `problems` that were found in reading the site. They all stay."""
    blamed, troubled = {problem.origin for problem in earlier}, _troubled_keys(site, earlier)
    lost = {name for key in troubled for name in _LAYERS.get(key, ())}
    places = {place.id: place for place in (*site.probes, *site.locations)}

    def follows(problem: Problem) -> bool:
        if not isinstance(problem, Lack):
            sampled = problem.origin.field == f"uncertainty.distributions.{n.DEPTH}" and n.DEPTH in lost
            return problem.origin in blamed or sampled
        quantity = pack[f"{problem.name}.score" if problem.name in pack.factors else problem.name]
        return (
            not lost.isdisjoint([quantity.name, *quantity.reads])
            or not troubled.isdisjoint(_could_give(quantity))
            or any(each.origin.field in (f"parameters.{quantity.name}", quantity.name) for each in earlier)
            or all(_garbled(places[name], quantity, earlier) for name in problem.ids)
        )

    known = set(earlier)
    return [problem for problem in problems if problem in known or not follows(problem)]


def _could_give(quantity: Quantity) -> set[str]:
    """The keys, beside those of _LAYERS, under which a value may stand."""
    if quantity.role == "parameter":
        return {"parameters", "defaults", "locations"}
    return {
        "defaults",
        "locations",
        *["register"] * bool(quantity.factor),
        *["factor_maps"] * (quantity.name not in n.MEASURED),
    }


def _troubled_keys(site: Site, earlier: Sequence[Problem]) -> set[str]:
    """The site's keys that were misspelt or rejected, or that name a file which was not read, or not all of it."""
    root, troubled = site.document, set()
    for problem in (each for each in earlier if each.origin.file == site.file):
        field = problem.origin.field
        if field == "defaults.factors" or (re.fullmatch(r"\w+", field) and root.get(field) is None):
            troubled.update(get_close_matches(field.partition(".")[0], _KEYS, 1, 0.8))
    faulty = {plain_name(problem.origin.file) for problem in earlier}
    for key in _KEYS:
        nodes = root.each(key) if key not in ("defaults", "parameters") else []
        files = [plain_name(name) for node in nodes if (name := node.text or node.read("file"))]
        read = len(site.layers.get(key, ())) + sum(key == owner for owner, _ in site.tables)
        unread = site.terrain is None and bool(files) if key == "terrain" else read < len(files)
        # A row left out of the register or the probes is missed elsewhere. One left out of the locations is not.
        if unread or (key != "locations" and faulty.intersection(files)):
            troubled.add(key)
    return troubled


def _garbled(place: Place, quantity: Quantity, earlier: Sequence[Problem]) -> bool:
    """Whether the place's own value was refused, or the position at which the layers would have given one."""
    own = folded(quantity.factor or quantity.name)
    for origin in (problem.origin for problem in earlier if problem.origin.file == place.origin.file):
        if origin.line == place.origin.line or origin.field.startswith(f"{place.origin.field}."):
            last = folded(origin.field.rpartition(".")[2])
            misplaced = place.easting is None and (origin == place.origin or last in ("easting", "northing"))
            if last == own or (last == "factors" and quantity.factor) or (misplaced and quantity.role != "parameter"):
                return True
    return False
