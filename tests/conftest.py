from pathlib import Path
from types import SimpleNamespace

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def real():
    """Other people's surveys, terrain and AGS files, which have no licence to be copied here."""
    if not (SHARED / "real").is_dir():
        pytest.skip("../shared/real, which holds other people's data, is absent")
    return SHARED / "real"


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, and gives its `status`, `out` and `err`."""
    from peatrisk.cli.app import run

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return SimpleNamespace(status=status, **capsys.readouterr()._asdict())

    return call
