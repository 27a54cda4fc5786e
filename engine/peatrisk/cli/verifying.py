"""The command that recomputes one of our own reports."""

from pathlib import Path
from typing import Annotated

import typer

from peatrisk.cli.terminal import say

app = typer.Typer()

_LIMITS = (
    "This is no signature. It does not show who made the report, that the inputs are true or complete, "
    "or that the site is safe."
)


@app.command()
def verify(
    report: Annotated[Path, typer.Argument(metavar="REPORT.pdf", help="A PDF that `peatrisk report` wrote.")],
    inputs: Annotated[
        Path | None, typer.Option("--inputs", metavar="DIR", help="A folder with the inputs that are not attached.")
    ] = None,
) -> None:
    """Recompute a report from its PDF alone. The exit status is 1 if it differs, and 2 if not all could be checked."""
    from peatrisk.review.verify import run

    found = run.verify(report, inputs)
    if found.differences:
        say("DIFFERS: the report is not what its recorded inputs give.")
    elif found.figures_only:
        say("RESULTS AGREE, PAGES NOT CHECKED: another release made this report, so only its results were recomputed.")
    elif found.unchecked:
        say("NOT FULLY CHECKED: the report is not verified, since part of it could not be recomputed.")
    else:
        say("VERIFIED: the results and every page follow from the report's inputs and rule pack.")
    sections = {
        "Differences": found.differences,
        "Not checked": found.unchecked,
        "Checked": found.checked,
        "Rule pack": found.pack,
    }
    for title, lines in ((title, lines) for title, lines in sections.items() if lines):
        say(f"\n{title}")
        for line in lines:
            # On one line, so that a name in the PDF cannot pass for a line of ours.
            say(f"  - {' '.join(line.split())}")
    say(f"\n{_LIMITS}")
    raise typer.Exit(1 if found.differences else 2 if found.unchecked and not found.figures_only else 0)
