"""Runs the benchmarks named, or all of them, and prints a Markdown table: `python benchmarks/run.py [NAME ...]`."""

import compileall
import platform
import sys
import tempfile
from pathlib import Path

import psutil

from evaluation import million_cells, monte_carlo
from measure import HERE, Benchmark
from processes import kriging, large_grid, large_report, meenbog_report, start_up

BENCHMARKS: dict[str, Benchmark] = {
    each.__name__: each
    for each in (large_report, meenbog_report, start_up, million_cells, kriging, monte_carlo, large_grid)
}


def main(names: list[str]) -> None:
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"There is no benchmark called {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    # As an installation does, and has done for the peers.
    compileall.compile_dir(HERE.parent / "engine", quiet=1)
    machine = f"{psutil.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB"
    print(f"{machine}, {platform.system()} {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work / peer | Ours | Peer | Ratio | Target | Met |\n|---|--:|--:|--:|--:|---|")
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as scratch:
            for result in BENCHMARKS[name](Path(scratch)):
                costs = [f"{_figure(cost)} {result.unit}" for cost in (result.ours, result.peer)]
                ratio = _figure(result.ratio) + (" times as fast" if result.faster else "")
                target = f"{'≥' if result.faster else '≤'} {_figure(result.target)}"
                print(
                    "|",
                    " | ".join([result.work, *costs, ratio, target, "yes" if result.met else "**no**"]),
                    "|",
                    flush=True,
                )


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


if __name__ == "__main__":
    main(sys.argv[1:])
