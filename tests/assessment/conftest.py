from functools import cache

import pytest

from assessment.building import PACKS, SITES, write_site
from peatrisk import InputError, assess, load_rules
from peatrisk.assessment import run
from peatrisk.assessment.opening import open_assessment
from peatrisk.rules.load import load_named

shipped = cache(load_rules)


@pytest.fixture
def assessed(tmp_path, monkeypatch):
    """Writes a site with these keys, and assesses it."""
    # Proving a shipped pack afresh would take most of each test's time.
    monkeypatch.setattr(
        run, "load_named", lambda name, *rest: shipped(name) if name in PACKS else load_named(name, *rest)
    )
    return lambda **keys: open_assessment(write_site(tmp_path, **keys))


@pytest.fixture
def refused(assessed):
    """The problems of a site with these keys, as text."""

    def problems(**keys):
        with pytest.raises(InputError) as caught:
            assessed(**keys)
        return [str(problem) for problem in caught.value.problems]

    return problems


@pytest.fixture(scope="session")
def worked():
    return cache(lambda name, rules=None: assess(SITES / name, rules))
