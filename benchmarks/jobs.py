"""Work that is measured as a process of its own: `python jobs.py NAME [ARGUMENT ...]`."""

import os
import sys
import time
from pathlib import Path

PROBES, CELLS, NEIGHBOURS, SIDE_M = 4_182, (400, 500), 16, 4_000
VARIOGRAM = {"nugget": 0.12, "sill": 0.6, "range": 700}


def plain_table(rows: str, output: str) -> None:
    import weasyprint

    heads = "".join(f"<th>Column {column}</th>" for column in range(10))
    body = "".join(
        f"<tr>{''.join(f'<td>{(row * 7 + column * 13) % 997 / 37:.2f}</td>' for column in range(10))}</tr>"
        for row in range(int(rows))
    )
    html = (
        f"<style>table {{ font-size: 7pt }}</style><table><thead><tr>{heads}</tr></thead><tbody>{body}</tbody></table>"
    )
    weasyprint.HTML(string=html).write_pdf(output)


def kriging(by: str, output: str) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import numpy as np

    from invented import SOUTH, WEST, probes

    survey = probes(PROBES, SIDE_M)
    axes = np.meshgrid(WEST + np.linspace(0, SIDE_M, CELLS[1]), SOUTH + np.linspace(0, SIDE_M, CELLS[0]))
    x, y = (axis.ravel() for axis in axes)
    if by == "pykrige":
        from pykrige import OrdinaryKriging

        start = time.perf_counter()
        depth, _ = OrdinaryKriging(*survey, "spherical", VARIOGRAM).execute(
            "points", x, y, backend="C", n_closest_points=NEIGHBOURS
        )
    else:
        import scipy.spatial  # noqa: F401  Loaded before the clock starts, as it is for the peer.

        from peatrisk.spatial.kriging import Kriging
        from peatrisk.spatial.variogram import Variogram

        start = time.perf_counter()
        depth = Kriging(*survey, Variogram("spherical", *VARIOGRAM.values()), NEIGHBOURS).estimate(x, y, workers=2)
    print(time.perf_counter() - start)
    np.save(output, np.asarray(depth))


def grids(site: str, output: str) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import peatrisk
    from peatrisk.report.gis import write_gis

    Path(output).mkdir()
    write_gis(peatrisk.assess(site), Path(output))


if __name__ == "__main__":
    {"plain_table": plain_table, "kriging": kriging, "grids": grids}[sys.argv[1]](*sys.argv[2:])
