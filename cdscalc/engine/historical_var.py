"""The moves of spreads in a history, and today's positions revalued in full on each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc import progress
from cdscalc.arrays import Bools, Floats, Ints, group, ratio, take
from cdscalc.engine.bootstrap import CreditQuotes, corrections, fit
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards
from cdscalc.engine.netting import Netted

_ROWS_AT_ONCE = 2_000_000
_ROWS_TO_FIT_A_CURVE = 30  # it takes about the memory of pricing so many contracts


class Levels(NamedTuple):
    """A row per date, and a column per series. A series is one tenor of one curve."""

    spread: Floats  # NaN before the series' first quote
    quote: Ints  # the one that gave it, or -1
    repeats: int  # how often a missing quote took the one before

    @classmethod
    def of(
        cls, dates: Ints, series_count: int, quote_date: Ints, series: Ints, spread: Floats
    ) -> Levels:
        """The last three have a row per quote. Of those before `dates`, the latest serves."""
        by_date = np.argsort(quote_date, kind="stable")
        stated = np.full((len(dates), series_count), -1)
        stated[np.searchsorted(dates, quote_date)[by_date], series[by_date]] = by_date
        quoted_on = np.where(stated >= 0, np.arange(len(dates))[:, None], 0)
        quote = np.take_along_axis(stated, np.maximum.accumulate(quoted_on), 0)
        return cls(
            spread=np.r_[spread, np.nan][quote],
            quote=quote,
            repeats=int(((stated < 0) & (quote >= 0)).sum()),
        )

    def changes(self, days: int, *, is_relative: bool) -> Floats:
        """The ratios or the differences over so many dates. The periods overlap."""
        earlier, later = self.spread[:-days], self.spread[days:]
        return ratio(later, earlier) if is_relative else later - earlier


def over_days(steps: Floats, days: int, *, is_relative: bool) -> Floats:
    """One-day moves, a row per date, as moves over so many dates. The periods overlap."""
    if days > len(steps):
        return steps[:0]
    periods = np.lib.stride_tricks.sliding_window_view(steps, days, axis=0)
    return np.asarray(periods.prod(-1) if is_relative else periods.sum(-1))


class Moves(NamedTuple):
    """What each scenario does to each pillar of each curve."""

    changes: Floats  # a row per scenario, and a column per series
    series: Ints  # that of each pillar
    is_relative: bool

    @property
    def has_gaps(self) -> Bools:
        """The pillars that some scenario has no move for."""
        return np.asarray(np.isnan(self.changes.sum(0))[self.series])

    def filled_from(self, proxy_series: Ints) -> Moves:
        """Where a pillar has no move, it takes that of another series."""
        pairs = group(self.series.ravel(), proxy_series.ravel())
        stated = self.changes[:, self.series.ravel()[pairs.first]]
        borrowed = self.changes[:, proxy_series.ravel()[pairs.first]]
        return self._replace(
            changes=np.where(np.isnan(stated), borrowed, stated),
            series=pairs.of.reshape(self.series.shape),
        )

    def applied(self, spread: Floats, scenarios: slice) -> Floats:
        """Today's spreads in some scenarios, which run along a new first axis."""
        change = self.changes[scenarios, self.series]
        return spread * change if self.is_relative else spread + change


class Revaluation(NamedTuple):
    losses: list[Floats]  # in blocks, with a row per scenario and a column per holding
    clipped: int  # moved pillars that fitted no hazard rate, and took the nearest


def historical_losses(
    netted: Netted,
    holding_count: int,
    quotes: CreditQuotes,
    hazards: Hazards,
    discount: Discount,
    moves: Moves,
) -> Revaluation:
    """`hazards` are those that fit today's `quotes`. Rates and recoveries do not move."""
    today = netted.values(netted.legs(discount, hazards), holding_count)
    near = corrections(quotes, hazards)
    rows_per_scenario = max(len(netted.positions.curve), _ROWS_TO_FIT_A_CURVE * len(near))
    at_once = max(_ROWS_AT_ONCE // rows_per_scenario, 1)
    losses = []
    clipped = 0
    for start in progress.track(range(0, len(moves.changes), at_once), "Revaluing"):
        by_scenario = moves.applied(quotes.spread, slice(start, start + at_once))
        curve = np.tile(np.arange(len(near)), len(by_scenario))
        spread = by_scenario.reshape(len(curve), -1)
        moved = take(quotes, curve)._replace(spread=np.maximum(spread, 0))
        with progress.silenced():
            fitted = fit(moved, discount, clip=True, near=near[curve])
            legs = netted.legs(discount, fitted.hazards, len(by_scenario))
        clipped += int((fitted.clipped | (spread < 0)).sum())
        losses.append(today - netted.values(legs, holding_count))
    return Revaluation(losses, clipped)
