"""Prints a whole pack, for reading beside the published method."""

import textwrap
from collections.abc import Iterable

from peatrisk.cli.terminal import say, say_table
from peatrisk.rules.describe import declared_name, heading, rule_table, scale_table, shown_quantities
from peatrisk.rules.differences import settings
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.values import allowed_values

_WIDTH = 110


def say_pack(pack: Pack) -> None:
    say(f"{pack.title} ({pack.id} {pack.version})")
    _say_wrapped(pack.setting("description", default=""), "")
    _say_given("Parameters", pack.having("parameter"))
    _say_given("Inputs", pack.having("input"))
    _say_factors(pack)
    _say_heading("Steps, in order of calculation")
    for quantity in shown_quantities(pack):
        _say_step(pack, quantity)
    for name, scale in pack.scales.items():
        _say_heading(f"Scale {name}")
        table = scale_table(scale)
        say_table(table.heads, table.rows, "  ")
    _say_conditions(pack)
    _say_section("Settings", [f"{subject}: {value}" for subject, value in settings(pack).items()])
    _say_section("Readings for the whole site", [pack.setting(key, "reading") for key in ("cells", "runout")])
    _say_section("References", pack.setting("references", default={}).values())


def _say_given(title: str, quantities: list[Quantity]) -> None:
    if not quantities:
        return
    _say_heading(title)
    say_table(["Name", "Title", "Valid values", "If not given"], [_given_row(item) for item in quantities], "  ")
    for item in quantities:
        if item.source or item.reading:
            _say_wrapped(f"{item.name}: {'. '.join(filter(None, [item.source, item.reading]))}")


def _given_row(item: Quantity) -> list[str]:
    fallback = "not assessed" if item.optional else "needed"
    if item.default is not None:
        fallback = f"{item.text(item.default)} {item.unit}"
    return [item.name, item.title, f"scale {item.scale.name}" if item.scale else allowed_values(item), fallback]


def _say_factors(pack: Pack) -> None:
    rows = []
    for factor in pack.factors:
        score = pack[f"{factor}.score"]
        ways = [f"on scale {score.scale.name}" if score.scale else "", "calculated" if score.calculated else ""]
        rows.append([factor, score.title, ", or else ".join(filter(None, ways)), score.guidance or score.source])
    if rows:
        _say_heading("Factors")
        say_table(["Name", "Title", "Scored", "Guidance or source"], rows, "  ")


def _say_step(pack: Pack, quantity: Quantity) -> None:
    say()
    say(f"  {heading(pack, quantity)}: {declared_name(quantity)}{quantity.unit and f', in {quantity.unit}'}")
    if quantity.rows:
        table = rule_table(pack, quantity)
        say_table(table.heads, table.rows, "    ")
    else:
        _say_wrapped(f"= {quantity.formula_text}", "    ")
    for label, text in (("Source", quantity.source), ("Reading", quantity.reading)):
        _say_wrapped(text and f"{label}: {text}", "    ")


def _say_conditions(pack: Pack) -> None:
    controls, buffers = (pack.setting(key, default={}).items() for key in ("controls", "buffers"))
    _say_section("Control measures", [f"{name}, when {item['when']}: {item['text']}" for name, item in controls])
    zones = [f"{name}, when {item['when']}: {item['title']}. {item.get('action', '')}" for name, item in buffers]
    _say_section("Buffer zones", zones)
    _say_section("Source zones", [(when := pack.setting("runout", "source_when")) and f"when {when}"])


def _say_section(title: str, paragraphs: Iterable[str | None]) -> None:
    if stated := [text for text in paragraphs if text]:
        _say_heading(title)
        for text in stated:
            _say_wrapped(text)


def _say_heading(title: str) -> None:
    say()
    say(title)


def _say_wrapped(text: str, indent: str = "  ") -> None:
    for line in textwrap.wrap(text, _WIDTH, initial_indent=indent, subsequent_indent=indent and f"{indent}  "):
        say(line)
