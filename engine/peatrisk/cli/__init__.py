"""The command line: parses arguments, calls the library, prints."""

import gc
import os
import sys


def main() -> None:
    """Exit status: 0 fine, 1 a check found differences, 2 bad input, 130 interrupted."""
    # The linear algebra here is many small systems, which extra threads only slow down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most of what a run makes, imports above all, lasts to its end. So we look for garbage less often.
    gc.set_threshold(100_000)
    try:
        from peatrisk.cli.app import run

        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
