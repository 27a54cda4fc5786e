"""An audit in neutral words and plain tables, which both the terminal and the PDF print."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

from peatrisk.assessment.printing import shown, with_unit
from peatrisk.base.errors import counted, listing
from peatrisk.review.audit.model import Audit, Cause, Claim, Finding, Unchecked
from peatrisk.rules.describe import score_title
from peatrisk.rules.model import Pack

MORE_ADVERSE = "more adverse"
_DIRECTIONS = {True: MORE_ADVERSE, False: "less adverse", None: ""}


@dataclass(frozen=True)
class Listing:
    """One part of the audit. `key` lets a template find it."""

    key: str
    title: str
    heads: list[str]
    rows: list[list[str]]


def outcome(audit: Audit) -> list[str]:
    """The result, a sentence to each point."""
    counts, unchecked = audit.counts(), audit.count_unchecked()
    sentences = [
        f"{counted(len(audit.findings), 'figure')} checked: {counts['reproduced']:,} reproduced, "
        f"{counts['within_rounding']:,} within rounding and {counts['differs']:,} differing."
        if audit.findings
        else "No figure was checked."
    ]
    if worse := dict.fromkeys(each.claim.id for each in audit.findings if each.change and each.change.worse):
        sentences.append(f"A recomputed rating is more adverse than the submission shows at {listing(worse)}.")
    if unchecked:
        sentences.append(f"{counted(unchecked, 'figure')} could not be checked.")
    if risen := dict.fromkeys(each.id for each in audit.rises):
        sentences.append(f"A score is worse after control measures than before at {listing(risen)}.")
    if audit.omitted:
        sentences.append(f"No figure was submitted for {listing(audit.omitted)}, where a result is not acceptable.")
    if overrides := audit.assessment.at_locations.overrides:
        sentences.append(f"The assessor's judgement replaces {counted(len(overrides), 'calculated value')}.")
    return sentences


def listings(audit: Audit) -> list[Listing]:
    """The parts that have something to show, the weightiest first."""
    pack = audit.assessment.pack
    heads = ["Place", "Figure", "Submitted", "Recomputed", "Which is", "Source", "Remark"]
    changed = [each for each in audit.findings if each.change]
    others = [each for each in audit.findings if each.verdict == "differs" and not each.change]
    rises = [
        [each.id, pack[f"{each.factor}.score"].title, f"{each.score:g}", f"{each.residual:g}"] for each in audit.rises
    ]
    parts = [
        Listing("ratings", "Differences that change a rating", heads, _difference_rows(audit, changed)),
        Listing("others", "Other differences", heads, _difference_rows(audit, others)),
        Listing("rises", "Scores that are worse after controls", ["Place", "Factor", "Before", "After"], rises),
        Listing(
            "unchecked",
            "Not checked",
            ["Source", "What", "Figures", "Why"],
            [[audit.source(each.table), _what(each), f"{each.claims:,}", each.reason] for each in audit.unchecked],
        ),
        Listing(
            "overrides",
            "The assessor's judgements, taken as given",
            ["Place", "Figure", "Calculated", "Judged", "Reason"],
            _override_rows(audit),
        ),
        Listing(
            "sources",
            "Figures in each source",
            ["Source", "Reproduced", "Within rounding", "Differing", "Not checked"],
            [
                [each.title, *(f"{count:,}" for count in (*audit.counts(table).values(), audit.count_unchecked(table)))]
                for table, each in enumerate(audit.assessment.site.submitted)
            ],
        ),
    ]
    return [_without_empty_columns(part) for part in parts if part.rows]


def follows_from(pack: Pack, cause: Cause) -> str:
    """Such as "follows from a slope of 6°"."""
    quantity = pack[cause.name]
    title, value = _lowered(_title(pack, cause.name)), with_unit(quantity.text(cause.value), quantity.unit)
    if quantity.boolean or quantity.classed or quantity.factor:
        return f"follows from {title} being {value}"
    return f"follows from {'an' if title[:1] in 'aeio' or title[:2] == 'un' else 'a'} {title} of {value}"


def _without_empty_columns(part: Listing) -> Listing:
    kept = [any(column) for column in zip(*part.rows, strict=True)]
    return replace(part, heads=list(compress(part.heads, kept)), rows=[list(compress(row, kept)) for row in part.rows])


def _difference_rows(audit: Audit, findings: Sequence[Finding]) -> list[list[str]]:
    """What is alike on several rows of one register is said once."""
    pack = audit.assessment.pack
    alike: dict[tuple[str, ...], list[Claim]] = {}
    for finding in findings:
        claim = finding.claim
        name = claim.quantity.own_name if claim.factor else claim.name
        figures = claim.entry.text, _recomputed(claim), _DIRECTIONS[finding.worse]
        alike.setdefault((name, claim.id, *figures, audit.source(claim.table), _remark(finding)), []).append(claim)
    rows = []
    for (_, place, *told), claims in alike.items():
        first, factors = claims[0], {claim.factor for claim in claims}
        if len(factors) > 1:
            figure = f"{_own_title(pack, first.name)} ({len(factors)} factors)"
        else:
            figure = _title(pack, first.name, first.factor)
        rows.append([place, figure, *told])
    return rows


def _override_rows(audit: Audit) -> list[list[str]]:
    pack, results = audit.assessment.pack, audit.assessment.at_locations
    return [
        [
            results.ids[each.row],
            _title(pack, each.name),
            *(shown(pack, each.name, value) for value in (each.calculated, each.value)),
            each.reason,
        ]
        for each in results.overrides
    ]


def _recomputed(claim: Claim) -> str:
    """To at least the digits that were submitted, so that the difference shows."""
    text = claim.results.text(claim.name, claim.row)
    if math.isinf(claim.recomputed):
        return "unbounded"
    if claim.quantity.domain.discrete or claim.repeats_input or not claim.entry.precision:
        return text
    decimals = min(12, math.ceil(-math.log10(claim.entry.precision) - 1e-9))
    return f"{claim.recomputed:.{decimals}f}" if decimals > len(text.partition(".")[2]) else text


def _remark(finding: Finding) -> str:
    claim, change, pack = finding.claim, finding.change, finding.claim.results.pack
    remarks = []
    if change and change.name != claim.name:
        rating = pack[change.name]
        remarks.append(f"gives {rating.text(change.recomputed)}, not {rating.text(change.submitted)}")
    if finding.verdict != "differs":
        remarks.append("within rounding")
    if claim.repeats_input:
        remarks.append("an input, which the site gives otherwise")
    if claim.override:
        remarks.append("compared with the assessor's judgement")
    if finding.cause:
        remarks.append(f"the submitted figure {follows_from(pack, finding.cause)}")
    text = "; ".join(remarks)
    return text[:1].upper() + text[1:]


def _title(pack: Pack, name: str, factor: str = "") -> str:
    factor = factor or pack[name].factor
    own = _own_title(pack, name)
    return f"{pack[f'{factor}.score'].title}: {_lowered(own)}" if factor else own


def _own_title(pack: Pack, name: str) -> str:
    quantity = pack[name]
    if quantity.role != "score":
        return quantity.title
    return score_title(pack) + ", after controls" * bool(quantity.before)


def _lowered(title: str) -> str:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def _what(unchecked: Unchecked) -> str:
    if unchecked.id is None:
        return f"Column {unchecked.column}" if unchecked.column else "A row"
    return f"{unchecked.id}, {unchecked.column}" if unchecked.column else unchecked.id
