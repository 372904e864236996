"""The output of map."""

from typing import Annotated

from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import Integer, Text


class ColumnReading(Result):
    """A column of the file, and how it is read. A constant has a row too, without a header."""

    header: Annotated[Text, Shown("Header", "As a layout names the column.")]
    example: Annotated[Text, Shown("Example", "Its first cell that is not blank.")]
    field: Annotated[Text, Shown("Field", "The field that it holds, or is proposed for.")]
    reading: Annotated[Text, Shown("Reading", "Its unit, sign, codes or filter, in words.")]
    evidence: Annotated[
        Text, Shown("Evidence", "Its name, an alias, its values, --column, the layout, or none.")
    ]
    question: Annotated[Text, Shown("Question", "What cannot be known about it from the file.")]


class ListedLayout(Result):
    """With --list, a layout of yours or one that comes with cdscalc."""

    name: Annotated[Text, Shown("Name", "What --layout calls it.")]
    kind: Annotated[Text, Shown("Kind", "The kind of file that it reads.")]
    source: Annotated[Text, Shown("Source", "Its file and line, or cdscalc.")]
    description: Annotated[Text, Shown("Description", "What it is for.")]


class RowInWords(Result):
    """One of the first rows. While a question is open, its answer is guessed at."""

    line: Annotated[Integer, Shown("Line", "Its line in the file.")]
    words: Annotated[Text, Shown("Words", "What the row says.")]


class Output(Tables):
    results: ColumnReading | ListedLayout
    rows: RowInWords | None = None
