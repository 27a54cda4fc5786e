"""From names to an assessment, with the problems of the site, the pack and the two together reported at once."""

from collections.abc import Iterable
from os import PathLike

from peatrisk.assessment.knock_ons import without_knock_ons
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.run import apply_pack, own_pack
from peatrisk.base.errors import InputError, Log
from peatrisk.rules.load import load_rules
from peatrisk.site.load import find_site, read_site


def open_assessment(
    site: str | PathLike[str], rules: str | None = None, allow: Iterable[str | PathLike[str]] | None = None
) -> Assessment:
    folders, log = list(allow or ()), Log()
    loaded = pack = None
    with log.gathering():
        loaded = read_site(*find_site(site, folders), log)
    with log.gathering():
        rejected = loaded is not None and "rules" in loaded.document.children and not loaded.document.get("rules")
        pack = load_rules(rules, folders) if rules else own_pack(loaded) if loaded and not rejected else None
    if loaded is None or pack is None:
        log.raise_problems()
    assert loaded is not None and pack is not None
    earlier = list(log.problems)
    try:
        return apply_pack(loaded, pack, Log(list(earlier)))
    except InputError as error:
        raise InputError(without_knock_ons(error.problems, earlier, loaded, pack)) from None
