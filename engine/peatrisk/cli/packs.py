"""Commands that work with rule packs."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from peatrisk.base.errors import Origin, counted, listing, refusal
from peatrisk.cli.options import AllowOption
from peatrisk.cli.terminal import say, say_table

if TYPE_CHECKING:
    from peatrisk.rules.differences import Change
    from peatrisk.rules.model import Pack

app = typer.Typer(no_args_is_help=True, help="Work with rule packs.")

_PACK = "A shipped pack's id, or a pack's file."
PackArgument = Annotated[str, typer.Argument(metavar="PACK", help=_PACK)]


@app.command("list")
def list_packs() -> None:
    """List the shipped packs."""
    from peatrisk.rules.load import shipped_packs

    say_table(["Id", "Version", "Title"], [[pack.id, pack.version, pack.title] for pack in shipped_packs()])


@app.command()
def show(name: PackArgument, allow: AllowOption = None) -> None:
    """Print a pack as readable tables."""
    from peatrisk.cli.pack_text import say_pack
    from peatrisk.rules.differences import departures

    pack = _loaded(name, allow, "PACK")
    say_pack(pack)
    if departed := departures(pack):
        say()
        _say_changes(departed[0], pack, departed[1])


@app.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write, ending in .yaml.")],
    extends: Annotated[
        str | None, typer.Option(metavar="PACK", help="The pack to start from. The default is the first listed.")
    ] = None,
) -> None:
    """Start a commented variant of a pack."""
    from peatrisk.rules.inheritance import is_file_name, shipped_ids
    from peatrisk.rules.variant import variant_text

    if file.suffix.lower() not in (".yaml", ".yml"):
        raise refusal(Origin(str(file)), f"is no name for a pack. End it in .yaml, as in {file.stem or 'mine'}.yaml.")
    named = extends or shipped_ids()[0]
    base = _loaded(named, None, "--extends")
    if is_file_name(named):
        folder, parent = (Path(os.path.realpath(path)) for path in (file.parent, named))
        if not parent.is_relative_to(folder):
            raise refusal(Origin("--extends"), f"names {named}, which is not in the new file's folder. Copy it there.")
        named = parent.relative_to(folder).as_posix()
    text = variant_text(file.stem, base, named)
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError:
        raise refusal(Origin(str(file)), "already exists, and is left as it is. Choose another name.") from None
    say(f"Wrote {file}, a variant of {base.id}. Edit it, then run: peatrisk rules check {file}")


@app.command()
def check(name: PackArgument, allow: AllowOption = None) -> None:
    """Find gaps, overlaps, unreachable rows, unknown names and cycles, and run the pack's examples."""
    from peatrisk.rules.describe import shown_quantities
    from peatrisk.rules.examples import run_examples

    pack = _loaded(name, allow, "PACK")
    examples, failures = run_examples(pack)
    if findings := [*pack.remarks, *failures]:
        for finding in findings:
            say(str(finding))
        say(f"{pack.id} {pack.version} can run, but has {counted(len(findings), 'finding')}.")
        raise typer.Exit(1)
    steps = shown_quantities(pack)
    tables = sum(bool(step.rows) for step in steps)
    say(f"{pack.id} {pack.version} is sound.")
    say(f"It has {counted(len(steps) - tables, 'formula')}, and {counted(tables, 'table')} with no gap or overlap.")
    say(f"{counted(examples, 'example')} passed." if examples else "It has no examples. Add some, worked by hand.")


@app.command()
def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help=_PACK)],
    new: Annotated[str, typer.Argument(metavar="NEW", help=_PACK)],
    site: Annotated[
        Path | None, typer.Option("--site", metavar="SITE", help="List the classes that would change at this site.")
    ] = None,
    allow: AllowOption = None,
) -> None:
    """Compare two packs by meaning. The exit status is 1 if they differ in more than wording."""
    from peatrisk.rules.differences import differences

    before, after = _loaded(old, allow, "OLD"), _loaded(new, allow, "NEW")
    changes = differences(before, after)
    _say_changes(before, after, changes)
    if site:
        _say_regradings(site, allow or [], before, after)
    if not all(change.wording_only for change in changes):
        raise typer.Exit(1)


def _loaded(name: str, allow: list[Path] | None, argument: str) -> "Pack":
    from peatrisk.rules.load import load_argument

    return load_argument(name, allow or (), Origin(argument))


def _say_changes(old: "Pack", new: "Pack", changes: list["Change"]) -> None:
    rules = [change for change in changes if not change.wording_only]
    wording = [change for change in changes if change.wording_only]
    verdict = f"{counted(len(rules), 'change')} of meaning" if rules else "no change of meaning"
    say(f"From {old.id} {old.version} to {new.id} {new.version}: {verdict}.")
    for change in rules:
        _say_change(change)
    if wording:
        say("Changes of wording or presentation only:")
    for change in wording:
        _say_change(change)


def _say_regradings(path: Path, allow: list[Path], old: "Pack", new: "Pack") -> None:
    from peatrisk.review.regrading import regradings
    from peatrisk.site.load import load_site

    site = load_site(path, allow)
    at_locations, at_probes = regradings(site, old, new)
    groups = ("location", site.locations, at_locations, len(site.locations)), ("probe", site.probes, at_probes, 8)
    for noun, places, found, most in (group for group in groups if group[1]):
        say()
        say(f"At the {counted(len(places), noun)} of {site.name}{':' if found else ', no class would change.'}")
        if found:
            rows = [[item.title, item.old, item.new, f"{len(item.ids):,}", listing(item.ids, most)] for item in found]
            say_table(["Result", "Was", "Would be", "Count", f"{noun.capitalize()}s"], rows, "  ")


def _say_change(change: "Change") -> None:
    if len(change.old) + len(change.new) < 50:
        say(f"  {change.subject}: {change.old} → {change.new}")
    else:
        say(f"  {change.subject}\n    was: {change.old}\n    now: {change.new}")
