"""Where the shipped packs, schemas, templates and sites are: inside the wheel, or at the top of a checkout."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent.parent

RULES = _ROOT / "rules"
SCHEMAS = _ROOT / "schemas"
SITES = _ROOT / "sites"
TEMPLATES = _ROOT / "templates"


@cache
def release() -> str:
    """The version that is running, with a hash of all that shapes a report, since two commits may share a version."""
    import hashlib
    from importlib.metadata import version

    code = (path for path in _PACKAGE.rglob("*.py") if not path.is_relative_to(_PACKAGE / "data"))
    files = (*code, *TEMPLATES.rglob("*.md"), *TEMPLATES.glob("*.css"), *RULES.glob("guidance/*.yaml"))
    digests = sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in files)
    return f"{version('peatrisk')}+{hashlib.sha256(b''.join(digests)).hexdigest()[:8]}"
