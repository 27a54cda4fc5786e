"""Takes a report's inputs, pack and results out of its PDF. No name in the PDF ever becomes a path."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from peatrisk.assessment.run import own_pack
from peatrisk.base.errors import InputError, Log, Origin, counted, listing, refusal
from peatrisk.base.files import SealedFolder
from peatrisk.base.yamlfile import read_yaml
from peatrisk.report.record import MANIFEST, PACK, RESULTS, Record
from peatrisk.review.verify.model import Verification
from peatrisk.rules.load import load_named, load_rules, shipped_packs
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site


def carried(record: Record) -> list[str]:
    """The attachments that the manifest promises, in the order in which they were written."""
    inputs = [each.attachment for each in record.inputs if each.attachment]
    return [MANIFEST, *(PACK, RESULTS) * record.attached, *inputs]


def check_attachments(record: Record, files: Mapping[str, bytes], found: Verification) -> None:
    """The pack is checked once it is loaded."""
    promised = carried(record)
    wrong = [f"The attachment {name} has been removed." for name in promised if name not in files]
    wrong += [f"The attachment {name} has been added." for name in files if name not in promised]
    for each in record.inputs:
        data = files.get(each.attachment or "")
        if data is not None and (len(data), hashlib.sha256(data).hexdigest()) != (each.size, each.sha256):
            wrong.append(f"The attached {each.name} is not the file whose hash the report records.")
    if RESULTS in files and hashlib.sha256(files[RESULTS]).hexdigest() != record.results_sha256:
        wrong.append("The attached results are not those whose hash the report records.")
    if wrong or record.attached:
        inputs = counted(sum(bool(each.attachment) for each in record.inputs), "attached input")
        found.settle(wrong, f"The hashes of the results and of {inputs} are as recorded.")


def sealed_inputs(
    record: Record, files: Mapping[str, bytes], supplied: Path | None, scratch: Path, found: Verification
) -> SealedFolder | None:
    """All that the site will be able to read, or None if an input is lacking."""
    paths, lacking, matched = {}, [], []
    for number, each in enumerate(record.inputs):
        if each.attachment and each.attachment in files:
            paths[each.name] = scratch / f"input-{number}"
            paths[each.name].write_bytes(files[each.attachment])
        elif path := by_hash(supplied, each.sha256, each.size):
            paths[each.name] = path
            matched.append(each.name)
        else:
            lacking.append(f"{each.name} ({each.size:,} bytes, SHA-256 {each.sha256})")
    if matched:
        found.checked.append(f"Files in {supplied} have the hashes recorded for {listing(matched)}.")
    if lacking:
        advice = f"No file in {supplied} has their hash" if supplied else "Ask for them, and give --inputs their folder"
        found.unchecked.append(f"The results and the pages, which need inputs that are not attached. {advice}.")
        found.unchecked += [f"Needed: {each}." for each in lacking]
    return None if lacking else SealedFolder(scratch, paths)


def by_hash(folder: Path | None, sha256: str, size: int | None = None) -> Path | None:
    for path in _files(folder):
        with suppress(OSError):
            if path.stat().st_size == size or (size is None and path.suffix == ".json"):
                with path.open("rb") as file:
                    if hashlib.file_digest(file, "sha256").hexdigest() == sha256:
                        return path
    return None


def attached_pack(data: bytes, scratch: Path) -> Pack:
    path = scratch / "pack"
    path.write_bytes(data)
    if "extends" in read_yaml(path, PACK, Log()).children:
        raise refusal(Origin(PACK), "extends another pack, but a report carries its pack whole. It has been altered.")
    return load_named(PACK, SealedFolder(scratch, {PACK: path}), Origin(PACK))


def pack_by_hash(sha256: str, site: Site, supplied: Path | None) -> Pack:
    for pack in _packs_at_hand(site, supplied):
        if pack.sha256 == sha256:
            return pack
    raise refusal(
        Origin("The rule pack"),
        f"is not attached, and none at hand has its hash, {sha256}. Ask for it, and put it in the --inputs folder.",
    )


def _packs_at_hand(site: Site, supplied: Path | None) -> Iterator[Pack]:
    with suppress(InputError):
        yield own_pack(site)
    yield from shipped_packs()
    for path in (path for path in _files(supplied) if path.suffix.lower() in (".yaml", ".yml")):
        with suppress(InputError):
            yield load_rules(path, [supplied or path.parent])


def _files(folder: Path | None) -> list[Path]:
    """A link is not followed: the folder, too, may have come from a stranger."""
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()) if folder else []
