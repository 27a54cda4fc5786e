"""Finds a pack's file and resolves `extends` into one document."""

from pathlib import Path, PurePosixPath

from peatrisk.base import limits
from peatrisk.base.errors import Log, Origin, listing, refusal, suggestion
from peatrisk.base.files import Folder, plain_name
from peatrisk.base.resources import RULES
from peatrisk.base.yamlfile import Node, dump_line, read_yaml

_NOT_INHERITED = ("format", "id", "version", "title", "examples")
_REPLACED_WHOLE = ("range", "matrix", "sweep")
_SECTIONS = ("parameters", "inputs", "steps")
_CALCULATIONS = ("formula", "table")
# Such a heading with all its lines commented out must not wipe out what it inherits.
_HEADINGS = (
    "parameters",
    "inputs",
    "scales",
    "factors",
    "rows",
    "steps",
    "controls",
    "buffers",
    "probes",
    "cells",
    "report",
)


def shipped_ids() -> list[str]:
    """The shipped methodologies. The parts that they share can be extended too, but are not listed."""
    return sorted(path.stem for path in RULES.glob("*.yaml"))


def is_shipped(origin: Origin) -> bool:
    return origin.file.startswith("rules/") and (RULES / origin.file.removeprefix("rules/")).is_file()


def shipped_names(pack: str) -> set[str]:
    """The parameters, inputs and steps that a shipped pack declares."""
    root = resolved(pack, Folder(RULES), Origin(pack), Log())
    return {name for section in _SECTIONS for name in root.entries(section)}


def is_file_name(name: str) -> bool:
    return name.lower().endswith((".yaml", ".yml")) or "/" in plain_name(name)


def resolved(name: str, folder: Folder, origin: Origin, log: Log, chain: tuple[Path, ...] = ()) -> Node:
    """The pack with this id, or in this file, with what it extends merged in."""
    path, shown = _located(name, folder, origin)
    if path in chain:
        raise refusal(origin, f"names {name}, which leads back to this pack. A pack cannot extend itself.")
    if len(chain) > limits.EXTENDS_DEPTH:
        raise refusal(origin, f"passes the limit of {limits.EXTENDS_DEPTH} packs that extend one another.")
    own = read_yaml(path, shown, log)
    parents = own.each("extends")
    own.children.pop("extends", None)
    if not parents and not chain and not is_shipped(own.origin):
        _check_stands_alone(own)
    inherited = Node({}, own.origin)
    for parent in (parent for parent in parents if parent.value is not None):
        beside = str(PurePosixPath(shown).parent / plain_name(parent.text))
        base = resolved(
            beside if is_file_name(parent.text) else parent.text, folder, parent.origin, log, (*chain, path)
        )
        if parent.text in shipped_ids():
            base.children["based_on"] = parent
        for key in _NOT_INHERITED:
            base.children.pop(key, None)
        inherited = _merged(inherited, base, "")
    _drop_misspelt(inherited, own, log)
    merged = _merged(inherited, own, own["id"].text if "id" in own.children else "")
    first = {key: merged[key] for key in _NOT_INHERITED[:-1] if key in merged.children}
    return Node(first | merged.children, own.origin)


def _located(name: str, folder: Folder, origin: Origin) -> tuple[Path, str]:
    if is_file_name(name):
        return folder.find(name, origin), plain_name(name)
    for path in (*RULES.glob("*.yaml"), *RULES.glob("parts/*.yaml")):
        if path.stem == name.strip():
            return path, f"rules/{path.relative_to(RULES).as_posix()}"
    hint = suggestion(name, shipped_ids())
    raise refusal(origin, f"names {name}, which is no shipped pack. {hint} A file's name must end in .yaml.")


def _drop_misspelt(inherited: Node, own: Node, log: Log) -> None:
    """An entry with no title can only be meant to change an inherited one."""
    known = {section: inherited[section].children if section in inherited.children else {} for section in _SECTIONS}
    for section in _SECTIONS:
        entries = own[section].children if known[section] and section in own.children else {}
        for name, entry in list(entries.items()):
            home = next((other for other in _SECTIONS if name in known[other]), None)
            if home == section and entry.text:
                fault = f"is {entry.text}, but should say what that is: write {_restated(name, home, entry)}."
            elif name in known[section] or "title" in entry.children:
                continue
            elif home:
                fault = (
                    f"is one of the {home}, not the {section}. Under `{home}`, write {_restated(name, home, entry)}."
                )
            else:
                fix = f"{suggestion(name, known[section])} If it is new, give it a `title`."
                fault = f"is not among the {section} that this pack inherits. {fix}"
            log.error(entries.pop(name).origin, fault)


def _restated(name: str, section: str, entry: Node) -> str:
    value = next((part.text for part in (entry, *map(entry.get, ("default", "formula"))) if part and part.text), "…")
    return f"`{name}: {{{'formula' if section == 'steps' else 'default'}: {value}}}`"


def _check_stands_alone(own: Node) -> None:
    """A pack that changes entries which only a shipped pack declares has lost its `extends`."""
    untitled = {
        name for section in _SECTIONS for name, entry in own.entries(section).items() if "title" not in entry.children
    }
    for pack in shipped_ids() if untitled else ():
        if untitled <= shipped_names(pack):
            raise refusal(
                own.origin,
                f"changes {listing(sorted(untitled))}, but names no pack to start from. Add a line such as "
                f"`extends: {pack}`. If this is a whole new method, give each entry a `title`.",
            )


def _merged(base: Node, own: Node, editor: str) -> Node:
    if not (isinstance(base.value, dict) and isinstance(own.value, dict)):
        return own
    children = dict(base.value)
    if "title" in children and isinstance(children["title"].value, str):
        _retire_citation(children, own, editor)
    for key, child in own.value.items():
        if child.value is None and key in _HEADINGS:
            continue
        whole = key not in children or key in _REPLACED_WHOLE
        children[key] = child if whole else _merged(children[key], child, editor)
    return Node(children, own.origin)


def _retire_citation(inherited: dict[str, Node], own: Node, editor: str) -> None:
    """A changed rule must not go on citing the published one as if it were the same."""
    changed = any(
        key in own.children and (key not in inherited or dump_line(own[key]) != dump_line(inherited[key]))
        for key in (*_CALCULATIONS, "default")
    )
    if any(own.children[key].value is not None for key in _CALCULATIONS if key in own.children):
        for key in _CALCULATIONS:
            inherited.pop(key, None)
    if changed:
        inherited.pop("reading", None)
        if editor and (source := inherited.get("source")):
            inherited["source"] = Node(f"Changed by {editor} from: {source.text}", source.origin)
