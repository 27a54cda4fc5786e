"""Where the shipped packs, schemas, templates and sites are: inside the wheel, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent.parent

RULES = _ROOT / "rules"
SCHEMAS = _ROOT / "schemas"
SITES = _ROOT / "sites"
TEMPLATES = _ROOT / "templates"


def release() -> str:
    """The version of peatrisk that is running."""
    from importlib.metadata import version

    return version("peatrisk")
