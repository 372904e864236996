"""Whether a date that chooses rows has come, as #past and #future ask in keep and drop."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from cdscalc.days import LAST_YEAR, day_number
from cdscalc.reading.layouts.recoding import date_in_form, without_time
from cdscalc.spelling.dates import read_date
from cdscalc.spelling.text import as_text

PAST = "#past"  # any date up to the valuation date
FUTURE = "#future"  # any date after it
# Systems write 1900-01-01, 1970-01-01 or 9999-12-31 for no date, and these must be listed.
_EARLIEST = day_number(1990, 1, 1)
_LATEST = day_number(LAST_YEAR, 12, 31)


class Timing(NamedTuple):
    """`form` is the column's format, and `order` the layout's date_order, if they are stated."""

    valuation_day: Callable[[], int]
    form: str | None
    order: str | None

    def of(self, cell: object) -> set[str]:
        """Empty for a cell that is no date. A date that reads in two ways may be both."""
        days = _readings(cell, self.form, self.order)
        return {PAST if day <= self.valuation_day() else FUTURE for day in days}


def is_a_date(cell: object) -> bool:
    return bool(_readings(cell, None, None))


def _readings(cell: object, form: str | None, order: str | None) -> list[int]:
    text = without_time(as_text(cell))
    days = []
    if form and not isinstance(cell, datetime.date):
        date = date_in_form(form, text)
        days += [day_number(date.year, date.month, date.day)] if date else []
    else:
        for one_order in [order] if order else ["dmy", "mdy"]:
            with suppress(ValueError):
                days.append(read_date(text, one_order))
    return [day for day in days if _EARLIEST <= day <= _LATEST]
