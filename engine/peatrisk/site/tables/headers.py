"""What one header says: which of our names it spells, and in what unit."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from peatrisk.site.entries import UNIT_SPELLINGS, unit_named, units_for
from peatrisk.site.sources import Source
from peatrisk.site.tables.kinds import KINDS

_SYMBOLS = ((r"kn\s*/\s*m[2²]", " kpa "), ("³", "3"), ("[°º˚]", " deg "), ("%|per cent", " pct "), ("#", " no "))


class Match(NamedTuple):
    """`rank` orders rival headers: -1 is our own name, and then come its spellings."""

    name: str
    unit: str | None
    rank: int


@lru_cache(maxsize=4096)
def fold(header: str) -> str:
    """snake_case, with a unit in brackets spelt as our names spell it."""
    text = re.sub(r"[(\[]([^()\[\]]*)[)\]]", lambda inner: f" {unit_named(inner[1]) or inner[1]} ", header).casefold()
    for symbol, word in _SYMBOLS:
        text = re.sub(symbol, word, text)
    return "_".join(re.findall(r"[^\W_]+", text))


def squash(header: str) -> str:
    return fold(header).replace("_", "")


def stated_unit(header: str) -> str | None:
    """The unit with which any header ends."""
    words = fold(header).split("_")
    return (unit_named("_".join(words[-2:])) or unit_named(words[-1])) if len(words) > 1 else None


@lru_cache(maxsize=4096)
def recognise(header: str, kind: str) -> Match | None:
    key, known = squash(header), _lookup(kind)
    if key in known:
        return known[key]
    for ending, unit in _endings().items():
        if key.endswith(ending):
            stem = key.removesuffix(ending)
            match = known.get(stem) or known.get(stem.removesuffix("in"))
            if match and match.unit is None and unit in units_for(match.name):
                return match._replace(unit=unit)
    return None


def header_score(cells: list[str], kind: str, source: Source) -> tuple[bool, int]:
    """Whether a line holds every required header, and how many of our names it spells."""
    mapped = {squash(header): name for name, header in source.columns.items()}
    names = set()
    for cell in cells:
        # "Location:" labels a title, and a lone Y or N is as likely to be an answer.
        if len(cell) > 100 or not cell or cell.endswith(":"):
            continue
        if (key := squash(cell)) in mapped:
            names.add(mapped[key])
        elif len(key) > 1 and (match := recognise(cell, kind)):
            names.add(match.name)
    return all(names.intersection(choices) for choices in KINDS[kind].required), len(names)


@cache
def _endings() -> dict[str, str]:
    # Without its stroke, m/m would be mm.
    return {squash(spelling): unit for spelling, unit in UNIT_SPELLINGS.items() if spelling != "m/m"}


@cache
def _lookup(kind: str) -> dict[str, Match]:
    known = {}
    for name, spellings in KINDS[kind].spellings.items():
        for rank, spelling in enumerate(spellings):
            known[spelling.replace("_", "")] = Match(name, None, rank)
        known[name.replace("_", "")] = Match(name, stated_unit(name), -1)
    return known
