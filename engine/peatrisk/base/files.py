"""The one way to a user's files: kept inside the folders that the user named, and recorded for the report."""

import codecs
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from peatrisk.base.errors import Origin, refusal, suggestion
from peatrisk.base.limits import MB


class Folder:
    """Finds the files that a site or a pack names, and remembers each in `used`, under the name as typed."""

    def __init__(self, root: Path, allow: Iterable[Path] = ()) -> None:
        self.root = root.resolve()
        self.allowed = (self.root, *(Path(folder).resolve() for folder in allow))
        self.used: dict[str, Path] = {}

    def find(self, name: str, origin: Origin) -> Path:
        """The file called `name`, which was typed at `origin`."""
        path = self.find_if_there(name, origin)
        if path is None:
            raise refusal(origin, f"names {name}, but there is no such file. {self._hint(plain_name(name))}")
        return path

    def find_if_there(self, name: str, origin: Origin) -> Path | None:
        """As `find`, for a file that may be absent, such as a shapefile's .prj."""
        name = plain_name(name)
        path = self._locate(name, origin)
        if path is not None:
            self.used[name] = path
        return path

    def _locate(self, name: str, origin: Origin) -> Path | None:
        # Windows would contact the host of a //host/share name merely to resolve it.
        if "://" in name or name.startswith("//"):
            raise refusal(origin, f"names {name}, but peatrisk never uses the network. Copy the file beside the site.")
        try:
            path = (self.root / name).resolve()
            if not self._holds(path):
                raise refusal(
                    origin,
                    f"names {name}, which is outside the folders that may be read. "
                    "Copy it into this folder, or name its folder with --allow.",
                )
            return path if path.is_file() else None
        except (OSError, ValueError, RuntimeError):
            return None

    def _holds(self, path: Path) -> bool:
        return any(path.is_relative_to(folder) for folder in self.allowed)

    def _hint(self, name: str) -> str:
        try:
            parent = (self.root / name).parent.resolve()
            names = sorted(path.name for path in parent.iterdir() if path.is_file()) if self._holds(parent) else []
        except (OSError, ValueError, RuntimeError):
            names = []
        return suggestion(PurePosixPath(name).name, names) if names else "Check its name and folder."


class SealedFolder(Folder):
    """A fixed set of files, whatever their names claim: the inputs unpacked from a stranger's report."""

    def __init__(self, root: Path, files: Mapping[str, Path]) -> None:
        super().__init__(root)
        self._files = dict(files)

    def _locate(self, name: str, origin: Origin) -> Path | None:
        return self._files.get(name)

    def _hint(self, name: str) -> str:
        return "It is not attached to the report."


def plain_name(name: str) -> str:
    """A file name as any system reads it: Windows users type backslashes."""
    return name.strip().replace("\\", "/").removeprefix("./")


def check_size(path: Path, name: str, most: int) -> None:
    size = path.stat().st_size
    if size > most:
        raise refusal(Origin(name), f"is {size / MB:,.0f} MB, over the limit of {most / MB:,.0f} MB. Split or trim it.")


def read_bytes(path: Path, name: str, most: int) -> bytes:
    try:
        check_size(path, name, most)
        return path.read_bytes()
    except OSError as error:
        raise refusal(Origin(name), f"cannot be read ({error.strerror}). Close any program that has it open.") from None


def read_text(path: Path, name: str, most: int) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ending turned into a newline."""
    data = read_bytes(path, name, most)
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise refusal(Origin(name), "is not text in any one of UTF-8, UTF-16 and Windows-1252. Save it again as UTF-8.")


def _encodings(data: bytes) -> tuple[str, ...]:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ("utf-32",)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ("utf-16",)
    if data.startswith(codecs.BOM_UTF8):
        return ("utf-8",)
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return ("utf-16-le",) if head[1::2].count(0) > head[::2].count(0) else ("utf-16-be",)
    # A file that mixes the two would be garbled by either.
    return ("utf-8", "cp1252") if data.decode("utf-8", "ignore").isascii() else ("utf-8",)
