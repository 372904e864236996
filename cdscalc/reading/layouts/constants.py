"""The fields that a layout gives to every row: constants, a title, or the file's name."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePath
from typing import NamedTuple

from cdscalc.errors import Problem, flag_of, quoted, refuse
from cdscalc.formats.grid import filled
from cdscalc.formats.sheet import Sheet
from cdscalc.models.record import Record, declared
from cdscalc.models.units import TEXT
from cdscalc.reading.layouts.stored import Stored
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text


class Constants(NamedTuple):
    values: dict[str, str]  # by field
    notes: list[Problem]


def constants_of(
    sheet: Sheet, stored: Stored, record: type[Record], typed: Mapping[str, object]
) -> Constants:
    """An option that was `typed` outranks each. Where the file itself differs, that is reported."""
    layout = stored.layout
    values = layout.constants | _from_file_name(layout.file_name, sheet)
    notes = []
    for field, pattern in layout.title.items():
        text = _from_title(pattern, sheet)
        if text is None and field not in typed:
            cause = f"has no {field} above its header, where the layout {stored.name} expects one."
            raise refuse(f"{cause} Pass {flag_of(field)}.", sheet.source)
        if text is not None and field in typed and _differ(record, field, text, typed[field]):
            message = f"gives the {field} {quoted(text)}, but {flag_of(field)} is used."
            notes.append(Problem(message, sheet.source, rule=""))
        values[field] = text or ""
    return Constants({name: text for name, text in values.items() if name not in typed}, notes)


def _from_file_name(pattern: str | None, sheet: Sheet) -> dict[str, str]:
    """A pipe, and a table that Python gave, have no name. An underscore counts as a space."""
    path = PurePath(sheet.source)
    stem = re.sub(r"(\.\w{2,4}){1,2}$", "", path.name).replace("_", " ")
    match = re.fullmatch(pattern, stem, re.IGNORECASE) if pattern and path.suffix else None
    return {field: text for field, text in match.groupdict().items() if text} if match else {}


def _from_title(pattern: str, sheet: Sheet) -> str | None:
    for row in sheet.title_rows:
        line = " ".join(map(as_text, filled(row)))
        if match := re.fullmatch(pattern, line, re.IGNORECASE):
            return match[1]
    return None


def _differ(record: type[Record], field: str, text: str, option: object) -> bool:
    unit = declared(record)[field].unit or TEXT
    with suppress(ValueError):
        return bool(unit.read(text, Style()) != unit.read_option(option, Style()))
    return True
