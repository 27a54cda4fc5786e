"""Makes the report again, and compares its pages as closely as this machine and release allow."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from peatrisk.assessment.model import Assessment
from peatrisk.base.errors import InputError, counted, listing
from peatrisk.base.resources import release
from peatrisk.report.html import text_markup
from peatrisk.report.pdf import pdf_of, renderer
from peatrisk.report.record import Record, software
from peatrisk.report.write import composed, drawing_aside
from peatrisk.review.verify import unpack
from peatrisk.review.verify.model import Verification, first, quoted
from peatrisk.review.verify.pages import page_differences
from peatrisk.review.verify.reading import Page, Pdf
from peatrisk.review.verify.wording import has_other_figures, passages_lacking, text_of, wording_differences

_MOST = 30


def check_pages(
    assessment: Assessment,
    record: Record,
    made_with: Mapping[str, str],
    files: Mapping[str, bytes],
    pdf: Pdf,
    pages: Sequence[Page],
    found: Verification,
) -> None:
    site, reasons = assessment.site, []
    if record.release != release():
        reasons.append(f"the report says that peatrisk {record.release} made it, and this is {release()}")
    if site.writing.templates:
        reasons.append(f"its author replaced {listing(site.writing.templates)}, and a stranger's template is never run")
    standard = replace(assessment, site=replace(site, writing=replace(site.writing, templates={})))
    document, css, jobs = composed(standard, record)
    html = text_markup(document)
    if reasons or not _can_render():
        altered = _check_passages(pdf, html, record, reasons, found)
        found.figures_only = record.release != release() and not (site.writing.templates or altered)
        return
    with drawing_aside() as drawing:
        drawing.start(jobs)
        attachments = {name: files[name] for name in unpack.carried(record) if name in files}
        data = pdf_of(document, css, drawing.results, attachments)
    if data == pdf.data:
        found.checked.append(f"The PDF, made again, is the same byte for byte: all {counted(len(pages), 'page')}.")
        return
    ours = Pdf(data, "The recomputed report")
    wrong = list(page_differences(pdf, pages, ours, ours.pages()))
    unlike = [
        f"{name} {made_with.get(name)} ({here} here)"
        for name, here in software().items()
        if made_with.get(name) != here
    ]
    if not (wrong and unlike):
        found.settle(
            first(wrong, _MOST, "differences on the pages"),
            f"All {counted(len(pages), 'page')}, made again, are identical in text, lines, pictures and links. "
            "The file's bytes are not, and its bookmarks and properties were not compared.",
        )
        return
    found.unchecked.append(
        "The pictures, colours, fonts and layout, the page numbers in the contents, and whether anything is covered or "
        f"hidden. The pages are not identical, and the report says that it was made with {listing(unlike)}."
    )
    wrong = list(islice(wording_differences(text_of(pdf, html), text_of(ours, html), html, len(pages)), _MOST))
    found.settle(wrong, "The words and numbers in the text of the pages are those of the report made again.")


def _can_render() -> bool:
    with suppress(InputError):
        return bool(renderer())
    return False


def _check_passages(pdf: Pdf, html: str, record: Record, reasons: list[str], found: Verification) -> bool:
    """Where the pages cannot be made again. Given `reasons`, they may rightly be worded otherwise than ours.

    Says whether any passage is there with another figure in it, which rewording would not explain.
    """
    text = text_of(pdf, html)
    lacking, sought = passages_lacking(text, html)
    shown = first([f"Not on the pages: {quoted(each)}" for each in lacking], _MOST, "are not on the pages")
    if reasons:
        found.unchecked.append(f"The pages, since {listing(reasons)}. Any number on them may have been changed.")
        if lacking:
            found.unchecked.append(f"The pages lack {len(lacking):,} of the standard report's {sought:,} passages.")
            found.unchecked += shown
    else:
        found.unchecked.append(
            "The pictures, the order of the text, and whether anything has been added to the pages or covered. "
            "That needs the Pango library, which `peatrisk report` says how to install."
        )
        found.differences += shown
    if not lacking:
        found.checked.append(f"All {sought:,} paragraphs and table rows of the standard report are in the PDF's text.")
    if not {"report.md", "record.md"} & set(record.templates):
        printed = "".join(word.text for word in (*text.body, *text.apart, *text.painted))
        facts = [record.rules_sha256, *(each.sha256 for each in record.inputs), *record.templates]
        absent = [fact for fact in facts if fact not in printed]
        if not re.search(rf"peatrisk{re.escape(record.release)}(?!\.?\d)", printed):
            absent.insert(0, f"peatrisk {record.release}")
        found.settle(
            [f"The manifest gives {listing(absent)}, which the record page does not."] * bool(absent),
            "The record page gives the same release, hashes and templates as the manifest.",
        )
    return has_other_figures(text, lacking)
