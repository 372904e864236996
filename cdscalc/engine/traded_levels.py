"""The spreads of one family of indices, on the days that a contract traded little or not at all.

Arrays have a row for each of the market's days, and a column for each contract, shortest first.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints
from cdscalc.engine.reported_cash import FIRM_TRADES, near_to

NEVER = -1

_NEIGHBOURS = 2  # levels on each side of a day
_NEAR_IN_TIME = 21  # days
# How far a level may lie from its neighbours in time, as a multiple. The second holds where no
# firm level says how the family has moved between the days.
_OFF_ITS_DAYS = 1.25
_OFF_ITS_DAYS_UNGUIDED = 1.35
# Other maturities are other series, with other members, so they are only a loose guide.
_OFF_THE_NEXT_MATURITY = 2
_UNDER_THE_SHORTEST = 15
_OVER_THE_LONGEST = 3
_TIGHTEST = 0.0002
_LEEWAY_OF_A_FEW = 2


class Family(NamedTuple):
    dates: Ints  # of the rows
    spread: Floats  # each day's median, or NaN
    trades: Ints
    factor: Floats
    on_the_run: Ints  # the column of each day's 5Y, or NEVER

    @property
    def has_new_version(self) -> Bools:
        """Whether a contract's factor is lower than on the day before."""
        return np.asarray(np.diff(self.factor, axis=0, prepend=np.nan) < 0)

    def firm(self) -> Family:
        return self._replace(spread=np.where(self.trades >= FIRM_TRADES, self.spread, np.nan))


class Moves(NamedTuple):
    """Of the 5Y on the run, from each day's eve. A move that is not known is none."""

    ratio: Floats
    is_known: Bools


def moves_on_the_run(family: Family) -> Moves:
    """Each is a move of one contract, so neither a roll nor a default is one."""
    ratio = np.ones(len(family.dates))
    is_known = np.zeros(len(ratio), bool)
    has_new_version = family.has_new_version
    last_spread, last_contract = np.nan, NEVER
    for day, contract in enumerate(family.on_the_run.tolist()):
        if last_contract != NEVER and not np.isnan(spread := family.spread[day, last_contract]):
            if not has_new_version[day, last_contract]:
                ratio[day], is_known[day] = spread / last_spread, True
            last_spread = spread
        elif last_contract != NEVER and has_new_version[day, last_contract]:
            last_contract = NEVER
        if contract != NEVER and not np.isnan(family.spread[day, contract]):
            last_spread, last_contract = family.spread[day, contract], contract
    return Moves(ratio, is_known)


class Carried(NamedTuple):
    spread: Floats  # NaN until a contract first trades
    traded_on: Ints  # the row of its last trades, or NEVER


def carried_levels(family: Family) -> Carried:
    """A contract that did not trade takes its last level, moved as the 5Y on the run has since.

    A tighter contract moves by the same share, and a wider one by the same basis points.
    """
    rows = np.arange(len(family.dates))[:, None]
    traded_on = np.maximum.accumulate(np.where(np.isnan(family.spread), NEVER, rows))
    growth = np.cumprod(moves_on_the_run(family).ratio)
    last = np.take_along_axis(family.spread, np.maximum(traded_on, 0), 0)
    by_share = last * (growth[:, None] / growth[traded_on])
    five_years = np.where(
        family.on_the_run == NEVER, np.nan, by_share[rows[:, 0], family.on_the_run]
    )
    moving_part = np.fmin(last, five_years[traded_on])
    moved = last + moving_part * (growth[:, None] / growth[traded_on] - 1)
    return Carried(np.where(traded_on == NEVER, np.nan, moved), traded_on)


class Band(NamedTuple):
    """The spreads that are believable for each contract on each day."""

    low: Floats
    high: Floats
    has_neighbours: Bools  # whether the contract's own days around it have had a say

    def for_so_many(self, trades: Ints) -> Band:
        """A level from more than two trades has more leeway."""
        leeway = np.where(trades < FIRM_TRADES, 1, _LEEWAY_OF_A_FEW)
        return self._replace(low=self.low / leeway, high=self.high * leeway)

    def holds(self, spread: Floats) -> Bools:
        return (spread >= self.low) & (spread <= self.high)


def believable(family: Family) -> Band:
    """From the day's other maturities, and the contract's other days. Never from its own level."""
    by_maturity = _between_maturities(family.firm().spread)
    is_sound = by_maturity.for_so_many(family.trades).holds(family.spread)
    sound = family._replace(spread=np.where(is_sound, family.spread, np.nan))
    by_day = _between_days(sound, moves_on_the_run(family.firm()))
    return Band(
        low=np.maximum(by_maturity.low, by_day.low),
        high=np.minimum(by_maturity.high, by_day.high),
        has_neighbours=by_day.has_neighbours,
    )


def _between_maturities(firm: Floats) -> Band:
    shorter = _last_before(firm)
    longer = _last_before(firm[:, ::-1])[:, ::-1]
    low = np.where(
        np.isnan(shorter), longer / _UNDER_THE_SHORTEST, shorter / _OFF_THE_NEXT_MATURITY
    )
    high = np.where(np.isnan(longer), shorter * _OVER_THE_LONGEST, longer * _OFF_THE_NEXT_MATURITY)
    # An old series with a member in distress may be far wider than the next.
    low = np.fmin(low, longer / _OFF_THE_NEXT_MATURITY)
    return Band(
        np.fmax(low, _TIGHTEST), np.nan_to_num(high, nan=np.inf), np.zeros(firm.shape, bool)
    )


def _last_before(values: Floats) -> Floats:
    """In each row, the nearest value to the left of each column, or NaN."""
    padded = np.pad(values, ((0, 0), (1, 0)), constant_values=np.nan)[:, :-1]
    column = np.where(np.isnan(padded), 0, np.arange(padded.shape[1]))
    return np.take_along_axis(padded, np.maximum.accumulate(column, axis=1), 1)


def _between_days(family: Family, moves: Moves) -> Band:
    """A level must be near at least half of its neighbours, once they are moved to its day."""
    growth = np.cumprod(moves.ratio)
    unknown_moves = np.cumsum(~moves.is_known)
    low, high = np.zeros(family.spread.shape), np.full(family.spread.shape, np.inf)
    days = np.arange(len(family.dates))[:, None]
    for contract, spread in enumerate(family.spread.T):
        traded = np.flatnonzero(~np.isnan(spread))
        if not len(traded):
            continue
        before = np.searchsorted(traded, days) - 1 - np.arange(_NEIGHBOURS)
        after = np.searchsorted(traded, days, "right") + np.arange(_NEIGHBOURS)
        position = np.hstack([before, after])
        other = traded[position.clip(0, len(traded) - 1)]
        factor = np.nan_to_num(family.factor[:, contract], nan=1)
        counts = (
            (position >= 0)
            & (position < len(traded))
            & (np.abs(family.dates[other] - family.dates[days]) <= _NEAR_IN_TIME)
            & (factor[other] == factor[days])
        )
        moved = spread[other] * growth[days] / growth[other]
        is_guided = unknown_moves[other] == unknown_moves[days]
        multiple = np.where(is_guided, _OFF_ITS_DAYS, _OFF_ITS_DAYS_UNGUIDED)
        lows, highs = near_to(moved, multiple)
        lows = np.sort(np.where(counts, lows, np.inf), 1)
        highs = -np.sort(np.where(counts, -highs, np.inf), 1)
        rows = np.flatnonzero(counts.any(1))
        middle = (counts.sum(1)[rows] - 1) // 2
        low[rows, contract], high[rows, contract] = lows[rows, middle], highs[rows, middle]
    return Band(low, high, np.isfinite(high))
