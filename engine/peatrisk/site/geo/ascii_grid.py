"""ESRI ASCII grids, parsed here because GDAL reads a damaged number as zero."""

import io
import weakref
from collections.abc import Iterator
from itertools import chain
from math import isfinite
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TextIO

import numpy as np

from peatrisk.base.arrays import Floats
from peatrisk.base.errors import Log, Origin, refusal
from peatrisk.base.files import Folder, plain_name, read_text
from peatrisk.base.limits import VECTOR_BYTES
from peatrisk.site.geo.sidecars import first_bytes, sidecar_text
from peatrisk.site.geo.tiles import Placing, Tile, blank_impossible, check_cells, check_placing, warn_impossible
from peatrisk.site.sources import Source

_KEYS = ("ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value")
_CHUNK = 1 << 20  # characters
_LONGEST_NUMBER = 400
_FIX = "Export it again from a GIS."


class _Store:
    """Parsed elevations, kept in a temporary file so that a large grid takes no memory."""

    def __init__(self, columns: int) -> None:
        self._columns = columns
        with NamedTemporaryFile(prefix="peatrisk-", delete=False) as file:
            self.path = Path(file.name)
        weakref.finalize(self, self.path.unlink, missing_ok=True)

    def read(self, rows: slice, columns: slice) -> Floats:
        values = np.memmap(self.path, dtype=np.float64, mode="r").reshape(-1, self._columns)
        return np.array(values[rows, columns])


def read_ascii_grid(path: Path, source: Source, folder: Folder, log: Log) -> Tile:
    name = plain_name(source.file)
    origin = Origin(name)
    wide_characters = b"\0" in first_bytes(path, name, 16)
    with (
        io.StringIO(read_text(path, name, VECTOR_BYTES))
        if wide_characters
        else path.open(encoding="utf-8-sig", errors="replace")
    ) as text:
        chunks = _words(text, origin)
        header, rest = _header(next(chunks, []), origin)
        rows, columns, placing = _layout(header, origin)
        store, count, example = _Store(columns), 0, None
        with store.path.open("wb") as file:
            for words in chain([rest], chunks):
                values = _numbers(words, count, columns, origin)
                count += len(values)
                if count > rows * columns:
                    raise refusal(origin, f"holds more than the {rows:,} rows of {columns:,} that it declares. {_FIX}")
                values[values == header.get("nodata_value", np.nan)] = np.nan
                example = blank_impossible(values) or example
                file.write(values.tobytes())
    if count < rows * columns:
        raise refusal(origin, f"is cut short: it holds {count:,} of its {rows * columns:,} values. {_FIX}")
    warn_impossible(example, origin, log)
    return Tile(name, rows, columns, placing, sidecar_text(source, folder, ".prj"), store.read)


def _words(text: TextIO, origin: Origin) -> Iterator[list[str]]:
    """The file's words, a chunk at a time. ArcGIS writes decimal commas where Windows is set to use them."""
    unfinished = ""
    while chunk := text.read(_CHUNK):
        words = (unfinished + chunk).replace(",", ".").replace("\x1a", " ").replace("\ufeff", "").split()
        unfinished = words.pop() if words and len(chunk) == _CHUNK and not chunk[-1].isspace() else ""
        if len(unfinished) > _LONGEST_NUMBER:
            raise refusal(origin, f"is not an ESRI ASCII grid. {_FIX}")
        yield words
    if unfinished:
        yield [unfinished]


def _header(words: list[str], origin: Origin) -> tuple[dict[str, float], list[str]]:
    header: dict[str, float] = {}
    for word, value in zip(words[::2], words[1::2], strict=False):
        key = word.lower().replace("centre", "center")
        if key not in _KEYS:
            break
        if key in header:
            raise refusal(origin, f"gives {key} twice. Remove one.")
        if not _is_number(value) or not (isfinite(float(value)) or key == "nodata_value"):
            raise refusal(origin, f"gives {key} as {value[:40]}, which is not a number. {_FIX}")
        header[key] = float(value)
    if not header:
        raise refusal(origin, f"is not an ESRI ASCII grid, which starts with ncols and nrows. {_FIX}")
    return header, words[2 * len(header) :]


def _layout(header: dict[str, float], origin: Origin) -> tuple[int, int, Placing]:
    def given(*keys: str) -> float:
        values = [header[key] for key in keys if key in header]
        if len(values) != 1:
            raise refusal(origin, f"needs one line in its header for {' or '.join(keys)}. {_FIX}")
        return values[0]

    rows, columns, width, height = given("nrows"), given("ncols"), given("cellsize", "dx"), given("cellsize", "dy")
    if min(rows, columns, width, height) <= 0 or rows % 1 or columns % 1:
        raise refusal(origin, f"has an impossible ncols, nrows or cellsize. {_FIX}")
    check_cells(rows * columns, origin)
    west = given("xllcorner", "xllcenter") - (width / 2 if "xllcenter" in header else 0)
    south = given("yllcorner", "yllcenter") - (height / 2 if "yllcenter" in header else 0)
    placing = Placing(width, 0, west, 0, -height, south + rows * height)
    check_placing(placing, origin)
    return int(rows), int(columns), placing


def _numbers(words: list[str], before: int, columns: int, origin: Origin) -> Floats:
    try:
        return np.array(words, dtype=np.float64)
    except ValueError:
        index = next(index for index, word in enumerate(words) if not _is_number(word))
        row, column = divmod(before + index, columns)
        raise refusal(
            origin, f"has {words[index][:40]!r} in row {row + 1}, column {column + 1}, which is not a number. {_FIX}"
        ) from None


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
