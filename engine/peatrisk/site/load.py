"""Loads a site from its YAML file and the files that it names."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from types import MappingProxyType

from peatrisk.base.errors import Log, Origin, refusal, suggestion
from peatrisk.base.files import Folder
from peatrisk.base.schema import conform
from peatrisk.base.yamlfile import Node, read_yaml
from peatrisk.site.fieldwork import read_ground_tests, read_hazards, read_samples
from peatrisk.site.geo.crs import check_crs, normal_crs
from peatrisk.site.layers import read_layers
from peatrisk.site.model import Site, Submitted
from peatrisk.site.places import read_defaults, read_locations, read_probes
from peatrisk.site.reading import Reader
from peatrisk.site.strays import without_swapped
from peatrisk.site.writing import read_writing

SITE_FILE = "site.yaml"
_NOT_SITES = {
    ".pdf": "is a PDF, not a site. To check a report that peatrisk wrote, run `peatrisk verify` on it. "
    f"Otherwise name the site's folder, which holds {SITE_FILE}.",
    **dict.fromkeys((".docx", ".doc", ".html"), f"is a document, not a site. Name the folder that holds {SITE_FILE}."),
    **dict.fromkeys(
        (".csv", ".tsv", ".xlsx", ".xls", ".ags", ".gpkg", ".shp", ".geojson", ".tif", ".tiff", ".asc"),
        f"is a data file, not a site. Name the folder that holds {SITE_FILE}, or start one with `peatrisk init`.",
    ),
    ".zip": f"is an archive, not a site. Unzip it, and name the folder that holds {SITE_FILE}.",
}


def load_site(site: str | PathLike[str], allow: Iterable[str | PathLike[str]] = ()) -> Site:
    """Load a site from its folder or its YAML file.

    It may name files in its own folder, and in the folders of `allow`. Raises InputError with every problem.
    """
    log = Log()
    with log.gathering():
        loaded = read_site(*find_site(site, allow), log)
    log.raise_problems()
    return loaded


def find_site(site: str | PathLike[str], allow: Iterable[str | PathLike[str]] = ()) -> tuple[str, Folder]:
    path = Path(site)
    if path.is_dir():
        path = next((path / name for name in (SITE_FILE, "site.yml") if (path / name).is_file()), path / SITE_FILE)
    if not path.is_file():
        # Notepad adds .txt, and Explorer then hides it.
        if (saved := Path(f"{path}.txt")).is_file():
            raise refusal(Origin(str(saved)), f"should be called {path.name}. Rename it, without the .txt.")
        raise refusal(
            Origin(str(path)), "does not exist. Name a site's folder or file, or start one with `peatrisk init`."
        )
    if mistake := _NOT_SITES.get(path.suffix.lower()):
        raise refusal(Origin(str(path)), mistake)
    return path.name, Folder(path.parent, map(Path, allow))


def read_site(file: str, folder: Folder, log: Log) -> Site:
    """As much of the site as can be read, so that a pack can add its own problems to those in `log`."""
    root = read_yaml(folder.find(file, Origin(file)), file, log)
    blanks = [node for node in root.entries("parameters").values() if node.value is None]
    conform(root, "site", log)
    reader = Reader(root, folder, _crs(root, log), log)
    locations, probes = without_swapped((read_locations(reader), read_probes(reader)), log)
    if not (locations or probes or log.problems):
        log.error(root.origin, "has nothing to assess. Add `locations` or `probes`.")
    # With no location read, as in a new site, the pack cannot yet say which of these it lacks.
    for node in blanks if root.get("locations") and not locations else ():
        log.error(node.origin, "is empty. Give it here, or for each location.")
    ids = [place.id for place in locations]
    for node in (node["location"] for node in root.each("foundations") if node["location"].text not in ids):
        log.error(node.origin, f"is {node.text}, which is no location. {suggestion(node.text, ids)}")
    parameters = root["parameters"].children if root.get("parameters") else {}
    terrain, layers = read_layers(reader, (locations, probes))
    vanes, strata = read_ground_tests(reader)
    submitted = [
        Submitted(node.read("title", table.file), node["rows"].text, table)
        for node in root.each("submitted")
        if node.get("rows") and (table := reader.table(node, "submitted", "submitted"))
    ]
    return Site(
        name=root.read("name", ""),
        file=file,
        crs=reader.crs,
        document=root,
        folder=folder,
        parameters=MappingProxyType({name: reader.entry(node, name) for name, node in parameters.items()}),
        defaults=read_defaults(reader),
        locations=locations,
        probes=probes,
        terrain=terrain,
        layers=MappingProxyType(layers),
        vanes=vanes,
        samples=read_samples(reader),
        strata=strata,
        hazards=read_hazards(reader),
        writing=read_writing(reader),
        submitted=tuple(submitted),
        tables=tuple(reader.tables),
        warnings=tuple(dict.fromkeys(log.warnings)),
    )


def _crs(root: Node, log: Log) -> str | None:
    if node := root.get("crs"):
        with log.gathering():
            check_crs(node.text, node.origin)
            return normal_crs(node.text)
    return None
