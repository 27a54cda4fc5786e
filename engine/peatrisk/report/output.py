"""Puts a finished set of files in the output folder: all of them or none, and never over a file of the user's."""

import hashlib
import json
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from peatrisk.base.errors import Log, Origin, refusal

# The data files of the last run, with their hashes. A file that is not in it, or has changed, is the user's.
_LEDGER = ".peatrisk"
_ALWAYS_OURS = ("report", "results")


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty folder to write in, on the same disk, and gone afterwards."""
    if folder.exists() and not folder.is_dir():
        raise refusal(Origin(str(folder)), "is a file. Name a folder for the output.")
    fresh = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix=".peatrisk-", dir=folder) as scratch:
            (stage := Path(scratch) / "new").mkdir()
            yield stage
    finally:
        if fresh:
            with suppress(OSError):
                folder.rmdir()


def publish(stage: Path, folder: Path, inputs: Collection[Path]) -> None:
    """Move the staged files into place, and take away data files of the last run that no longer apply."""
    names = sorted(path.relative_to(stage).as_posix() for path in stage.rglob("*") if path.is_file())
    earlier, log = _ledger(folder), Log()
    data = [name for name in names if Path(name).stem not in _ALWAYS_OURS]
    for name in names:
        if (target := folder / name).resolve() in inputs:
            log.error(
                Origin(str(target)),
                "is one of the site's inputs, and would be overwritten. Choose another folder with -o.",
            )
        elif target.is_dir() or (name in data and target.exists() and name not in earlier):
            log.error(
                Origin(str(target)),
                "was not written by peatrisk, and would be overwritten. Move it, or choose another folder with -o.",
            )
    log.raise_problems()
    present = {
        path.relative_to(folder).as_posix() for path in (*folder.glob("*"), *folder.glob("gis/*")) if path.is_file()
    }
    stale = [
        name for name in present.intersection(earlier).difference(names) if _digest(folder / name) == earlier[name]
    ]
    stale = [name for name in stale if (folder / name).resolve() not in inputs]
    (stage / _LEDGER).write_text(json.dumps({name: _digest(stage / name) for name in data}, indent=1))
    moves = [
        (folder / name, stage.parent / f"old-{place}")
        for place, name in enumerate([*stale, *names, _LEDGER])
        if (folder / name).exists()
    ]
    _move_all([*moves, *((stage / name, folder / name) for name in (*names, _LEDGER))])
    with suppress(OSError):
        (folder / "gis").rmdir()


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """A file that is open in a viewer cannot be moved on Windows, and then all go back to where they were."""
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def _ledger(folder: Path) -> dict[str, str]:
    try:
        found = json.loads((folder / _LEDGER).read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
