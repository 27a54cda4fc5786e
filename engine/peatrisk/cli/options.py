"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

SiteArgument = Annotated[Path, typer.Argument(metavar="SITE", help="A folder that holds site.yaml, or the file.")]
RulesOption = Annotated[
    str | None,
    typer.Option("--rules", metavar="PACK", help="A shipped pack's id or a pack's file, in place of the site's."),
]
AllowOption = Annotated[
    list[Path] | None, typer.Option("--allow", metavar="DIR", help="Another folder from which files may be read.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
