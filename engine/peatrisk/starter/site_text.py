"""The text of a new site.yaml. It holds no value that only the assessor can know."""

import re
import textwrap

import yaml

from peatrisk.rules.model import Pack, Quantity
from peatrisk.site.geo.systems import HOME_GRIDS
from peatrisk.starter.completion import SCHEMA_LINE
from peatrisk.starter.needs import described, key_of, observed_factors
from peatrisk.starter.survey import Survey
from peatrisk.starter.walkover import WALKOVER_FILE

_WIDTH = 110
_FURTHER = """\
# With these layers the whole site is mapped, and a location takes from them what it does not state.
# terrain: dtm.tif
# boundary: boundary.geojson
# watercourses: watercourses.geojson
# tracks: tracks.geojson

# For the report. It is a draft until approved_by is given.
# project:
#   client:
#   place:
# document:
#   date:
#   prepared_by:
#   approved_by:
# sections:
#   development:
#   walkover:"""


def site_text(name: str, rules: str, pack: Pack, survey: Survey | None) -> str:
    opening = [
        SCHEMA_LINE,
        "# Fill in the empty values here and in the workbook. `peatrisk validate` lists whatever is still lacking.",
        "# A line that starts with # is a remark. To use a setting, remove the # and the space after it.",
        "format: 1",
        yaml_line("name", _printable(name) or "New site"),
        *_remark(f"{pack.title}, version {pack.version}."),
        yaml_line("rules", rules),
    ]
    blocks = opening, _grids(survey), _parameters(pack), _locations(pack), _probes(survey), [_FURTHER]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def yaml_line(key: str, value: str) -> str:
    return yaml.safe_dump({key: value}, allow_unicode=True, width=10_000).rstrip("\n")


def _grids(survey: Survey | None) -> list[str]:
    if survey and survey.crs:
        return ["# The coordinate system that the probes' headers name.", f"crs: {survey.crs}"]
    fitting = survey.grids if survey else ()
    advice = "Positions need a coordinate system. Use one of these lines, or give another EPSG code."
    if fitting:
        advice += " The probes would lie on any grid listed here, so check which the surveyor used."
    return [*_remark(advice), *(f"# crs: {code:12}# {HOME_GRIDS[code].name}" for code in fitting or HOME_GRIDS)]


def _parameters(pack: Pack) -> list[str]:
    parameters = pack.having("parameter")
    lines = ["parameters:"] if parameters else []
    for quantity in (item for item in parameters if item.default is None):
        lines += [*_remark(described(quantity), "  "), f"  {quantity.name}:"]
    for quantity in parameters:
        if quantity.default is not None:
            title = f"{quantity.title} ({quantity.unit})" if quantity.unit else quantity.title
            lines.append(_printable(f"  # {quantity.name}: {quantity.text(quantity.default)}    # {title}"))
    return lines


def _locations(pack: Pack) -> list[str]:
    inputs, factors = pack.having("input"), observed_factors(pack)
    lines = [
        "# One row of the workbook for each turbine or other structure. To assess probes alone, remove this line.",
        yaml_line("locations", WALKOVER_FILE),
        "",
        "# The pack asks for these at each location. A value given here serves wherever the workbook has none.",
        "# defaults:",
        *_keys(inputs, "  "),
    ]
    return [*lines, "#   factors:", *_keys(factors, "    ")] if factors else lines


def _keys(quantities: list[Quantity], indent: str) -> list[str]:
    width = max((len(key_of(item)) for item in quantities), default=0) + 4
    return [_printable(f"# {indent}{key_of(item) + ':':{width}}# {item.title}") for item in quantities]


def _probes(survey: Survey | None) -> list[str]:
    if survey is None:
        return ["# A CSV, workbook, GIS or AGS4 file of peat depths.", "# probes: probes.csv"]
    lines = [line for sentence in survey.reading for line in _remark(sentence)]
    lines.append(yaml_line("probes", survey.name))
    for doubt in survey.doubts:
        cause, line = re.findall(r"(?s)\A(.*?)(probes: \{.*)?\Z", doubt)[0]
        lines += _remark(f"To settle: {cause}")
        if line:
            lines += ["# Check this line, and use it in place of the `probes` line above:", f"# {_printable(line)}"]
    return lines


def _remark(text: str, indent: str = "") -> list[str]:
    lines = textwrap.wrap(_printable(text), _WIDTH, break_long_words=False, break_on_hyphens=False)
    return [f"{indent}# {line}" for line in lines]


def _printable(text: str) -> str:
    """A line break in a title or a header would end its remark, and what followed would be read as a setting."""
    return "".join(character if character.isprintable() else " " for character in text).rstrip()
