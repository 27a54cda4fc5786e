"""What a report was made from: the manifest and the other files that its PDF carries."""

import hashlib
import json
import platform
import re
from dataclasses import asdict, dataclass
from pathlib import PurePosixPath
from typing import Any

from peatrisk.assessment.model import Assessment
from peatrisk.base import limits
from peatrisk.base.errors import Origin, counted, listing, refusal
from peatrisk.base.resources import release
from peatrisk.base.yamlfile import dump_yaml
from peatrisk.report.pdf import renderer
from peatrisk.report.typeface import FACES, font_path

FORMAT = 1
MANIFEST, PACK, RESULTS = "peatrisk-manifest.json", "peatrisk-rules.yaml", "peatrisk-results.json"

_LIBRARIES = ("weasyprint", "pydyf", "fonttools", "matplotlib", "pillow", "numpy", "scipy", "shapely", "rasterio")
_HASH, _NAME = "[0-9a-f]{64}", r"[^\x00-\x1f\ud800-\udfff]{1,1000}"


@dataclass(frozen=True)
class Input:
    """`name` is as the site typed it, and `attachment` is what the PDF calls it, or None if it went in by hash only."""

    name: str
    size: int
    sha256: str
    attachment: str | None


@dataclass(frozen=True)
class Record:
    """`templates` names those that the site replaced."""

    release: str
    site: str
    rules_sha256: str
    results_sha256: str
    attached: bool
    limit_bytes: int
    inputs: tuple[Input, ...]
    templates: tuple[str, ...]


def record_for(assessment: Assessment, results: bytes, attach: bool) -> Record:
    site, inputs = assessment.site, list[Input]()
    taken = {name.casefold() for name in (MANIFEST, PACK, RESULTS)}
    for name, path in sorted(site.folder.used.items(), key=lambda pair: (pair[0] != site.file, pair[0])):
        with path.open("rb") as file:
            digest, size = hashlib.file_digest(file, "sha256").hexdigest(), file.tell()
        attachment = PurePosixPath(name).name
        while attachment.casefold() in taken:
            attachment = f"{len(inputs)}-{attachment}"
        taken.add(attachment.casefold())
        inputs.append(Input(name, size, digest, attachment if attach and size <= limits.ATTACHMENT_BYTES else None))
    hashes = assessment.pack.sha256, hashlib.sha256(results).hexdigest()
    templates = tuple(sorted(site.writing.templates))
    return Record(release(), site.file, *hashes, attach, limits.ATTACHMENT_BYTES, tuple(inputs), templates)


def attachments_of(assessment: Assessment, record: Record, results: bytes) -> dict[str, bytes]:
    manifest = {"format": FORMAT, **asdict(record), "software": software()}
    files = {MANIFEST: json.dumps(manifest, indent=1, ensure_ascii=False).encode()}
    if record.attached:
        files |= {PACK: dump_yaml(assessment.pack.document).encode(), RESULTS: results}
        used = assessment.site.folder.used
        files |= {each.attachment: used[each.name].read_bytes() for each in record.inputs if each.attachment}
    return files


def software() -> dict[str, str]:
    """What decides, beside peatrisk itself, where a line breaks and how a picture is drawn."""
    from importlib.metadata import version

    text = renderer().text.ffi
    fonts = hashlib.sha256(b"".join(font_path(file).read_bytes() for file in FACES.values()))
    return {name: version(name) for name in _LIBRARIES} | {
        "pango": str(text.pango.pango_version()),
        "fonts": fonts.hexdigest()[:12],
        "system": " ".join((platform.system(), platform.machine(), *platform.libc_ver())).strip(),
    }


def read_manifest(data: bytes, origin: Origin) -> tuple[Record, dict[str, str]]:
    """The record and the software in a stranger's manifest. Keys that a later release adds are passed over."""
    try:
        manifest = strict_json(data)
        if _count(manifest["format"]) != FORMAT:
            raise refusal(origin, f"has a manifest in format {manifest['format']}. Upgrade peatrisk to read it.")
        inputs = tuple(
            Input(
                _text(each["name"]),
                _count(each["size"]),
                _text(each["sha256"], _HASH),
                None if each["attachment"] is None else _text(each["attachment"]),
            )
            for each in manifest["inputs"]
        )
        attachments = [MANIFEST, PACK, RESULTS, *(each.attachment for each in inputs if each.attachment)]
        for names in ([each.name for each in inputs], attachments):
            if len(set(names)) != len(names) or len(names) > limits.PDF_ATTACHMENTS:
                raise ValueError
        record = Record(
            release=_text(manifest["release"], r"[0-9][0-9a-z.+]{0,40}"),
            site=_text(manifest["site"]),
            rules_sha256=_text(manifest["rules_sha256"], _HASH),
            results_sha256=_text(manifest["results_sha256"], _HASH),
            attached=manifest["attached"] is True,
            limit_bytes=_count(manifest["limit_bytes"]),
            inputs=inputs,
            templates=tuple(map(_text, manifest["templates"])),
        )
        return record, {name: _text(version, ".{1,60}") for name, version in manifest["software"].items()}
    except (ValueError, TypeError, KeyError, AttributeError):
        raise refusal(origin, f"has a {MANIFEST} that peatrisk did not write: it is damaged or altered.") from None


def strict_json(data: bytes) -> Any:
    """Raises ValueError, also for a repeated key, of which another program might read the first."""

    def once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(entries := dict(pairs)) != len(pairs):
            raise ValueError
        return entries

    try:
        return json.loads(data, object_pairs_hook=once)
    except RecursionError:
        raise ValueError from None


def _text(value: Any, pattern: str = _NAME) -> str:
    if not re.fullmatch(pattern, value):
        raise ValueError
    return str(value)


def _count(value: Any) -> int:
    if type(value) is not int or not 0 <= value < 2**63:
        raise ValueError
    return value


def attachment_notice(assessment: Assessment, attach: bool) -> str:
    """Reports are published, so the author is told what this one carries."""
    if not attach:
        return "The PDF records the hashes of its inputs, and carries none of them."
    used = assessment.site.folder.used
    large = [name for name, path in used.items() if path.stat().st_size > limits.ATTACHMENT_BYTES]
    small = [name for name in used if name not in large]
    return (
        f"The PDF carries the rule pack, the results and {counted(len(small), 'input file')}: "
        f"{listing(small, most=30)}. "
        + (f"Too large, so recorded by hash only: {listing(large)}. " if large else "")
        + "Use --no-attach to leave them out."
    )
