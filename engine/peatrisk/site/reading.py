"""Follows a site's keys to its data, whether that is typed in place or stands in files."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from peatrisk.base.errors import Log
from peatrisk.base.files import Folder
from peatrisk.base.yamlfile import Node
from peatrisk.site.entries import Entry, read_entry
from peatrisk.site.sources import Source
from peatrisk.site.tables.model import Table
from peatrisk.site.tables.read import read_table

_SOURCE_KEYS = {"file", "sheet", "layer", "crs", "decimal", "columns", "units"}


@dataclass
class Reader:
    """`tables` collects each table read, under its key, so that we can say how its columns were taken."""

    root: Node
    folder: Folder
    crs: str | None
    log: Log
    tables: list[tuple[str, Table]] = field(default_factory=list)

    def sources(self, key: str) -> list[Source]:
        return [source_of(node) for node in self.root.each(key) if _names_file(node)]

    def items(self, key: str, kind: str) -> Iterator[Node | Table]:
        """Each row typed under `key`, and each table that it names."""
        for node in self.root.each(key):
            if not _names_file(node):
                for stray in sorted(_SOURCE_KEYS & node.children.keys()):
                    self.log.error(
                        node[stray].origin, "says how to read a file, but no `file` is named beside it. Add one."
                    )
                yield node
                continue
            for stray in sorted(node.children.keys() - _SOURCE_KEYS):
                self.log.error(
                    node[stray].origin, f"does not belong beside `file`. Use only {', '.join(sorted(_SOURCE_KEYS))}."
                )
            if table := self.table(node, key, kind):
                yield table

    def table(self, node: Node, key: str, kind: str) -> Table | None:
        if node.children and not node.get("file"):
            return None
        with self.log.gathering():
            table = read_table(source_of(node), self.folder, kind, self.crs, self.log)
            self.tables.append((key, table))
            return table
        return None

    def entry(self, node: Node, name: str) -> Entry:
        """A value that cannot be read is logged, and kept as words so that it is not also reported as missing."""
        with self.log.gathering():
            return read_entry(node.text, name, node.origin)
        return Entry(node.text, node.origin)

    def number(self, entry: Entry | None, least: float = float("-inf")) -> float | None:
        if entry is None:
            return None
        if entry.number is None and any(problem.origin == entry.origin for problem in self.log.problems):
            return None
        if entry.number is None or entry.number < least:
            wanted = "one number" if entry.number is None else f"at least {least:g}"
            self.log.error(entry.origin, f"is {entry.text}, but should be {wanted}.")
        return entry.number


def source_of(node: Node) -> Source:
    if not node.children:
        return Source(node.text, node.origin)
    options = {key: node.read(key) for key in ("sheet", "layer", "crs", "decimal")}
    columns, units = ({name: child.text for name, child in node.entries(key).items()} for key in ("columns", "units"))
    return Source(node["file"].text, node.origin, **options, columns=columns, units=units)


def _names_file(node: Node) -> bool:
    return isinstance(node.value, str) or "file" in node.children
