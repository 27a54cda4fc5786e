"""Writes an audit's JSON, and the short PDF that a reviewer can send to the applicant."""

import json
from pathlib import Path

from peatrisk.base.errors import Origin, refusal
from peatrisk.base.resources import release
from peatrisk.report.blocks import Cell, Table
from peatrisk.report.letter import letter_pdf
from peatrisk.report.output import staging
from peatrisk.review.audit.model import Audit
from peatrisk.review.audit.records import json_of
from peatrisk.review.audit.wording import MORE_ADVERSE, Listing, listings, outcome
from peatrisk.rules.differences import departures

_MOST_ROWS = 25


def write_audit(audit: Audit, folder: Path) -> list[Path]:
    """Both files are complete before either replaces an earlier audit's."""
    record, letter = folder / "audit.json", folder / "audit.pdf"
    for path in (record, letter):
        if path.exists() and not _is_audit(record):
            raise refusal(
                Origin(str(path)), "is not from an earlier audit, and is left as it is. Choose another folder."
            )
    contents = {letter: _letter(audit), record: json_of(audit).encode()}
    with staging(folder) as stage:
        for path, content in contents.items():
            (stage / path.name).write_bytes(content)
        for path in contents:
            (stage / path.name).replace(path)
    return list(contents)


def _is_audit(path: Path) -> bool:
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return False
    return isinstance(record, dict) and record.keys() >= {"format", "counts", "findings"}


def _letter(audit: Audit) -> bytes:
    site, pack = audit.assessment.site, audit.assessment.pack
    published, changes = departures(pack) or (pack, [])
    context = {
        "site": site.name,
        "pack": {"title": pack.title, "id": pack.id, "version": pack.version, "sha256": pack.sha256},
        "published": published.id,
        "departures": [f"{each.subject}: {each.old} → {each.new}" for each in changes if not each.wording_only],
        "release": release(),
        "passed": audit.passed,
        "outcome": outcome(audit),
        "audit_note": site.setting("audit_note"),
        "precision": [f"{name} to {node.text}" for name, node in site.document.entries("precision").items()],
        "explained": any(each.cause for each in audit.findings),
        "tables": {part.key: _table(part) for part in listings(audit)},
        "warnings": audit.warnings,
    }
    return letter_pdf("audit/letter.md", context, f"Audit of {site.name}")


def _table(part: Listing) -> Table:
    rows = [[Cell(text, bold=True) if text == MORE_ADVERSE else text for text in row] for row in part.rows[:_MOST_ROWS]]
    rest = len(part.rows) - len(rows)
    return Table(part.heads, rows, note=f"{rest:,} more are listed in audit.json." if rest else "")
