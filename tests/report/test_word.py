import io
import random
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt
from PIL import Image
from pypdf import PdfReader

from peatrisk.base.errors import InputError
from peatrisk.base.resources import TEMPLATES
from peatrisk.report import blocks as b
from peatrisk.report.numbering import APPENDIX, FRONT, NAME, SHEET, numbered
from peatrisk.report.word import template as templates
from peatrisk.report.word.write import write_word

NAMES = ["=1+1", "<b>T1", "{{ x }}", "a|b", '"&amp;" ]]>', "</w:t></w:r>", "Σ φ′"]
W = nsdecls("w", "r", "a", "wp")


def png(colour="teal"):
    Image.new("RGB", (40, 20), colour).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


def words(text):
    return b.Paragraph((b.Span(text),))


def heading(level, text, *marks):
    return b.Heading(level, (b.Span(text), *(b.Span("", link=mark) for mark in marks)))


def sample():
    references = [b.Span("", link=f"#{name}") for name in ("depths", "map", "model", "maps")]
    rows = [["T1", "0.25", b.Cell("High", "#9e1b32", bold=True)], ["T2", "12", b.Cell("Low", "#f0cc55")]]
    strength = (b.Span("c", italic=True), b.Span("u", script="sub"))
    blocks = [
        b.Cover("Assessment", "Bog Farm", "Co. Nowhere", [("Prepared for", "A client")], "A notice", "Draft", None),
        heading(1, "Summary", FRONT),
        b.Callout([words("One slope is unstable."), b.Bullets([[words("Keep off it.")]])], alarm=True),
        *map(b.Contents, ("headings", "figures", "tables")),
        b.Turn(False),
        heading(1, "Ground"),
        heading(3, "By the author"),
        b.Paragraph(tuple(span for each in references for span in (b.Span(" see "), each))),
        heading(2, "Depth"),
        b.Table(["Place", "Depth (m)", "Rating"], rows, "Depths", "A note", [("", 1), ("Found", 2)], anchor="depths"),
        heading(1, "Stability"),
        heading(2, "Model", f"{NAME}model"),
        b.Equation((b.Span("F", italic=True), b.Span(" = "), b.Fraction(strength, (b.Span("τ", italic=True),)))),
        b.Bullets([[words("Third"), b.Bullets([[words("Inner")]]), words("More")], [words("Fourth")]], start=3),
        b.Paragraph((b.Span("A page", link="https://example.invalid/a b"),)),
        b.Turn(True),
        heading(1, "Maps", APPENDIX, f"{NAME}maps"),
        b.Illustration("map", 257, 150, "Depth over the site", "The site", anchor="map"),
        b.Turn(False),
        heading(1, "Sheets", APPENDIX),
        heading(2, "Place T1", SHEET),
        b.Beside(b.Table((), [["Kind", "Turbine"]], style="facts"), b.Illustration("map", 80, 60, "Around T1")),
        heading(2, "Method"),
        words("The end."),
    ]
    return b.Document("Bog Farm: Assessment", numbered(blocks), "Bog Farm", "Assessment · Draft")


def written(folder, document=None, template=None, name="report.docx"):
    write_word(document or sample(), {"map": png()}, template, folder / name)
    return docx.Document(folder / name)


@pytest.fixture(scope="module")
def word(tmp_path_factory):
    return written(tmp_path_factory.mktemp("word"))


def text_of(element):
    return "".join(each.text or "" for each in element.iter(qn("w:t")))


def styled(word, name):
    style = word.styles[name].style_id
    return word.element.xpath(f'//w:p[w:pPr/w:pStyle/@w:val="{style}"]')


def fields(element):
    return [each.text.strip() for each in element.iter(qn("w:instrText"))]


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(path, changes):
    members = parts(path) | changes
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            if data is not None:
                archive.writestr(name, data)
    return path


def firm(path, numbers=False, change=lambda word: None):
    """On US Letter with wide margins, with style ids as a German Word writes them."""
    word = docx.Document()
    page = word.sections[0]
    page.left_margin = page.right_margin = Mm(35)
    page.header.paragraphs[0].text, page.footer.paragraphs[0].text = "Moss and Partners", "Registered office"
    page.header.paragraphs[0].add_run().add_picture(io.BytesIO(png("red")), Mm(10))
    word.add_paragraph("Last year's client").add_run().add_picture(io.BytesIO(png("blue")))
    word.core_properties.author = "Last year's author"
    word.styles["Heading 1"].font.size = Pt(21)
    word.styles["Caption"].delete()
    for level in range(3):
        style = word.styles[f"Heading {level + 1}"]
        style.style_id = f"berschrift{level + 1}"
        if numbers:
            number = style.element.pPr.get_or_add_numPr()
            number.get_or_add_ilvl().val, number.get_or_add_numId().val = level, 50
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        f'<w:pStyle w:val="berschrift{level + 1}"/><w:lvlText w:val="{text}"/></w:lvl>'
        for level, text in enumerate(["%1.", "%1.%2.", "%1.%2.%3."])
    )
    numbering = word.part.numbering_part.element
    numbering.insert(0, parse_xml(f'<w:abstractNum {W} w:abstractNumId="50">{levels}</w:abstractNum>'))
    numbering.append(parse_xml(f'<w:num {W} w:numId="50"><w:abstractNumId w:val="50"/></w:num>'))
    change(word)
    word.save(path)
    return path


def test_each_kind_of_text_has_its_built_in_style(word):
    expected = {
        "Title": ["Bog Farm"],
        "Heading 1": ["Summary", "Ground", "Stability", "Maps", "Sheets"],
        "Heading 2": ["Depth", "Model", "Method"],
        "Heading 3": ["By the author"],
        "Caption": ["Table 1\u2002Depths", "Figure 1\u2002The site"],
        "List Bullet": ["Keep off it."],
        "List Bullet 2": ["Inner"],
        "List Number": ["Third", "Fourth"],
    }
    assert {name: [text_of(each) for each in styled(word, name)] for name in expected} == expected
    assert all(word.styles[name].builtin for name in expected)
    used = word.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in word.styles}
    assert not word.element.xpath("//w:r/w:rPr/w:sz | //w:r/w:rPr/w:rFonts")


def test_captions_count_themselves_and_references_lead_to_them(word):
    assert [fields(each) for each in styled(word, "Caption")] == [["SEQ Table \\* ARABIC"], ["SEQ Figure \\* ARABIC"]]
    marked = {each.get(qn("w:name")): text_of(each.getparent()) for each in word.element.xpath("//w:bookmarkStart")}
    (paragraph,) = (each for each in styled(word, "Body Text") if " see " in text_of(each))
    assert text_of(paragraph).split() == "see Table 1 see Figure 1 see Section 2.1 see Appendix A".split()  # noqa: SIM905
    targets = [marked[each.removeprefix("REF ").split()[0]] for each in fields(paragraph)]
    assert targets == ["Table 1\u2002Depths", "Figure 1\u2002The site", "Model", "Maps"]
    assert set(word.element.xpath("//w:hyperlink/@w:anchor")) <= set(marked)


def test_the_contents_are_fields_with_their_entries_and_no_guessed_page_numbers(word):
    assert [each for each in fields(word.element) if each.startswith("TOC")] == [
        'TOC \\o "1-2" \\h \\z',
        'TOC \\h \\z \\c "Figure"',
        'TOC \\h \\z \\c "Table"',
    ]
    entries = [each for name in ("toc 1", "toc 2", "table of figures") for each in styled(word, name)]
    assert [text_of(each) for each in entries] == [
        *("Summary", "1Ground", "2Stability", "AMaps", "BSheets", "1.1Depth", "2.1Model", "B.1Method"),
        *("Figure 1The site", "Table 1Depths"),
    ]
    assert all(fields(each)[-1].startswith("PAGEREF") for each in entries)
    assert word.settings.element.xpath("w:updateFields/@w:val") == ["true"]
    kinds = word.element.xpath("//w:fldChar/@w:fldCharType")
    assert kinds.count("begin") == kinds.count("separate") == kinds.count("end")


def test_pages_are_a4_and_turn_where_the_document_does(word):
    sizes = [(round(page.page_width.mm), round(page.page_height.mm)) for page in word.sections]
    assert sizes == [(210, 297), (297, 210), (210, 297)]
    assert [page.different_first_page_header_footer for page in word.sections] == [True, False, False]
    for page in word.sections:
        assert page.header.paragraphs[0].text.startswith("Bog Farm")
        assert page.footer.paragraphs[0].text.startswith("Assessment · Draft")
        assert fields(page.footer._element) == ["PAGE", "NUMPAGES"]


def test_a_table_repeats_its_heads_and_colours_its_classes(word):
    (table,) = (each for each in word.tables if each.style.name == "Report Table")
    assert [[cell.text for cell in row.cells] for row in table.rows] == [
        ["", "Found", "Found"],
        ["Place", "Depth (m)", "Rating"],
        ["T1", "0.25", "High"],
        ["T2", "12", "Low"],
    ]
    assert [bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in table.rows] == [True, True, False, False]
    assert all(row._tr.xpath("w:trPr/w:cantSplit") for row in table.rows)
    assert sum(column.width.mm for column in table.columns) == pytest.approx(170, abs=0.1)
    assert table.cell(2, 2)._tc.xpath(".//w:shd/@w:fill | .//w:color/@w:val") == ["9E1B32", "FFFFFF"]


def test_figures_line_up_on_the_point(word):
    (table,) = (each for each in word.tables if each.style.name == "Report Table")
    decimal, whole = (table.cell(row, 1).paragraphs[0].paragraph_format.right_indent or 0 for row in (2, 3))
    # In Arial ".25" is 0.278 + 2 × 0.556 em wide.
    assert (whole - decimal) / Pt(8) == pytest.approx(1.39, abs=0.02)


def test_a_row_longer_than_a_page_may_split(tmp_path):
    table = b.Table(["Place", "Note"], [["T1", "A long note. " * 2_000]])
    assert not written(tmp_path, b.Document("", [table])).tables[0].rows[1]._tr.xpath("w:trPr/w:cantSplit")


def test_an_equation_is_office_math(word):
    assert word.element.xpath("//m:oMath/m:r/m:t/text()") == ["F", "="]
    assert word.element.xpath("//m:f/m:num/m:sSub/*/m:r/m:t/text()") == ["c", "u"]
    assert word.element.xpath("//m:f/m:den//m:t/text()") == ["τ"]


def test_pictures_are_described(word):
    assert word.element.xpath("//wp:docPr/@descr") == ["Depth over the site", "Around T1"]


def test_the_properties_invent_no_author_and_the_language_is_british(word, tmp_path):
    about = word.core_properties
    assert (about.title, about.author, about.last_modified_by, about.created) == ("Bog Farm: Assessment", "", "", None)
    assert word.styles.element.xpath("w:docDefaults//w:lang/@w:val") == ["en-GB"]
    assert written(tmp_path, replace(sample(), author="Moss Ltd")).core_properties.author == "Moss Ltd"


@pytest.mark.parametrize("name", [*NAMES, "nul\x00 bell\x07 \ud800\uffff"])
def test_a_users_text_stays_text(name, tmp_path):
    blocks = [
        b.Cover(name, name, name, [(name, name)], name, name, None),
        b.Contents("headings"),
        heading(1, name, f"{NAME}{name}"),
        words(name),
        b.Table([name], [[name], [b.Cell(name, "#ffffff")]], name, name, [(name, 1)]),
        b.Illustration("map", 50, 25, name, name),
        b.Equation((b.Span(name),), title=name),
    ]
    word = written(tmp_path, b.Document(name * 100, numbered(blocks), name, name, name))
    shown = name if name in NAMES else "nul  bell    "
    assert text_of(word.element).count(shown) == 18
    assert word.element.xpath("//wp:docPr/@descr | //m:t/text()") == [shown, shown]
    assert word.sections[0].header.paragraphs[0].text.startswith(shown)


def test_a_long_listing_keeps_every_row(tmp_path):
    rows = [[f"P{place}", *(f"{place * column / 100:.2f}" for column in range(10))] for place in range(4_182)]
    word = written(tmp_path, b.Document("", [b.Table(list("abcdefghijk"), rows, style="listing")]))
    assert word.element.xpath("//w:t/text()")[11:] == [cell for row in rows for cell in row]


def test_the_same_report_is_the_same_bytes_with_no_date(tmp_path):
    for name in ("one.docx", "two.docx"):
        written(tmp_path, name=name)
    assert (tmp_path / "one.docx").read_bytes() == (tmp_path / "two.docx").read_bytes()
    with zipfile.ZipFile(tmp_path / "one.docx") as archive:
        assert {part.date_time[0] for part in archive.infolist()} == {1980}


# From ECMA-376, part 1. Word refuses a file whose elements are out of order.
ORDER = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr shd tabs spacing ind jc "
    "outlineLvl sectPr",
    "rPr": "rStyle rFonts b i caps color sz shd vertAlign lang",
    "tblPr": "tblStyle tblW tblBorders tblLayout tblCellMar tblLook tblCaption",
    "tcPr": "tcW gridSpan tcBorders shd vAlign",
    "lvl": "start numFmt pStyle lvlText lvlJc pPr",
    "numbering": "abstractNum num",
    "style": "name basedOn next qFormat pPr rPr tblPr tcPr tblStylePr",
    "sectPr": "footerReference headerReference pgSz pgMar titlePg",
}


def test_elements_are_in_the_order_of_the_schema(word):
    for root in (word.element, word.styles.element, word.part.numbering_part.element):
        for name, order in ORDER.items():
            for element in root.iter(qn(f"w:{name}")):
                children = [child.tag.partition("}")[2].replace("header", "footer") for child in element]
                assert children == sorted(children, key=order.split().index)
    assert not word.element.xpath("//w:tc[not(*[last()][self::w:p])] | //w:tbl[following-sibling::*[1][self::w:tbl]]")


@pytest.mark.parametrize("kind", ["document", "template"])
def test_a_firms_file_gives_its_look_and_none_of_its_text(kind, tmp_path):
    path = firm(tmp_path / f"firm.{'docx' if kind == 'document' else 'dotx'}")
    types = parts(path)["[Content_Types].xml"].replace(b"document.main", f"{kind}.main".encode())
    word = written(tmp_path, template=repacked(path, {"[Content_Types].xml": types}))
    assert word.styles["Heading 1"].font.size == Pt(21)
    assert word.styles["Heading 1"].style_id == "berschrift1"
    assert len(styled(word, "Heading 1")) == 5
    assert len(styled(word, "Caption")) == 2
    for page in word.sections:
        assert (page.header.paragraphs[0].text, page.footer.paragraphs[0].text) == (
            "Moss and Partners",
            "Registered office",
        )
    # US Letter is 215.9 by 279.4 mm, less two margins of 35.
    assert [sum(column.width.mm for column in table.columns) for table in word.tables] == pytest.approx(
        [145.9] * 3, abs=0.1
    )
    assert word.inline_shapes[0].width.mm == pytest.approx(209.4, abs=0.1)
    members = parts(tmp_path / "report.docx").values()
    assert png("red") in members
    assert png("blue") not in members
    assert not any(b"Last year" in data for data in members)


def test_a_bare_file_gets_our_styles_lists_and_running_lines(tmp_path):
    def bare(word):
        word.element.body[:] = []
        for key in list(word.part.rels):
            del word.part.rels[key]

    word = written(tmp_path, template=firm(tmp_path / "firm.docx", change=bare))
    assert [text_of(each) for each in styled(word, "List Number")] == ["Third", "Fourth"]
    assert "Draft" in word.sections[0].footer.paragraphs[0].text


def test_a_firms_style_of_another_kind_is_not_mistaken_for_ours(tmp_path):
    path = firm(tmp_path / "firm.docx", change=lambda word: word.styles.add_style("Picture", WD_STYLE_TYPE.CHARACTER))
    word = written(tmp_path, template=path)
    (paragraph,) = (each for each in word.paragraphs if each._p.xpath(".//w:drawing"))
    assert paragraph.style.name == "Picture (report)"


def test_nothing_that_would_be_fetched_is_carried_over(tmp_path):
    address = "https://example.invalid/fetched"

    def linked(word):
        header = word.sections[0].header
        key = word.part._settings_part.relate_to(address, f"{RELATIONSHIP_TYPE.IMAGE[:-5]}attachedTemplate", True)
        word.settings.element.insert(0, parse_xml(f'<w:attachedTemplate {W} r:id="{key}"/>'))
        key = header.part.relate_to(address, RELATIONSHIP_TYPE.IMAGE, is_external=True)
        header.add_paragraph().add_run().add_picture(io.BytesIO(png("red")))
        logo, link = header._element.xpath("//a:blip")
        logo.set(qn("r:link"), key)
        link.attrib.clear()
        link.set(qn("r:link"), key)
        marks = [f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")]
        split = f"<w:r><w:instrText>INCLUDE</w:instrText></w:r><w:r><w:instrText>TEXT {address}</w:instrText></w:r>"
        content = (
            f"{marks[0]}{split}{marks[1]}<w:r><w:t>Shown</w:t></w:r>{marks[2]}"
            f"{marks[0]}<w:r><w:instrText>PAGE</w:instrText></w:r>{marks[2]}"
            f'<w:fldSimple w:instr="INCLUDEPICTURE {address}"/>'
            f'<w:r><w:pict><v:imagedata xmlns:v="urn:schemas-microsoft-com:vml" src="{address}"/></w:pict></w:r>'
        )
        header._element.append(parse_xml(f"<w:p {W}>{content}</w:p>"))

    header = written(tmp_path, template=firm(tmp_path / "firm.docx", change=linked)).sections[0].header._element
    assert [name for name, data in parts(tmp_path / "report.docx").items() if address.encode() in data] == []
    assert [list(each.attrib) for each in header.xpath("//a:blip")] == [[qn("r:embed")]]
    assert (text_of(header), fields(header)) == ("Moss and PartnersShown", ["PAGE"])


def changed(path, name, old, new):
    return repacked(path, {name: parts(path)[name].replace(old, new)})


MAIN = b"application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"
DAMAGE = {
    "empty": (lambda path: path.write_bytes(b""), "is damaged"),
    "cut short": (lambda path: path.write_bytes(path.read_bytes()[:9_000]), "is damaged"),
    "old format": (lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600)), "save it as a Word Document"),
    "no body": (lambda path: repacked(path, {"word/document.xml": None}), "is damaged"),
    "broken styles": (lambda path: repacked(path, {"word/styles.xml": b"<w:styles"}), "is damaged"),
    "other styles": (lambda path: repacked(path, {"word/styles.xml": b"<html/>"}), "is damaged"),
    "entities": (lambda path: changed(path, "word/header1.xml", b"<w:hdr", b"<!DOCTYPE a><w:hdr"), "is damaged"),
    "workbook": (
        lambda path: changed(path, "[Content_Types].xml", b"wordprocessingml.document", b"spreadsheetml.sheet"),
        "is not a Word file",
    ),
    "macros": (
        lambda path: changed(
            path, "[Content_Types].xml", MAIN, b"application/vnd.ms-word.document.macroEnabled.main+xml"
        ),
        "can hold macros",
    ),
    "tiny page": (lambda path: changed(path, "word/document.xml", b'w:w="12240"', b'w:w="4000"'), "no room for text"),
}


@pytest.mark.parametrize(("damage", "message"), DAMAGE.values(), ids=DAMAGE)
def test_an_unusable_template_is_refused_by_name(damage, message, tmp_path):
    damage(path := firm(tmp_path / "firm.docx"))
    with pytest.raises(InputError, match=f"^firm.docx: .*{message}"):
        written(tmp_path, template=path)
    assert not (tmp_path / "report.docx").exists()


def test_a_template_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(templates, "UNPACKED_BYTES", 2_000_000)
    path = repacked(firm(tmp_path / "firm.docx"), {"word/media/large.bin": bytes(5_000_000)})
    with pytest.raises(InputError, match="unpacks to 6 MB, over the limit of 2 MB"):
        written(tmp_path, template=path)


def test_a_template_with_spoiled_attributes_gives_a_report_or_a_clear_error(tmp_path):
    chance, outcomes = random.Random(1), set()
    whole = {name: data for name, data in parts(firm(tmp_path / "firm.docx")).items() if name.endswith("ml")}
    for _ in range(25):
        name = chance.choice(["word/document.xml", "word/document.xml", "word/numbering.xml", "[Content_Types].xml"])
        spoiled = re.sub(
            rb'( w:\w+| ContentType)="[^"]*"',
            lambda found: found[0] if chance.random() > 0.1 else found[1] + chance.choice([b'=""', b'="-1"', b'="x"']),
            whole[name],
        )
        try:
            word = written(tmp_path, template=repacked(tmp_path / "firm.docx", whole | {name: spoiled}))
            outcomes.add("The end." in text_of(word.element))
        except InputError as error:
            outcomes.add(str(error).partition(":")[0])
    assert outcomes == {True, "firm.docx"}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """A worked example's document, and the Word file that `write_report` made of it."""
    from peatrisk import assess, load_site, write_report
    from peatrisk.report.word import write

    folder, documents = tmp_path_factory.mktemp("example"), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(write, "write_word", lambda *given: (documents.append(given[0]), write_word(*given)))
        write_report(assess(load_site(TEMPLATES.parent / "sites" / "white-hill")), folder, "docx")
    return documents[0], folder / "report.docx"


def test_a_whole_report_has_the_documents_text_in_order(example):
    document, path = example
    expected = []
    for block in b.walk(document.blocks):
        if isinstance(block, b.Heading | b.Paragraph):
            expected.append(b.plain(block.text))
        elif isinstance(block, b.Table):
            expected += map(b.plain, (*block.heads, *(cell for row in block.rows for cell in row), block.note))
    found = (text_of(each) for each in docx.Document(path).element.iter(qn("w:p")))
    assert len(expected) > 2_000
    assert next((text for text in expected if text and text.replace("\n", "") not in found), None) is None


@pytest.fixture(scope="module")
def printed(example, tmp_path_factory):
    """The text of each page, as LibreOffice lays a file out."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("printed")
    written(folder, name="ours.docx")
    for name in ("plain", "numbered"):
        written(folder, template=firm(folder / "firm.docx", numbers=name == "numbered"), name=f"{name}.docx")
    files = [example[1], *(folder / f"{name}.docx" for name in ("ours", "plain", "numbered"))]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *files]
    subprocess.run(command, check=True, timeout=600)
    return lambda name: [
        re.sub(r"[^\S\n]+", " ", page.extract_text(extraction_mode="layout"))
        for page in PdfReader(folder / f"{name}.pdf").pages
    ]


@pytest.mark.parametrize(("name", "stop"), [("ours", ""), ("plain", ""), ("numbered", ".")])
def test_headings_and_lists_are_numbered_once_and_as_in_the_pdf(name, stop, printed):
    lines = {line.replace(" ", "") for page in printed(name) for line in page.splitlines()}
    assert {
        *("Summary", f"1{stop}Ground", "Bytheauthor", f"1.1{stop}Depth", f"2{stop}Stability", f"2.1{stop}Model"),
        *("3.Third", "4.Fourth", "AppendixAMaps", "AppendixBSheets", "PlaceT1", "B.1Method"),
    } <= lines


def test_references_keep_their_numbers_in_print(printed):
    assert "seeTable1seeFigure1seeSection2.1seeAppendixA" in "".join("".join(printed("ours")).split())


def test_a_whole_report_prints_with_a_page_for_each_sheet_and_none_empty(example, printed):
    pages = printed("report")
    for number, page in enumerate(pages[1:], 2):
        assert f"Page{number}of{len(pages)}" in page.replace(" ", "")
        assert len([line for line in page.splitlines() if line.strip()]) > 2
    sheets = [block for block in example[0].blocks if isinstance(block, b.Beside)]
    whole = [page for page in pages if "Position" in page and "as a whole" in page]
    assert len(whole) == len(sheets) == 15
