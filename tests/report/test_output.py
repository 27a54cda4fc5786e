"""What `peatrisk report` writes, what it leaves alone, and what a site's own templates may do."""

import builtins
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import peatrisk
from peatrisk.base.resources import SITES
from report.reports import Report, pages_of, small_site

PROBES = [{"id": "P1", "peat_depth_m": 1, "slope_deg": 2}]


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def with_template(folder, name, text):
    (folder / "house").mkdir(parents=True)
    (folder / "house" / name).write_text(text, encoding="utf-8")
    return small_site(folder, style={"templates": "house"})


def test_the_default_is_a_pdf_in_a_folder_named_after_the_site(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = cli("report", small_site(tmp_path / "hill"))
    assert done.status == 0
    assert {path.name for path in Path("hill-report").glob("[!.]*")} == {
        "report.pdf",
        "results.json",
        "locations.csv",
        "factors.csv",
    }
    assert "1 input file: site.yaml" in done.out
    assert Path("hill-report/results.json").read_text(encoding="utf-8") == cli("assess", "hill", "--json").out


def test_an_unknown_format_is_refused_with_a_suggestion(cli, tmp_path):
    done = cli("report", small_site(tmp_path), "--format", "pdf,doc", "-o", tmp_path / "out")
    assert (done.status, done.err) == (2, "--format: is doc, which is not a format. Did you mean docx?\n")
    assert not (tmp_path / "out").exists()


def test_without_pango_the_message_says_how_to_get_it_and_the_rest_works(cli, tmp_path, monkeypatch):
    real = builtins.__import__

    def without_pango(name, *arguments, **keywords):
        if name.startswith("weasyprint"):
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", without_pango)
    done = cli("report", small_site(tmp_path), "-o", tmp_path / "out")
    assert done.status == 2
    assert all(word in done.err for word in ("Pango", "apt install", "brew install", "Windows", "--format html"))
    assert cli("report", tmp_path, "-o", tmp_path / "out", "--format", "html,docx,xlsx").status == 0
    assert {path.suffix for path in (tmp_path / "out").glob("report.*")} == {".html", ".docx", ".xlsx"}


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("moves", [1, 4, 7])
def test_a_run_that_fails_part_way_leaves_the_last_output_whole(tmp_path, monkeypatch, failure, moves):
    out = tmp_path / "out"
    peatrisk.write_report(peatrisk.assess(small_site(tmp_path / "a")), out, "xlsx")
    before, replace, calls = contents(out), Path.replace, []

    def failing(source, target):
        calls.append(source)
        if len(calls) == moves:
            raise failure
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(type(failure)):
        peatrisk.write_report(peatrisk.assess(small_site(tmp_path / "b", name="Another")), out, "xlsx")
    assert contents(out) == before


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C is sent differently on Windows")
def test_ctrl_c_stops_quietly_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "report.pdf").write_text("the last good one")
    command = [sys.executable, "-m", "peatrisk", "report", SITES / "carnbuck", "-o", tmp_path]
    # A shell starts its background jobs deaf to Ctrl-C.
    hearing = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), "start_new_session": True}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **hearing) as run:
        while run.poll() is None and not any(tmp_path.glob(".peatrisk-*/new/results.json")):
            time.sleep(0.01)
        os.killpg(run.pid, signal.SIGINT)
        assert "Traceback" not in run.communicate()[1]
    assert run.returncode == 130
    assert contents(tmp_path) == {"report.pdf": b"the last good one"}


def test_neither_an_input_nor_any_other_file_of_the_users_is_overwritten(cli, tmp_path):
    (tmp_path / "probes.csv").write_text("id,peat_depth_m,slope_deg\nP1,1,2\n")
    (tmp_path / "factors.csv").write_text("my own notes")
    before = contents(small_site(tmp_path, probes="probes.csv"))
    done = cli("report", tmp_path, "-o", tmp_path, "--format", "xlsx")
    assert done.status == 2
    assert "probes.csv: is one of the site's inputs" in done.err
    assert "factors.csv: was not written by peatrisk" in done.err
    assert contents(tmp_path) == before


def test_a_table_that_no_longer_applies_goes_and_an_older_report_is_pointed_out(cli, tmp_path):
    out = tmp_path / "out"
    cli("report", small_site(tmp_path / "a", probes=PROBES), "-o", out, "--format", "xlsx")
    assert (out / "probes.csv").exists()
    (out / "notes.txt").write_text("mine")
    done = cli("report", small_site(tmp_path / "b"), "-o", out, "--format", "html")
    assert not (out / "probes.csv").exists()
    assert (out / "notes.txt").read_text() == "mine"
    assert "report.xlsx is from an earlier run" in done.err


def test_a_site_can_replace_a_template(tmp_path):
    site = with_template(tmp_path, "desk-study.md", "# About {{ site.name }}\n\nF is {{ findings.lowest.text }}.\n")
    # 8 / (20 sin 3° cos 3°) = 7.65
    assert Report(site).text("About Small Hill") == "F is 7.65."


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{{ table.__globals__ }}", "unsafe"),
        ("{{ cycler.__init__.__globals__.os }}", "unsafe"),
        ("{% include '../site.yaml' %}", "there is no template"),
        ("{{ nothing }}", "'nothing' is undefined"),
        ("{% if %}", "not a sound template"),
        ("{% include 'desk-study.md' %}", "recursion"),
    ],
)
def test_a_template_that_is_broken_or_reaches_out_is_refused_with_its_line(tmp_path, text, cause):
    with pytest.raises(peatrisk.InputError, match=rf"desk-study\.md:2: .*{cause}"):
        Report(with_template(tmp_path, "desk-study.md", f"# Study\n{text}\n"))


def test_a_template_cannot_show_a_file_as_a_picture_or_write_html(tmp_path):
    site = with_template(tmp_path, "desk-study.md", "# Study\n\n![x](../secret.png) {{ '<img src=x>' | safe }}\n")
    peatrisk.write_report(peatrisk.assess(site), tmp_path / "out")
    assert any("<img src=x>" in page for page in pages_of(tmp_path / "out" / "report.pdf"))


@pytest.mark.parametrize("rule", ["@import url({});", "body {{ background: url({}) }}"])
def test_a_style_sheet_cannot_read_a_file(tmp_path, rule):
    (tmp_path / "outside.css").write_text("body { color: red }")
    site = with_template(tmp_path / "site", "report.css", rule.format((tmp_path / "outside.css").as_uri()))
    with pytest.raises(peatrisk.InputError, match="may name no other file"):
        peatrisk.write_report(peatrisk.assess(site), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_spadeadam_survey_runs_from_its_own_files_to_a_full_report(cli, real, tmp_path):
    folder = real / "spadeadam"
    files = {"probes": str(next(folder.glob("*.CSV"))), "terrain": sorted(map(str, folder.glob("*.asc")))}
    site = small_site(tmp_path, crs="EPSG:27700", locations=None, defaults=None, cell_size_m=25, **files)
    done = cli("report", site, "--allow", folder, "-o", tmp_path / "out")
    assert done.status == 0
    text = " ".join(" ".join(pages_of(tmp_path / "out" / "report.pdf")).split())
    assert "The depth at 214 probes runs from 0.00 to 9.00 m" in text
    assert "for want of distance to a watercourse" in text
    assert (tmp_path / "out" / "gis" / "fos_min.tif").exists()
