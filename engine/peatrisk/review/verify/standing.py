"""How a report's pack stands to those that peatrisk ships."""

from peatrisk.rules.differences import departures
from peatrisk.rules.inheritance import shipped_ids
from peatrisk.rules.model import Pack


def standing_of(pack: Pack) -> list[str]:
    name = f"{pack.id} {pack.version}"
    if not (departed := departures(pack)):
        if pack.id in shipped_ids():
            return [f"{name} is a shipped pack, unaltered."]
        return [f"{name} is not a shipped pack, and names none as its basis. Read its rules before relying on it."]
    published, changes = departed
    subject = f"{name} is NOT the shipped {published.id} {published.version}"
    if not changes:
        return [f"{subject}, but has the same rules."]
    lines = [f"{each.subject}{' (wording only)' * each.wording_only}: {each.old} → {each.new}" for each in changes]
    return [f"{subject}. It departs from it as follows.", *lines]
