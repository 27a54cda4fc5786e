"""The PDF and the HTML, as a reader gets them."""

import json
import re
import sys

import pypdf
import pytest
from PIL import Image

import peatrisk
from peatrisk.base.resources import TEMPLATES
from peatrisk.report.blocks import Document, Heading, Paragraph, Span, Table, Turn
from peatrisk.report.columns import PORTRAIT_MM, aligned, fitted, turned
from peatrisk.report.figures.charts import plan_charts
from peatrisk.report.pdf import pdf_of
from peatrisk.report.typeface import width_em
from peatrisk.report.write import drawing_aside
from report.reports import pages_of, poppler, small_site, weak_meenbog

NAMES = ["=1+1", "<b>T1", "{{ x }}", "a|b", "*x*", "[a](b)", "$x$", "&amp;"]
MARGIN_PT = 20 / 25.4 * 72


@pytest.fixture(scope="module")
def weak(tmp_path_factory):
    folder = tmp_path_factory.mktemp("weak")
    peatrisk.write_report(peatrisk.assess(weak_meenbog(folder / "site")), folder)
    return folder / "report.pdf"


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    Image.new("RGB", (300, 100), "teal").save(folder / "logo.png")
    places = [{"id": name, "peat_depth_m": 1, "slope_deg": 3} for name in NAMES]
    geology = "Some **bold** <script>alert(1)</script> {{ 7 * 191 }} {% raw %}\n\n![A cutting](logo.png)"
    style = {"logo": "logo.png", "colour": "#402060"}
    site = small_site(
        folder, name='</title>"<i>', locations=places, probes=places, sections={"geology": geology}, style=style
    )
    peatrisk.write_report(peatrisk.assess(site), folder / "out", "pdf,html")
    return folder / "out"


def words_of(pdf):
    """For each page, its width and each word's text, left, top and right."""
    for page in poppler("pdftotext", "-bbox", pdf, "-").split("<page ")[1:]:
        found = re.findall(r'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="\S+">([^<]*)', page)
        yield float(re.match(r'width="(\S+)"', page)[1]), [(text, *map(float, box)) for *box, text in found]


def test_the_first_page_of_text_says_that_slopes_are_unstable_and_where(weak):
    cover, summary, control = pages_of(weak)[:3]
    assert "Meenbog Wind Farm" in cover
    assert "Some slopes on this site are unstable." in summary
    assert "BP 3" in summary
    assert "Figure 1" in summary
    assert "Document control" in control


def test_the_contents_give_the_pages_on_which_things_are(weak):
    pages = [" ".join(page.split()) for page in pages_of(weak)]
    entries = re.findall(r"^ *((?:Table|Figure) \d+) +(\w+ \w+).*[. ](\d+)$", "".join(pages_of(weak)[2:4]), re.M)
    assert len(entries) > 25
    for label, start, number in entries:
        assert f"{label} {start}" in pages[int(number) - 1]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages[1:], 2))


def test_each_register_sheet_is_one_bookmarked_page(weak):
    reader = pypdf.PdfReader(weak)
    place = next(at for at, item in enumerate(reader.outline) if "Register" in getattr(item, "title", ""))
    sheets = {item.title: reader.get_destination_page_number(item) for item in reader.outline[place + 1]}
    first = sheets["T1"]
    assert list(sheets.values()) == list(range(first, first + 21))
    assert reader.get_destination_page_number(reader.outline[place + 2]) == first + 21
    assert len(re.findall(rf"^ *{first + 1} +\d+ image", poppler("pdfimages", "-list", weak), re.M)) == 1


def test_nothing_runs_past_the_margin(weak, awkward):
    for pdf in (weak, awkward / "report.pdf"):
        for width, words in words_of(pdf):
            assert [word for word in words if word[3] > width - MARGIN_PT + 1 or word[1] < MARGIN_PT - 1] == []


def test_the_probe_listing_is_searchable_and_its_figures_line_up(weak):
    pages = pages_of(weak)
    start = next(number for number, page in enumerate(pages[5:], 5) if "Calculation at every probe" in page)
    # BP 3 is 3.4 m deep on 5°, and has half its published undrained factors of 1.69 and 1.31.
    assert re.search(r"BP 3\s+3\.40\s+5\.0\s+0\.85\s+0\.65\s+1\.36\s+2\.26\s+3\.82\s+Unstable", pages[start])
    assert "Northing" in pages[start + 1]
    _, words = list(words_of(weak))[start]
    classes = [left for text, left, *_ in words if text in ("Acceptable", "Marginal", "Unstable")]
    assert len(classes) > 40
    assert max(classes) - min(classes) < 1


def test_users_text_stays_text_on_the_page(awkward):
    text = "\n".join(pages_of(awkward / "report.pdf"))
    for name in [*NAMES, '</title>"<i>', "<script>alert(1)</script>", "{{ 7 * 191 }}"]:
        assert name in text
    assert "1337" not in text
    assert re.search(r"Figure \d+\s+A cutting", text)


def test_the_html_is_one_file_with_no_markup_from_the_user(awkward):
    html = (awkward / "report.html").read_text(encoding="utf-8")
    assert all(address.startswith(("data:", "#")) for address in re.findall(r'(?:src="|href="|url\()(.{6})', html))
    assert "<script" not in html
    assert html.count("</title>") == 1
    assert "<td>&lt;b&gt;T1</td>" in html
    assert "<b>bold</b>" in html
    assert "#402060" in html


def test_users_text_is_inert_in_csv_and_exact_in_json(awkward):
    assert (awkward / "probes.csv").read_text(encoding="utf-8-sig").splitlines()[1].startswith("'=1+1,")
    assert [place["id"] for place in json.loads((awkward / "results.json").read_bytes())["locations"]] == NAMES


def test_figures_are_padded_so_that_their_points_line_up():
    column = aligned(["1.297", "12.50", "3.1†", "7"])
    after_units = [width_em(re.sub(r"^\d+", "", text)) for text in column]
    assert max(after_units) - min(after_units) < 0.17


def test_a_table_too_wide_for_the_page_is_turned_with_its_heading():
    heading, wide = Heading(1, (Span("Wide"),)), Table(["Head"] * 16, [["123456.78"] * 16])
    assert turned([heading, wide]) == [Turn(True), heading, wide, Turn(False)]
    narrow = Table(["Name", "Remark"], [["x" * 300, "word " * 200]])
    assert turned([narrow]) == [narrow]
    assert sum(fitted(narrow, PORTRAIT_MM).widths_mm) == pytest.approx(PORTRAIT_MM)


def test_figures_are_the_same_whichever_process_draws_them(tmp_path, monkeypatch):
    figures = dict(list(plan_charts(peatrisk.assess(small_site(tmp_path))).items())[:2])
    drawn = []
    for executable in (sys.executable, str(tmp_path / "python-that-is-missing")):
        monkeypatch.setattr(sys, "executable", executable)
        with drawing_aside() as drawing:
            drawing.start({name: figure.png for name, figure in figures.items()})
            drawn.append(dict(drawing.results()))
    assert drawn[0] == drawn[1]
    assert drawn[0].keys() == figures.keys()


def test_no_word_is_left_on_a_line_of_its_own_whatever_the_length_of_the_text(tmp_path):
    start = "the strength of the peat with the pull of its own weight and any load on it, below which a slope fails"
    texts = [
        (Span(f"Compare {start[:-8]}{'i' * extra} "), Span("rating", italic=True), Span(" it.")) for extra in range(40)
    ]
    css = (TEMPLATES / "report.css").read_text(encoding="utf-8")
    (tmp_path / "a.pdf").write_bytes(pdf_of(Document("", [Paragraph(text) for text in texts]), css))
    lines = [line.strip() for page in pages_of(tmp_path / "a.pdf") for line in page.splitlines()]
    assert "rating it." in lines
    assert "Compare" not in lines
