"""Follows each guide as its reader would, in a folder that holds the worked sites.

A ```sh block is run line by line, and a line that ends in `# exit 1` must exit so. A block that follows
`<!-- file: name -->` is saved under that name. Each line of a block that follows `<!-- output -->` must have been
printed by the commands just before it.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
GUIDES = [
    "checking-a-submission.md",
    "writing-a-rule-pack.md",
    "rule-packs.md",
    "library.md",
]
BLOCK = re.compile(
    r"^(?:<!-- (?:file: (?P<file>\S+)|(?P<output>output)) -->\n)?```(?P<kind>\w*)\n(?P<text>.*?)^```", re.M | re.S
)


def run_block(text, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    printed = ""
    for line in filter(str.strip, text.replace("\\\n", " ").splitlines()):
        status = re.search(r"# exit (\d+)$", line)
        done = subprocess.run(
            line, shell=True, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == (int(status[1]) if status else 0), f"{line}\n{done.stdout}{done.stderr}"
        assert "Traceback" not in done.stderr, f"{line}\n{done.stderr}"
        printed += done.stdout + done.stderr
    return printed


@pytest.mark.parametrize("guide", GUIDES)
def test_a_guide_works_as_it_is_written(guide, tmp_path):
    shutil.copytree(ROOT / "sites", tmp_path / "sites")
    blocks = list(BLOCK.finditer((ROOT / "docs" / guide).read_text(encoding="utf-8")))
    assert any(block["kind"] == "sh" for block in blocks)
    printed = ""
    for block in blocks:
        if block["file"]:
            (tmp_path / block["file"]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / block["file"]).write_text(block["text"], encoding="utf-8")
        elif block["output"]:
            for line in block["text"].splitlines():
                assert " ".join(line.split()) in " ".join(printed.split())
        elif block["kind"] == "sh":
            printed = run_block(block["text"], tmp_path)
