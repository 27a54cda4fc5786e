"""Writes the report in each format asked for, with its data files."""

import re
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.records import json_of
from peatrisk.base.errors import Origin, refusal, suggestion
from peatrisk.base.progress import advance
from peatrisk.report.blocks import Document, Illustration, walk
from peatrisk.report.compose import compose, templates_for
from peatrisk.report.data_files import write_tables
from peatrisk.report.figures.charts import plan_charts
from peatrisk.report.figures.maps import plan_maps
from peatrisk.report.figures.model import Figure
from peatrisk.report.figures.studio import Studio
from peatrisk.report.gis import has_spatial_data, start_gis
from peatrisk.report.html import for_screen
from peatrisk.report.output import publish, staging
from peatrisk.report.pdf import pdf_of, renderer
from peatrisk.report.record import Record, attachments_of, record_for

FORMATS = ("pdf", "html", "docx", "xlsx")


def write_report(
    assessment: Assessment, folder: str | PathLike[str], formats: str | Iterable[str] = "pdf", attach: bool = True
) -> list[Path]:
    """Write the report, results.json, CSV tables and, with spatial data, gis/. Gives the paths written.

    `formats` is any of pdf, html, docx and xlsx. Unless `attach` is false, the PDF carries the site's files.
    If this fails or is interrupted, what was in the folder stays as it was.
    """
    wanted, target = chosen_formats(formats), Path(folder)
    with staging(target) as stage, Studio() as studio:
        if "pdf" in wanted:
            renderer()
        results = json_of(assessment).encode()
        (stage / "results.json").write_bytes(results)
        errands = {}
        if has_spatial_data(assessment):
            advance("Writing the GIS files")
            (stage / "gis").mkdir()
            errands = start_gis(assessment, stage / "gis")
        if set(wanted) - {"xlsx"}:
            record = record_for(assessment, results, attach)
            document, css, figures = composed(assessment, record)
            studio.start(figures, errands)
            if "pdf" in wanted:
                data = pdf_of(document, css, studio.drawn, attachments_of(assessment, record, results))
                (stage / "report.pdf").write_bytes(data)
            _write_editions(assessment, document, css, studio.drawn(), wanted, stage)
        else:
            studio.start({}, errands)
        if "xlsx" in wanted:
            from peatrisk.report.workbook.write import write_workbook

            advance("Writing the workbook")
            write_workbook(assessment, stage / "report.xlsx")
        write_tables(assessment, stage)
        studio.drawn()
        names = sorted((path.name for path in stage.iterdir()), key=lambda name: (not name.startswith("re"), name))
        publish(stage, target, set(assessment.site.folder.used.values()))
    return [target / name for name in names]


def chosen_formats(formats: str | Iterable[str]) -> tuple[str, ...]:
    names = re.findall(r"[^\s,]+", (formats if isinstance(formats, str) else ",".join(formats)).lower())
    for name in names or [""]:
        if name not in FORMATS:
            raise refusal(
                Origin("--format"), f"is {name or 'empty'}, which is not a format. {suggestion(name, FORMATS)}"
            )
    return tuple(dict.fromkeys(names))


def composed(assessment: Assessment, record: Record) -> tuple[Document, str, dict[str, Figure]]:
    """The report, its style sheet, and the figures that it shows."""
    advance("Composing the report")
    templates = templates_for(assessment.site)
    figures = plan_maps(assessment) | plan_charts(assessment)
    document = compose(assessment, record, figures, templates)
    shown = {block.key for block in walk(document.blocks) if isinstance(block, Illustration)}
    return document, templates["report.css"], {name: figure for name, figure in figures.items() if name in shown}


def _write_editions(
    assessment: Assessment,
    document: Document,
    css: str,
    drawn: Mapping[str, bytes],
    formats: Sequence[str],
    stage: Path,
) -> None:
    if "html" in formats:
        (stage / "report.html").write_bytes(for_screen(document, css, drawn).encode())
    if "docx" in formats:
        from peatrisk.report.word.write import write_word

        advance("Writing the Word file")
        write_word(document, drawn, assessment.site.writing.word_template, stage / "report.docx")
