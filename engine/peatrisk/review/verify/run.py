"""Recomputes a report in a scratch folder, and keeps count of what could and could not be checked."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.records import json_of
from peatrisk.assessment.run import apply_pack, own_pack
from peatrisk.base import limits
from peatrisk.base.errors import InputError, Log, Origin, listing, refusal
from peatrisk.base.files import SealedFolder, read_bytes
from peatrisk.base.resources import release
from peatrisk.report.record import MANIFEST, PACK, RESULTS, Record, read_manifest
from peatrisk.review.verify import unpack
from peatrisk.review.verify.model import Verification, first
from peatrisk.review.verify.pages import foreign_objects
from peatrisk.review.verify.reading import Pdf
from peatrisk.review.verify.remake import check_pages
from peatrisk.review.verify.results import check_results
from peatrisk.review.verify.standing import standing_of
from peatrisk.rules.model import Pack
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
    found.settle(foreign_objects(pdf, pages), "The pages have no script, form or layer, and no annotation but links.")
    with TemporaryDirectory(prefix="peatrisk-", ignore_cleanup_errors=True) as scratch:
        try:
            folder = unpack.sealed_inputs(record, files, inputs, Path(scratch), found)
            pack = _checked(unpack.attached_pack(files[PACK], Path(scratch)), record, found) if PACK in files else None
            if folder is None:
                return found
            assessment = _recomputed(record, folder, pack, inputs, found)
        except InputError as error:
            found.unchecked.append("The results and the pages, since the assessment cannot be recomputed.")
            found.unchecked += first([str(problem) for problem in error.problems], _MOST, "problems")
            return found
        _check_results(record, files, inputs, json_of(assessment).encode(), found)
        complete = not found.unchecked
        check_pages(assessment, record, made_with, files, pdf, pages, found)
        found.figures_only &= complete
    return found


def _checked(pack: Pack, record: Record, found: Verification) -> Pack:
    altered = ["The attached rule pack is not the one whose hash the report records."]
    found.settle(altered * (pack.sha256 != record.rules_sha256), "The hash of the rule pack is as recorded.")
    found.pack += standing_of(pack)
    return pack


def _recomputed(
    record: Record, folder: SealedFolder, pack: Pack | None, inputs: Path | None, found: Verification
) -> Assessment:
    site = read_site(record.site, folder, log := Log())
    log.raise_problems()
    pack = pack or _checked(unpack.pack_by_hash(record.rules_sha256, site, inputs), record, found)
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
