"""The command that starts a site."""

import typer

app = typer.Typer()
