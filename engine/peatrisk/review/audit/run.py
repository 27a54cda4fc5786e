"""Gives each claim its verdict, and puts first what matters most."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.verdicts import unacceptable, verdicts
from peatrisk.review.audit.causes import cause_of, rating_changes
from peatrisk.review.audit.claims import read_claims
from peatrisk.review.audit.model import VERDICTS, Audit, Cause, Claim, Finding, Rise, Verdict, by_row
from peatrisk.review.audit.rounding import within_rounding
from peatrisk.rules.model import residual_name
from peatrisk.rules.thresholds import tests_on

# The search for a cause takes some milliseconds a row, and nobody reads more explanations than this.
EXPLAINED_ROWS = 300


def audit(assessment: Assessment) -> Audit:
    pack = assessment.pack
    stated = {name: float(node.data) for name, node in assessment.site.document.entries("precision").items()}
    claims, unchecked = read_claims(assessment)
    departing = [claim for claim in claims if not _agrees(claim)]
    rounded = within_rounding(departing, stated)
    verdict: dict[Claim, Verdict] = dict.fromkeys(claims, "reproduced")
    verdict |= {claim: "within_rounding" if claim in rounded else "differs" for claim in departing}

    findings = []
    for row in by_row(claims):
        # An input that is merely printed again shows nothing of the calculation, so it counts only if it differs.
        kept = [claim for claim in row if not claim.repeats_input or verdict[claim] == "differs"]
        unlike = [claim for claim in kept if verdict[claim] != "reproduced" or _rounded_across_a_limit(claim)]
        changes = rating_changes(row, unlike) if unlike else {}
        findings += [Finding(claim, verdict[claim], changes.get(claim)) for claim in kept]
    findings = _explained(sorted(findings, key=_rank), claims)

    exact = [name for name in stated if name in pack and pack[name].role == "parameter"]
    warnings = [f"precision.{name} was not used, since a design parameter is exact." for name in exact]
    warnings += [f"{each.table.file}: {note}" for each in assessment.site.submitted for note in each.table.notes]
    return Audit(
        assessment,
        tuple(findings),
        tuple(unchecked),
        tuple(dict.fromkeys(_rises(assessment, claims))),
        tuple(_omitted(assessment, claims)),
        (*assessment.warnings, *warnings),
    )


def _agrees(claim: Claim) -> bool:
    if claim.results.band(claim.name, claim.row):
        low, high = (ends[claim.row] for ends in claim.results.bands[claim.name])
        return bool(claim.low < high and claim.high > low)
    return bool(claim.holds(claim.recomputed))


def _rounded_across_a_limit(claim: Claim) -> bool:
    """As when 1.26 is printed as 1.3: true to its digits, yet it reads as a better class."""
    if claim.value is None or claim.value == claim.recomputed:
        return False
    limits = tests_on(claim.results.pack, claim.name)
    return any(span.holds(claim.value) != span.holds(claim.recomputed) for span in limits)


def _rank(finding: Finding) -> tuple[float, ...]:
    """Changed ratings lead: a place's own before a factor's or an implied one, and the worse direction first."""
    claim, change = finding.claim, finding.change
    verdict = -VERDICTS.index(finding.verdict)
    if change is None:
        return 1, verdict, finding.verdict == "differs" and not finding.worse
    rating = claim.results.pack[change.name]
    acceptable = not unacceptable(rating, np.asarray(change.recomputed))
    indirect = change.name != claim.name or bool(rating.factor)
    adverse = change.recomputed if rating.higher_is_worse else -change.recomputed
    return 0, verdict, not change.worse, acceptable, indirect, -adverse


def _explained(findings: list[Finding], claims: Sequence[Claim]) -> list[Finding]:
    rows = {(row[0].table, row[0].line): row for row in by_row(claims)}
    causes: dict[Claim, Cause | None] = {}
    for differing in by_row(each.claim for each in findings if each.verdict == "differs")[:EXPLAINED_ROWS]:
        cause = cause_of(rows[differing[0].table, differing[0].line], differing)
        causes |= {claim: cause for claim in differing if not claim.repeats_input}
    return [replace(each, cause=causes[each.claim]) if each.claim in causes else each for each in findings]


def _rises(assessment: Assessment, claims: Sequence[Claim]) -> Iterator[Rise]:
    """In the site's own register, and in the submitted rows."""
    pack, results = assessment.pack, assessment.at_locations
    registers = [
        (results.ids[row], {name: float(column[row]) for name, column in results.values.items()})
        for row in range(len(results))
    ]
    registers += [
        (row[0].id, {claim.name: claim.value for claim in row if claim.value is not None}) for row in by_row(claims)
    ]
    for name, scores in registers:
        for factor in pack.factors:
            score = pack[f"{factor}.score"]
            before, after = (scores.get(key, np.nan) for key in (score.name, residual_name(score.name)))
            if after > before if score.higher_is_worse else after < before:
                yield Rise(name, factor, before, after)


def _omitted(assessment: Assessment, claims: Sequence[Claim]) -> Iterator[str]:
    pack = assessment.pack
    for results in (assessment.at_locations, assessment.at_probes):
        failing = np.zeros(len(results), bool)
        for name in (name for name in verdicts(pack) if name in results.values):
            failing |= unacceptable(pack[name], results.values[name])
        failing[[claim.row for claim in claims if claim.results is results and not claim.repeats_input]] = False
        yield from (results.ids[row] for row in np.flatnonzero(failing))
