"""The standard terms of the credit indices, and their rolls."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels
from cdscalc.conventions.dates import IMM_DAY, imm_day_of, month_of, standard_maturity
from cdscalc.days import NO_DATE, day_number
from cdscalc.spelling.indices import index_name


class IndexTerms(NamedTuple):
    """What every series of an index family has in common."""

    currency: str
    coupon: float
    recovery: float
    contract: str
    by_price: bool = False  # whether it is quoted as a price
    series_of_2013: int = 20  # the one that began in September 2013, and ends on 2018-12-20
    roll_day: int = IMM_DAY  # of March and September


INDICES = {
    "CDX.NA.IG": IndexTerms("USD", coupon=0.01, recovery=0.40, contract="SNAC", series_of_2013=21),
    "CDX.NA.HY": IndexTerms(
        "USD",
        coupon=0.05,
        recovery=0.30,
        contract="SNAC",
        by_price=True,
        series_of_2013=21,
        roll_day=27,
    ),
    # The parts of CDX.EM report its coupon and its way of quoting, and take its recovery.
    **dict.fromkeys(
        ("CDX.EM", "CDX.EM.IG", "CDX.EM.HY", "CDX.EM.ex-EU"),
        IndexTerms("USD", coupon=0.01, recovery=0.25, contract="STEM", by_price=True),
    ),
    "iTraxx Europe": IndexTerms("EUR", coupon=0.01, recovery=0.40, contract="STEC"),
    "iTraxx Crossover": IndexTerms("EUR", coupon=0.05, recovery=0.40, contract="STEC"),
    "iTraxx Senior Financials": IndexTerms("EUR", coupon=0.01, recovery=0.40, contract="STEC"),
    "iTraxx Sub Financials": IndexTerms("EUR", coupon=0.01, recovery=0.20, contract="STEC"),
    "iTraxx Asia ex-Japan": IndexTerms("USD", coupon=0.01, recovery=0.40, contract="STAS"),
    "iTraxx Australia": IndexTerms("USD", coupon=0.01, recovery=0.40, contract="STAS"),
    "iTraxx Japan": IndexTerms("JPY", coupon=0.01, recovery=0.35, contract="STJC"),
}
USUAL_YEARS = 5
COUPONS_KNOWN_FROM = day_number(2016, 1, 1)
_MARCH, _SEPTEMBER = 2, 8  # as months since January
MONTHS_BETWEEN_ROLLS = 6
SEPTEMBER_2013 = (2013 - 1970) * 12 + _SEPTEMBER


def index_terms(name: str) -> IndexTerms | None:
    index = index_name(name)
    return INDICES[index.family] if index else None


def is_index(names: Labels) -> Bools:
    return names.map(lambda name: index_name(name) is not None, bool)


def index_term(names: Labels, term: str) -> Floats:
    """One number of each row's index, or NaN for a company."""
    return names.map(lambda name: getattr(index_terms(name), term, np.nan))


def last_roll(date: Ints, roll_day: Ints | int = IMM_DAY) -> Ints:
    """20 March or 20 September, of the series that is on the run."""
    month = month_of(date - roll_day + 1)
    return imm_day_of(month - (month - _MARCH) % 6)


def series_start(name: str) -> int:
    """The roll with which the series of a name began, or NO_DATE."""
    index = index_name(name)
    if not index or not index.series:
        return NO_DATE
    rolls = index.series - INDICES[index.family].series_of_2013
    return int(imm_day_of(np.array(SEPTEMBER_2013 + MONTHS_BETWEEN_ROLLS * rolls)))


def tenor_start(names: Labels, date: Ints) -> Ints:
    """The day from which each row's tenor counts. An index rolls twice a year, in any era."""
    if not any(map(index_name, names.values)):
        return date
    roll_day = index_term(names, "roll_day")
    on_the_run = last_roll(date, np.nan_to_num(roll_day, nan=IMM_DAY).astype(np.int64))
    without_series = np.where(np.isnan(roll_day), date, on_the_run)
    of_series = names.map(series_start, np.int64)
    return np.where(of_series != NO_DATE, of_series, without_series)


def five_year_maturities(names: Labels, date: Ints) -> Ints:
    """Of each name's series, or else of the contract on the run."""
    return standard_maturity(tenor_start(names, date), np.full(len(date), 12 * USUAL_YEARS))
