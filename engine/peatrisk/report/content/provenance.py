"""Document control, warnings, and the record from which the report can be made again."""

import datetime
import re
from types import SimpleNamespace

from peatrisk.base.errors import counted
from peatrisk.report.blocks import Table
from peatrisk.report.record import Record
from peatrisk.rules.describe import heading
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site

_ROLES = {"prepared_by": "Prepared by", "checked_by": "Checked by", "approved_by": "Approved by"}
_MONTHS = "January February March April May June July August September October November December"


def long_date(date: datetime.date | None) -> str:
    """In English, whatever the machine's language."""
    return f"{date.day} {_MONTHS.split()[date.month - 1]} {date.year}" if date else ""


def is_draft(site: Site) -> bool:
    return not site.setting("document", "approved_by", default="").strip()


def record_facts(record: Record) -> SimpleNamespace:
    return SimpleNamespace(
        release=record.release,
        attached=record.attached,
        by_hash=[each.name for each in record.inputs if not each.attachment],
        limit_mb=f"{record.limit_bytes / 1e6:g}",
        templates=list(record.templates),
    )


def in_titles(pack: Pack, warning: str) -> str:
    """A warning with titles in place of names, unless it is about what was typed in a file."""
    if re.match(r"\S+\.\w+(:\d+)?: ", warning):
        return warning

    def titled(word: re.Match[str]) -> str:
        name = next((name for name in (word[0], f"{word[0]}.score") if name in pack), None)
        if name is None or not (word.start() == 0 or {"_", "."} & set(word[0])):
            return word[0]
        title = heading(pack, pack[name])
        return title if word.start() == 0 else title[:1].lower() + title[1:]

    return re.sub(r"\b[a-z]\w*(\.[a-z]\w*)?", titled, warning)


def provenance_tables(site: Site, record: Record) -> dict[str, Table | None]:
    roles = [
        [title, site.setting("document", key, default="").strip() or "Not yet named"] for key, title in _ROLES.items()
    ]
    revisions = [[name, long_date(date), description] for name, date, description in site.writing.revisions]
    files = [[each.name, f"{each.size:,}", each.sha256] for each in record.inputs]
    readings = []
    for key, table in (pair for pair in site.tables if pair[0] != "submitted"):
        renamed = [
            f"“{column.header}” is {column.name}{f', given in {column.unit}' if column.unit else ''}."
            for column in table.columns
            if column.recognised and column.header != column.name
        ]
        how = " ".join([*renamed, *table.notes]) or "Each column as it is headed."
        readings.append([table.file, f"{counted(len(table.rows), 'row')} of {key.replace('_', ' ')}", how])
    return {
        "roles": Table((), [["Status", "Draft" if is_draft(site) else "Approved"], *roles], style="facts"),
        "revisions": Table(["Revision", "Date", "Description"], revisions),
        "files": Table(["File", "Bytes", "SHA-256"], files, "The input files", style="listing"),
        "readings": Table(["File", "Holds", "How it was read"], readings, "How the tables were read"),
    }
