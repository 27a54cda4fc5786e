"""A second process, which draws the figures while this one lays out the pages. Run as a module, it is that process."""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from peatrisk.base.progress import advance
from peatrisk.report.figures.model import Figure

# With fewer than this waiting, the other process finishes them sooner than this one could load Matplotlib.
_WORTH_JOINING = 6


class Studio:
    """Whatever the second process does not do, for any reason, is done in this one."""

    def __init__(self) -> None:
        self._jobs: dict[str, Callable[[], Any]] = {}
        self._waiting: deque[str] = deque()
        self._done: dict[str, Any] = {}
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

    def start(self, figures: Mapping[str, Figure], errands: Mapping[str, Callable[[], None]] | None = None) -> None:
        """`errands` are other work, which must pickle and must bear being begun again."""
        self._jobs = {**(errands or {}), **{name: figure.png for name, figure in figures.items()}}
        self._waiting.extend(self._jobs)
        self._thread.start()

    def drawn(self) -> Mapping[str, bytes]:
        """Every figure as a PNG, once they and the errands are all done."""
        if len(self._waiting) >= _WORTH_JOINING:
            with suppress(IndexError):
                while True:
                    self._do(self._waiting.pop())
        self._thread.join()
        for name in (name for name in self._jobs if name not in self._done):
            self._do(name)
        return {name: png for name, png in self._done.items() if png}

    def _do(self, name: str) -> None:
        advance("Drawing figures", len(self._done), len(self._jobs))
        self._done[name] = self._jobs[name]()

    def _feed(self) -> None:
        process = self._process
        with suppress(IndexError, OSError, EOFError, pickle.PickleError):
            while process and process.stdin and process.stdout:
                name = self._waiting.popleft()
                process.stdin.write(pickle.dumps(self._jobs[name]))
                process.stdin.flush()
                self._done[name] = pickle.load(process.stdout)


def _serve() -> None:
    import peatrisk.report.figures.canvas  # noqa: F401  Loaded while the figures are still being planned.

    source, sink, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    while True:
        sink.write(pickle.dumps(pickle.load(source)()))
        sink.flush()


if __name__ == "__main__":
    _serve()
