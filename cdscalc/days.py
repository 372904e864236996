"""One date as whole days since 1970-01-01, and one tenor as a count. No NumPy."""

from __future__ import annotations

import datetime
from typing import SupportsInt

NO_DATE = -(1 << 63)  # the bit pattern of NumPy's NaT
FIRST_YEAR, LAST_YEAR = 1950, 2199
_EPOCH = datetime.date(1970, 1, 1).toordinal()

# One column may mix dates with tenors, so a tenor is its count plus one of these, which are
# above every date.
MONTHS = 1 << 30
DAYS = 1 << 29


def day_number(year: int, month: int, day: int) -> int:
    return datetime.date(year, month, day).toordinal() - _EPOCH


def calendar_date(day: SupportsInt) -> datetime.date:
    return datetime.date.fromordinal(int(day) + _EPOCH)


def iso(day: SupportsInt) -> str:
    return "no date" if int(day) == NO_DATE else calendar_date(day).isoformat()


def term_label(term: int) -> str:
    """A date or a tenor as it is written: 2031-12-20, 7D, 6M or 5Y."""
    if term < DAYS:
        return iso(term)
    if term < MONTHS:
        return f"{term - DAYS}D"
    months = term - MONTHS
    return f"{months // 12}Y" if months and months % 12 == 0 else f"{months}M"
