"""The output of quote-convert."""

from typing import Annotated

from cdscalc.models.quotes import Quote
from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import Date, Percent, RoundBasisPoints

QUOTED_TERMS = """
    id? name? date trade_date? maturity coupon currency notional side recovery seniority contract
    factor calendar
"""


class OriginalQuote(Result):
    """A quote as it stood before --to-coupon restated it."""

    original_coupon_bp: Annotated[
        RoundBasisPoints, Shown("Original coupon (bp)", "The coupon on which it was quoted.")
    ]
    original_upfront_pct: Annotated[
        Percent, Shown("Original upfront (%)", "The points upfront on that coupon.")
    ]


class QuoteResult(Result):
    """A quote in each of its three forms, with the cash that settles and its risk."""

    terms: Annotated[Inputs, Echo(Quote, QUOTED_TERMS)]
    original: OriginalQuote | None = None
    spread_bp: shared.Spread
    upfront_pct: shared.Upfront
    price: shared.CleanPrice
    principal: shared.Principal
    accrued: shared.Accrued
    accrued_days: shared.AccruedDays
    cash_amount: shared.CashAmount
    accrual_start: Annotated[
        Date, Shown("Accrual start", "The day from which the current coupon accrues.")
    ]
    first_coupon: Annotated[Date, Shown("First coupon", "The day on which that coupon is paid.")]
    cash_settlement: shared.CashSettlement
    hazard_rate: shared.HazardRate
    default_probability: shared.DefaultProbability
    risky_pv01: shared.RiskyPv01
    risk: shared.Risk | None = None
    rates: shared.RatesUsed
    payment_date: shared.PaymentDate
    present_value: shared.PresentValue
    market: shared.MarketUsed | None = None


class Output(Tables):
    results: QuoteResult
    explanation: shared.Explanation | None = None
