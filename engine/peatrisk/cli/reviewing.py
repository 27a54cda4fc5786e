"""Commands that check an assessment."""

import typer

app = typer.Typer()
