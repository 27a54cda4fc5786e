"""Draws figures in a second process while this one lays out the pages. Run as a module, it is that process."""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

from peatrisk.base.progress import advance
from peatrisk.report.figures.model import Figure

# With fewer than this waiting, the other process finishes them sooner than this one could load Matplotlib.
_WORTH_JOINING = 6


class Studio:
    """Whatever the second process does not draw, for any reason, is drawn in this one."""

    def __init__(self) -> None:
        self._figures: dict[str, Figure] = {}
        self._waiting: deque[str] = deque()
        self._drawn: dict[str, bytes] = {}
        self._thread = threading.Thread(target=self._feed, daemon=True)
        self._process: subprocess.Popen[bytes] | None = None
        # -P keeps the working folder, which may hold a stranger's files, off the import path.
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        search = [os.environ.get("PYTHONPATH", ""), str(Path(__file__).parents[3])]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, search))}
        # Inside another program, such as QGIS, the executable is that program.
        if Path(sys.executable).name.lower().startswith("python"):
            with suppress(OSError):
                self._process = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
                )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._waiting.clear()
        if self._process:
            self._process.kill()
            if self._thread.is_alive():
                self._thread.join()
            with suppress(OSError), self._process:
                pass

    def start(self, figures: Mapping[str, Figure]) -> None:
        self._figures = dict(figures)
        self._waiting.extend(figures)
        self._thread.start()

    def drawn(self) -> Mapping[str, bytes]:
        """Every figure as a PNG, once all are done."""
        if len(self._waiting) >= _WORTH_JOINING:
            with suppress(IndexError):
                while True:
                    self._draw(self._waiting.pop())
        self._thread.join()
        for name in (name for name in self._figures if name not in self._drawn):
            self._draw(name)
        return self._drawn

    def _draw(self, name: str) -> None:
        advance("Drawing figures", len(self._drawn), len(self._figures))
        self._drawn[name] = self._figures[name].png()

    def _feed(self) -> None:
        process = self._process
        with suppress(IndexError, OSError, EOFError, pickle.PickleError):
            while process and process.stdin and process.stdout:
                name = self._waiting.popleft()
                process.stdin.write(pickle.dumps(self._figures[name]))
                process.stdin.flush()
                self._drawn[name] = pickle.load(process.stdout)


def _serve() -> None:
    import peatrisk.report.figures.canvas  # noqa: F401  Loaded while the figures are still being planned.

    source, sink, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    while True:
        sink.write(pickle.dumps(pickle.load(source).png()))
        sink.flush()


if __name__ == "__main__":
    _serve()
