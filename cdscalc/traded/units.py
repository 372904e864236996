"""Quotes that were reported in the wrong unit, where one other reading fits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, scatter, take
from cdscalc.engine.reported_cash import Quotes, cash_disagrees, complete_quotes
from cdscalc.engine.traded_levels import Band
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.traded.daily_rates import DailyRates
from cdscalc.traded.pricing import StandardTerms

_POWERS_OF_TEN = 10.0 ** np.arange(-4, 5)


class Rescaled(NamedTuple):
    """A row for every trade. The numbers of one that was not rescaled are NaN."""

    quotes: Quotes
    cash_difference: Floats

    @property
    def rows(self) -> Bools:
        return ~np.isnan(self.quotes.spread)


def rescaled_quotes(
    trades: ReportedTrades, doubted: Bools, band: Band, standard: StandardTerms, daily: DailyRates
) -> Rescaled:
    """A reading must fit the cash and the believable spreads, of which a trade needs one.

    Where a price belongs, some reporters put the spread, so that is tried too.
    """
    doubted = doubted & (~np.isnan(trades.cash) | np.isfinite(band.high))
    odd = take(trades, doubted)
    as_spread = np.where(odd.has_price, odd.price, odd.spread)[:, None] * _POWERS_OF_TEN
    as_price = odd.price[:, None] * _POWERS_OF_TEN
    spread = np.hstack([as_spread, np.full_like(as_price, np.nan)])
    upfront = np.hstack([np.full_like(as_spread, np.nan), 1 - as_price])

    row = np.arange(odd.size).repeat(spread.shape[1])
    deals = take(standard.deals(doubted, daily), row)
    readings = complete_quotes(
        deals, daily.rates.curves, spread=spread.ravel().round(14), upfront=upfront.ravel()
    )
    cash = odd.cash_per_unit[row]
    gap = deals.cash_gap(readings.upfront, cash)
    fits = take(take(band, doubted), row).holds(readings.spread) & ~cash_disagrees(gap, cash)
    fits = fits.reshape(spread.shape)
    is_settled = fits.sum(1) == 1
    chosen = np.arange(odd.size) * spread.shape[1] + fits.argmax(1)

    def for_all(values: Floats) -> Floats:
        return scatter(np.where(is_settled, values[chosen], np.nan), doubted)

    return Rescaled(
        quotes=Quotes(for_all(readings.spread), for_all(readings.upfront)),
        cash_difference=for_all(gap) * trades.outstanding,
    )
