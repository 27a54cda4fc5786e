import textwrap

import pytest

from peatrisk.rules.load import load_rules, shipped_packs

HEAD = "format: 1\nid: mine\nversion: 1.0.0\ntitle: Mine\n"


@pytest.fixture(scope="session")
def shipped():
    return {pack.id: pack for pack in shipped_packs()}


@pytest.fixture
def pack_file(tmp_path):
    """Writes a pack whose first four lines are its format, id, version and title, and gives its path."""

    def write(body, name="mine.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(HEAD + textwrap.dedent(body).lstrip("\n"), encoding="utf-8")
        return path

    return write


@pytest.fixture
def pack_of(pack_file):
    return lambda body: load_rules(pack_file(body))
