"""Peat landslide risk assessments that anyone can rerun. The names below are public, and all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from peatrisk.assessment.model import Assessment
    from peatrisk.assessment.opening import assess
    from peatrisk.base.errors import InputError
    from peatrisk.report.write import write_report
    from peatrisk.rules.load import load_rules
    from peatrisk.rules.model import Pack
    from peatrisk.site.load import load_site
    from peatrisk.site.model import Site

__all__ = ["Assessment", "InputError", "Pack", "Site", "assess", "load_rules", "load_site", "write_report"]

# Imported when first used, so that the command starts quickly.
_HOMES = {
    "Assessment": "assessment.model",
    "InputError": "base.errors",
    "Pack": "rules.model",
    "Site": "site.model",
    "assess": "assessment.opening",
    "load_rules": "rules.load",
    "load_site": "site.load",
    "write_report": "report.write",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'peatrisk' has no attribute {name!r}")
    return getattr(import_module(f"peatrisk.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
