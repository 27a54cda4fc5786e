"""Writes the report in each format asked for, with its data files."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from os import PathLike
from pathlib import Path

from peatrisk.assessment.model import Assessment
from peatrisk.assessment.records import json_of
from peatrisk.base.errors import Origin, refusal, suggestion
from peatrisk.base.progress import advance
from peatrisk.report.aside import Aside
from peatrisk.report.blocks import Document, Illustration, walk
from peatrisk.report.compose import compose, templates_for
from peatrisk.report.data_files import write_tables
from peatrisk.report.figures.charts import plan_charts
from peatrisk.report.figures.maps import plan_maps
from peatrisk.report.gis import has_spatial_data, start_gis
from peatrisk.report.html import for_screen
from peatrisk.report.output import publish, staging
from peatrisk.report.pdf import pdf_of, renderer
from peatrisk.report.record import Record, attachments_of, record_for

FORMATS = ("pdf", "html", "docx", "xlsx")

_GIS_TASK = "Writing the GIS files"


def write_report(
    assessment: Assessment, folder: str | PathLike[str], formats: str | Iterable[str] = "pdf", attach: bool = True
) -> list[Path]:
    """Write the report, results.json, CSV tables and, with spatial data, gis/. Gives the paths written.

    `formats` is any of pdf, html, docx and xlsx. Unless `attach` is false, the PDF carries the site's files.
    If this fails or is interrupted, what was in the folder stays as it was.
    """
    wanted, target = chosen_formats(formats), Path(folder)
    with staging(target) as stage, ExitStack() as processes:
        drawing = processes.enter_context(drawing_aside()) if set(wanted) - {"xlsx"} else None
        if "pdf" in wanted:
            renderer()
        results = json_of(assessment).encode()
        (stage / "results.json").write_bytes(results)
        mapping = None
        if has_spatial_data(assessment):
            mapping = processes.enter_context(Aside(_GIS_TASK, "peatrisk.report.geodata.geopackage"))
            advance(_GIS_TASK)
            (stage / "gis").mkdir()
            mapping.start(start_gis(assessment, stage / "gis"))
        if drawing:
            _write_documents(assessment, results, wanted, attach, drawing, stage)
        if "xlsx" in wanted:
            from peatrisk.report.workbook.write import write_workbook

            advance("Writing the workbook")
            write_workbook(assessment, stage / "report.xlsx")
        write_tables(assessment, stage)
        if mapping:
            mapping.results()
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


def drawing_aside() -> Aside:
    return Aside("Drawing figures", "peatrisk.report.figures.canvas")


def composed(assessment: Assessment, record: Record) -> tuple[Document, str, dict[str, Callable[[], bytes]]]:
    """The report, its style sheet, and a job to draw each figure that it shows."""
    advance("Composing the report")
    templates = templates_for(assessment.site)
    figures = plan_maps(assessment) | plan_charts(assessment)
    document = compose(assessment, record, figures, templates)
    shown = {block.key for block in walk(document.blocks) if isinstance(block, Illustration)}
    return document, templates["report.css"], {name: figure.png for name, figure in figures.items() if name in shown}


def _write_documents(
    assessment: Assessment, results: bytes, formats: Sequence[str], attach: bool, drawing: Aside, stage: Path
) -> None:
    record = record_for(assessment, results, attach)
    document, css, jobs = composed(assessment, record)
    drawing.start(jobs)
    if "pdf" in formats:
        data = pdf_of(document, css, drawing.results, attachments_of(assessment, record, results))
        (stage / "report.pdf").write_bytes(data)
    if "html" in formats:
        (stage / "report.html").write_bytes(for_screen(document, css, drawing.results()).encode())
    if "docx" in formats:
        from peatrisk.report.word.write import write_word

        advance("Writing the Word file")
        write_word(document, drawing.results(), assessment.site.writing.word_template, stage / "report.docx")
