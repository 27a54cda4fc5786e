"""Reports are altered as an editor would alter them, with pypdf, and then verified."""

import hashlib
import io
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import zlib

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from pypdf import PdfReader, PdfWriter
from pypdf.actions import JavaScript
from pypdf.annotations import FreeText
from pypdf.generic import ArrayObject, DecodedStreamObject, NameObject, NumberObject, StreamObject

import peatrisk
from peatrisk.base import limits
from peatrisk.base.errors import InputError
from peatrisk.report import write
from peatrisk.report.html import text_markup
from peatrisk.report.record import MANIFEST, PACK, RESULTS
from peatrisk.review.verify import remake, run
from peatrisk.review.verify.model import Verification
from peatrisk.review.verify.reading import Pdf
from peatrisk.review.verify.results import check_results
from peatrisk.review.verify.wording import Word, changes
from review.sketch import write_site

# The undrained factor of safety is 2 / depth: 1.25 at T1 and 4.00 at T2.
LOCATIONS = "id,peat_depth_m,slope_deg\nT1,1.6,45\nT2,0.5,45\n"
VARIANT = "format: 1\nid: client-a\nversion: 1.0.0\ntitle: Client A\nextends: natural-power\n"
# The second change draws a warning, which must not depend on the file and line where the pack was typed.
VARIANT += "parameters: {surcharge_kpa: {default: 35}}\nsteps: {acceptable_fos: {formula: 1.5}}\n"
RENDERED = {}


def small_site(folder, body="", **files):
    return write_site(folder, f"locations: locations.csv\n{body}", locations_csv=LOCATIONS, **files)


def report_of(site, *allow, attach=True):
    peatrisk.write_report(peatrisk.assess(peatrisk.load_site(site, allow)), site.parent / "out", attach=attach)
    return (site.parent / "out" / "report.pdf").read_bytes()


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    """The same site's output from two processes that have nothing else in common."""
    running = []
    for seed, output in (("1", "out"), ("2", "elsewhere/deeper")):
        site = small_site(tmp_path_factory.mktemp("twin") / f"site{seed}")
        folder, name = (site, ".") if seed == "1" else (site.parent, site.name)
        command = [sys.executable, "-m", "peatrisk", "report", name, "-o", site.parent / output]
        environment = os.environ | {"PYTHONHASHSEED": seed, "TZ": f"UTC+{seed}"}
        running.append((subprocess.Popen(command, cwd=folder, env=environment), site, site.parent / output))
    for process, site, _ in running:
        assert process.wait() == 0
        shutil.rmtree(site)
    return [output for *_, output in running]


@pytest.fixture(scope="module")
def report(twins):
    return (twins[0] / "report.pdf").read_bytes()


@pytest.fixture
def verify(cli, tmp_path, monkeypatch):
    """Verifies from an empty folder. A document that an earlier test had laid out is not laid out again."""
    render = write.pdf_of

    def once(document, css, drawn, attachments):
        if (key := css + text_markup(document)) not in RENDERED:
            RENDERED[key] = render(document, css, drawn, attachments)
        return RENDERED[key]

    def call(data, *options):
        (tmp_path / "report.pdf").write_bytes(data)
        done = cli("verify", tmp_path / "report.pdf", *options)
        assert not [*(tmp_path / "empty").iterdir(), *(tmp_path / "scratch").glob("peatrisk*")]
        return done

    for name in ("empty", "scratch"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "empty")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    monkeypatch.setattr(remake, "pdf_of", once)
    # With no second process, figures are drawn only when a layout needs them.
    monkeypatch.setattr(sys, "executable", "none")
    return call


@pytest.fixture
def no_pages(monkeypatch):
    """For differences that must be found without the pages' help."""
    monkeypatch.setattr(run, "check_pages", lambda *_: None)


def edited(data, *edits):
    writer = PdfWriter(clone_from=io.BytesIO(data))
    for edit in edits:
        edit(writer)
    writer.write(stream := io.BytesIO())
    return stream.getvalue()


def attached(writer, name):
    return next(each for each in writer.attachment_list if each.name == name)


def attachment(name, change):
    def edit(writer):
        file = attached(writer, name)
        content = change(file.content)
        assert content != file.content
        file.delete()
        writer.add_attachment(name, content)

    return edit


def manifest(**entries):
    return attachment(MANIFEST, lambda data: json.dumps(json.loads(data) | entries).encode())


def rehashed(writer):
    """Brings the manifest's hashes of the inputs and results into line with the attachments."""

    def change(data):
        stated = json.loads(data)
        stated["results_sha256"] = hashlib.sha256(attached(writer, RESULTS).content).hexdigest()
        for each in stated["inputs"]:
            content = attached(writer, each["attachment"]).content
            each |= {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}
        return json.dumps(stated).encode()

    attachment(MANIFEST, change)(writer)


def redraw(page, change):
    stream = DecodedStreamObject()
    stream.set_data(change(page.get_contents().get_data()))
    page.replace_contents(stream)


def glyphs(text):
    """In DejaVu Sans, an ASCII character's glyph is 29 less than its code."""
    return "0".join(f"<{ord(character) - 29:04x}>" for character in text).encode()


def page_with(pages, text):
    return next(number for number, page in enumerate(pages, 1) if glyphs(text) in page.get_contents().get_data())


def retyped(old, new):
    return lambda writer: redraw(
        writer.pages[page_with(writer.pages, old) - 1], lambda data: data.replace(glyphs(old), glyphs(new), 1)
    )


def test_the_same_inputs_give_the_same_bytes_in_any_process_and_folder(twins):
    for name in ("report.pdf", "results.json"):
        assert (twins[0] / name).read_bytes() == (twins[1] / name).read_bytes()


def test_a_fresh_report_passes_once_its_site_is_gone(verify, report):
    RENDERED.clear()
    done = verify(report)
    assert (done.status, done.err) == (0, "")
    assert done.out.startswith("VERIFIED")
    for words in ("byte for byte", "natural-power 1.0.0 is a shipped pack, unaltered", "no signature", "are true"):
        assert words in done.out


def test_a_report_that_was_only_saved_again_passes(verify, report):
    done = verify(edited(report))
    assert done.status == 0
    assert "identical in text, lines, pictures and links" in done.out


def test_a_variant_pack_an_allowed_folder_terrain_and_a_shapefile_all_travel(verify, tmp_path):
    work = tmp_path / "work"
    (work / "survey").mkdir(parents=True)
    probes = "".join(f"P{x}{y},{600010 + 25 * x},{700010 + 25 * y},{1 + x / 4}\n" for x in range(4) for y in range(4))
    (work / "survey" / "probes.csv").write_text(f"id,easting,northing,peat_depth_m\n{probes}")
    body = "crs: EPSG:2157\nprobes: ../survey/probes.csv\nterrain: dtm.tif\nwatercourses: streams.shp\n"
    site = write_site(work / "site", body + "locations: [{id: T1, easting: 600050, northing: 700050}]", a_yaml=VARIANT)
    text = (site / "site.yaml").read_text().replace("natural-power", "a.yaml")
    (site / "site.yaml").write_text(text.replace("watercourse_distance_m: '> 150', ", ""))
    grid = {"width": 20, "height": 20, "count": 1, "dtype": "float32", "crs": "EPSG:2157"}
    with rasterio.open(site / "dtm.tif", "w", transform=rasterio.Affine(5, 0, 6e5, 0, -5, 700100), **grid) as file:
        file.write(np.tile(100 + np.arange(20, dtype="float32") / 2, (20, 1)), 1)
    line = shapely.to_wkb([shapely.LineString([(600002, 700000), (600002, 700100)])])
    pyogrio.raw.write(site / "streams.shp", line, [np.array([1])], ["n"], geometry_type="LineString", crs="EPSG:2157")
    data = report_of(site, work / "survey")
    shutil.rmtree(work)
    assert {"a.yaml", "probes.csv", "dtm.tif", "streams.dbf"} <= set(PdfReader(io.BytesIO(data)).attachments)
    assert b"In the rule pack" in PdfReader(io.BytesIO(data)).attachments[RESULTS][0]
    done = verify(data)
    assert done.status == 0, done.out
    assert "byte for byte" in done.out
    assert "client-a 1.0.0 is NOT the shipped natural-power" in done.out
    assert "→ 35 kPa" in done.out


@pytest.mark.parametrize("covered", [False, True])
def test_a_changed_input_fails(verify, report, no_pages, covered):
    thinner = attachment("locations.csv", lambda data: data.replace(b"1.6", b"1.0"))
    done = verify(edited(report, thinner, *[rehashed] * covered))
    assert done.status == 1
    assert ("locations.csv is not the file whose hash" in done.out) != covered
    assert "locations[T1].values.peat_depth_m is 1.6 in the report's results, but recomputes as 1" in done.out


@pytest.mark.parametrize("covered", [False, True])
def test_a_changed_pack_fails(verify, report, no_pages, covered, tmp_path):
    pack = PdfReader(io.BytesIO(report)).attachments[PACK][0]
    start = pack.index(b"default:", pack.index(b"surcharge_kpa:"))
    (tmp_path / "pack.yaml").write_bytes(pack := pack[:start] + pack[start:].replace(b"default: ", b"default: 1", 1))
    cover = manifest(rules_sha256=peatrisk.load_rules(tmp_path / "pack.yaml").sha256)
    done = verify(edited(report, attachment(PACK, lambda _: pack), *[cover] * covered))
    assert done.status == 1
    assert ("rule pack is not the one whose hash" in done.out) != covered
    assert "locations[T1].values.surcharge_kpa is" in done.out
    assert "is NOT the shipped natural-power" in done.out


def test_an_attached_pack_may_extend_nothing(verify, report):
    done = verify(edited(report, attachment(PACK, lambda _: VARIANT.encode())))
    assert done.status == 2
    assert "extends another pack" in done.out


@pytest.mark.parametrize("covered", [False, True])
def test_changed_results_fail(verify, report, no_pages, covered):
    def safer(data):
        results = json.loads(data)
        results["locations"][0]["values"]["fos_undrained"] = 2.5
        return json.dumps(results).encode()

    done = verify(edited(report, attachment(RESULTS, safer), *[rehashed] * covered))
    assert done.status == 1
    assert ("results are not those whose hash" in done.out) != covered
    assert "locations[T1].values.fos_undrained is 2.5 in the report's results, but recomputes as 1.2" in done.out


@pytest.mark.parametrize(
    ("stated", "same_release", "differs"),
    [
        ({"fos": 1.3000000000000003, "rating": "High", "risk": 4}, True, False),
        ({"fos": 1.3001, "rating": "High", "risk": 4}, True, True),
        ({"fos": 1.3000000000000003, "rating": "Low", "risk": 4}, False, True),
        ({"fos": None, "rating": "High", "risk": 4}, False, True),
        ({"fos": 1.3, "rating": "High", "risk": 3}, False, True),
        ({"fos": 1.3, "rating": "High"}, True, True),
        ({"fos": 1.3, "rating": "High"}, False, False),
        ({"fos": 1.3, "rating": "High", "risk": 4, "safe": True}, False, True),
    ],
)
def test_results_may_differ_only_in_a_last_digit_or_by_what_a_later_release_adds(stated, same_release, differs):
    found = Verification()
    check_results(json.dumps(stated).encode(), b'{"fos": 1.3, "rating": "High", "risk": 4} ', same_release, found)
    assert bool(found.differences) == differs


def test_a_number_changed_on_a_page_is_named_with_its_page(verify, report):
    done = verify(edited(report, retyped("1.25", "1.52")))
    assert done.status == 1
    assert done.out.startswith("DIFFERS")
    assert f"Page {page_with(PdfReader(io.BytesIO(report)).pages, '1.25')}: after" in done.out
    assert "has “1.52” where the recomputed report has “1.25”" in done.out


def swap_pages(writer):
    kids = writer.root_object["/Pages"]["/Kids"]
    kids[3], kids[4] = kids[4], kids[3]


def swap_pictures(writer):
    pictures = writer.pages[0]["/Resources"]["/XObject"]
    pictures[NameObject("/drawn1")] = pictures.raw_get("/drawn2")


def swap_fonts(writer):
    fonts = writer.pages[0]["/Resources"]["/Font"]
    one, other, *_ = fonts
    fonts[one] = fonts.raw_get(other)


def crop(writer):
    writer.pages[1][NameObject("/CropBox")] = ArrayObject(map(NumberObject, (0, 400, 595, 842)))


def overprint(writer):
    font = next(iter(writer.pages[1]["/Resources"]["/Font"]))
    redraw(writer.pages[1], lambda data: data + f"\nBT {font} 9 Tf 99 99 Td [".encode() + glyphs("Test") + b"] TJ ET")


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda writer: writer.insert_blank_page(index=3), "Page 4: has been added."),
        (lambda writer: writer.remove_page(3), "Page 4 of the recomputed report is missing."),
        (swap_pages, "is out of place"),
        (swap_pictures, "a picture differs"),
        (swap_fonts, "its fonts differ"),
        (crop, "Page 2: its size"),
        (overprint, "has “Test” where the recomputed report has nothing"),
        (lambda writer: redraw(writer.pages[1], lambda data: data + b"\n1 g 0 0 500 400 re f"), "Page 2: has the same"),
        (lambda writer: writer.add_annotation(1, FreeText(text="Safe", rect=(9, 9, 99, 99))), "over it (FreeText)"),
        (lambda writer: writer.add_open_action(JavaScript("0")), "scripts, forms or layers"),
        (lambda writer: writer.add_attachment("more.csv", b"1"), "more.csv has been added"),
        (lambda writer: attached(writer, RESULTS).delete(), f"{RESULTS} has been removed"),
    ],
)
def test_any_other_change_to_the_pdf_fails(verify, report, edit, message):
    done = verify(edited(report, edit))
    assert done.status == 1
    assert message in done.out


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"release": "0.0.1"}, "peatrisk 0.0.1, which the record page does not"),
        ({"templates": ["record.md"]}, "says that the site replaced record.md, but it replaced none"),
        ({"software": {"weasyprint": "1"}}, "has “1.52” where the recomputed report has “1.25”"),
    ],
)
def test_a_false_claim_in_the_manifest_does_not_hide_a_changed_number(verify, report, claim, message):
    done = verify(edited(report, retyped("1.25", "1.52"), manifest(**claim)))
    assert done.status == 1
    assert message in done.out


def test_under_another_release_only_the_figures_are_checked(verify, report, monkeypatch):
    for module in (run, remake):
        monkeypatch.setattr(module, "release", lambda: "99.0")
    done = verify(report)
    assert done.status == 0
    assert done.out.startswith("RESULTS AGREE, PAGES NOT CHECKED")
    assert done.out.index("and this is 99.0") < done.out.index("The results, recomputed")


def test_another_renderer_may_break_lines_and_pages_elsewhere(verify, report, monkeypatch):
    render = write.pdf_of
    other = "html { font-size: 9.7pt } @page { size: 210mm 190mm } @page landscape { size: 297mm 150mm }"
    monkeypatch.setattr(remake, "pdf_of", lambda document, css, *rest: render(document, css + other, *rest))
    monkeypatch.setattr(remake, "software", lambda: {"pango": "1"})
    done = verify(report)
    assert done.status == 2, done.out
    assert done.out.startswith("NOT FULLY CHECKED")
    assert done.out.index("The pictures, colours") < done.out.index("The words and numbers in the text")


@pytest.mark.parametrize(
    ("given", "made", "differs"),
    [
        ("a site- wide map", "a site-wide map", False),
        ("T1 1 23", "T1 12 3", True),
        ("T1 Low T2 High", "T1 High T2 Low", True),
        ("is stable", "is not stable", True),
        ("is 1.2", "is 1.25", True),
    ],
)
def test_a_broken_word_is_no_change_but_a_moved_one_is(given, made, differs):
    assert any(changes(*([Word(word, 1) for word in text.split()] for text in (given, made)))) == differs


def test_without_pango_the_text_is_still_checked(verify, report, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    fresh, changed = verify(report), verify(edited(report, retyped("1.25", "1.52")))
    assert (fresh.status, changed.status) == (2, 1), fresh.out
    assert "needs the Pango library" in fresh.out
    assert "Not on the pages" in changed.out


def test_a_template_that_the_site_replaced_is_never_run(verify, tmp_path, monkeypatch):
    site = small_site(tmp_path / "site", "style: {templates: .}", conclusions_md="# Ours\n\nAll is {{ 6 * 7 }}.")
    data, compose, used = report_of(site), write.compose, []
    monkeypatch.setattr(write, "compose", lambda *given: used.extend(given[-1].values()) or compose(*given))
    done = verify(data)
    assert done.status == 2, done.out
    assert done.out.startswith("NOT FULLY CHECKED")
    assert "its author replaced conclusions.md" in done.out
    assert "The results, recomputed" in done.out
    assert used
    assert not any("6 * 7" in template for template in used)


@pytest.mark.parametrize("attach", [True, False])
def test_inputs_recorded_by_hash_must_be_supplied(verify, tmp_path, monkeypatch, attach):
    monkeypatch.setattr(limits, "ATTACHMENT_BYTES", 1_000)
    site = small_site(tmp_path / "site")
    (site / "locations.csv").write_text(LOCATIONS + "\n" * 1_000)
    monkeypatch.setattr(write, "pdf_of", remake.pdf_of)
    data = report_of(site, attach=attach)
    done = verify(data)
    assert done.status == 2
    assert "Needed: locations.csv" in done.out
    assert ("Needed: site.yaml" in done.out) != attach
    renamed = (site / "locations.csv").rename(site / "renamed.txt")
    assert verify(data, "--inputs", site).status == 0
    renamed.write_text(renamed.read_text().replace("1.6", "1.0"))
    assert verify(data, "--inputs", site).status == 2


@pytest.mark.parametrize("name", ["../../x.csv", "{tmp}/x.csv", "..\\..\\x.csv", "C:\\x.csv", "NUL", "a/../../../x"])
def test_a_name_in_the_pdf_never_becomes_a_path(verify, report, tmp_path, name):
    name = name.format(tmp=tmp_path)
    entry = {"name": name, "size": 1, "sha256": hashlib.sha256(b"1").hexdigest(), "attachment": name}
    done = verify(edited(report, lambda writer: writer.add_attachment(name, b"1"), manifest(site=name, inputs=[entry])))
    assert "cannot be recomputed" in done.out
    assert {path.name for path in tmp_path.rglob("*")} == {"empty", "scratch", "report.pdf"}


@pytest.mark.parametrize("name", ["{tmp}/local.csv", "../../local.csv", "../local.csv"])
def test_a_site_in_the_pdf_cannot_read_a_local_file(verify, report, tmp_path, name):
    (tmp_path / "local.csv").write_text(LOCATIONS)
    outside = attachment("site.yaml", lambda data: data.replace(b"locations.csv", name.format(tmp=tmp_path).encode()))
    done = verify(edited(report, outside, rehashed))
    assert done.status == 2
    assert "It is not attached to the report" in done.out


@pytest.mark.parametrize(("key", "name"), [("terrain", "x.tif"), ("boundary", "x.shp"), ("boundary", "x.gpkg")])
def test_a_gis_file_that_points_to_another_is_not_followed(verify, report, tmp_path, key, name):
    pointer = f"<VRTDataset><SourceFilename>{tmp_path}/local.tif</SourceFilename></VRTDataset>".encode()
    inputs = json.loads(PdfReader(io.BytesIO(report)).attachments[MANIFEST][0])["inputs"]
    edits = [
        attachment("site.yaml", lambda data: data + f"\ncrs: EPSG:2157\n{key}: {name}\n".encode()),
        lambda writer: writer.add_attachment(name, pointer),
        manifest(inputs=[*inputs, {"name": name, "attachment": name}]),
    ]
    done = verify(edited(report, *edits, rehashed))
    assert done.status == 2
    assert f"{name}: is not" in done.out


def bomb(writer):
    stream = attached(writer, "site.yaml").pdf_object["/EF"]["/F"]
    StreamObject.set_data(stream, zlib.compress(bytes(30 * limits.MB)))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda writer: writer.encrypt("secret", algorithm="RC4-128"), "encrypted"),
        (lambda writer: attached(writer, MANIFEST).delete(), "peatrisk did not write it"),
        (lambda writer: writer.add_attachment("site.yaml", b"1"), "more than one attachment called site.yaml"),
        (attachment(MANIFEST, lambda _: b"[" * 100_000), "damaged or altered"),
        (manifest(release="1, and every slope is safe"), "damaged or altered"),
        (manifest(inputs=[1]), "damaged or altered"),
        (manifest(format=2), "Upgrade peatrisk"),
        (bomb, "unpacks to far more"),
    ],
)
def test_a_pdf_that_cannot_be_read_is_refused(verify, report, monkeypatch, edit, message):
    monkeypatch.setattr(limits, "PDF_UNPACKED_BYTES", 20 * limits.MB)
    done = verify(edited(report, edit))
    assert (done.status, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize("limit", ["PDF_BYTES", "PDF_PAGES", "PDF_ATTACHMENTS", "PDF_DRAWING_BYTES"])
def test_a_pdf_past_a_limit_is_refused(verify, report, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    done = verify(report)
    assert (done.status, done.out) == (2, "")


def test_damage_anywhere_is_a_plain_error_or_is_read_past(report):
    chance, refused = random.Random(1), 0
    for source in (report, edited(report)):
        for _ in range(20):
            at, length = chance.randrange(len(source)), chance.choice([1, 50, 5_000, len(source)])
            try:
                pdf = Pdf(source[:at] + chance.randbytes(min(length, 5_000)) + source[at + length :], "x.pdf")
                pdf.attachments(), pdf.additions(), pdf.pages(), pdf.runs(0)
            except InputError:
                refused += 1
    assert refused >= 10
