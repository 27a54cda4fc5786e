"""Times work beside its peer. The two take turns, and the best run of each counts, since noise only ever adds."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

HERE = Path(__file__).parent
_POLL_S = 0.02


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float = 0.0


@dataclass(frozen=True)
class Result:
    """`ratio` is ours over the peer's, or the other way up if `faster`, so that it reads as the target does."""

    work: str
    ours: float
    peer: float
    unit: str
    target: float
    faster: bool = False

    @property
    def ratio(self) -> float:
        return self.peer / self.ours if self.faster else self.ours / self.peer

    @property
    def met(self) -> bool:
        return self.ratio >= self.target if self.faster else self.ratio <= self.target


Benchmark = Callable[[Path], Iterator[Result]]


def in_turn(rounds: int, *runs: Callable[[], Cost]) -> list[Cost]:
    costs = zip(*([run() for run in runs] for _ in range(rounds)), strict=True)
    return [Cost(min(cost.seconds for cost in each), min(cost.megabytes for cost in each)) for each in costs]


def call(work: Callable[[], object]) -> Callable[[], Cost]:
    def run() -> Cost:
        start = time.perf_counter()
        work()
        return Cost(time.perf_counter() - start)

    return run


def process(*arguments: object, memory: bool = True, self_timed: bool = False) -> Callable[[], Cost]:
    """A new Python process. Its memory is the peak of all that it and its children hold at once.

    One that is `self_timed` prints the seconds that its work took, which leaves out its imports.
    """

    def run() -> Cost:
        start, peak = time.perf_counter(), 0
        output = subprocess.PIPE if self_timed else subprocess.DEVNULL
        with psutil.Popen([sys.executable, *map(str, arguments)], stdout=output, stderr=subprocess.PIPE) as child:
            while memory and child.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, sum(each.memory_info().rss for each in (child, *child.children())))
                time.sleep(_POLL_S)
            printed, errors = child.communicate()
        if child.returncode:
            raise RuntimeError(errors.decode())
        return Cost(float(printed) if self_timed else time.perf_counter() - start, peak / 1e6)

    return run
