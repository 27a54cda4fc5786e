"""Commands that assess a site: report, assess and validate."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from peatrisk.cli.options import AllowOption, JsonOption, RulesOption, SiteArgument
from peatrisk.cli.terminal import say, warn

app = typer.Typer()


@app.command()
def report(
    site: SiteArgument,
    rules: RulesOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Where to write. The default is SITE-report.")
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="pdf,html,docx,xlsx", help="What to write. The default is pdf."),
    ] = None,
    attach: Annotated[
        bool, typer.Option("--attach/--no-attach", help="Put the inputs in the PDF, so that anyone can verify it.")
    ] = True,
    allow: AllowOption = None,
) -> None:
    """Write the report, results.json, CSV tables and, with spatial data, gis/."""
    from peatrisk.assessment.opening import open_assessment
    from peatrisk.report.record import attachment_notice
    from peatrisk.report.write import FORMATS, chosen_formats, write_report

    wanted = chosen_formats(formats or ["pdf"])
    assessment = open_assessment(site, rules, allow)
    warn(assessment.warnings)
    folder = output or Path(f"{assessment.site.folder.root.name}-report")
    written = write_report(assessment, folder, wanted, attach)
    for path in written:
        say(str(path))
    earlier = [path for name in FORMATS if (path := folder / f"report.{name}").exists() and path not in written]
    warn(f"{path} is from an earlier run, and may not agree with this one." for path in earlier)
    if "pdf" in wanted:
        say(attachment_notice(assessment, attach))


@app.command()
def assess(site: SiteArgument, rules: RulesOption = None, json: JsonOption = False, allow: AllowOption = None) -> None:
    """Print the results."""
    from peatrisk.assessment.opening import open_assessment
    from peatrisk.assessment.records import json_of
    from peatrisk.cli.results import say_results

    assessment = open_assessment(site, rules, allow)
    warn(assessment.warnings)
    if json:
        sys.stdout.write(json_of(assessment))
    else:
        say_results(assessment)


@app.command()
def validate(site: SiteArgument, rules: RulesOption = None, allow: AllowOption = None) -> None:
    """List every problem with a site, how its tables were read, and what the guidance still expects."""
    from peatrisk.assessment.opening import open_assessment
    from peatrisk.cli.results import say_validation

    assessment = open_assessment(site, rules, allow)
    warn(assessment.warnings)
    say_validation(assessment)
