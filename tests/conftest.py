from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def real():
    """Other people's surveys, terrain and AGS files, which have no licence to be copied here."""
    if not (SHARED / "real").is_dir():
        pytest.skip("../shared/real, which holds other people's data, is absent")
    return SHARED / "real"
