"""Each contract's trading on each day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Ints, bp, medians, pct, take
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.conventions.indices import five_year_maturities
from cdscalc.engine.traded_levels import carried_levels
from cdscalc.models.results.tape import DailyLevel
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.traded.judging import Judged


class Sessions(NamedTuple):
    """A session is one contract's trading on one day. The last three have a row for each."""

    of_trades: Groups
    latest: Ints  # its last sound trade, or else its first trade
    sound_trades: Ints
    spread: Floats  # the median of those

    @classmethod
    def of(cls, trades: ReportedTrades, judged: Judged) -> Sessions:
        """The trades are in order of time."""
        sessions, is_sound = trades.by_contract_and_day(), judged.is_sound
        latest = sessions.first.copy()
        np.maximum.at(latest, sessions.of[is_sound], np.flatnonzero(is_sound))
        count = sessions.sum(is_sound).astype(np.int64)
        return cls(sessions, latest, count, medians(sessions, judged.sound_spread))


def daily_levels(trades: ReportedTrades, judged: Judged, sessions: Sessions) -> DailyLevel:
    """By day. The contracts on the run come first, and then the most traded."""
    groups = sessions.of_trades
    contract = take(trades, groups.first)
    spread_bp = bp(judged.sound_spread)
    count = np.bincount(groups.of, minlength=contract.size)
    on_the_run = contract.maturity == five_year_maturities(contract.name, contract.date)
    series = IndexContracts.of(contract.name, contract.maturity, contract.date).series
    factor, day_before = _factors_and_days_before(trades, judged, sessions)
    daily = DailyLevel(
        date=contract.date,
        name=contract.name,
        maturity=contract.maturity,
        currency=contract.currency,
        trades=count,
        notional=groups.sum(np.nan_to_num(trades.notional)),
        median_spread_bp=medians(groups, spread_bp),
        median_price=medians(groups, np.where(judged.is_sound, pct(1 - judged.upfront), np.nan)),
        low_spread_bp=groups.extreme(np.fmin, spread_bp),
        high_spread_bp=groups.extreme(np.fmax, spread_bp),
        last_spread_bp=spread_bp[sessions.latest],
        seniority=contract.seniority,
        series=np.where(series > 0, series, np.nan),
        factor=factor,
        change_bp=bp(sessions.spread - day_before),
        on_the_run=on_the_run,
    )
    return daily.take(np.lexsort((-count, ~on_the_run, contract.date)))


def _factors_and_days_before(
    trades: ReportedTrades, judged: Judged, sessions: Sessions
) -> tuple[Floats, Floats]:
    """Each session's factor, and its contract's spread on the day before."""
    factor = np.full(len(sessions.spread), np.nan)
    day_before = _of_companies_the_day_before(take(trades, sessions.of_trades.first), sessions)
    for grid in judged.grids:
        family = grid.levels(judged.sound_spread)
        earlier = np.full(grid.shape, np.nan)
        earlier[1:] = carried_levels(family).spread[:-1]
        earlier[family.has_new_version] = np.nan
        session = sessions.of_trades.of[grid.rows]
        factor[session] = grid.factor[grid.day, grid.contract]
        day_before[session] = earlier[grid.day, grid.contract]
    return factor, day_before


def _of_companies_the_day_before(contract: ReportedTrades, sessions: Sessions) -> Floats:
    """A company's level is not carried, so it needs a trade on the last day that had any."""
    has_level: Bools = ~np.isnan(sessions.spread)
    day = np.searchsorted(np.unique(contract.date[has_level]), contract.date)
    keys = zip(
        contract.name.codes.tolist(),
        contract.seniority.codes.tolist(),
        contract.currency.codes.tolist(),
        contract.maturity.tolist(),
        strict=True,
    )
    listed = list(zip(keys, day.tolist(), sessions.spread.tolist(), strict=True))
    spreads = {(key, day): spread for key, day, spread in listed if not np.isnan(spread)}
    return np.array([spreads.get((key, day - 1), np.nan) for key, day, _ in listed])
