"""The cash that changed hands when trades were dealt, and the coupons since."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, kept, scatter, take
from cdscalc.conventions.days import NO_DATE
from cdscalc.engine.schedule import accrual
from cdscalc.findings import Findings
from cdscalc.valuation.quotes import Quotes, convert_quotes
from cdscalc.valuation.rates import RateCurves, attach_rates
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Valued


class Inception(NamedTuple):
    """NaN, or NO_DATE, where a trade's quote or trade date is not known."""

    cash_amount: Floats
    accrued: Floats
    accrual_start: Ints
    rejected: Bools


def inception(terms: Terms, traded: Quotes, rates: RateCurves, findings: Findings) -> Inception:
    """A traded spread is converted on the rates of its day, or else on the nearest."""
    dated = terms.trade_date != NO_DATE
    then, traded = kept(terms, dated), kept(traded, dated)
    then = then.on(then.trade_date)
    dates = accrual(then.contracts())
    upfront = np.where(traded.spread == then.coupon, 0.0, traded.points)

    by_spread = np.isnan(upfront) & traded.given
    rated = attach_rates(take(then, by_spread), rates, findings, later=True)
    rows, dealt = np.flatnonzero(by_spread)[rated.rows], rated.terms
    # A fixed-recovery trade was dealt at a spread on its own payout.
    recovery = np.where(np.isnan(dealt.fixed_recovery), dealt.recovery, dealt.fixed_recovery)
    checks, discount = findings.for_rows(dealt.places), rated.rates.curves
    upfront[rows] = convert_quotes(
        take(traded, rows), dealt.coupon, recovery, rated.contracts, discount, checks
    ).upfront
    accrued = then.accrued(dates.days)
    return Inception(
        scatter(then.exposure * upfront + accrued, dated),
        scatter(accrued, dated),
        scatter(dates.start, dated, NO_DATE),
        scatter(by_spread & np.isnan(upfront), dated, False),
    )


def pnl_since(valued: Valued, dealt: Inception) -> Floats:
    """The value now, less the cash at inception, plus the coupons since."""
    terms = valued.trades.terms
    paid_to = np.where(valued.live, valued.for_all(valued.dates.start, 0), terms.maturity + 1)
    known = (dealt.accrual_start != NO_DATE) & (terms.trade_date <= terms.date)
    coupons = terms.accrued(paid_to - np.where(known, dealt.accrual_start, paid_to))
    cash = np.where(
        np.isnan(dealt.cash_amount), valued.trades.amount("upfront_amount"), dealt.cash_amount
    )
    return np.where(known, valued.mtm - cash + coupons, np.nan)


def as_dealt(valued: Valued, findings: Findings) -> Terms:
    """The trades with the recovery that converts a traded spread.

    A curve of quoted spreads states that recovery. One of par spreads may hold an estimate.
    """
    terms, book = valued.trades.terms, valued.book
    curve = book.positions.curve
    recovery = valued.for_all(book.quotes.recovery[curve], np.nan)
    is_quoted = valued.for_all(np.asarray(~np.isnan(book.quotes.coupon).all(1))[curve], False)
    spread = valued.trades.traded.spread
    findings.for_rows(terms.places).warn(
        ~is_quoted
        & (np.abs(recovery - terms.recovery) > 1e-12)
        & (np.abs(spread - terms.coupon) > 0),
        "traded_spread",
        lambda row: (
            f"is converted at the contract's recovery, {terms.recovery[row]:.0%}, and not at the"
            f" curve's {recovery[row]:.0%}. If it was dealt at that, give the trade a recovery."
        ),
    )
    return terms._replace(recovery=np.where(is_quoted, recovery, terms.recovery))
