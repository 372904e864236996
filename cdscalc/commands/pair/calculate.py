"""Two legs, sized and valued on their own coupons and all running."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Array, bp, pct, same_names, take
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.pair import PairOptions
from cdscalc.commands.pair.charts import charts
from cdscalc.commands.pair.legs import BOUGHT, SOLD, read_legs
from cdscalc.commands.pair.view import show
from cdscalc.commands.shared.market import load_market
from cdscalc.conventions.contracts import SUBORDINATED
from cdscalc.conventions.dates import add_term
from cdscalc.engine import pairs
from cdscalc.engine.risk import position_legs
from cdscalc.engine.schedule import accrual
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.results.pair import (
    DefaultOutcome,
    EntryCash,
    Output,
    PairLeg,
    PairResult,
    ProfilePoint,
)
from cdscalc.models.units import encoded
from cdscalc.output_fields import OutputField
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.book import Book, price_book
from cdscalc.valuation.risk import decay_of, horizon_from, risk_of
from cdscalc.valuation.terms import Terms

# For each word of --hedge, the field of the legs whose sum it makes zero.
_NEUTRAL_IN = {"dv01": "spread_dv01", "carry": "carry", "default": "default_exposure"}


class Holding(NamedTuple):
    """For how long the pair is held, and at what rate its upfront is funded."""

    horizon: int  # a tenor
    funding_rate: float | None


def calculate(
    file: TableLike | None, options: PairOptions, reader: Reader, findings: Findings
) -> Calculation:
    market = load_market(options, reader, findings)
    trades = read_legs(file, options, reader, market, findings)
    horizon = horizon_from(encoded(options.horizon), trades.terms.date)
    holding = Holding(horizon, options.funding_rate)
    unsized = price_book(trades.terms, trades.market, market, findings)
    findings.checkpoint()

    hedge = options.hedge
    if hedge is None:
        hedge = "notional" if file is None else _ratio(unsized)
    forms = {"standard": unsized, "par": unsized.with_coupon(unsized.par_spread)}
    books = {form: _sized(form, book, hedge, holding) for form, book in forms.items()}

    results, legs, profiles, defaults = [], [], [], []
    for form, book in books.items():
        valued = _legs(form, book, holding, findings)
        legs.append(valued)
        results.append(_both_legs(form, book, valued, holding, findings))
        profiles.append(_profile(form, book, holding))
        defaults.append(_defaults(form, book, valued))
    tables = Output(
        results=PairResult.stacked(results),
        legs=PairLeg.stacked(legs),
        profile=ProfilePoint.stacked(profiles),
        defaults=DefaultOutcome.stacked(defaults),
    )
    if (tables.results.table["implied_sub_recovery"] < 0).any():
        message = "is negative: the subordinated spread is too wide for one hazard curve."
        findings.warn(message, "implied_sub_recovery")
    return Calculation(tables, partial(show, hedge=hedge), partial(charts, books))


def _ratio(book: Book) -> float:
    return float(book.terms.notional[SOLD] / book.terms.notional[BOUGHT])


def _in_ratio(book: Book, ratio: float) -> Book:
    notional = book.terms.notional[BOUGHT] * np.array([1, ratio])
    return book._replace(terms=book.terms._replace(notional=notional))


def _sized(form: str, book: Book, hedge: str | float, holding: Holding) -> Book:
    """With the sold notional that --hedge asks for."""
    if not isinstance(hedge, str):
        return _in_ratio(book, hedge)
    equal = _in_ratio(book, 1)
    if hedge == "notional":
        return equal
    # These findings are dropped, as the sized legs will raise the same warnings.
    measure = _legs(form, equal, holding, Findings()).table[_NEUTRAL_IN[hedge]]
    ratio = pairs.neutral_ratio(bought=measure[BOUGHT], sold=measure[SOLD])
    if math.isnan(ratio):
        message = f"no ratio makes the {_NEUTRAL_IN[hedge]} of these legs zero. Choose another."
        raise refuse(message, column="--hedge")
    return _in_ratio(book, ratio)


def _legs(form: str, book: Book, holding: Holding, findings: Findings) -> PairLeg:
    """What mtm gives for each leg."""
    principal = book.terms.exposure * book.upfront
    accrued = book.terms.accrued(accrual(book.positions.contracts).days)
    return PairLeg(
        format=form,
        terms=book.terms,
        par_spread_bp=bp(book.par_spread),
        upfront_pct=pct(book.upfront),
        cash=EntryCash(principal=principal, accrued=accrued, cash_amount=principal + accrued),
        risk=risk_of(book, findings),
        decay=decay_of(book, holding.horizon, holding.funding_rate, findings),
        market=book.source,
    )


def _both_legs(
    form: str, book: Book, legs: PairLeg, holding: Holding, findings: Findings
) -> PairResult:
    breakeven = pairs.breakeven_shift(
        sold=take(book.positions, np.array([SOLD])),
        notional=-book.terms.exposure[SOLD],
        quotes=book.quotes,
        rates=book.rates,
        horizon=holding.horizon,
        gain=legs.table["time_decay"].sum(),
    )
    if math.isnan(breakeven):
        findings.warn("has no figure: no move of the sold leg cancels the decay.", "breakeven_bp")
    date = book.terms.date[[BOUGHT]]
    return PairResult(
        format=form,
        ratio=_ratio(book),
        cash=legs.cash.with_each_column(_total),
        spread_dv01=legs.table["spread_dv01"].sum(),
        decay=legs.decay.with_each_column(_total),
        breakeven_bp=bp(breakeven),
        horizon=add_term(date, np.array([holding.horizon])),
        date=date,
        currency=book.terms.currency[BOUGHT],
        rates=book.rate_label[BOUGHT],
        forward_spread_bp=bp(_forward_spread(book)),
        implied_sub_recovery=_implied_sub_recovery(book),
    )


def _total(_: OutputField, column: Array) -> Array:
    return np.asarray(column.sum())


def _forward_spread(book: Book) -> float:
    """NaN unless the legs are two maturities of one curve."""
    curve, maturity = book.positions.curve, book.terms.maturity
    if curve[BOUGHT] != curve[SOLD] or maturity[BOUGHT] == maturity[SOLD]:
        return math.nan
    legs = book.legs
    if not _share_a_schedule(book.terms):
        # They would not cancel until the first maturity, so standard contracts stand in.
        legs = book.standard(np.array([BOUGHT, SOLD]), maturity, book.terms.coupon).legs
    recovery = book.recovery[BOUGHT]
    if recovery != book.recovery[SOLD]:
        # The legs fix different payouts, so the forward is that of standard protection.
        recovery = book.quotes.recovery[curve[BOUGHT]]
    return pairs.forward_spread(legs, recovery)


def _share_a_schedule(terms: Terms) -> bool:
    schedule = (terms.effective_date, terms.first_payment_date, terms.frequency)
    return all(term[BOUGHT] == term[SOLD] for term in schedule)


def _implied_sub_recovery(book: Book) -> float:
    """NaN unless the legs are the senior and the subordinated CDS of one name."""
    is_sub = book.terms.seniority.equals(*SUBORDINATED)
    if is_sub[BOUGHT] == is_sub[SOLD] or not _is_one_name(book):
        return math.nan
    on_senior_curve = take(book.positions, is_sub)._replace(curve=book.positions.curve[~is_sub])
    legs = position_legs(on_senior_curve, book.rates.curves, book.credit.hazards)
    return pairs.implied_recovery(book.par_spread[is_sub].item(), legs)


def _is_one_name(book: Book) -> bool:
    return len(same_names(book.terms.name).first) == 1


def _profile(form: str, book: Book, holding: Holding) -> ProfilePoint:
    profile = pairs.decay_profile(
        book.positions, book.quotes, book.rates, book.upfront, holding.funding_rate
    )
    return ProfilePoint(date=profile.dates, format=form, pnl=profile.decay @ book.terms.exposure)


def _defaults(form: str, book: Book, legs: PairLeg) -> DefaultOutcome:
    names, exposure = book.terms.name, legs.table["default_exposure"]
    if _is_one_name(book):
        return DefaultOutcome(
            name=names[BOUGHT], recovery=book.recovery.max(), format=form, pnl=exposure.sum()
        )
    return DefaultOutcome(name=names, recovery=book.recovery, format=form, pnl=exposure)
