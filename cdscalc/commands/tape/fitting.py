"""Rate curves shifted to the level that trades with both a spread and cash reveal."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import bp, kept, pct, scatter, texts
from cdscalc.commands.tape.daily_rates import DailyRates, Day
from cdscalc.commands.tape.judging import IMPOSSIBLE_TERMS, LATE_REPORT, Judged
from cdscalc.commands.tape.pricing import StandardTerms
from cdscalc.conventions.rates import RateCurve, RateQuotes, same_quotes
from cdscalc.days import term_label
from cdscalc.engine.reported_cash import fit_rate_shifts, shifted_quotes
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.results.tape import FittedRate
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.valuation.rates import RateCurves

_FEWEST_TRADES = 5


class FittedRates(NamedTuple):
    rates: RateCurves
    points: FittedRate


def fit_rates(
    trades: ReportedTrades,
    standard: StandardTerms,
    daily: DailyRates,
    judged: Judged,
    findings: Findings,
) -> FittedRates:
    """A curve for each currency and day that has trades of its own, and not only late reports."""
    has_spread_and_cash = judged.is_sound & trades.has_spread & ~np.isnan(judged.cash_difference)
    has_enough = daily.by_day.sum(has_spread_and_cash) >= _FEWEST_TRADES
    is_used = has_spread_and_cash & has_enough[daily.by_day.of]
    used = kept(trades, is_used)
    deals = standard.deals(is_used, daily)
    shift_of_curve = fit_rate_shifts(deals, daily.rates, used.spread, used.cash_per_unit)
    shifts = scatter(shift_of_curve, daily.has_choice)

    has_own_trades = daily.by_day.sum(~judged.flag.equals(LATE_REPORT, IMPOSSIBLE_TERMS)) > 0
    curves, points = [], []
    for position in np.flatnonzero(has_own_trades):
        day, shift = daily.days[position], float(shifts[position])
        if day.choice is None:
            continue
        quotes = shifted_quotes(day.choice.quotes, day.date, shift)
        curves.append(RateCurve("fitted", day.currency, day.date, partial(same_quotes, quotes)))
        points.append(_points(day, quotes, shift))
        if not has_enough[position]:
            findings.warn(
                f"some {day.currency} rates are not shifted: under {_FEWEST_TRADES} of a day's"
                " trades give both a spread and cash.",
                "--fit-rates",
            )
    if not curves:
        raise refuse("there are no rates to fit for these trades.", column="--fit-rates")
    return FittedRates(RateCurves(curves), FittedRate.stacked(points))


def _points(day: Day, quotes: RateQuotes, shift: float) -> FittedRate:
    instruments = quotes.instruments
    is_government = quotes.kind == "government"
    return FittedRate(
        date=day.date,
        currency=day.currency,
        tenor=texts(term_label(instrument.term) for instrument in instruments),
        type="government" if is_government else texts(point.kind for point in instruments),
        rate_pct=pct(np.array(quotes.values)),
        shift_bp=bp(shift),
    )
