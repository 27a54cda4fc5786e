"""The command line: parses arguments, calls the library, prints."""

import errno
import gc
import io
import os
import sys
from typing import Any, TextIO

_INTERRUPTED = 130


def main() -> None:
    """Exit status: 0 fine, 1 a check found differences, 2 bad input, 130 interrupted."""
    # The linear algebra here is many small systems, which extra threads only slow down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most of what a run makes, imports above all, lasts to its end. So we look for garbage less often.
    gc.set_threshold(100_000)
    sys.stdout, sys.stderr = _outlasting(sys.stdout), _outlasting(sys.stderr)
    try:
        from peatrisk.cli.app import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = _INTERRUPTED
    if status == _INTERRUPTED:
        print("Stopped. Nothing was written.", file=sys.stderr)
    # Otherwise Python searches every page's boxes for garbage on its way out.
    gc.freeze()
    sys.exit(status)


class _Pipe(io.FileIO):
    """Once its reader has gone, as `head` does, the rest is dropped. The command ends with its own status."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second.
                raise
            return len(data)


def _outlasting(stream: TextIO) -> TextIO:
    if stream not in (sys.__stdout__, sys.__stderr__) or stream is None or stream.isatty():
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, "utf-8", "replace", line_buffering=stream is sys.__stderr__)
