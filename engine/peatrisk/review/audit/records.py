"""An audit as strict JSON."""

import json
from typing import Any

from peatrisk.assessment.records import FORMAT, Record
from peatrisk.review.audit.model import Audit, Claim, Finding
from peatrisk.review.audit.wording import follows_from


def json_of(audit: Audit) -> str:
    return json.dumps(record_of(audit), ensure_ascii=False, allow_nan=False, indent=1) + "\n"


def record_of(audit: Audit) -> Record:
    site, pack = audit.assessment.site, audit.assessment.pack
    return {
        "format": FORMAT,
        "site": site.name,
        "rules": {"id": pack.id, "version": pack.version, "sha256": pack.sha256},
        "passed": audit.passed,
        "counts": audit.counts(),
        "unchecked": audit.count_unchecked(),
        "sources": [
            {"source": each.title, "counts": audit.counts(table), "unchecked": audit.count_unchecked(table)}
            for table, each in enumerate(site.submitted)
        ],
        "findings": [_finding(audit, finding) for finding in audit.findings],
        "not_checked": [
            {
                "source": audit.source(each.table),
                "id": each.id,
                "column": each.column,
                "claims": each.claims,
                "reason": each.reason,
            }
            for each in audit.unchecked
        ],
        "residual_rises": [each._asdict() for each in audit.rises],
        "omitted": list(audit.omitted),
        "note": site.setting("audit_note"),
        "warnings": list(audit.warnings),
    }


def _finding(audit: Audit, finding: Finding) -> Record:
    claim, pack = finding.claim, audit.assessment.pack
    plain = claim.quantity.plain
    record: Record = {
        "id": claim.id,
        "value": claim.name,
        "submitted": _submitted(claim),
        "recomputed": claim.results.band(claim.name, claim.row) or plain(claim.recomputed),
        "verdict": finding.verdict,
        "source": audit.source(claim.table),
        "cell": str(claim.entry.origin),
    }
    if claim.factor:
        record["factor"] = claim.factor
    if finding.worse is not None:
        record["direction"] = "worse" if finding.worse else "better"
    if change := finding.change:
        text = pack[change.name].plain
        classes = {"submitted": text(change.submitted), "recomputed": text(change.recomputed)}
        record["rating_change"] = {"value": change.name, **classes}
    if cause := finding.cause:
        record["explanation"] = follows_from(pack, cause)
        record["follows_from"] = {cause.name: pack[cause.name].plain(cause.value)}
    if override := claim.override:
        record["override"] = {"calculated": plain(override.calculated), "reason": override.reason}
    return record


def _submitted(claim: Claim) -> Any:
    """A bound stays as it was typed, and a number is never cut to fit the step that it claims to be."""
    if claim.value is None:
        return claim.entry.text
    plain = claim.quantity.plain(claim.value)
    return claim.value if type(plain) is int and plain != claim.value else plain
