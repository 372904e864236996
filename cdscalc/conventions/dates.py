"""Dates as whole days since 1970-01-01, month arithmetic, IMM dates and tenors."""

from __future__ import annotations

import datetime
from typing import SupportsInt

import numpy as np

from cdscalc.arrays import Array, Bools, Ints

NO_DATE = int(np.iinfo(np.int64).min)  # the bit pattern of NumPy's NaT
FIRST_YEAR, LAST_YEAR = 1950, 2199

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_FIRST_MONTH = (1800 - 1970) * 12
_MONTH_STARTS = np.arange(_FIRST_MONTH, 6000).astype("M8[M]").astype("M8[D]").view(np.int64)

# One column may mix dates with tenors, so a tenor is a count above every date.
MONTHS = 1 << 30
DAYS = 1 << 29


def day_number(year: int, month: int, day: int) -> int:
    return datetime.date(year, month, day).toordinal() - _EPOCH


def iso(day: SupportsInt) -> str:
    return str(np.datetime64(int(day), "D"))


def as_dates(days: Ints) -> Array:
    return np.ascontiguousarray(days).view("M8[D]")


SEMIANNUAL_ROLL_FROM = day_number(2015, 12, 20)


def month_of(days: Ints) -> Ints:
    """Months since January 1970."""
    return days.astype("M8[D]").astype("M8[M]").view(np.int64)


def month_start(months: Ints) -> Ints:
    return _MONTH_STARTS[months - _FIRST_MONTH]


def day_of_month(days: Ints) -> Ints:
    return days - month_start(month_of(days)) + 1


def add_months(days: Ints, months: Ints | int, *, keep_month_end: bool = False) -> Ints:
    """The same day of another month, or that month's last day if it is shorter."""
    month = month_of(days)
    offset = days - month_start(month)
    if keep_month_end:
        offset = np.where(days + 1 == month_start(month + 1), 30, offset)
    target = month + months
    return np.minimum(month_start(target) + offset, month_start(target + 1) - 1)


def _last_imm_month(days: Ints) -> Ints:
    month = month_of(days - 19)
    return month - (month + 1) % 3


def imm_on_or_after(days: Ints) -> Ints:
    return month_start(_last_imm_month(days - 1) + 3) + 19


def is_imm(days: Ints) -> Bools:
    return np.equal(imm_on_or_after(days), days)


def standard_maturity(date: Ints, months: Ints) -> Ints:
    """The maturity of the on-the-run contract of a tenor."""
    roll = _last_imm_month(date)
    roll -= 3 * ((date >= SEMIANNUAL_ROLL_FROM) & (roll % 6 == 5))
    return month_start(roll + months + 3) + 19


def is_tenor(terms: Ints) -> Bools:
    return terms >= DAYS


def resolve_maturity(terms: Ints, date: Ints) -> Ints:
    """Dates stay as they are; tenors in months follow the roll rule from `date`."""
    tenor = terms >= MONTHS
    if not tenor.any():
        return terms
    if terms.min() == terms.max() and date.min() == date.max():
        return np.full(terms.shape, standard_maturity(date.flat[:1], terms.flat[:1] - MONTHS)[0])
    return np.where(tenor, standard_maturity(date, np.where(tenor, terms - MONTHS, 0)), terms)


def add_term(date: Ints, terms: Ints) -> Ints:
    """Dates stay as they are; tenors count calendar months or days from `date`."""
    months = np.where(terms >= MONTHS, terms - MONTHS, 0)
    days = np.where(is_tenor(terms) & (terms < MONTHS), terms - DAYS, 0)
    return np.where(is_tenor(terms), add_months(date, months) + days, terms)


def term_label(term: int) -> str:
    if term < DAYS:
        return iso(term)
    if term < MONTHS:
        return f"{term - DAYS}D"
    months = term - MONTHS
    return f"{months // 12}Y" if months and months % 12 == 0 else f"{months}M"
