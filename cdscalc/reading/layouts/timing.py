"""Whether a date that chooses rows has come, as #past and #future ask in keep and drop."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from cdscalc.models.units import encoded
from cdscalc.reading.layouts.recoding import date_in_form, without_time
from cdscalc.spelling.dates import read_date
from cdscalc.spelling.text import as_text

PAST = "#past"  # any date up to the valuation date
FUTURE = "#future"  # any date after it


class Timing(NamedTuple):
    """`form` is the column's format, and `order` the layout's date_order, if they are stated."""

    valuation_day: Callable[[], int]
    form: str | None
    order: str | None

    def of(self, cell: object) -> set[str]:
        """Empty for a cell that is no date. A date that reads in two ways may be both."""
        return {PAST if day <= self.valuation_day() else FUTURE for day in self._readings(cell)}

    def _readings(self, cell: object) -> list[int]:
        text = without_time(as_text(cell))
        if self.form and not isinstance(cell, datetime.date):
            date = date_in_form(self.form, text)
            return [encoded(date)] if date else []
        days = []
        for order in [self.order] if self.order else ["dmy", "mdy"]:
            with suppress(ValueError):
                days.append(read_date(text, order))
        return days
