"""Holiday calendars by name, or from files of dates."""

from __future__ import annotations

import re
from pathlib import Path

from cdscalc.arrays import Labels
from cdscalc.conventions.calendars import NAMED, Calendar
from cdscalc.errors import InputError, Problem, listed, quoted, refuse
from cdscalc.findings import RowChecks
from cdscalc.formats.files import decode, open_path, reading, row_counter
from cdscalc.models.columns import Column
from cdscalc.spelling.dates import date_order, read_date
from cdscalc.spelling.numbers import Style


def read_calendars(
    column: Column[Labels], checks: RowChecks, style: Style, inputs: list[str]
) -> dict[str, Calendar]:
    """Those that some row names. A fault in a cell costs its rows; one in the option stops all."""
    found = {}
    for name in filter(None, column.values.values):
        try:
            found[name] = Calendar(
                d for part in _parts(name) for d in _holidays(part, style, inputs)
            )
        except InputError as error:
            if not column.in_file:
                raise
            checks.reject(column.values.equals(name), "calendar", error.problems[0].message)
    return found


def _is_file(name: str) -> bool:
    with reading(name):
        return Path(name).is_file()


def _parts(name: str) -> list[str]:
    return [name] if "+" in name and _is_file(name) else [part.strip() for part in name.split("+")]


def _holidays(name: str, style: Style, inputs: list[str]) -> list[int]:
    for known, days in NAMED.items():
        if known.lower() == name.lower():
            return days()
    if not _is_file(name):
        cure = f"Write {listed([*NAMED, 'the path of a file of dates'])}."
        raise refuse(f"{quoted(name)} is not a calendar. {cure}", column="--calendar")
    text, _ = decode(name, open_path(name, inputs).read(row_counter(name, b"\n")), None)
    # A line holds a date, and perhaps the holiday's name after a separator.
    cells = [re.split(r"[;\t|#]|,(?! ?\d{4}\b)", line)[0].strip(' "') for line in text.split("\n")]
    order = style.date_order or date_order(cells)
    holidays, problems = [], []
    for line, cell in enumerate(cells, 1):
        try:
            if cell and (line > 1 or re.search(r"\d", cell)):
                holidays.append(read_date(cell, order))
        except ValueError as error:
            problems.append(Problem(str(error), name, line))
    if problems:
        raise InputError(problems)
    return holidays
