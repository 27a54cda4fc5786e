"""Writes vector layers to one GeoPackage, with the styles that QGIS applies when it opens them."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from numpy.typing import NDArray
from pyogrio.raw import write

from peatrisk.report.geodata.rasters import unique_names
from peatrisk.report.geodata.styles import Symbol, vector_style
from peatrisk.report.geodata.vectors import VectorLayer

CLASS_FIELD = "map_class"

_GEOMETRY_FIELD = "geom"
_SYMBOLS: dict[str, Symbol] = {"Point": "marker", "LineString": "line", "MultiPolygon": "fill"}
# GDAL stamps each table with the time, which would make two runs differ.
_DATE_OPTION, _DATE = "OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z"
# Version 1.4, the default, draws a warning from older software.
_VERSION = "1.2"
_STYLES = """
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT,
    f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
    owner TEXT, ui TEXT, update_time DATETIME
)"""


def write_geopackage(layers: Sequence[VectorLayer], crs: str, path: Path) -> None:
    before = pyogrio.get_gdal_config_option(_DATE_OPTION)
    pyogrio.set_gdal_config_options({_DATE_OPTION: _DATE})
    try:
        for layer in layers:
            _write_layer(layer, crs, path)
    finally:
        pyogrio.set_gdal_config_options({_DATE_OPTION: before})
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(_STYLES)
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id) "
            "VALUES ('layer_styles', 'attributes', 'layer_styles', ?, 0)",
            (_DATE,),
        )
        database.executemany(
            "INSERT INTO layer_styles VALUES (NULL, '', '', ?, ?, ?, ?, '', 1, ?, '', NULL, ?)",
            [(each.name, _GEOMETRY_FIELD, each.name, _style(each), each.description, _DATE) for each in layers],
        )


def _style(layer: VectorLayer) -> str:
    symbol = _SYMBOLS[layer.geometry]
    return vector_style(symbol, CLASS_FIELD, layer.bands, 0.6 if symbol == "fill" else 1.0)


def _write_layer(layer: VectorLayer, crs: str, path: Path) -> None:
    names = unique_names(list(layer.columns), ("fid", _GEOMETRY_FIELD, CLASS_FIELD))
    columns = [*layer.columns.values(), layer.classes]
    write(
        str(path),
        shapely.to_wkb(np.array(layer.shapes, object)),
        [_typed(column) for column in columns],
        [*names, CLASS_FIELD],
        field_mask=[np.array([value is None for value in column]) for column in columns],
        layer=layer.name,
        driver="GPKG",
        geometry_type=layer.geometry,
        crs=crs,
        dataset_options={"VERSION": _VERSION},
        layer_options={"GEOMETRY_NAME": _GEOMETRY_FIELD, "DESCRIPTION": layer.description},
    )


def _typed(column: Sequence[Any]) -> NDArray[Any]:
    """A column in which any value is text, as a band such as `> 150` is, is all text."""
    kinds = {type(value) for value in column} - {type(None)}
    if any(issubclass(kind, str) for kind in kinds):
        return np.array([None if value is None else str(value) for value in column], object)
    return np.array([value or 0 for value in column], bool if kinds == {bool} else int if kinds == {int} else float)
