"""OIS curves from the swaps in DTCC's public report of one day."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, take
from cdscalc.conventions.payments import spot_date
from cdscalc.conventions.rates import CONVENTIONS, Instrument, RateCurve, RateQuotes, same_quotes
from cdscalc.days import MONTHS, NO_DATE
from cdscalc.engine.traded_swaps import median_rates, swap_tenors
from cdscalc.errors import refuse
from cdscalc.formats.dtcc import Reports, days_of, number, report_of
from cdscalc.formats.dtcc_amendments import live_trades
from cdscalc.formats.sheet import Sheet

_OVERNIGHT_INDICES = {
    "USD": "sofr",
    "EUR": "eurostr|estr",
    "GBP": "sonia",
    "JPY": "tona",
    "CHF": "saron",
    "AUD": "aonia",
}
_HIGHEST_RATE = 0.2  # A higher one was reported in another unit.
_FEWEST_TENORS = 3
_SHORTEST_CURVE = 36  # months


def traded_curves(sheet: Sheet) -> list[RateCurve]:
    """One for each currency. One that had too few trades says so in `lacking`."""
    reports = report_of(sheet)
    day = int(reports.file_day[0])
    if day == NO_DATE:
        raise refuse("has no event timestamps, so its day is not known.", sheet.source)
    live = live_trades(reports)
    swaps = take(reports, live.last)
    rate = _fixed_rates(swaps)
    # A date that cannot be read is taken as one long past, which no benchmark has.
    start = np.maximum(days_of(swaps.text("effective")), 0)
    end = np.maximum(days_of(swaps.text("maturity")), 0)
    is_plain = (
        _is_ois(swaps)
        & (swaps.date == day)
        & ~swaps.has_payment  # A swap that came with one was not dealt at par.
        & (np.abs(rate) < _HIGHEST_RATE)
    )
    curves = []
    for currency in _OVERNIGHT_INDICES:
        rows = is_plain & _is_on_overnight_index(swaps, currency)
        tenors = swap_tenors(day, spot_date(currency, day), start[rows], end[rows])
        months, rates = tenors.months[tenors.is_benchmark], rate[rows][tenors.is_benchmark]
        curves.append(_curve(sheet.source, currency, day, months, rates))
    return curves


def _fixed_rates(swaps: Reports) -> Floats:
    """Either leg may be the fixed one."""
    first_leg = swaps.text("rate").map(number)
    return np.where(np.isnan(first_leg), swaps.text("other_rate").map(number), first_leg)


def _is_ois(swaps: Reports) -> Bools:
    by_fisn: Bools = swaps.text("fisn").map(lambda fisn: fisn.startswith("NA/Swap OIS"), bool)
    return by_fisn | swaps.text("product").equals("InterestRate:IRSwap:OIS")


def _is_on_overnight_index(swaps: Reports, currency: str) -> Bools:
    def names_the_index(underlier: str) -> bool:
        is_basis_swap = " vs " in underlier
        return not is_basis_swap and bool(
            re.search(_OVERNIGHT_INDICES[currency], underlier.lower())
        )

    underliers = (swaps.text("upi_name"), swaps.text("underlier"), swaps.text("other_underlier"))
    is_named: Bools = np.any([column.map(names_the_index, bool) for column in underliers], axis=0)
    return is_named & swaps.text("currency").equals(currency)


def _curve(source: str, currency: str, day: int, months: Ints, rate: Floats) -> RateCurve:
    points = median_rates(months, rate)
    lacking = ""
    if len(points.months) < _FEWEST_TENORS or points.months.max() < _SHORTEST_CURVE:
        lacking = (
            f"{Path(source).name} has {len(months):,} plain {currency} OIS trades,"
            " too few for a curve."
        )
    convention = CONVENTIONS[currency, "ois"]
    instruments = (
        Instrument("ois", MONTHS + count, *convention) for count in points.months.tolist()
    )
    quotes = RateQuotes(tuple(instruments), tuple(points.rate.tolist()))
    return RateCurve(
        source, currency, day, partial(same_quotes, quotes), from_trades=True, lacking=lacking
    )
