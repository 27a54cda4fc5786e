"""What the attributes of a site's vector layers mean to a pack."""

import math
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import numpy as np

from peatrisk.assessment.names import CONSEQUENCE, DISTANCE, MEASURED
from peatrisk.assessment.observations import MISSPELT
from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, Origin, counted, listing
from peatrisk.rules.model import Pack, Quantity, folded
from peatrisk.rules.values import valid_value
from peatrisk.site.entries import read_entry
from peatrisk.site.model import Site

if TYPE_CHECKING:
    from peatrisk.site.geo.vectors import Layer


@dataclass(frozen=True)
class Feature:
    name: str
    shape: Any
    origin: Origin


@dataclass(frozen=True)
class Receptor:
    name: str
    shape: Any
    consequence: float


def features_of(site: Site, key: str, noun: str, log: Log) -> list[Feature]:
    """Each feature under one of the site's keys, called by its id or its name, or else by its number."""
    found: list[Feature] = []
    for layer in site.layers.get(key, ()):
        names = _column(layer, "id", log), _column(layer, "name", log)
        for shape, *texts in zip(layer.geometries, *(names[::-1] if noun == "Receptor" else names), strict=True):
            found.append(
                Feature(texts[0].strip() or texts[1].strip() or f"{noun} {len(found) + 1}", shape, layer.origin)
            )
    return found


def mapped_values(site: Site, pack: Pack, log: Log) -> dict[str, tuple[list[Any], Floats]]:
    """For each quantity that the factor maps give, the polygons that give it and their values."""
    found: dict[str, tuple[list[Any], list[float]]] = {}
    observed = [item for item in pack.quantities.values() if item.observed and not item.before]
    for layer in site.layers.get("factor_maps", ()):
        for quantity in (item for item in observed if item.name not in MEASURED):
            header = quantity.factor or quantity.name
            for shape, value in zip(layer.geometries, _values(layer, header, quantity, log), strict=True):
                if not math.isnan(value):
                    shapes, values = found.setdefault(quantity.name, ([], []))
                    shapes.append(shape)
                    values.append(value)
        _check_attributes(layer, [item.factor or item.name for item in observed if item.name not in MEASURED], log)
    if "factor_maps" in site.layers and not found:
        origin = site.layers["factor_maps"][0].origin
        log.warn(origin, f"has no attribute named after a factor or input of {pack.id}, and was not used.")
    return {name: (shapes, np.array(values)) for name, (shapes, values) in found.items()}


def counted_watercourses(site: Site, pack: Pack, log: Log) -> list[Any]:
    """Those that the pack measures to. One with no class counts as main."""
    shapes = []
    main_only = pack.setting("inputs", DISTANCE, "watercourses") == "main"
    for layer in site.layers.get("watercourses", ()):
        classes = [folded(text) for text in _column(layer, "class", log)]
        if main_only and (odd := sorted(set(classes) - {"main", "minor", ""})):
            log.warn(layer.origin, f"has the class {listing(odd)}, which is neither main nor minor. It counts as main.")
        shapes += [
            shape for shape, kind in zip(layer.geometries, classes, strict=True) if not main_only or kind != "minor"
        ]
    if "watercourses" in site.layers and not shapes:
        log.warn(site.layers["watercourses"][0].origin, "has no main watercourse, so no distance can be taken from it.")
    return shapes


def receptors_of(site: Site, pack: Pack, log: Log) -> list[Receptor]:
    """Receptors and watercourses. A watercourse that has no consequence takes the highest."""
    quantity, found = pack[CONSEQUENCE], []
    for key, noun in (("receptors", "Receptor"), ("watercourses", "Watercourse")):
        features = features_of(site, key, noun, log)
        values = [value for layer in site.layers.get(key, ()) for value in _values(layer, CONSEQUENCE, quantity, log)]
        unrated = [feature for feature, value in zip(features, values, strict=True) if math.isnan(value)]
        highest = quantity.domain.span.high
        if unrated and key == "receptors":
            names = listing(feature.name for feature in unrated)
            log.error(unrated[0].origin, f"gives no {CONSEQUENCE} for {names}. Add it as an attribute of the layer.")
        elif unrated:
            count = counted(len(unrated), "watercourse")
            log.warn(unrated[0].origin, f"gives no {CONSEQUENCE} for {count}. The highest, {highest:g}, was used.")
        for feature, value in zip(features, values, strict=True):
            found.append(Receptor(feature.name, feature.shape, highest if math.isnan(value) else value))
    return found


def numbers_of(site: Site, key: str, header: str, log: Log) -> list[float]:
    """A length or other figure for each feature, NaN where it has none."""
    quantity = Quantity(header, "input", header, Origin(site.file))
    return [value for layer in site.layers.get(key, ()) for value in _values(layer, header, quantity, log)]


def _check_attributes(layer: "Layer", known: list[str], log: Log) -> None:
    """Left unread, a misspelt attribute would let a milder default take its place."""
    absent = [name for name in known if not any(_column(layer, name, log))]
    for header, texts in layer.attributes.items():
        read = any(_column(layer, name, log) is texts for name in known)
        if not read and (close := get_close_matches(folded(header), absent, 1, MISSPELT)):
            fix = f"Did you mean {close[0]}? Rename it."
            log.error(layer.origin, f"names {layer.name}, whose attribute {header} is not known. {fix}")


def _column(layer: "Layer", header: str, log: Log) -> tuple[str, ...]:
    found = None
    with log.gathering():
        found = layer.column(header)
    return found or ("",) * len(layer.geometries)


def _values(layer: "Layer", header: str, quantity: Quantity, log: Log) -> list[float]:
    texts = _column(layer, header, log)
    values = dict.fromkeys(texts, math.nan)
    for text in (text for text in values if text.strip()):
        origin = Origin(layer.name, None, f"feature[{texts.index(text) + 1}].{header}")
        with log.gathering():
            values[text] = valid_value(quantity, text, read_entry(text, header, origin).number, origin)
    return [values[text] for text in texts]
