"""The tables of --explain: every coupon, and the legs that sum to the result."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Ints, take, texts
from cdscalc.engine.cashflows import LegValues, leg_values, unpaid_coupons
from cdscalc.models.results.shared import Cashflow, Explanation, Leg
from cdscalc.valuation.book import Book


def explain(book: Book, numbers: Ints) -> Explanation:
    """`numbers` are the rows' positions in `results`, from 1. Values are the holder's."""
    terms, contracts = book.terms, book.positions.contracts
    yearly_amount = -terms.exposure * terms.coupon
    coupons = unpaid_coupons(contracts, book.rates.curves, book.hazards, yearly_amount)
    cashflows = Cashflow(
        row=numbers[coupons.contract],
        trade=take(terms, coupons.contract),
        period=coupons.period + 1,
        accrual_start=coupons.start,
        accrual_end=coupons.end,
        payment_date=coupons.payment,
        days=coupons.end - coupons.start,
        amount=coupons.amount,
        discount_factor=coupons.discount_factor,
        survival_probability=coupons.survival,
        value=coupons.value,
    )

    payout = terms.exposure * (1 - book.recovery)
    values = leg_values(contracts, book.legs, coupons, payout, yearly_amount)
    trade = np.repeat(np.arange(terms.size), len(values))
    legs = Leg(
        row=numbers[trade],
        trade=take(terms, trade),
        leg=np.tile(texts(LegValues._fields), terms.size),
        value=np.column_stack(values).ravel(),
    )
    return Explanation(cashflows=cashflows, legs=legs)
