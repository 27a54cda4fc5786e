"""Printing. Results go to standard output, and warnings and progress to standard error. Users' text stays text."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, ClassVar

from peatrisk.base.progress import listening

if TYPE_CHECKING:
    from rich.progress import Progress

# A file from a stranger must not be able to move the cursor or recolour the screen.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"[-+<>≥≤]? ?[\d.,]+ ?%?|[–-]?|unbounded")


def say(text: str = "") -> None:
    _Bar.hide()
    print(_CONTROLS.sub("\ufffd", text))


def tell(text: str) -> None:
    _Bar.hide()
    print(_CONTROLS.sub("\ufffd", text), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}")


def say_table(heads: Sequence[str], rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Columns as wide as their text, so that nothing is cut short. Figures stand to the right."""
    body = [[" ".join(cell.split()) for cell in row] for row in rows]
    columns = [[row[place] for row in body] for place in range(len(heads))]
    widths = [max(map(len, [head, *column])) for head, column in zip(heads, columns, strict=True)]
    pads = [str.rjust if all(map(_FIGURE.fullmatch, column)) else str.ljust for column in columns]
    for row in (heads, ["-" * width for width in widths], *body):
        say(indent + "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)).rstrip())


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show long work on a terminal, and stay quiet in a pipe."""
    try:
        with listening(_Bar.show if sys.stderr.isatty() else lambda *_: None):
            yield
    finally:
        _Bar.hide()


class _Bar:
    """One line, which appears with the first long task and goes before anything is printed."""

    progress: ClassVar["Progress | None"] = None

    @classmethod
    def show(cls, task: str, done: int, total: int) -> None:
        if cls.progress is None:
            from rich.console import Console
            from rich.progress import Progress

            cls.progress = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            cls.progress.start()
        current = cls.progress.tasks
        if not current or current[0].description != task:
            for old in current:
                cls.progress.remove_task(old.id)
            cls.progress.add_task(task, total=total or None)
        cls.progress.update(cls.progress.task_ids[0], completed=done)

    @classmethod
    def hide(cls) -> None:
        if cls.progress is not None:
            cls.progress.stop()
            cls.progress = None
