"""Small sites, and ways to read the reports made from them."""

import json
import shutil
import subprocess

import pytest

import peatrisk
from peatrisk.base.resources import SITES
from peatrisk.report.blocks import Heading, Paragraph, Table, plain, walk
from peatrisk.report.compose import compose, templates_for
from peatrisk.report.figures.charts import plan_charts
from peatrisk.report.figures.maps import plan_maps
from peatrisk.report.record import record_for

SCORED = """sub_peat_water_flow surface_water_flow previous_failures vegetation slope_shape soft_clay_at_base
mechanically_cut_peat quaking_peat bog_pools other"""


def small_site(folder, **keys):
    """One turbine on 1 m of peat at 3°, far from water, unless the keys say otherwise."""
    site = {
        "format": 1,
        "name": "Small Hill",
        "rules": "ft-5-level",
        "parameters": {"undrained_strength_kpa": 8},
        "defaults": {
            "sensitive_area": False,
            "watercourse_distance_m": 200,
            "factors": dict.fromkeys(SCORED.split(), 1),
        },
        "locations": [{"id": "T1", "peat_depth_m": 1, "slope_deg": 3}],
    } | keys
    folder.mkdir(exist_ok=True)
    text = json.dumps({key: value for key, value in site.items() if value is not None}, indent=1, ensure_ascii=False)
    (folder / "site.yaml").write_text(text, encoding="utf-8")
    return folder


def weak_meenbog(folder):
    shutil.copytree(SITES / "meenbog", folder)
    text = (folder / "site.yaml").read_text(encoding="utf-8")
    (folder / "site.yaml").write_text(text.replace("strength_kpa: 5", "strength_kpa: 2.5"), encoding="utf-8")
    return folder


class Report:
    """A report as composed, before it is drawn or laid out."""

    def __init__(self, site, pack=None):
        assessment = peatrisk.assess(site, pack)
        figures = plan_maps(assessment) | plan_charts(assessment)
        self.document = compose(assessment, record_for(assessment, b"", True), figures, templates_for(assessment.site))
        self.blocks = list(walk(self.document.blocks))

    @property
    def chapters(self):
        return [f"{h.number} {plain(h.text)}".strip() for h in self.blocks if isinstance(h, Heading) and h.level == 1]

    def text(self, chapter=None):
        lines, within = [], chapter is None
        for block in self.blocks:
            if chapter and isinstance(block, Heading) and block.level == 1:
                within = plain(block.text) == chapter
            elif within and isinstance(block, Heading | Paragraph):
                lines.append(plain(block.text))
            elif within and isinstance(block, Table):
                lines += [" | ".join(map(plain, row)) for row in (block.heads, *block.rows)] + [block.note]
        return "\n".join(lines).replace("\u00a0", " ")

    def table(self, caption):
        (table,) = (block for block in self.blocks if isinstance(block, Table) and block.caption.startswith(caption))
        return [[plain(cell) for cell in row] for row in table.rows]


def poppler(tool, *arguments):
    if not shutil.which(tool):
        pytest.skip(f"{tool}, from Poppler, is not installed")
    return subprocess.run([tool, *map(str, arguments)], capture_output=True, check=True).stdout.decode()


def pages_of(pdf):
    return poppler("pdftotext", "-layout", pdf, "-").split("\f")[:-1]
