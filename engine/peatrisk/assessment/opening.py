"""From names to an assessment, with the problems of the site, the pack and the two together reported at once."""

from collections.abc import Iterable
from os import PathLike

from peatrisk.assessment.knock_ons import without_knock_ons
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.run import apply_pack, own_pack
from peatrisk.base.errors import InputError, Log
from peatrisk.rules.load import load_rules
from peatrisk.rules.model import Pack
from peatrisk.site.load import find_site, read_site
from peatrisk.site.model import Site


def assess(site: Site | str | PathLike[str], pack: Pack | str | PathLike[str] | None = None) -> Assessment:
    """Assess a site by a pack, or else by the one that it names. Raises InputError with every problem."""
    return open_assessment(site, pack)


def open_assessment(
    site: Site | str | PathLike[str],
    rules: Pack | str | PathLike[str] | None = None,
    allow: Iterable[str | PathLike[str]] | None = None,
) -> Assessment:
    folders, log = list(allow or ()), Log()
    loaded = pack = None
    with log.gathering():
        loaded = site if isinstance(site, Site) else read_site(*find_site(site, folders), log)
    with log.gathering():
        rejected = loaded is not None and "rules" in loaded.document.children and not loaded.document.get("rules")
        if rules:
            pack = rules if isinstance(rules, Pack) else load_rules(rules, folders)
        elif loaded and not rejected:
            pack = own_pack(loaded)
    if loaded is None or pack is None:
        log.raise_problems()
    assert loaded is not None and pack is not None
    earlier = list(log.problems)
    try:
        return apply_pack(loaded, pack, Log(list(earlier)))
    except InputError as error:
        raise InputError(without_knock_ons(error.problems, earlier, loaded, pack)) from None
