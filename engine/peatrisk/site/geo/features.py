"""A vector file's contents, before they are checked."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peatrisk.base.errors import Origin, refusal
from peatrisk.base.limits import TABLE_COLUMNS, VECTOR_FEATURES

Geometries = NDArray[np.object_]


@dataclass(frozen=True)
class Features:
    geometries: Geometries  # None where a feature has no shape
    attributes: Mapping[str, tuple[str, ...]]
    crs: str | None


def check_counts(features: int, attributes: int, origin: Origin) -> None:
    if features > VECTOR_FEATURES:
        raise refusal(origin, f"has {features:,} features, over the limit of {VECTOR_FEATURES:,}. Clip it to the site.")
    if attributes > TABLE_COLUMNS:
        raise refusal(origin, f"has {attributes:,} attributes, over the limit of {TABLE_COLUMNS:,}. Remove some.")


def attribute_text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else str(value)
