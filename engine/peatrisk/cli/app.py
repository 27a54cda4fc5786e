"""The commands, and what becomes of their errors."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from peatrisk.base.errors import InputError, counted
from peatrisk.base.resources import release
from peatrisk.cli import assessing, packs, reviewing, starting, verifying
from peatrisk.cli.terminal import say, showing_progress, tell

app = typer.Typer(
    name="peatrisk", no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for commands in (assessing, starting, reviewing, verifying):
    app.add_typer(commands.app)
app.add_typer(packs.app, name="rules")


def _show_version(asked: bool) -> None:
    if asked:
        say(f"peatrisk {release()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Peat landslide risk assessments that anyone can rerun."""


def run(arguments: Sequence[str]) -> int:
    """Run one command, and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe would otherwise fail on the first Greek letter.
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with showing_progress():
            app(list(arguments), prog_name="peatrisk")
    except SystemExit as ending:
        return int(ending.code or 0)
    except InputError as error:
        for problem in error.problems:
            tell(str(problem))
        if len(error.problems) > 1:
            tell(f"{counted(len(error.problems), 'problem')}.")
        return 2
    except OSError as error:
        tell(f"{error.filename or 'A file'}: {error.strerror}. Check the name, the permissions and the free space.")
        return 2
    return 0
