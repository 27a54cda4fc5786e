"""Commands that work with rule packs."""

import typer

app = typer.Typer(no_args_is_help=True, help="Work with rule packs.")
