"""Rate curves shifted to the level that trades with both a spread and cash reveal."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from cdscalc.arrays import Floats, Ints, bp, kept, pct, texts
from cdscalc.commands.tape.pricing import Judged, Rating, converted, on_rates
from cdscalc.commands.tape.trades import Reported
from cdscalc.conventions.dates import add_term, as_dates
from cdscalc.conventions.days import term_label
from cdscalc.conventions.rates import RateCurve, RateQuotes, same_quotes
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.report import Table
from cdscalc.valuation.rates import RateCurves
from cdscalc.valuation.tables import joined
from cdscalc.valuation.terms import Terms

_FEWEST = 5  # trades
_MOST_TRIED = 200
_STEP = 1e-4


def fit_rates(
    trades: Reported, terms: Terms, rating: Rating, judged: Judged, findings: Findings
) -> tuple[RateCurves, Table]:
    """For each currency and day that has its own trades."""
    telling = judged.flag.equals("") & ~np.isnan(trades.spread + judged.difference)
    shift, counts = np.zeros(len(rating.chosen)), rating.days.sum(telling)
    terms = kept(terms, (telling & (counts >= _FEWEST)[rating.days.of])[terms.places.position])
    for _ in range(3):  # the cash is all but linear in the shift
        rows, gap = _gaps(trades, terms, _shifted(trades, rating, shift))
        slope = (_gaps(trades, terms, _shifted(trades, rating, shift + _STEP))[1] - gap) / _STEP
        for day in np.flatnonzero(counts >= _FEWEST).tolist():
            own = (rating.days.of[rows] == day) & (np.abs(slope) > 1e-9)
            zeros = np.sort(-gap[own] / slope[own])
            tried = np.r_[0, zeros[:: len(zeros) // _MOST_TRIED + 1].clip(-0.03, 0.03)]
            misses = np.abs(gap[own] + slope[own] * tried[:, None])
            shift[day] += tried[np.median(misses, 1).argmin()] if own.any() else 0
    curves, tables, fitted = [], [], _shifted(trades, rating, shift)
    current = rating.days.sum(~judged.flag.equals("late report", "terms do not fit")) > 0
    for day, (row, choice) in enumerate(zip(rating.days.first, fitted.chosen, strict=True)):
        if choice and current[day]:
            currency, date, quotes = trades.currency[row], int(trades.date[row]), choice.quotes
            curves.append(RateCurve("fitted", currency, date, partial(same_quotes, quotes)))
            tables.append(_table(currency, date, quotes, shift[day]))
            if counts[day] < _FEWEST:
                findings.warn(
                    f"some {currency} rates are not shifted: under {_FEWEST} of a day's trades"
                    " give both a spread and cash.",
                    "--fit-rates",
                )
    if not curves:
        raise refuse("there are no rates to fit for these trades.", column="--fit-rates")
    return RateCurves(curves), joined(tables)


def _gaps(trades: Reported, terms: Terms, rating: Rating) -> tuple[Ints, Floats]:
    """Our cash less theirs, per unit."""
    priced, rates = on_rates(trades, terms, rating)
    spread = trades.spread[priced.rows]
    upfront = converted(priced, rates.curves, spread, np.nan * spread)[1]
    return priced.rows, np.abs(upfront - priced.accrued) - trades.cash[priced.rows] / priced.size


def _shifted(trades: Reported, rating: Rating, shift: Floats) -> Rating:
    def moved(quotes: RateQuotes, date: Ints, by: float) -> RateQuotes:
        instruments, values = list(quotes.instruments), list(quotes.values)
        for at, instrument in enumerate(instruments):
            if instrument.kind == "discount":
                days = int((add_term(date, np.array([instrument.term])) - date)[0])
                values[at] = -math.log(values[at]) * 365 / max(days, 1)
                instruments[at] = instrument._replace(kind="zero")
        return quotes._replace(instruments=tuple(instruments), values=tuple(v + by for v in values))

    chosen = [
        choice and choice._replace(quotes=moved(choice.quotes, trades.date[[row]], float(by)))
        for choice, row, by in zip(rating.chosen, rating.days.first, shift, strict=True)
    ]
    return rating._replace(chosen=chosen)


def _table(currency: str, date: int, quotes: RateQuotes, shift: float) -> Table:
    points = quotes.instruments
    return {
        "date": as_dates(np.full(len(points), date)),
        "currency": texts([currency] * len(points)),
        "tenor": texts(term_label(point.term) for point in points),
        "type": texts(quotes.kind if quotes.kind == "government" else p.kind for p in points),
        "rate_pct": pct(np.array(quotes.values)),
        "shift_bp": bp(np.full(len(points), shift)),
    }
