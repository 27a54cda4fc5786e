"""The groups of an AGS4 file, as records with their lines and units."""

import csv
import io
import logging
import re
from collections.abc import Mapping
from typing import NamedTuple

from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.files import Folder, read_text
from peatrisk.base.limits import TABLE_BYTES
from peatrisk.site.entries import Entry, check_unit, read_entry
from peatrisk.site.sources import Source
from peatrisk.site.tables.sheet import check_extent

_DESCRIPTOR = re.compile(r'"?(GROUP|HEADING|UNIT|TYPE|DATA)"?,')
_FIX = "Export the file again as AGS4."

# python-ags4 logs what it also raises, and with no handler Python would print that.
logging.getLogger("python_ags4").addHandler(logging.NullHandler())


class Record(NamedTuple):
    """A DATA row. Its origin's field is its group and its hole, as in GEOL[BH1]."""

    origin: Origin
    fields: Mapping[str, str]
    units: Mapping[str, str]

    def text(self, heading: str) -> str:
        return self.fields.get(heading, "")

    def entry(self, heading: str, name: str) -> Entry:
        """A field in the unit of our `name`."""
        origin, text, unit = self.origin.child(heading), self.text(heading), self.units.get(heading)
        if text and not unit:
            raise refusal(
                origin._replace(line=None, field=heading), "has no unit. Give it one in its group's UNIT row."
            )
        if text and unit:
            unit = check_unit(unit, name, origin._replace(line=None, field=heading))
        return read_entry(text, name, origin, unit)

    def number(self, heading: str, name: str) -> float:
        entry = self.entry(heading, name)
        if entry.number is None:
            raise refusal(entry.origin, f"is {entry.text or 'empty'}, but it must be a number.")
        return entry.number


def read_groups(source: Source, folder: Folder, wanted: tuple[str, ...]) -> dict[str, list[Record]]:
    """The records of each wanted group; none if the file lacks it."""
    from python_ags4.AGS4 import AGS4_to_dict, AGS4Error

    text = read_text(folder.find(source.file, source.origin), source.file, TABLE_BYTES)
    if re.search(r'^"\*\*[A-Z?]', text[:10_000], re.MULTILINE):
        raise refusal(Origin(source.file), "is in AGS 3, but only AGS4 can be read. Ask for it again as AGS4.")
    try:
        lines = _wanted_lines(text, source.file, wanted)
        data, _, _ = AGS4_to_dict(io.StringIO(lines), get_line_numbers=True, rename_duplicate_headers=False)
    except (AGS4Error, csv.Error) as error:
        line = re.search(r"Line ([0-9]+)", str(error))
        raise refusal(Origin(source.file, line and int(line[1])), f"is not valid AGS4 ({error}). {_FIX}") from None
    return {group: _records(data.get(group, {}), group, source.file) for group in wanted}


def _wanted_lines(text: str, file: str, wanted: tuple[str, ...]) -> str:
    """The text with other groups blanked, so that their faults stop nothing.

    python-ags4 drops a line that it does not know, and starts a group afresh at a second HEADING. We refuse both.
    """
    found, kept = Log(), []
    group, headed = None, False
    for number, raw in enumerate(text.split("\n"), 1):
        line, origin = raw.strip(), Origin(file, number)
        descriptor = _DESCRIPTOR.match(line)
        if descriptor and descriptor[1] == "GROUP":
            group, headed = line[descriptor.end() :].strip('", '), False
            line = f'"GROUP","{group}"'
        elif group is None and descriptor:
            raise refusal(origin, f"has a {descriptor[1]} row before any GROUP row. {_FIX}")
        elif group in wanted and line.strip('", '):
            if not descriptor or line.count('"') % 2:
                found.error(origin, f"is not a whole row of the {group} group. Join any broken line. {_FIX}")
            elif headed == (descriptor[1] == "HEADING"):
                raise refusal(origin, f"is out of place: {group} needs one HEADING row, above its others. {_FIX}")
            else:
                headed = True
        elif group in wanted:
            line = '"SPACING"'  # A blank line would end the group; a line that is passed over keeps the count.
        kept.append(line if group in wanted else "")
    if group is None:
        raise refusal(Origin(file), f"has no GROUP row, so it is not an AGS4 file. {_FIX}")
    found.raise_problems()
    return "\n".join(kept) + "\n"


def _records(columns: Mapping[str, list[str]], group: str, file: str) -> list[Record]:
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=False)]
    check_extent(file, len(rows), len(columns))
    rows = [{heading.strip(): str(value).strip() for heading, value in row.items()} for row in rows]
    units = next((row for row in rows if row["HEADING"] == "UNIT"), {})
    return [
        Record(Origin(file, int(row["line_number"]), f"{group}[{row.get('LOCA_ID', '')}]"), row, units)
        for row in rows
        if row["HEADING"] == "DATA"
    ]
