"""Explains one value at a place, down to the file and line of each input."""

from functools import partial

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.results import Results
from peatrisk.assessment.verdicts import verdicts
from peatrisk.base.errors import Log, Origin, listing, suggestion
from peatrisk.rules.model import Pack, folded
from peatrisk.rules.trace import Account, Branch, trace

_LAYERS = {
    **dict.fromkeys((n.SLOPE, n.ASPECT, n.CURVATURE, n.ELEVATION), ("terrain",)),
    n.DISTANCE: ("watercourses",),
    n.DRAIN_ANGLE: ("drains", "terrain"),
    n.SENSITIVE: ("sensitive_areas",),
    n.CONSEQUENCE: ("receptors", "watercourses", "barriers", "terrain"),
}


def explain(assessment: Assessment, place: str, value: str | None = None) -> list[tuple[str, list[Branch]]]:
    """A title and a tree for each location and probe of this id. The value is by default the rating."""
    pack, log = assessment.pack, Log()
    groups = {"Location": assessment.at_locations, "Probe": assessment.at_probes}
    found = [(noun, each, row) for noun, each in groups.items() for row, name in enumerate(each.ids) if name == place]
    if not found:
        hint = suggestion(place, (name for each in groups.values() for name in each.ids))
        log.error(Origin("LOCATION"), f"is {place}, which is no location or probe of the site. {hint}")
    names = [_named(pack, value, log)] if value else [*verdicts(pack), *reversed(list(pack.quantities))]
    log.raise_problems()
    trees = []
    for noun, results, row in found:
        if name := next((name for name in names if name in results.values), None):
            values = {key: column[row] for key, column in results.values.items()}
            branches = trace(pack, name, values, results.inputs_at(row)[1], partial(_account, assessment, results, row))
            trees.append((f"{noun} {place} ({results.places[row].origin}), by {pack.id} {pack.version}", branches))
    if not trees:
        noun, results, _ = found[0]
        hint = suggestion("", (name for name in results.values if pack[name].calculated))
        log.error(Origin("VALUE"), f"is {value}, which {pack.id} does not work out for a {noun.lower()}. {hint}")
    log.raise_problems()
    return trees


def _named(pack: Pack, typed: str, log: Log) -> str:
    """`vegetation.risk` and `vegetation_risk` are the same, and a factor's name alone means its score."""
    names = {folded(factor): f"{factor}.score" for factor in pack.factors}
    names |= {folded(name): name for name in pack.quantities}
    if typed not in pack and folded(typed) not in names:
        known = [item.name for item in pack.having("step", "input", "parameter")] + list(pack.quantities)
        log.error(Origin("VALUE"), f"is {typed}, which is no value of {pack.id}. {suggestion(typed, known)}")
    return typed if typed in pack else names.get(folded(typed), typed)


def _account(assessment: Assessment, results: Results, row: int, name: str) -> Account:
    pack, quantity = results.pack, results.pack[name]
    mine = {each.name: each for each in results.overrides if each.row == row}
    if override := mine.get(name) or (mine.get(quantity.before) if quantity.role != "score" else None):
        said = f"overridden by the assessor ({override.entry.origin}): {override.reason}"
        if override.name != name:
            return Account((said, "the judgement holds after controls too"), given=True)
        return Account((said, f"the pack alone gives {quantity.text(override.calculated, 6)}, as follows"))
    source = results.source(name, row)
    if source is None:
        return Account(() if quantity.calculated else ("not given, so what rests on it is not assessed",))
    if entry := source.entry:
        under = "" if source.kind == "place" else f", under the site's {source.kind}"
        remarks = [f'typed as "{entry.text}" at {entry.origin}{under}']
    elif source.kind == "layers":
        remarks = [_derivation(assessment, name)]
    else:
        default = pack.document[f"{quantity.role}s"][name]["default"]
        remarks = [f"the pack's default, at {default.origin}{quantity.source and f' ({quantity.source})'}"]
    if quantity.role == "score" and not quantity.before and (note := results.notes.get((row, quantity.factor))):
        remarks.append(f"note: {note}")
    return Account(tuple(remarks), given=True, text=results.band(name, row))


def _derivation(assessment: Assessment, name: str) -> str:
    site = assessment.site
    routed = name == n.CONSEQUENCE and assessment.routing is not None
    if name in assessment.ground.mapped and not routed:
        keys: tuple[str, ...] = ("factor_maps",)
    elif name == n.DEPTH:
        surveys = listing(dict.fromkeys(probe.origin.file for probe in site.probes))
        return f"interpolated from the probes in {surveys}, by {assessment.ground.surface.method.replace('_', ' ')}"
    else:
        keys = _LAYERS[name]
    files = {key: [layer.name for layer in site.layers.get(key, ())] for key in keys}
    if "terrain" in keys and site.terrain:
        files["terrain"] = list(site.terrain.files)
    named = listing(f"{key.replace('_', ' ')} ({listing(names)})" for key, names in files.items() if names)
    return f"derived {'by routing the runout, ' * routed}from the {named}"
