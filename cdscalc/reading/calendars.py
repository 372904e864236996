"""Holiday calendars by name, or from files of dates."""

from __future__ import annotations

import re
from pathlib import Path

from cdscalc.conventions.calendars import NAMED, Calendar
from cdscalc.errors import InputError, Problem, listed, quoted, refuse
from cdscalc.findings import RowChecks
from cdscalc.formats.files import decode, open_path, reading, row_counter
from cdscalc.models.columns import TextColumn
from cdscalc.spelling.dates import date_order, read_date
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import squeeze

_OTHER_NAMES = {
    **dict.fromkeys(("nyc", "ny", "usny", "newyork"), "NYM"),
    **dict.fromkeys(("tok", "tko", "tky", "jpto", "tokyo"), "TYO"),
}
# What may follow a date, before the holiday's name. The comma of "July 4, 2027" does not count.
_AFTER_THE_DATE = re.compile(r"([;\t|#]|,(?! ?\d{4}\b)).*")


def read_calendars(
    column: TextColumn, checks: RowChecks, style: Style, inputs: list[str]
) -> dict[str, Calendar]:
    """Those that some row names. A fault in a cell costs its rows; one in the option stops all."""
    calendars = {}
    names = column.values
    for name in filter(None, names.values):
        try:
            holidays = [day for part in _parts(name) for day in _holidays(part, style, inputs)]
            calendars[name] = Calendar(holidays)
        except InputError as error:
            if not column.in_file:
                raise
            checks.reject(names.equals(name), "calendar", error.problems[0].message)
    return calendars


def is_calendar(name: str) -> bool:
    return all(_known_name(part) or _is_file(part) for part in _parts(name))


def _known_name(name: str) -> str | None:
    """A file outranks a name that is not cdscalc's own."""
    own = next((known for known in NAMED if known.lower() == name.lower()), None)
    return own or (None if _is_file(name) else _OTHER_NAMES.get(squeeze(name)))


def _parts(name: str) -> list[str]:
    """A plus joins calendars, as in NYM+TYO, unless it is part of a file's name."""
    if "+" in name and _is_file(name):
        return [name]
    return [part.strip() for part in name.split("+")]


def _is_file(name: str) -> bool:
    with reading(name):
        return Path(name).is_file()


def _holidays(name: str, style: Style, inputs: list[str]) -> list[int]:
    if known_name := _known_name(name):
        return NAMED[known_name]()
    if not _is_file(name):
        cure = f"Write {listed([*NAMED, 'the path of a file of dates'])}."
        raise refuse(f"{quoted(name)} is not a calendar. {cure}", column="--calendar")
    return _read_holidays(name, style, inputs)


def _read_holidays(path: str, style: Style, inputs: list[str]) -> list[int]:
    """A line holds a date, and perhaps the holiday's name."""
    content = open_path(path, inputs).read(row_counter(path, b"\n"))
    text, _ = decode(path, content, None)
    cells = [_AFTER_THE_DATE.sub("", line).strip(' "') for line in text.split("\n")]
    order = style.date_order or date_order(cells)
    holidays, problems = [], []
    for line, cell in enumerate(cells, 1):
        is_header = line == 1 and not re.search(r"\d", cell)
        if not cell or is_header:
            continue
        try:
            holidays.append(read_date(cell, order))
        except ValueError as error:
            problems.append(Problem(str(error), path, line))
    if problems:
        raise InputError(problems)
    return holidays
