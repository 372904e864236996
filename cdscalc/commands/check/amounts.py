"""Booked amounts against computed ones, with the cause of a difference where it is evident."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, group, scatter, take
from cdscalc.commands.check.audit import Audit
from cdscalc.conventions.contracts import STANDARD_COUPONS_BP
from cdscalc.conventions.days import NO_DATE
from cdscalc.findings import Findings
from cdscalc.valuation.inception import as_dealt, inception
from cdscalc.valuation.rates import RateCurves
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades, Valued


def check_upfronts(trades: Trades, valued: Valued | None, rates: RateCurves, audit: Audit) -> None:
    rule, booked = "upfront-mismatch", ~np.isnan(trades.amount("upfront_amount"))
    if valued is not None and booked.any():
        recovery = trades.terms.recovery.copy()
        recovery[valued.rows] = as_dealt(valued, audit).recovery
        trades = trades._replace(terms=trades.terms._replace(recovery=recovery))
    if not booked.any() and np.isnan(trades.amount("mark")).all():
        audit.unused_option("tolerance", "no trade has an upfront_amount or a mark")
    terms, spread = trades.terms, trades.traded.spread
    quoted = booked & (terms.trade_date != NO_DATE) & trades.traded.given
    needs_rates = quoted & ~np.isnan(spread) & (spread != terms.coupon)
    unrated = needs_rates & ~scatter(_has_rates(take(terms, needs_rates), rates), needs_rates, True)
    if not booked.any():
        audit.skip(rule, "No trade has an upfront_amount.")
    _skip_some(audit, rule, unrated, "a traded spread needs the rates of its trade date")
    _skip_some(audit, rule, booked & ~quoted, "it needs a trade_date and a traded quote")
    trades = take(trades, quoted & ~unrated)
    dealt = inception(trades.terms, trades.traded, rates, audit)

    def at_coupon(wrong: Bools, coupon: float) -> Floats:
        some = take(trades, wrong)
        known = np.isnan(some.traded.spread) | _has_rates(some.terms, rates)
        some = take(some, known)
        other = some.terms._replace(coupon=np.full(some.terms.size, coupon))
        return scatter(inception(other, some.traded, rates, Findings()).cash_amount, known)

    amounts = Amounts(
        "upfront_amount", trades.amount("upfront_amount"), dealt.cash_amount, dealt.accrued
    )
    _compare(audit, rule, trades.terms, amounts, at_coupon)


class Amounts(NamedTuple):
    column: str
    booked: Floats
    computed: Floats
    accrued: Floats


def _has_rates(terms: Terms, book: RateCurves) -> Bools:
    """Whether the user's rates include those of each trade date."""
    currency, date = terms.currency, terms.trade_date
    days = group(currency.codes, date)
    choices = (book.choose(currency[row], int(date[row])) for row in days.first)
    exact = [not isinstance(c, str) and c.date == NO_DATE and not book.built_in for c in choices]
    return np.array(exact, bool)[days.of]


def check_marks(trades: Trades, valued: Valued | None, why_not: str, audit: Audit) -> None:
    rule, unchecked = "mark-mismatch", ~np.isnan(trades.amount("mark"))
    if not unchecked.any():
        audit.skip(rule, "No trade has a mark.")
    elif why_not or valued is None:
        audit.skip(rule, why_not or "There is no market to value the trades on.", warn=True)
    else:
        terms, book, dates = valued.trades.terms, valued.book, valued.dates
        unchecked[valued.rows] = False
        _skip_some(audit, rule, unchecked, "it has no usable curve")
        mtm = valued.mtm
        annuity = valued.for_all(book.terms.exposure * (book.legs.risky_pv01 + dates.days / 360))

        def at_coupon(wrong: Bools, coupon: float) -> Floats:
            return np.asarray(mtm - (coupon - terms.coupon) * annuity)[wrong]

        amounts = Amounts("mark", valued.trades.amount("mark"), mtm, valued.accrued)
        _compare(audit, rule, terms, amounts, at_coupon)


def _skip_some(audit: Audit, rule: str, where: Bools, reason: str) -> None:
    if count := int(where.sum()):
        trades = f"{count:,} trade{'s' * (count > 1)}"
        audit.skip(rule, f"Not checked on {trades}: {reason}.", warn=True)


def _compare(
    audit: Audit,
    rule: str,
    terms: Terms,
    amounts: Amounts,
    at_coupon: Callable[[Bools, float], Floats],
) -> None:
    column, booked, computed, accrued = amounts
    # A booked amount is rounded to the cent, so no tolerance can be less than half of one.
    tolerance = max(audit.tolerance, 0.005) + 1e-6
    wrong = np.abs(booked - computed) > tolerance
    if not wrong.any():
        return
    right, part, factor = computed[wrong], accrued[wrong], terms.factor[wrong]
    suspects = {
        "The sign is reversed.": -right,
        "The accrued is left out.": right - part,
        "The accrued has the wrong sign.": right - 2 * part,
        "The sign is reversed, and the accrued is left out.": part - right,
        "The index factor is left out.": right / np.where(factor > 0, factor, np.nan),
    } | {
        f"The coupon is wrong: the booked amount fits {bp}bp.": at_coupon(wrong, bp / 1e4)
        for bp in STANDARD_COUPONS_BP
    }
    fits = np.abs(np.array(list(suspects.values())) - booked[wrong]) <= tolerance
    causes = [*suspects, ""]
    cause = scatter(np.where(fits.any(0), fits.argmax(0), -1), wrong, -1)
    audit.add(
        rule,
        terms.places,
        wrong,
        column,
        lambda row: (
            f"booked {booked[row]:z,.2f}, computed {computed[row]:z,.2f}"
            f" {terms.currency[row]}: off by {booked[row] - computed[row]:+,.2f}."
            f" {causes[cause[row]]}"
        ).strip(),
    )
