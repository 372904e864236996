"""The output of fetch."""

from typing import Annotated

from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import Text


class FetchedFile(Result):
    """A publisher's file for one day, and what became of it."""

    file: Annotated[Text, Shown("File", "The path at which it is, or would have been, saved.")]
    status: Annotated[Text, Shown("Status", "One of saved, present, not published and failed.")]
    detail: Annotated[Text, Shown("Detail", "Why it failed, or that the report was empty.")]


class Output(Tables):
    results: FetchedFile
