"""Benchmarks of whole processes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from invented import grid_site, point_site
from measure import HERE, Result, in_turn, process

JOBS = HERE / "jobs.py"
MEENBOG = HERE.parent / "sites" / "meenbog"


def large_report(scratch: Path) -> Iterator[Result]:
    site = point_site(scratch, 25, 4_182)
    ours, peer = in_turn(
        3,
        process("-m", "peatrisk", "report", site, "-o", scratch / "out"),
        process(JOBS, "plain_table", 4_182, scratch / "peer.pdf"),
    )
    work = "PDF of 25 locations and 4,182 probes / WeasyPrint on a plain table"
    yield Result(work, ours.seconds, peer.seconds, "s", 1 / 3)
    yield Result("The same, memory", ours.megabytes, peer.megabytes, "MB", 2 / 3)


def meenbog_report(scratch: Path) -> Iterator[Result]:
    ours, peer = in_turn(
        5,
        process("-m", "peatrisk", "report", MEENBOG, "-o", scratch / "out", memory=False),
        process(JOBS, "plain_table", 540, scratch / "peer.pdf", memory=False),
    )
    yield Result("Meenbog PDF / WeasyPrint on a plain table of 540 rows", ours.seconds, peer.seconds, "s", 2)


def start_up(scratch: Path) -> Iterator[Result]:
    ours, peer = in_turn(
        15,
        process("-m", "peatrisk", "assess", MEENBOG, memory=False),
        process("-c", "import pandas, jsonschema, yaml", memory=False),
    )
    yield Result("`assess sites/meenbog` / importing pandas, jsonschema and yaml", ours.seconds, peer.seconds, "s", 1.5)


def kriging(scratch: Path) -> Iterator[Result]:
    files = scratch / "ours.npy", scratch / "pykrige.npy"
    ours, peer = in_turn(5, *(process(JOBS, "kriging", file.stem, file, self_timed=True) for file in files))
    np.testing.assert_allclose(np.load(files[0]), np.load(files[1]).clip(0), atol=1e-6)
    yield Result(
        "Kriging 4,182 probes to 200,000 cells / PyKrige's C backend", ours.seconds, peer.seconds, "s", 3, True
    )
    yield Result("The same, memory", ours.megabytes, peer.megabytes, "MB", 0.5)


def large_grid(scratch: Path) -> Iterator[Result]:
    runs = []
    for name, share in (("whole", 1), ("tenth", 0.1)):
        (folder := scratch / name).mkdir()
        runs.append(process(JOBS, "grids", grid_site(folder, 130 * share, round(40_000 * share)), folder / "gis"))
    whole, tenth = in_turn(1, *runs)
    yield Result(
        "130 km² at 2 m from 40,000 probes, all grids written / a tenth", whole.seconds, tenth.seconds, "s", 12
    )
    yield Result("The same, memory / 2 GB", whole.megabytes, 2_000, "MB", 1)
