"""Gathers the files of a new site."""

import re
from dataclasses import dataclass
from pathlib import Path

from peatrisk.base.errors import Origin, refusal, suggestion
from peatrisk.base.files import Folder
from peatrisk.base.resources import SITES
from peatrisk.rules.inheritance import is_file_name, shipped_ids
from peatrisk.rules.load import load_named
from peatrisk.rules.model import Pack
from peatrisk.site.load import SITE_FILE, load_site
from peatrisk.starter.completion import SCHEMA_FILE, SCHEMA_LINE, schema_for
from peatrisk.starter.placing import Files, copies_for, name_in, write_new
from peatrisk.starter.site_text import site_text, yaml_line
from peatrisk.starter.survey import Survey, look_at
from peatrisk.starter.walkover import WALKOVER_FILE, walkover_workbook


@dataclass(frozen=True)
class Started:
    """`files` are the names written, within the site's folder."""

    files: tuple[str, ...]
    pack: Pack
    survey: Survey | None = None


def example_names() -> list[str]:
    return sorted(path.parent.name for path in SITES.glob(f"*/{SITE_FILE}"))


def start_site(target: Path, rules: str | None = None, probes: Path | None = None) -> Started:
    """A commented site and a walkover workbook, for the first shipped pack unless another is named."""
    pack, rules, files = _pack(rules or shipped_ids()[0], target)
    survey = None
    if probes is not None:
        folder = Folder(probes.parent)
        survey = look_at(probes.name, name_in(target, probes.name, folder), folder)
        files += copies_for(target, folder)
    text = site_text(target.resolve().name, rules, pack, survey)
    own: Files = [(SITE_FILE, text), (WALKOVER_FILE, walkover_workbook(pack)), (SCHEMA_FILE, schema_for(pack))]
    return Started(write_new(target, own + files), pack, survey)


def copy_example(target: Path, example: str, rules: str | None = None) -> Started:
    if example not in (names := example_names()):
        raise refusal(Origin("--example"), f"is {example}, which is no worked example. {suggestion(example, names)}")
    site = load_site(SITES / example)
    pack, rules, files = _pack(rules or site.setting("rules"), target)
    # Only what the site names, and any script that made it: a report may have been written beside them.
    sources = site.folder.used | {path.name: path for path in site.folder.root.glob("*.py")}
    text = sources.pop(SITE_FILE).read_text(encoding="utf-8")
    text = re.sub(r"\A# yaml-language-server.*", SCHEMA_LINE, text)
    text = re.sub(r"(?m)^rules:.*", lambda _: yaml_line("rules", rules), text)
    own: Files = [(SITE_FILE, text), (SCHEMA_FILE, schema_for(pack)), *sources.items()]
    return Started(write_new(target, own + files), pack)


def _pack(rules: str, target: Path) -> tuple[Pack, str, Files]:
    """The pack, its name in the new site, and its files with those that it extends."""
    path = Path(rules)
    folder = Folder(path.parent)
    if not is_file_name(rules):
        return load_named(rules, folder, Origin("--rules")), rules, []
    pack = load_named(path.name, folder, Origin("--rules"))
    return pack, name_in(target, path.name, folder), copies_for(target, folder)
