"""The command that starts a site."""

from pathlib import Path
from typing import Annotated

import typer

from peatrisk.base.errors import Origin, listing, refusal
from peatrisk.cli.terminal import say, warn

app = typer.Typer()


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the new site.")],
    rules: Annotated[
        str | None, typer.Option("--rules", metavar="PACK", help="A shipped pack's id, or a pack's file to copy in.")
    ] = None,
    example: Annotated[
        str | None, typer.Option("--example", metavar="NAME", help="A worked example to copy, such as meenbog.")
    ] = None,
    probes: Annotated[
        Path | None, typer.Option("--probes", metavar="FILE", help="A file of peat depths to start from.")
    ] = None,
) -> None:
    """Start a commented site with a walkover workbook, or copy a worked example."""
    from peatrisk.starter.start import copy_example, start_site

    if example is not None and probes is not None:
        raise refusal(Origin("--probes"), "cannot go with --example, which has its own data. Leave one out.")
    started = start_site(folder, rules, probes) if example is None else copy_example(folder, example, rules)
    say(f"Wrote {listing(started.files, most=6)} in {folder}.")
    chosen = " It is the first shipped pack: choose another with --rules." if not rules and example is None else ""
    say(f"The pack is {started.pack.id}: {started.pack.title}.{chosen}")
    if survey := started.survey:
        for sentence in survey.reading:
            say(f"  {sentence}")
        warn(survey.doubts)
        if survey.crs:
            say(f"  The crs is {survey.crs}, as the headers say.")
        elif survey.placed:
            warn(["The probes have positions, so choose the `crs` line in site.yaml."])

    named = f'"{folder}"' if " " in str(folder) else folder
    if example is None:
        say(f"Next: fill in site.yaml and the workbook, then run: peatrisk validate {named}")
    elif rules:
        say(f"Another pack may ask for other observations. Next: peatrisk validate {named}")
    else:
        say(f"Next: peatrisk report {named}")
