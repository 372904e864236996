"""Each reported trade's quote, held against its cash, the day's other trades and other days."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Labels, first_that_holds, medians
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.indices import index_term, is_index
from cdscalc.days import NO_DATE
from cdscalc.engine.reported_cash import FIRM_TRADES, CashReadings, far_from_peers, near_to
from cdscalc.engine.traded_factors import SAME_FACTOR
from cdscalc.engine.traded_levels import Band, believable
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.traded.daily_rates import DailyRates
from cdscalc.traded.families import FamilyGrid, factors_of_trades, family_grids
from cdscalc.traded.pricing import Priced, StandardTerms, price_trades
from cdscalc.traded.units import rescaled_quotes

_IMPOSSIBLE_QUOTE = "impossible quote"
_CASH_DISAGREES = "quote and cash disagree"
_FAR_FROM_THE_DAY = "far from the day's trades"
FAR_FROM_OTHERS = "far from other days and maturities"
_RESCALED = "quote is read by another power of ten"
_FAULTS_OF_QUOTES = (_IMPOSSIBLE_QUOTE, _CASH_DISAGREES, _FAR_FROM_THE_DAY, FAR_FROM_OTHERS)

# Multiples of the median spread. A name's other maturities and currencies are only a loose guide.
_FAR_FROM_THE_CONTRACT = 1.25
_FAR_FROM_THE_NAME = 20
_FAR_FROM_THE_VERSION = 1.05
_BUSY_DAY = 20  # trades in one contract, which need no other day to bear them out
_MOST_DAYS_AHEAD = 30  # of its file, since one may hold several days
_COUPON_ROUNDING = 1e-9


class Judged(NamedTuple):
    """The columns have a row for every trade."""

    spread: Floats
    upfront: Floats
    quote_source: Labels
    cash_difference: Floats
    other_spread: Floats  # the lower reading of the cash, where nothing says which is meant
    flag: Labels  # the first thing that is wrong with it
    grids: Sequence[FamilyGrid]

    @property
    def is_sound(self) -> Bools:
        return self.flag.equals("")

    @property
    def sound_spread(self) -> Floats:
        """NaN for a trade that is flagged."""
        return np.where(self.is_sound, self.spread, np.nan)


def judge(trades: ReportedTrades, standard: StandardTerms, daily: DailyRates) -> Judged:
    has_other_rates = (trades.date < trades.file_day) & daily.is_stale
    late = is_late(trades) | has_other_rates
    grids = family_grids(trades, standard.are_possible & ~late & ~is_postdated(trades))
    priced = price_trades(trades, standard, daily)
    flags = _faults_of_reports(trades, standard, late, priced)

    # The day's sound quotes in the same contract say which way a trade's cash went. Without any,
    # other days and maturities may.
    contracts = trades.by_contract_and_day()
    quoted = _unflagged(priced.from_quote.spread, flags)
    level = medians(contracts, quoted)[contracts.of]
    guide = np.where(np.isnan(level), _only_believable(priced.from_cash, quoted, grids), level)
    from_cash = priced.from_cash.nearer_to(guide)
    is_from_cash = ~np.isnan(from_cash.spread)
    is_ambiguous = priced.from_cash.are_distinct & np.isnan(guide)
    spread = np.where(is_from_cash, from_cash.spread, priced.from_quote.spread)
    upfront = np.where(is_from_cash & ~is_ambiguous, from_cash.upfront, priced.from_quote.upfront)

    flags["two readings"] = is_ambiguous
    flags["no quote"] = np.isnan(spread)
    factor = factors_of_trades(grids, trades.size)
    is_of_another = _is_of_another(trades, contracts, _unflagged(spread, flags), factor)
    flags["another series or version"] = is_of_another
    flags[_FAR_FROM_THE_DAY] = _is_far(trades, contracts, _unflagged(spread, flags), level)
    so_far = _unflagged(spread, flags)
    band = _believable(so_far, grids)
    flags |= _faults_of_thin_days(trades, contracts, so_far, band)
    flag = first_that_holds(flags)

    is_doubted = trades.is_quoted & flag.equals(*_FAULTS_OF_QUOTES)
    band = _narrowed_by_the_day(band, medians(contracts, _unflagged(spread, flags))[contracts.of])
    rescaled = rescaled_quotes(trades, is_doubted, band, standard, daily)
    # A quote that was reported is kept even where the trade cannot be priced.
    spread = np.where(trades.has_spread, trades.spread, spread)
    upfront = np.where(trades.has_price, 1 - trades.price, upfront)
    sources = {"spread": trades.has_spread, "price": trades.has_price, "cash": is_from_cash}
    return Judged(
        spread=np.where(rescaled.rows, rescaled.quotes.spread, spread),
        upfront=np.where(rescaled.rows, rescaled.quotes.upfront, upfront),
        quote_source=first_that_holds(sources, otherwise="none"),
        cash_difference=np.where(rescaled.rows, rescaled.cash_difference, priced.cash_difference),
        other_spread=np.where(is_ambiguous, priced.from_cash.buyer_received.spread, np.nan),
        flag=first_that_holds({_RESCALED: rescaled.rows, **flags}),
        grids=grids,
    )


def _faults_of_reports(
    trades: ReportedTrades, standard: StandardTerms, late: Bools, priced: Priced
) -> dict[str, Bools]:
    """Those that need no other trade's quote to show."""
    index_coupon = index_term(trades.name, "coupon")
    return {
        "terms do not fit": ~standard.are_possible,
        "no rates": ~priced.is_priced,
        "late report": late,
        "dated after its report": is_postdated(trades),
        "no name": trades.name.equals(""),
        "unknown index": trades.unknown_index,
        "leg of an index": trades.is_index_leg,
        "coupon is not the index's": np.abs(trades.coupon - index_coupon) > _COUPON_ROUNDING,
        "cash is that of another notional": trades.keeps_old_cash & ~trades.is_quoted,
        _IMPOSSIBLE_QUOTE: trades.is_quoted & np.isnan(priced.from_quote.spread),
        _CASH_DISAGREES: priced.cash_disagrees,
    }


def is_late(trades: ReportedTrades) -> Bools:
    """A trade of the weekday before its file's day counts, if that day's own file is there too."""
    file_day = np.maximum(trades.file_day, 0)  # A file without a day makes no trade late.
    weekday_before = WEEKDAYS.add_business_days(file_day, -1)
    return (trades.date < weekday_before) | ((trades.date < file_day) & ~trades.has_own_file)


def is_postdated(trades: ReportedTrades) -> Bools:
    has_day: Bools = trades.file_day != NO_DATE
    return has_day & (trades.date - _MOST_DAYS_AHEAD > trades.file_day)


def _unflagged(spread: Floats, flags: Mapping[str, Bools]) -> Floats:
    return np.where(np.any(list(flags.values()), axis=0), np.nan, spread)


def _is_of_another(
    trades: ReportedTrades, contracts: Groups, spread: Floats, factor: Floats
) -> Bools:
    """Another factor is most often a slip. With another spread too, it is another contract."""
    differs = trades.states_factor & (np.abs(trades.factor - factor) > SAME_FACTOR)
    level = medians(contracts, np.where(differs, np.nan, spread))[contracts.of]
    low, high = near_to(level, _FAR_FROM_THE_VERSION)
    is_ahead = (trades.factor < factor) & (trades.date < trades.file_day)  # of its day's version
    return differs & (is_ahead | (spread < low) | (spread > high))


def _is_far(trades: ReportedTrades, contracts: Groups, spread: Floats, level: Floats) -> Bools:
    in_contract = far_from_peers(spread, level, contracts, _FAR_FROM_THE_CONTRACT)
    in_name = far_from_peers(spread, level, trades.by_name_and_day(), _FAR_FROM_THE_NAME)
    return in_contract | in_name


def _believable(spread: Floats, grids: Sequence[FamilyGrid]) -> Band:
    """For each trade, from the spreads of those that count. A company's may be anything."""
    size = len(spread)
    of_trades = Band(np.zeros(size), np.full(size, np.inf), np.zeros(size, bool))
    for grid in grids:
        for column, cells in zip(of_trades, believable(grid.levels(spread)), strict=True):
            column[grid.rows] = cells[grid.day, grid.contract]
    return of_trades


def _only_believable(readings: CashReadings, quoted: Floats, grids: Sequence[FamilyGrid]) -> Floats:
    """The spread of the one reading that is believable, or NaN."""
    band = _believable(quoted, grids)
    paid, received = readings.buyer_paid.spread, readings.buyer_received.spread
    is_settled = np.isfinite(band.high) & (band.holds(paid) != band.holds(received))
    return np.where(is_settled, np.where(band.holds(paid), paid, received), np.nan)


def _faults_of_thin_days(
    trades: ReportedTrades, contracts: Groups, spread: Floats, band: Band
) -> dict[str, Bools]:
    """One or two trades cannot outvote a bad report, and a few may all be one dealer's.

    `spread` is NaN for the trades that are already flagged.
    """
    is_sound = ~np.isnan(spread)
    count = contracts.sum(is_sound).astype(np.int64)[contracts.of]
    is_thin = is_sound & (count < _BUSY_DAY) & is_index(trades.name)
    is_confirmed = band.has_neighbours & band.holds(spread)
    is_at_coupon = np.abs(trades.spread - trades.coupon) < _COUPON_ROUNDING
    # Among trades at other spreads that bear it out, the coupon is a spread like any other.
    is_alone = contracts.sum(is_sound & ~is_at_coupon)[contracts.of] < FIRM_TRADES - 1
    return {
        "spread is the coupon": is_thin & is_at_coupon & is_alone & ~is_confirmed,
        FAR_FROM_OTHERS: is_thin & ~band.for_so_many(count).holds(spread),
    }


def _narrowed_by_the_day(band: Band, level: Floats) -> Band:
    """A contract's own level of the day is the best guide, where it has one."""
    low, high = near_to(level, _FAR_FROM_THE_CONTRACT)
    has_level = ~np.isnan(level)
    return band._replace(
        low=np.where(has_level, low, band.low), high=np.where(has_level, high, band.high)
    )
