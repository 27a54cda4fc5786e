"""Commands that assess a site: report, assess and validate."""

import typer

app = typer.Typer()
