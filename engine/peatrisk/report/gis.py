"""Writes the results for a GIS: a GeoTIFF for each layer of the grid, and one GeoPackage."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from peatrisk.assessment.model import Assessment

if TYPE_CHECKING:
    from peatrisk.report.geodata.vectors import VectorLayer

GEOPACKAGE = "results.gpkg"


def has_spatial_data(assessment: Assessment) -> bool:
    """Whether any location, probe, track or cell has a position."""
    site = assessment.site
    placed = any(place.easting is not None for place in (*site.locations, *site.probes))
    return placed or assessment.along_tracks is not None or assessment.site_grid is not None


def write_gis(assessment: Assessment, folder: Path) -> None:
    """`folder` is new and empty. docs/gis.md describes what it gets."""
    for errand in start_gis(assessment, folder).values():
        errand()


def start_gis(assessment: Assessment, folder: Path) -> dict[str, Callable[[], None]]:
    """Write the rasters, and give what is left to do, which another process can take on."""
    from peatrisk.report.geodata.rasters import write_rasters
    from peatrisk.report.geodata.vectors import vector_layers

    if assessment.grid:
        write_rasters(assessment, assessment.grid, folder)
    layers = vector_layers(assessment)
    return (
        {GEOPACKAGE: partial(_write_vectors, layers, str(assessment.site.crs), folder / GEOPACKAGE)} if layers else {}
    )


def _write_vectors(layers: Sequence["VectorLayer"], crs: str, path: Path) -> None:
    from peatrisk.report.geodata.geopackage import write_geopackage

    path.unlink(missing_ok=True)
    write_geopackage(layers, crs, path)
