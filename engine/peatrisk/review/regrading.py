"""The classes that would change if a site were assessed by another pack."""

from dataclasses import dataclass

from peatrisk.assessment.results import Results
from peatrisk.assessment.run import apply_pack
from peatrisk.base.errors import Log
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site


@dataclass(frozen=True)
class Regrading:
    """The places at which one step goes from one class to another."""

    title: str
    old: str
    new: str
    ids: tuple[str, ...]


def regradings(site: Site, old: Pack, new: Pack) -> tuple[list[Regrading], list[Regrading]]:
    """At the locations, and at the probes."""
    before, after = (apply_pack(site, pack, Log(), beside=(old, new)) for pack in (old, new))
    return _between(before.at_locations, after.at_locations), _between(before.at_probes, after.at_probes)


def _between(before: Results, after: Results) -> list[Regrading]:
    titles = {
        step.name: step.title
        for results in (before, after)
        for step in results.pack.having("step")
        if (step.scale or step.boolean) and step.name in results.values
    }
    moved: dict[tuple[str, str, str], list[str]] = {}
    for name, title in titles.items():
        for place, was, now in zip(before.ids, _classes(before, name), _classes(after, name), strict=True):
            if was != now:
                moved.setdefault((title, was, now), []).append(place)
    return [Regrading(*move, tuple(ids)) for move, ids in moved.items()]


def _classes(results: Results, name: str) -> list[str]:
    if name not in results.values:
        return ["not in this pack"] * len(results)
    return [results.pack[name].text(float(value)) for value in results.values[name]]
