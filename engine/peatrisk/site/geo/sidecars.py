"""The small files that travel beside a GIS file, and which coordinate system a file is taken to be in."""

from pathlib import Path, PurePosixPath

from peatrisk.base.errors import InputError, Log, Origin, refusal
from peatrisk.base.files import Folder, plain_name, read_text
from peatrisk.base.limits import MB
from peatrisk.site.geo.conversion import conversion
from peatrisk.site.geo.crs import plainly_degrees
from peatrisk.site.geo.systems import Bounds, crs_title, normal_crs, parse_crs
from peatrisk.site.sources import Source


def extension(source: Source) -> str:
    """From the name as typed: a file unpacked from a report is stored under another."""
    return PurePosixPath(plain_name(source.file)).suffix.lower()


def find_sidecar(source: Source, folder: Folder, suffix: str) -> tuple[str, Path] | None:
    stem = plain_name(source.file).removesuffix(PurePosixPath(plain_name(source.file)).suffix)
    for name in (stem + suffix, stem + suffix.upper()):
        if path := folder.find_if_there(name, source.origin):
            return name, path
    return None


def sidecar_text(source: Source, folder: Folder, suffix: str) -> str | None:
    found = find_sidecar(source, folder, suffix)
    return (read_text(found[1], found[0], MB).strip() or None) if found else None


def first_bytes(path: Path, name: str, count: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise refusal(Origin(name), f"cannot be read ({error.strerror}). Close any program that has it open.") from None


def file_crs(source: Source, stated: str | None, bounds: Bounds, site_crs: str, log: Log) -> str:
    """The system that the site gives for the file, else the one that the file states, else the site's own."""
    origin = Origin(plain_name(source.file))
    if source.crs:
        parse_crs(source.crs, source.origin.child("crs"))
        if stated and _differ(stated, source.crs, bounds):
            log.warn(origin, f"says that it is in {crs_title(stated)}, but was read as {crs_title(source.crs)}.")
        return normal_crs(source.crs)
    if stated:
        return normal_crs(stated)
    if plainly_degrees(bounds):
        raise refusal(
            origin,
            "states no coordinate system, and its coordinates look like degrees. "
            "If they are longitude and latitude, give the file crs: EPSG:4326.",
        )
    log.warn(origin, f"states no coordinate system, so it was taken to be in the site's, {crs_title(site_crs)}.")
    return site_crs


def _differ(stated: str, given: str, bounds: Bounds) -> bool:
    try:
        return conversion(stated, given, bounds[:2], Origin(""), Log()) is not None
    except InputError:
        return False  # An unreadable definition is the usual reason for giving one.
