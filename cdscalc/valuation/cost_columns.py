"""A slip in a whole column of costs, which no trade in it shows alone."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Bools, Ints, take
from cdscalc.engine.book_slips import Expected
from cdscalc.engine.plausibility import are_spreads, have_all_crossed_par, side_of_par
from cdscalc.findings import Findings
from cdscalc.valuation.costs import CASH, SIGNED_AS_CASH, SIGNED_FOR_HOLDER, Costs
from cdscalc.valuation.quote_checks import as_decimals, holds_decimals
from cdscalc.valuation.slip_causes import DECLARE_SCALE, evenly_spaced, slip_of_column
from cdscalc.valuation.trade_day import Levels

_NEXT_TO_NO_CASH = 0.0003  # of the notional: 30 points, if it is in thousands
_FEWEST_SMALL_FEES = 3
_ROUNDING = 1.0  # of an amount

_LIKE_SPREADS = (
    "the column is far from today's prices, and near today's spreads. If it holds spreads, give it"
    " as traded_spread."
)
_ALL_CROSSED = (
    "the names that are wide today were all dealt as tight ones, and the tight as wide ones."
)


def warn_of_odd_column(
    costs: Costs,
    in_column: Bools,
    column: str,
    today: Levels,
    on_the_day: Levels,
    findings: Findings,
) -> None:
    rows = evenly_spaced(np.flatnonzero(in_column))
    some, now = take(costs, rows), take(today, rows)
    if column == CASH:
        dated = np.flatnonzero(in_column & (on_the_day.risky_pv01 > 0))
        message = _slip_on_the_day(costs, on_the_day, dated) or _odd_cash(some, now)
    elif are_spreads(some.as_spread, some.upfront, now.spread, now.upfront):
        message = _LIKE_SPREADS
    else:
        message = _odd_points(some, now) if column == "traded_upfront" else ""
    if message:
        findings.for_rows(costs.terms.places).warn(in_column, column, message)


def _slip_on_the_day(costs: Costs, levels: Levels, rows: Ints) -> str:
    """Cash is held against the curves of its day as marks are against today's."""
    if not len(rows):
        return ""
    rows = evenly_spaced(rows)
    costs, levels = take(costs, rows), take(levels, rows)
    expected = Expected(
        amount=costs.exposure * levels.upfront + costs.accrued,
        accrued=costs.accrued,
        exposure=costs.exposure,
        factor=costs.terms.factor,
        spread=levels.spread,
        risky_pv01=levels.risky_pv01,
        name=costs.terms.name.codes,
    )
    cause = slip_of_column(costs.booked, expected)
    return cause and f"the column does not fit the curves of the trade dates. {cause}"


def _odd_cash(costs: Costs, today: Levels) -> str:
    if _are_all_small(costs):
        return (
            f"is under {_NEXT_TO_NO_CASH:.2%} of the notional on every trade. Is it in thousands?"
            f" {DECLARE_SCALE}"
        )
    return f"{_ALL_CROSSED} {SIGNED_AS_CASH}" if _have_crossed(costs, today) else ""


def _are_all_small(costs: Costs) -> bool:
    """A trade that was dealt at par has no cash, or only the accrued, and so says nothing."""
    is_off_par = (costs.booked != 0) & (np.abs(costs.booked - costs.accrued) > _ROUNDING)
    is_small = np.abs(costs.booked) < _NEXT_TO_NO_CASH * np.abs(costs.exposure)
    names = set(costs.terms.name.codes[is_off_par].tolist())
    return len(names) >= _FEWEST_SMALL_FEES and bool(is_small[is_off_par].all())


def _odd_points(costs: Costs, today: Levels) -> str:
    terms, upfront = costs.terms, costs.traded.upfront
    if holds_decimals(upfront, terms.name, terms.coupon, costs.dealt_on, terms.maturity):
        return as_decimals(upfront[0])
    return f"{_ALL_CROSSED} {SIGNED_FOR_HOLDER}" if _have_crossed(costs, today) else ""


def _have_crossed(costs: Costs, today: Levels) -> bool:
    terms = costs.terms
    then = side_of_par(costs.upfront, terms.coupon, costs.days)
    now = side_of_par(today.upfront, terms.coupon, terms.maturity - terms.date)
    return have_all_crossed_par(then, now, terms.name.codes)
