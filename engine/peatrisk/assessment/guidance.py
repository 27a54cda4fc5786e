"""The checklist of what the guidance expects, as it is kept beside the packs."""

from collections.abc import Mapping
from dataclasses import dataclass

from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.resources import RULES
from peatrisk.base.yamlfile import Node, read_yaml

_FILE = "guidance/checklist.yaml"


@dataclass(frozen=True)
class Part:
    title: str
    any_of: tuple[str, ...]
    advice: str


@dataclass(frozen=True)
class Published:
    """A range of values, or with equal ends one value, from elsewhere."""

    name: str
    low: float
    high: float
    source: str


@dataclass(frozen=True)
class Guidance:
    title: str
    reference: str
    peat_m: float
    deep_peat_m: float
    slope_deg: float
    parts: tuple[Part, ...]
    probing: Mapping[str, float]
    deepest_share: float
    failures: tuple[Published, ...]
    published: Mapping[str, Published]


def load_guidance() -> Guidance:
    log = Log()
    root = read_yaml(RULES / _FILE, f"rules/{_FILE}", log)
    log.raise_problems()
    try:
        return Guidance(
            root["title"].text,
            root["reference"].text,
            peat_m=_number(root["peat_m"]),
            deep_peat_m=_number(root["deep_peat_m"]),
            slope_deg=_number(root["slope_deg"]),
            parts=tuple(
                Part(node["title"].text, tuple(key.text for key in node.each("any_of")), node["advice"].text)
                for node in root.each("parts")
            ),
            probing={key: _number(root["probing"][key]) for key in _PROBING},
            deepest_share=_number(root["strength"]["deepest_share"]),
            failures=tuple(
                Published(node["name"].text, _number(node["kpa"]), _number(node["kpa"]), node["source"].text)
                for node in root["strength"].each("failures")
            ),
            published={
                name: Published(name, _number(node["from"]), _number(node["to"]), node["source"].text)
                for name, node in root.entries("published").items()
            },
        )
    except KeyError as error:
        raise refusal(Origin(f"rules/{_FILE}"), f"lacks {error.args[0]}. Put it back.") from None


_PROBING = (
    *("site_spacing_m", "footprint_spacing_m", "track_spacing_m", "track_offset_m"),
    *("reach", "enough_percent", "location_radius_m"),
)


def _number(node: Node) -> float:
    try:
        if (number := float(node.text)) > 0:
            return number
    except ValueError:
        pass
    raise refusal(node.origin, f"is {node.text}, but should be a number above 0.")
