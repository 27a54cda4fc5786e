import runpy
from pathlib import Path

import numpy as np
import pytest
import shapely

from peatrisk.base.errors import Log, Origin
from peatrisk.base.files import Folder
from peatrisk.site.geo.terrain import read_terrain
from peatrisk.site.geo.vectors import read_vector
from peatrisk.site.sources import Source

MOOR = Path(__file__).parents[2] / "sites/invented-moor"


def elevations(folder):
    terrain = read_terrain([Source("dtm.tif", Origin("site.yaml"))], Folder(folder), "EPSG:2157", Log())
    return terrain.read(*terrain.anchor, 230, 270)


def shapes(name):
    log = Log()
    layer = read_vector(Source(f"{name}.geojson", Origin("site.yaml")), Folder(MOOR), "EPSG:2157", log)
    assert log == Log()
    return layer.geometries


def test_the_shipped_files_are_what_the_script_writes(tmp_path):
    runpy.run_path(str(MOOR / "make.py"))["main"](tmp_path)
    # The packed bytes of a picture or a TIFF depend on the version of its library.
    texts = [path for path in tmp_path.iterdir() if path.suffix in (".csv", ".geojson")]
    assert len(texts) == 14
    assert [path.name for path in texts if path.read_bytes() != (MOOR / path.name).read_bytes()] == []
    np.testing.assert_array_equal(elevations(tmp_path), elevations(MOOR))


def test_the_ground_polygons_tile_the_site():
    ground, area = shapes("ground"), shapes("boundary")[0].area
    assert [shapely.area(ground).sum(), shapely.union_all(ground).area] == pytest.approx([area, area], rel=1e-4)


def test_the_watercourses_run_downhill_along_their_valley_floors():
    z = elevations(MOOR)
    for line, axis in zip(shapes("watercourses"), (0, 1), strict=True):
        x, y = shapely.get_coordinates(line)[:-2].T
        cell = np.array([(885_750 - y) // 10, (x - 595_450) // 10], dtype=int)
        bed, aside = z[tuple(cell)], np.eye(2, dtype=int)[:, [axis]] * 3
        assert (bed[2:] < bed[:-2]).all()
        assert (bed < np.minimum(z[tuple(cell + aside)], z[tuple(cell - aside)])).all()
