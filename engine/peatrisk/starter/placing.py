"""Puts files into a site's folder: all of them or none, and never over one that is there."""

import os
import posixpath
import shutil
from contextlib import ExitStack
from pathlib import Path

from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.files import Folder

Files = list[tuple[str, str | bytes | Path]]


def name_in(target: Path, name: str, folder: Folder) -> str:
    """What the new site calls a file of `folder`. One that is inside the site's folder already stays where it is."""
    inside = folder.root.is_relative_to(target.resolve())
    return (folder.root / name).relative_to(target.resolve()).as_posix() if inside else name


def copies_for(target: Path, folder: Folder) -> Files:
    """The files that were read from `folder`, under the names by which they refer to one another."""
    if folder.root.is_relative_to(target.resolve()):
        return []
    copies = {}
    for name, path in folder.used.items():
        if Path(name).anchor or posixpath.normpath(name).startswith("../"):
            raise refusal(Origin(name), "would not be found once copied. Name it from its own folder, without a path.")
        copies[posixpath.normpath(name)] = path
    return list(copies.items())


def write_new(target: Path, files: Files) -> tuple[str, ...]:
    _check_room(target, [name for name, _ in files])
    with ExitStack() as undo:
        for name, content in files:
            path = target / name
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("xb")
            undo.callback(path.unlink)
            with file:
                if isinstance(content, Path):
                    with content.open("rb") as source:
                        shutil.copyfileobj(source, file)
                else:
                    file.write(content.encode() if isinstance(content, str) else content)
        undo.pop_all()
    return tuple(name for name, _ in files)


def _check_room(target: Path, names: list[str]) -> None:
    if target.is_file():
        raise refusal(Origin(str(target)), "is a file. Name a folder for the site.")
    log = Log()
    # Windows and macOS take names that differ only in case for one.
    folded = [name.casefold() for name in names]
    for place, name in enumerate(names):
        if folded.index(folded[place]) < place:
            log.error(Origin(name), "has the name of another file that the new site needs. Rename it.")
    # A new site.yaml would hide a site.yml.
    for path in (target / name for name in (*names, "site.yml")):
        if os.path.lexists(path):
            log.error(Origin(str(path)), "exists already, and init overwrites nothing. Choose another folder.")
    log.raise_problems()
