"""Writes the results for a GIS: a GeoTIFF for each layer of the grid, and one GeoPackage."""

from pathlib import Path

from peatrisk.assessment.model import Assessment

GEOPACKAGE = "results.gpkg"


def has_spatial_data(assessment: Assessment) -> bool:
    """Whether any location, probe, track or cell has a position."""
    site = assessment.site
    placed = any(place.easting is not None for place in (*site.locations, *site.probes))
    return placed or assessment.along_tracks is not None or assessment.site_grid is not None


def write_gis(assessment: Assessment, folder: Path) -> None:
    """`folder` is new and empty. docs/gis.md describes what it gets."""
    from peatrisk.report.geodata.geopackage import write_geopackage
    from peatrisk.report.geodata.rasters import write_rasters
    from peatrisk.report.geodata.vectors import vector_layers

    if assessment.grid:
        write_rasters(assessment, assessment.grid, folder)
    if layers := vector_layers(assessment):
        write_geopackage(layers, str(assessment.site.crs), folder / GEOPACKAGE)
