"""Recomputes a report in a scratch folder, and keeps count of what could and could not be checked."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.records import json_of
from peatrisk.assessment.run import apply_pack, own_pack
from peatrisk.base import limits
from peatrisk.base.errors import InputError, Log, Origin, counted, listing, refusal
from peatrisk.base.files import SealedFolder, read_bytes
from peatrisk.base.resources import release
from peatrisk.report.figures.studio import Studio
from peatrisk.report.html import for_print
from peatrisk.report.pdf import pdf_of, renderer
from peatrisk.report.record import MANIFEST, PACK, RESULTS, Record, read_manifest, software
from peatrisk.report.write import start_document
from peatrisk.review.verify import unpack
from peatrisk.review.verify.model import Verification, first, quoted
from peatrisk.review.verify.pages import foreign_objects, page_differences
from peatrisk.review.verify.reading import Page, Pdf
from peatrisk.review.verify.results import check_results
from peatrisk.review.verify.standing import standing_of
from peatrisk.review.verify.wording import passages_lacking, text_of, wording_differences
from peatrisk.site.load import read_site

_MOST = 30


def verify(report: Path, inputs: Path | None = None) -> Verification:
    """`inputs` holds files that went in by hash only. Raises InputError unless this is a readable report of ours."""
    if not report.is_file():
        raise refusal(Origin(str(report)), "is not a file. Name the report.pdf that `peatrisk report` wrote.")
    if inputs and not inputs.is_dir():
        raise refusal(Origin("--inputs"), f"names {inputs}, which is not a folder.")
    pdf = Pdf(read_bytes(report, str(report), limits.PDF_BYTES), str(report))
    files = pdf.attachments()
    if MANIFEST not in files:
        raise refusal(
            pdf.origin,
            f"has no {MANIFEST} attached. Either peatrisk did not write it, or it has been printed or merged since. "
            "To check another's figures, use `peatrisk audit`.",
        )
    record, made_with = read_manifest(files[MANIFEST], pdf.origin)
    found, pages = Verification(), pdf.pages()
    unpack.check_attachments(record, files, found)
    found.settle(foreign_objects(pdf, pages), "The PDF has no script, form or layer, and no annotation but links.")
    with TemporaryDirectory(prefix="peatrisk-", ignore_cleanup_errors=True) as scratch:
        if not (folder := unpack.sealed_inputs(record, files, inputs, Path(scratch), found)):
            return found
        try:
            assessment = _recomputed(record, files, folder, inputs, found)
        except InputError as error:
            found.unchecked.append("The results and the pages, since the assessment cannot be recomputed.")
            found.unchecked += first([str(problem) for problem in error.problems], _MOST, "problems")
            return found
        _check_results(record, files, inputs, json_of(assessment).encode(), found)
        _check_pages(assessment, record, made_with, files, pdf, pages, found)
    return found


def _recomputed(
    record: Record, files: Mapping[str, bytes], folder: SealedFolder, inputs: Path | None, found: Verification
) -> Assessment:
    site = read_site(record.site, folder, log := Log())
    log.raise_problems()
    if PACK in files:
        pack = unpack.attached_pack(files[PACK], folder.root)
    else:
        pack = unpack.pack_by_hash(record.rules_sha256, site, inputs)
    altered = ["The attached rule pack is not the one whose hash the report records."]
    found.settle(altered * (pack.sha256 != record.rules_sha256), "The hash of the rule pack is as recorded.")
    found.pack += standing_of(pack)
    with suppress(InputError):
        if (named := own_pack(site)).sha256 != pack.sha256:
            found.pack.append(f"It is not the pack that the site names, which here is {named.id} {named.version}.")
    assessment = apply_pack(site, pack, Log())
    if (replaced := tuple(sorted(site.writing.templates))) != record.templates:
        found.differences.append(
            f"The manifest says that the site replaced {listing(record.templates) or 'no template'}, "
            f"but it replaced {listing(replaced) or 'none'}."
        )
    if unread := [each.name for each in record.inputs if each.name not in folder.used]:
        found.differences.append(f"The report lists inputs that the site does not read: {listing(unread)}.")
    return assessment


def _check_results(
    record: Record, files: Mapping[str, bytes], inputs: Path | None, recomputed: bytes, found: Verification
) -> None:
    if RESULTS in files:
        stated = files[RESULTS]
    elif hashlib.sha256(recomputed).hexdigest() == record.results_sha256:
        stated = recomputed
    elif path := unpack.by_hash(inputs, record.results_sha256):
        stated = read_bytes(path, path.name, limits.PDF_BYTES)
    else:
        found.unchecked.append(
            "The results. They are not attached, and those recomputed have another hash, as even a last digit would "
            "cause. Ask for the report's results.json, and put it in the --inputs folder."
        )
        return
    check_results(stated, recomputed, record.release == release(), found)


def _check_pages(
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
    with Studio() as studio:
        document, css = start_document(standard, record, studio)
        html = for_print(document, css)
        if reasons or not _can_render():
            _check_passages(pdf, html, record, reasons, found)
            return
        attachments = {name: files[name] for name in unpack.carried(record) if name in files}
        data = pdf_of(document, css, studio.drawn, attachments)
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
    wrong = list(islice(wording_differences(text_of(pdf), text_of(ours), html, len(pages)), _MOST))
    found.settle(wrong, "The words and numbers in the text of the pages are those of the report made again.")


def _can_render() -> bool:
    with suppress(InputError):
        return bool(renderer())
    return False


def _check_passages(pdf: Pdf, html: str, record: Record, reasons: list[str], found: Verification) -> None:
    """Where the pages cannot be made again. Given `reasons`, they may rightly be worded otherwise than ours."""
    text = text_of(pdf)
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
        printed = "".join(word.text for word in (*text.body, *text.apart))
        facts = [record.rules_sha256, *(each.sha256 for each in record.inputs), *record.templates]
        absent = [fact for fact in facts if fact not in printed]
        if not re.search(rf"peatrisk{re.escape(record.release)}(?!\.?\d)", printed):
            absent.insert(0, f"peatrisk {record.release}")
        found.settle(
            [f"The manifest gives {listing(absent)}, which the record page does not."] * bool(absent),
            "The record page gives the same release, hashes and templates as the manifest.",
        )
