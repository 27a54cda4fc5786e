"""Loads a pack, and proves it fit to run."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from types import MappingProxyType

from peatrisk.base.errors import Log, Origin
from peatrisk.base.files import Folder
from peatrisk.base.resources import RULES
from peatrisk.base.schema import conform
from peatrisk.base.yamlfile import Node
from peatrisk.rules.blame import blamed
from peatrisk.rules.declare import Declarations
from peatrisk.rules.inheritance import is_file_name, resolved, shipped_ids
from peatrisk.rules.link import link
from peatrisk.rules.model import Pack
from peatrisk.rules.scales import read_scales
from peatrisk.rules.settings import check_settings, doubts


def load_rules(pack: str | PathLike[str], allow: Iterable[str | PathLike[str]] = ()) -> Pack:
    """Load a shipped pack by its id, or any pack from its file.

    A pack may extend files in its own folder, and in the folders of `allow`. Raises InputError with every fault.
    """
    return load_argument(str(pack), map(Path, allow), Origin("--rules"))


def load_argument(name: str, allow: Iterable[Path], origin: Origin) -> Pack:
    """Load the pack that the user named outright, as the argument `origin`."""
    if not is_file_name(name):
        return load_named(name, Folder(RULES), origin)
    path = Path(name)
    return load_named(path.name, Folder(path.parent, allow), origin)


def load_named(name: str, folder: Folder, origin: Origin) -> Pack:
    """Load the pack that was named at `origin`."""
    log = Log()
    with log.gathering():
        root = resolved(name, folder, origin, log)
        conform(root, "rules", log)
        register = root.get("factors")
        pack = _built(root, tuple(register["rows"].children) if register and register.get("rows") else (), log)
        if not log.problems:
            check_settings(pack, log)
            log.problems[:] = [blamed(problem, root, {}) for problem in log.problems]
        if not log.problems and (factors := pack.setting("cells", "factors")):
            with_factors(pack, factors)
    log.raise_problems()
    return replace(pack, remarks=(*pack.remarks, *doubts(pack)))


def shipped_packs() -> list[Pack]:
    return [load_rules(name) for name in shipped_ids()]


def with_factors(pack: Pack, factors: Iterable[str]) -> Pack:
    """The pack as if its register held only these factors."""
    wanted = set(factors)
    if wanted >= set(pack.factors):
        return pack
    log = Log()
    fewer = _built(pack.document, tuple(name for name in pack.factors if name in wanted), log, pack.factors)
    log.raise_problems()
    return replace(fewer, remarks=pack.remarks)


def _built(root: Node, factors: tuple[str, ...], log: Log, every_factor: tuple[str, ...] = ()) -> Pack:
    scales = read_scales(root, log)
    declared = Declarations(root, scales, factors, log)
    left_out = set(every_factor) - set(factors)
    declared.broken |= {
        read for draft in declared.drafts.values() for read in draft.reads if read.partition(".")[0] in left_out
    }
    quantities, remarks = link(declared, log)
    log.problems[:] = [blamed(problem, root, declared.drafts) for problem in log.problems]
    digest = hashlib.sha256(json.dumps(root.data, ensure_ascii=False, sort_keys=True).encode()).hexdigest()
    names = root.read("id", ""), root.read("version", ""), root.read("title", "")
    return Pack(*names, digest, MappingProxyType(quantities), factors, MappingProxyType(scales), root, tuple(remarks))
