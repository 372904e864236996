"""The tables of --explain: every coupon, and the legs that sum to the result."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Ints, take, texts
from cdscalc.engine.schedule import schedule
from cdscalc.models.results.shared import Cashflow, Explanation, Leg
from cdscalc.valuation.book import Book

_LEGS = ("protection", "coupons", "accrual_on_default")


def explain(book: Book, numbers: Ints) -> Explanation:
    """`numbers` are the rows' positions in `results`, from 1. Values are the holder's."""
    terms, contracts, discount = book.terms, book.positions.contracts, book.rates.curves
    hazards, legs, recovery = book.hazards, book.legs, book.recovery
    periods = schedule(contracts)
    row, period = np.nonzero(periods.end > periods.start)
    start, end, payment = (dates[row, period] for dates in periods[1:])
    size = terms.exposure
    amount = -(size * terms.coupon)[row] * (end - start) / 360
    factor = discount.between(contracts.rates[row], periods.accrual.cash_settlement[row], payment)
    survival = take(hazards, row).survival(end - 1 - contracts.date[row])
    value = amount * factor * survival

    coupons = np.bincount(row, value, terms.size)
    premium = -size * terms.coupon * (legs.risky_pv01 + periods.accrual.days / 360)
    parts = np.column_stack([size * (1 - recovery) * legs.default_leg, coupons, premium - coupons])
    cashflows = Cashflow(
        row=numbers[row],
        trade=take(terms, row),
        period=period + 1,
        accrual_start=start,
        accrual_end=end,
        payment_date=payment,
        days=end - start,
        amount=amount,
        discount_factor=factor,
        survival_probability=survival,
        value=value,
    )
    owner = np.repeat(np.arange(terms.size), len(_LEGS))
    each_leg = Leg(
        row=numbers[owner],
        trade=take(terms, owner),
        leg=np.tile(texts(_LEGS), terms.size),
        value=parts.ravel(),
    )
    return Explanation(cashflows=cashflows, legs=each_leg)
