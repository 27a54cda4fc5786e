"""Fills in the report's templates from an Assessment."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from markupsafe import Markup

from peatrisk.assessment.completeness import MET
from peatrisk.assessment.model import Assessment
from peatrisk.base.resources import TEMPLATES
from peatrisk.report.blocks import Beside, Contents, Cover, Document, Heading, Illustration, Span, Table, walk
from peatrisk.report.columns import turned
from peatrisk.report.content.cells import without_empty_columns
from peatrisk.report.content.findings import findings_of
from peatrisk.report.content.ground import ground_facts, ground_tables
from peatrisk.report.content.key_figures import key_figures
from peatrisk.report.content.margin import margin_facts, margin_tables
from peatrisk.report.content.method import method_facts, method_tables
from peatrisk.report.content.mitigation import mitigation_tables
from peatrisk.report.content.moves import move_facts, moves_table
from peatrisk.report.content.probability import probability_facts, probability_tables
from peatrisk.report.content.provenance import in_titles, is_draft, long_date, provenance_tables, record_facts
from peatrisk.report.content.risk import risk_facts, risk_tables
from peatrisk.report.content.runout import runout_tables
from peatrisk.report.content.sheets import sheets_of
from peatrisk.report.content.stability import stability_facts, stability_tables
from peatrisk.report.figures.model import Figure
from peatrisk.report.markdown import Reader
from peatrisk.report.numbering import APPENDIX, FRONT, NAME, SHEET, numbered
from peatrisk.report.pictures import Album
from peatrisk.report.record import Record
from peatrisk.report.templating import Templating
from peatrisk.rules.intervals import figure
from peatrisk.site.geo.systems import crs_title
from peatrisk.site.model import Site

TITLE = "Peat Landslide Risk Assessment"

_LONG_ROWS = 16
_LOGO_MM = (70, 28)
_MAPS = ("layout", "probe_", "map_", "buffers", "runout", "probing_gaps")


def templates_for(site: Site) -> dict[str, str]:
    """Ours, with any that the site replaces."""
    return {path.name: path.read_text("utf-8") for path in TEMPLATES.glob("*.*")} | dict(site.writing.templates)


def compose(
    assessment: Assessment, record: Record, figures: Mapping[str, Figure], templates: Mapping[str, str]
) -> Document:
    site, pack, guidance = assessment.site, assessment.pack, assessment.guidance
    findings, templating, album = findings_of(assessment), Templating(templates), Album()
    tables: dict[str, Table | None] = {
        "key_figures": key_figures(assessment, findings),
        **ground_tables(assessment),
        **stability_tables(assessment),
        **risk_tables(assessment),
        **runout_tables(assessment),
        **margin_tables(assessment),
        **probability_tables(assessment),
        "moves": moves_table(assessment),
        **mitigation_tables(assessment),
        **method_tables(pack),
        **provenance_tables(site, record),
    }
    shown = {name: without_empty_columns(table) for name, table in tables.items() if table and table.rows}
    context = {
        "site": SimpleNamespace(
            name=site.name,
            place=site.setting("project", "place", default=""),
            notice=site.setting("project", "notice", default=""),
            crs=crs_title(site.crs) if site.crs else "",
            references=list(site.setting("references", default=())),
        ),
        "guidance": SimpleNamespace(
            title=guidance.title,
            reference=guidance.reference,
            peat_m=figure(guidance.peat_m),
            slope_deg=figure(guidance.slope_deg),
            unmet=[check.title for check in assessment.completeness if check.status != MET],
            topics=list(
                dict.fromkeys(
                    (check.topic or check.title).lower() for check in assessment.completeness if check.status != MET
                )
            ),
            checks=len(assessment.completeness),
        ),
        "findings": findings,
        "ground": ground_facts(assessment),
        "stability": stability_facts(assessment),
        "risk": risk_facts(assessment),
        "margin": margin_facts(assessment),
        "probability": probability_facts(assessment),
        "moves": move_facts(assessment),
        "method": method_facts(pack),
        "record": record_facts(record),
        "sheets": sheets_of(assessment),
        "warnings": [in_titles(pack, warning) for warning in assessment.warnings],
        "maps": [
            SimpleNamespace(name=name, landscape=each.landscape)
            for name, each in figures.items()
            if name.startswith(_MAPS)
        ],
        **_layout_functions(templating, shown, figures),
        **_author_functions(templating, site, album),
    }
    blocks = numbered(turned(templating.run("report.md", context)))
    for table in (block for block in walk(blocks) if isinstance(block, Table)):
        # The quicker way knows only our own style.
        table.bulk = (table.bulk or len(table.rows) > _LONG_ROWS) and "report.css" not in site.writing.templates
    title = site.setting("document", "title", default=TITLE)
    status = ["Draft" * is_draft(site), site.setting("project", "reference"), long_date(site.writing.date)]
    return Document(
        title=f"{site.name}: {title}",
        blocks=blocks,
        running=site.name,
        status=" · ".join(filter(None, [title, *status])),
        author=site.setting("project", "consultant", default=""),
        pictures=album.images,
        **{key: colour for key in ("colour", "accent_colour") if (colour := site.setting("style", key))},
    )


def _layout_functions(
    templating: Templating, tables: Mapping[str, Table], figures: Mapping[str, Figure]
) -> dict[str, Callable[..., Any]]:
    """A table or figure that this site does not have prints as nothing, and `has` tells a template so."""

    def illustration(name: str, captioned: bool) -> Illustration:
        planned = figures[name]
        return Illustration(
            name, planned.width_mm, planned.height_mm, planned.caption, planned.caption * captioned, anchor=name
        )

    def beside(table: Table, name: str) -> Markup:
        return templating.blocks(Beside(table, illustration(name, False)) if name in figures else table)

    def heading(name: str = "", kind: str = "") -> Markup:
        marks = [NAME + name] * bool(name) + [{"front": FRONT, "appendix": APPENDIX, "sheet": SHEET}.get(kind, "")]
        return templating.spans(*(Span("", link=mark) for mark in marks))

    return {
        "has": lambda name: name in tables or name in figures,
        "table": lambda name: templating.blocks(replace(tables[name], anchor=name)) if name in tables else "",
        "figure": lambda name: templating.blocks(illustration(name, True)) if name in figures else "",
        "beside": beside,
        "ref": lambda name: templating.spans(Span("", link=f"#{name}")),
        "heading": heading,
        "contents": lambda of: templating.blocks(Contents(of)),
    }


def _author_functions(templating: Templating, site: Site, album: Album) -> dict[str, Callable[..., Any]]:
    writing = site.writing

    def author(name: str) -> Markup | str:
        if not (section := writing.sections.get(name)):
            return ""
        pictures = section.pictures
        blocks = Reader(picture=lambda at, caption: album.add(pictures[at], caption) if at in pictures else None).read(
            section.markdown
        )
        for block in (block for block in walk(blocks) if isinstance(block, Heading)):
            block.level = 3
        return templating.blocks(*blocks)

    def cover() -> Markup:
        project = site.setting("project", default={})
        facts = {
            "Prepared for": project.get("client"),
            "Prepared by": project.get("consultant"),
            "Reference": project.get("reference"),
            "Revision": writing.revisions[-1][0] if writing.revisions else "",
            "Date": long_date(writing.date),
        }
        return templating.blocks(
            Cover(
                title=site.setting("document", "title", default=TITLE),
                name=site.name,
                place=project.get("place", ""),
                facts=[(name, value) for name, value in facts.items() if value],
                notice=project.get("notice", ""),
                status="Draft" * is_draft(site),
                logo=replace(album.add(writing.logo, "Logo", _LOGO_MM), caption="") if writing.logo else None,
            )
        )

    return {
        "written": lambda name: name in writing.sections,
        "author": author,
        "cover": cover,
        "photographs": lambda: templating.blocks(*(album.add(each.path, each.caption) for each in writing.photographs)),
    }
