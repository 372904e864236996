"""The Typer application, generated from the declared commands."""
