"""Titles and footnotes that say what the numbers of a table are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from cdscalc.errors import Problem, map_command, quoted
from cdscalc.formats.sheet import Sheet
from cdscalc.reading.qualifiers import Read
from cdscalc.spelling.text import names_another_quote, scale_in


def unheeded_titles(sheet: Sheet, kind: str, numbers: Mapping[str, Read]) -> Iterator[Problem]:
    """A remark is not read, so one that gives a scale, or another kind of quote, is reported."""
    amounts = [header for _, unit, header in numbers.values() if unit.money]
    is_unscaled = bool(amounts) and all(header.scale == 1 for header in amounts)
    is_wide = "spread" in numbers and numbers["spread"][0].is_added
    for text in sheet.remarks:
        if is_unscaled and scale_in(text) not in (None, 1):
            reading = "its amounts are read as they stand"
        elif is_wide and names_another_quote(text):
            reading = "its quotes are read as spreads"
        else:
            continue
        command = map_command(sheet.source, kind) or "cdscalc map FILE"
        message = f"has the remark {quoted(text)}, but {reading}. See {command}."
        yield Problem(message, sheet.source, rule="assumed-value")
