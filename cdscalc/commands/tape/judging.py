"""Each reported trade's quote, held against its cash and the day's other trades."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Labels, first_that_holds, medians
from cdscalc.commands.tape.daily_rates import DailyRates
from cdscalc.commands.tape.pricing import StandardTerms, price_trades
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.indices import index_term
from cdscalc.engine.reported_cash import far_from_peers
from cdscalc.reading.reported_trades import ReportedTrades

IMPOSSIBLE_TERMS = "terms do not fit"
LATE_REPORT = "late report"

# Multiples of the median spread. A name's other maturities and currencies are only a loose guide.
_FAR_FROM_THE_CONTRACT = 1.25
_FAR_FROM_THE_NAME = 20
_COUPON_ROUNDING = 1e-9


class Judged(NamedTuple):
    """A row for every trade."""

    spread: Floats
    upfront: Floats
    quote_source: Labels
    cash_difference: Floats
    other_spread: Floats  # the lower reading of the cash, where nothing says which is meant
    flag: Labels  # the first thing that is wrong with it

    @property
    def is_sound(self) -> Bools:
        return self.flag.equals("")


def judge(trades: ReportedTrades, standard: StandardTerms, daily: DailyRates) -> Judged:
    priced = price_trades(trades, standard, daily)
    index_coupon = index_term(trades.name, "coupon")
    flags = {
        IMPOSSIBLE_TERMS: ~standard.are_possible,
        "no rates": ~priced.is_priced,
        LATE_REPORT: _is_late(trades, daily),
        "no name": trades.name.equals(""),
        "unknown index": trades.unknown_index,
        "coupon is not the index's": np.abs(trades.coupon - index_coupon) > _COUPON_ROUNDING,
        "impossible quote": trades.is_quoted & np.isnan(priced.from_quote.spread),
        "quote and cash disagree": priced.cash_disagrees,
    }
    # The day's sound quotes in the same contract say which way a trade's cash went.
    contracts = trades.by_contract_and_day()
    level = medians(contracts, _unflagged(priced.from_quote.spread, flags))[contracts.of]
    from_cash = priced.from_cash.nearer_to(level)
    is_from_cash = ~np.isnan(from_cash.spread)
    is_ambiguous = priced.from_cash.are_distinct & np.isnan(level)
    spread = np.where(is_from_cash, from_cash.spread, priced.from_quote.spread)
    upfront = np.where(is_from_cash & ~is_ambiguous, from_cash.upfront, priced.from_quote.upfront)

    flags["two readings"] = is_ambiguous
    flags["no quote"] = np.isnan(spread)
    flags["far from the day's trades"] = _is_far(trades, _unflagged(spread, flags), level)
    sources = {"spread": trades.has_spread, "price": trades.has_price, "cash": is_from_cash}
    return Judged(
        # A quote that was reported is kept even where the trade cannot be priced.
        spread=np.where(trades.has_spread, trades.spread, spread),
        upfront=np.where(trades.has_price, 1 - trades.price, upfront),
        quote_source=first_that_holds(sources, otherwise="none"),
        cash_difference=priced.cash_difference,
        other_spread=np.where(is_ambiguous, priced.from_cash.buyer_received.spread, np.nan),
        flag=first_that_holds(flags),
    )


def _unflagged(spread: Floats, flags: Mapping[str, Bools]) -> Floats:
    return np.where(np.any(list(flags.values()), axis=0), np.nan, spread)


def _is_late(trades: ReportedTrades, daily: DailyRates) -> Bools:
    """A trade of the weekday before its file's day counts, if it has the rates of its own day."""
    file_day = np.maximum(trades.file_day, 0)  # A file without a day makes no trade late.
    weekday_before = WEEKDAYS.add_business_days(file_day, -1)
    return (trades.date < weekday_before) | ((trades.date < trades.file_day) & daily.is_stale)


def _is_far(trades: ReportedTrades, spread: Floats, level: Floats) -> Bools:
    in_contract = far_from_peers(
        spread, level, trades.by_contract_and_day(), _FAR_FROM_THE_CONTRACT
    )
    in_name = far_from_peers(spread, level, trades.by_name_and_day(), _FAR_FROM_THE_NAME)
    return in_contract | in_name
