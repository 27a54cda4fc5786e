"""Commands that check an assessment."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from peatrisk.base.errors import Log, Origin
from peatrisk.cli.options import AllowOption, JsonOption, RulesOption, SiteArgument
from peatrisk.cli.terminal import say, tell, warn

app = typer.Typer()


@app.command()
def audit(
    site: SiteArgument,
    rules: RulesOption = None,
    json: JsonOption = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also write audit.json and audit.pdf here.")
    ] = None,
    allow: AllowOption = None,
) -> None:
    """Check a submitted report's figures. The exit status is 1 unless all were checked and none differs."""
    from peatrisk.assessment.opening import open_assessment
    from peatrisk.cli.findings import say_audit
    from peatrisk.review.audit import records, run

    found = run.audit(open_assessment(site, rules, allow))
    warn(found.warnings)
    if json:
        sys.stdout.write(records.json_of(found))
    else:
        say_audit(found)
    if output:
        from peatrisk.review.audit.write import write_audit

        for path in write_audit(found, output):
            (tell if json else say)(str(path))
    raise typer.Exit(0 if found.passed else 1)


@app.command()
def explain(
    site: SiteArgument,
    location: Annotated[str, typer.Argument(metavar="LOCATION", help="The id of a location or a probe.")],
    value: Annotated[
        str | None, typer.Argument(metavar="[VALUE]", help="A step or an input. The default is the rating.")
    ] = None,
    rules: RulesOption = None,
    allow: AllowOption = None,
) -> None:
    """Show how a value came about, down to the file and line of each input."""
    from peatrisk.assessment.opening import open_assessment
    from peatrisk.review.explain import explain
    from peatrisk.rules.trace import drawn

    assessment = open_assessment(site, rules, allow)
    trees = explain(assessment, location, value)
    warn(assessment.warnings)
    say("\n\n".join("\n".join([title, *drawn(branches)]) for title, branches in trees))


@app.command()
def compare(
    site: SiteArgument,
    rules: Annotated[
        list[str] | None,
        typer.Option("--rules", metavar="PACK", help="Give once for each pack. The default is every shipped pack."),
    ] = None,
    allow: AllowOption = None,
) -> None:
    """Set one site under several packs. The exit status is 1 if their actions differ or one cannot be applied."""
    from peatrisk.cli.findings import say_comparison
    from peatrisk.review.compare import compare
    from peatrisk.rules.load import load_rules
    from peatrisk.site.load import load_site

    log, packs = Log(), []
    with log.gathering():
        loaded = load_site(site, allow or ())
    for name in rules or ():
        with log.gathering():
            packs.append(load_rules(name, allow or ()))
    log.raise_problems()
    trials = compare(loaded, packs)
    if len(trials) < 2:
        log.error(Origin("--rules"), f"gives only {trials[0].pack.id}. Name another pack to compare it with.")
    log.raise_problems()
    warn(dict.fromkeys(warning for trial in trials for warning in trial.warnings))
    differing = say_comparison(loaded, trials)
    raise typer.Exit(1 if differing or any(trial.problems for trial in trials) else 0)


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier revision's folder or site file.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later revision's.")],
    allow: AllowOption = None,
) -> None:
    """Show what changed between two revisions of a site. The exit status is 1 if anything did."""
    from peatrisk.cli.findings import say_revisions
    from peatrisk.review.diff.inputs import changed_inputs, open_revisions
    from peatrisk.review.diff.results import moved_results

    before, after = open_revisions(old, new, allow or ())
    warn(warning for warning in after.warnings if warning not in before.warnings)
    raise typer.Exit(1 if say_revisions(changed_inputs(before, after), moved_results(before, after)) else 0)
