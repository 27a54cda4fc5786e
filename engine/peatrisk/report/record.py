"""What a report was made from: the manifest and the other files that its PDF carries."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import PurePosixPath

from peatrisk.assessment.model import Assessment
from peatrisk.base import limits
from peatrisk.base.errors import counted, listing
from peatrisk.base.resources import release
from peatrisk.base.yamlfile import dump_yaml

FORMAT = 1
MANIFEST, PACK, RESULTS = "peatrisk-manifest.json", "peatrisk-rules.yaml", "peatrisk-results.json"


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
    site, inputs = assessment.site, []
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
    files = {MANIFEST: json.dumps({"format": FORMAT, **asdict(record)}, indent=1, ensure_ascii=False).encode()}
    if record.attached:
        files |= {PACK: dump_yaml(assessment.pack.document).encode(), RESULTS: results}
        used = assessment.site.folder.used
        files |= {each.attachment: used[each.name].read_bytes() for each in record.inputs if each.attachment}
    return files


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
