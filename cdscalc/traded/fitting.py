"""The rate curve of each currency and day, as the cash of its trades reveals it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, bp, group, kept, pct, take, texts
from cdscalc.conventions.rates import RateCurve, RateQuotes, same_quotes
from cdscalc.days import NO_DATE, term_label
from cdscalc.engine.discount import Rates
from cdscalc.engine.implied_rates import (
    ImpliedRates,
    fit_zero_rates,
    matches_cash,
    zero_quotes,
    zero_rates_of,
)
from cdscalc.models.results.tape import FittedRate, RateFit
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.traded.daily_rates import NO_CURVE, DailyRates, daily_rates
from cdscalc.traded.judging import is_late, is_postdated
from cdscalc.traded.pricing import StandardTerms
from cdscalc.valuation.rates import Chosen, RateCurves

_FEWEST_TRADES = 5  # that a day's fit must match
_FEWEST_AT_ALL = 2  # in a currency that has no such day
_MOST_OF_A_CONTRACT = 50  # trades in a day
_HIGHEST_SPREAD = 1.0


class DayCurve(NamedTuple):
    """The rates that a currency has on one of the market's days."""

    currency: str
    date: int
    quotes: RateQuotes
    shift: Floats  # of each quote, from the rates that were given
    is_determined: Bools
    fitted_on: int  # NO_DATE if it is not fitted


class RateFitter:
    """The fits start from the `given` rates, or else from the built-in ones."""

    def __init__(self, trades: ReportedTrades, standard: StandardTerms, given: RateCurves) -> None:
        self._trades = trades
        self._standard = standard
        self._given = given
        self._daily = daily_rates(trades, given, otherwise=RateCurves())
        self._days = [day for day in self._daily.days if day.choice]
        self._dates = self._daily.rates.dates
        self._start = zero_rates_of(self._daily.rates.curves, self._dates)
        self._is_timely = standard.are_possible & ~is_late(trades) & ~is_postdated(trades)
        self._reveals_rates = (
            standard.are_possible
            & (self._daily.curve != NO_CURVE)
            & (trades.spread < _HIGHEST_SPREAD)
            & (trades.cash_per_unit > 0)
            & ~trades.unknown_index
        )

    def curves(self, seen: Bools | None = None) -> list[DayCurve]:
        """For each currency, on each day that the reports cover. Only `seen` trades have a say."""
        is_used = self._reveals_rates & self._is_timely
        fitted, matched = self._fit(is_used if seen is None else is_used & seen)
        dates = np.unique(self._trades.date[self._is_timely]).tolist()
        curves: list[DayCurve] = []
        for currency in self._trades.currency.take(self._is_timely).present():
            own = np.flatnonzero([day.currency == currency for day in self._days])
            good = own[matched[own] >= _FEWEST_TRADES]
            if not len(good):
                good = own[matched[own] >= _FEWEST_AT_ALL]
            curves += self._of_currency(currency, dates, fitted, good)
        return sorted(curves, key=lambda curve: (curve.currency, curve.date))

    def _fit(self, is_used: Bools) -> tuple[ImpliedRates, Floats]:
        """Each day's fit, and how many trades it matches. It matches none unless it does most."""
        is_used = self._thinned(is_used)
        used = kept(self._trades, is_used)
        day = self._daily.curve[is_used]
        count = np.bincount(day, minlength=len(self._days))
        if not used.size:
            unfitted = ImpliedRates(self._start, np.zeros(self._start.shape, bool))
            return unfitted, np.zeros(len(count))
        deals = self._standard.deals(is_used, self._daily)
        start = np.nan_to_num(self._start)
        fitted = fit_zero_rates(
            deals, used.spread, used.cash_per_unit, self._dates, start, self._start_days(count)
        )
        discount = Rates(list(map(zero_quotes, fitted.zero_rate)), self._dates).curves
        is_matched = matches_cash(deals, discount, used.spread, used.cash_per_unit)
        matched = np.bincount(day, is_matched, len(self._days))
        return fitted, np.where(2 * matched > count, matched, 0)

    def _thinned(self, is_used: Bools) -> Bools:
        """Some trades of each contract, spread over its day. The rest would say the same again."""
        rows = np.flatnonzero(is_used)
        sessions = take(self._trades, rows).by_contract_and_day()
        counts = np.bincount(sessions.of)
        in_order = np.argsort(sessions.of, kind="stable")
        rank = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
        stride = np.repeat(-(-counts // _MOST_OF_A_CONTRACT), counts)
        thinned = np.zeros(len(is_used), bool)
        thinned[rows[in_order[rank % stride == 0]]] = True
        return thinned

    def _start_days(self, count: Ints) -> Ints:
        """A day without rates of its own starts from the last that had enough trades."""
        start_day = np.arange(len(self._days))
        last_busy: dict[str, int] = {}
        for position, day in enumerate(self._days):
            if not self._given.dated or self._given_on(day.currency, day.date) is None:
                start_day[position] = last_busy.get(day.currency, position)
            if count[position] >= _FEWEST_TRADES:
                last_busy[day.currency] = position
        return start_day

    def _of_currency(
        self, currency: str, dates: list[int], fitted: ImpliedRates, good: Ints
    ) -> Iterator[DayCurve]:
        """An official curve outranks the fit. A thin day takes the nearest that is `good`."""
        for date in dates:
            given = self._given_on(currency, date)
            if given and given.spot is not None:
                yield _as_given(currency, date, given)
            elif len(good):
                nearest = good[np.abs(self._dates[good] - date).argmin()]
                yield DayCurve(
                    currency=currency,
                    date=date,
                    quotes=zero_quotes(fitted.zero_rate[nearest]),
                    shift=fitted.zero_rate[nearest] - self._start[nearest],
                    is_determined=fitted.is_determined[nearest] & (self._dates[nearest] == date),
                    fitted_on=int(self._dates[nearest]),
                )
            elif given:
                rates = Rates([given], np.array([date]))
                if not rates.failed.any():
                    zero_rate = zero_rates_of(rates.curves, rates.dates)[0]
                    yield _as_given(currency, date, zero_quotes(zero_rate))

    def _given_on(self, currency: str, date: int) -> RateQuotes | None:
        """The user's curve of that very day, if there is one."""
        choice = self._given.nearest(currency, date)
        if isinstance(choice, Chosen) and choice.date == NO_DATE and not self._given.built_in:
            return choice.quotes
        return None

    def daily(self, curves: list[DayCurve]) -> DailyRates:
        """Each trade on the nearest of those curves, or on the given rates if it has none."""
        offered = [
            RateCurve("fitted", curve.currency, curve.date, partial(same_quotes, curve.quotes))
            for curve in curves
        ]
        fitted = RateCurves(offered) if offered else self._given
        return daily_rates(self._trades, fitted, otherwise=self._given)

    def report(self, curves: list[DayCurve]) -> RateFit:
        """Trades at one quote give one equation, so a quote is wholly seen or wholly unseen."""
        trades, rows = self._trades, self._reveals_rates
        quote = group(
            trades.date, trades.name.codes, trades.maturity, np.where(rows, trades.spread, 0)
        )
        is_seen = quote.of % 2 == 0
        is_matched = self._are_matched(curves)
        is_matched_unseen = self._are_matched(self.curves(is_seen))
        fitted = [curve.currency for curve in curves if curve.fitted_on == curve.date]
        currencies = sorted(set(fitted))
        of_currency = [rows & trades.currency.equals(currency) for currency in currencies]
        return RateFit(
            currency=texts(currencies),
            days=np.array([fitted.count(currency) for currency in currencies], np.int64),
            trades=np.array([own.sum() for own in of_currency], np.int64),
            matched=np.array([_share(is_matched[own]) for own in of_currency]),
            matched_unseen=np.array(
                [_share(is_matched_unseen[own & ~is_seen]) for own in of_currency]
            ),
        )

    def _are_matched(self, curves: list[DayCurve]) -> Bools:
        daily = self.daily(curves)
        rows = self._reveals_rates & (daily.curve != NO_CURVE)
        used, deals = kept(self._trades, rows), self._standard.deals(rows, daily)
        is_matched = np.zeros(self._trades.size, bool)
        is_matched[rows] = matches_cash(deals, daily.rates.curves, used.spread, used.cash_per_unit)
        return is_matched


def _share(are_true: Bools) -> float:
    return float(are_true.mean()) if len(are_true) else np.nan


def _as_given(currency: str, date: int, quotes: RateQuotes) -> DayCurve:
    count = len(quotes.values)
    return DayCurve(currency, date, quotes, np.zeros(count), np.zeros(count, bool), NO_DATE)


def rate_points(curves: list[DayCurve]) -> FittedRate:
    counts = [len(curve.quotes.values) for curve in curves]
    instruments = [point for curve in curves for point in curve.quotes.instruments]
    return FittedRate(
        date=np.array([curve.date for curve in curves], np.int64).repeat(counts),
        currency=texts(curve.currency for curve in curves).repeat(counts),
        tenor=texts(term_label(point.term) for point in instruments),
        type=texts(point.kind for point in instruments),
        rate_pct=pct(np.array([value for curve in curves for value in curve.quotes.values])),
        shift_bp=bp(np.array([shift for curve in curves for shift in curve.shift])),
        determined=np.array([flag for curve in curves for flag in curve.is_determined], bool),
        fitted_on=np.array([curve.fitted_on for curve in curves], np.int64).repeat(counts),
    )
