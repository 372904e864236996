"""The interest rate curve of each currency and day on which something traded."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Groups, Ints, group
from cdscalc.days import NO_DATE
from cdscalc.engine.discount import Rates
from cdscalc.findings import Findings
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.valuation.rates import Chosen, RateCurves, stale_rates

NO_CURVE = -1


class Day(NamedTuple):
    """One day's trading in one currency."""

    currency: str
    date: int
    choice: Chosen | None  # None if the currency has no rates

    @property
    def has_stale_rates(self) -> bool:
        return self.choice is not None and self.choice.date != NO_DATE


class DailyRates(NamedTuple):
    days: list[Day]
    by_day: Groups  # of the trades, in the order of `days`
    rates: Rates  # a curve for each day that has a choice, in the same order
    curve: Ints  # of each trade among `rates`; NO_CURVE if there is none, or none fits the quotes

    @property
    def is_stale(self) -> Bools:
        """For each trade, whether its rates are those of another day."""
        return np.array([day.has_stale_rates for day in self.days], bool)[self.by_day.of]


def daily_rates(
    trades: ReportedTrades, offered: RateCurves, otherwise: RateCurves | None = None
) -> DailyRates:
    """The second set of curves serves the currencies that the first lacks."""
    by_day = group(trades.currency.codes, trades.date)
    days = [
        _day(trades.currency[row], int(trades.date[row]), offered, otherwise or offered)
        for row in by_day.first
    ]
    has_choice = np.array([day.choice is not None for day in days], bool)
    quotes = [day.choice.quotes for day in days if day.choice]
    rates = Rates(quotes, trades.date[by_day.first][has_choice])
    curve = np.full(len(days), NO_CURVE)
    curve[has_choice] = np.where(rates.failed, NO_CURVE, np.arange(len(rates)))
    return DailyRates(days=days, by_day=by_day, rates=rates, curve=curve[by_day.of])


def _day(currency: str, date: int, offered: RateCurves, otherwise: RateCurves) -> Day:
    choice = offered.nearest(currency, date)
    if not isinstance(choice, Chosen):
        choice = otherwise.nearest(currency, date)
    return Day(currency, date, choice if isinstance(choice, Chosen) else None)


def warn_of_rates(daily: DailyRates, is_sound: Bools, findings: Findings) -> None:
    """Of currencies without rates, and once each, of those whose sound trades have stale ones."""
    warned = set()
    for day, sound_trades in zip(daily.days, daily.by_day.sum(is_sound), strict=True):
        if day.choice is None:
            findings.warn(
                f"there are no {day.currency} rates, so its trades keep only their quotes."
            )
        elif sound_trades and day.has_stale_rates and day.currency not in warned:
            findings.warnings.append(stale_rates(day.currency, day.choice, day.date))
            warned.add(day.currency)
