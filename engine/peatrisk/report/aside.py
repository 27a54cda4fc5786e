"""Does jobs in another process while this one lays out the pages. Run as a module, it is that process."""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from peatrisk.base.progress import advance

# With fewer than this waiting, the other process finishes them sooner than this one could load their libraries.
_WORTH_JOINING = 6


class Aside:
    """A job must pickle, and bear being begun again: whatever the other process does not finish is done in this one.

    The process starts at once and loads `module`, so that it is ready by the time that the jobs are.
    """

    def __init__(self, task: str, module: str) -> None:
        self._task = task
        self._jobs: dict[str, Callable[[], Any]] = {}
        self._waiting: deque[str] = deque()
        self._done: dict[str, Any] = {}
        self._thread = threading.Thread(target=self._feed, daemon=True)
        self._process: subprocess.Popen[bytes] | None = None
        # -P keeps the working folder, which may hold a stranger's files, off the import path.
        command, pipe = [sys.executable, "-P", "-m", __name__, module], subprocess.PIPE
        search = [os.environ.get("PYTHONPATH", ""), str(Path(__file__).parents[2])]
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

    def start(self, jobs: Mapping[str, Callable[[], Any]]) -> None:
        self._jobs = dict(jobs)
        self._waiting.extend(jobs)
        self._thread.start()

    def results(self) -> Mapping[str, Any]:
        """What each job gave, once all are done."""
        if len(self._waiting) >= _WORTH_JOINING:
            self._take_the_rest()
        self._thread.join()
        for name in (name for name in self._jobs if name not in self._done):
            self._do(name)
        return self._done

    def _take_the_rest(self) -> None:
        """From the far end, until the two processes meet."""
        while True:
            try:
                name = self._waiting.pop()
            except IndexError:
                return
            self._do(name)

    def _do(self, name: str) -> None:
        advance(self._task, len(self._done), len(self._jobs))
        self._done[name] = self._jobs[name]()

    def _feed(self) -> None:
        if not ((process := self._process) and process.stdin and process.stdout):
            return
        with suppress(IndexError, OSError, EOFError, pickle.PickleError):
            while True:
                name = self._waiting.popleft()
                process.stdin.write(pickle.dumps(self._jobs[name]))
                process.stdin.flush()
                self._done[name] = pickle.load(process.stdout)
        # Its memory is given back before the layout needs the most.
        process.kill()
        process.wait()


def _serve(module: str) -> None:
    source, sink, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    import_module(module)
    while True:
        sink.write(pickle.dumps(pickle.load(source)()))
        sink.flush()


if __name__ == "__main__":
    _serve(sys.argv[1])
