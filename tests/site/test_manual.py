import re
import runpy
from pathlib import Path

import pytest

from peatrisk.base import limits
from peatrisk.site.load import load_site

DOCS = Path(__file__).resolve().parents[2] / "docs"
refreshed = runpy.run_path(str(DOCS / "reference.py"))["refreshed"]


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def test_the_page_of_limits_gives_every_limit_as_it_is_set():
    rows = re.findall(r"\| ([\d,]+)( MB)? \| `(\w+)` \|", page("limits.md"))
    stated = {name: int(figure.replace(",", "")) * (limits.MB if unit else 1) for figure, unit, name in rows}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper() and name != "MB"}


def test_the_reference_tables_are_current():
    stale = [path.name for path in DOCS.glob("*.md") if refreshed(page(path.name)) != page(path.name)]
    assert not stale, "run python docs/reference.py"


@pytest.mark.parametrize("schema", ["site", "rules", "results"])
def test_a_stale_table_is_replaced_and_the_text_round_it_is_kept(schema):
    text = refreshed(f"Before\n<!-- schema: {schema} -->\nSTALE\n<!-- end -->\nAfter\n")
    assert text.startswith("Before\n") and text.endswith("<!-- end -->\nAfter\n")
    assert "STALE" not in text
    assert "| **`format`** |" in text


def test_the_example_site_loads(tmp_path):
    (tmp_path / "site.yaml").write_text(re.search(r"```yaml\n(.*?)```", page("site-file.md"), re.DOTALL)[1])
    site = load_site(tmp_path)
    assert [place.id for place in site.locations + site.probes] == ["T4", "R22"]
