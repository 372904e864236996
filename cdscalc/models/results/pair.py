"""The output of pair."""

from typing import Annotated

from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import BasisPoints, Date, Fraction, Money, Number, Text
from cdscalc.models.trades import Trade

_LEG_TERMS = """
    id? name side notional currency coupon maturity effective_date? frequency? seniority clause?
    fixed_recovery? factor?
"""

Format = Annotated[
    Text, Shown("Format", "Either standard, on the legs' own coupons, or par, all running.")
]


class EntryCash(Result):
    """What the holder would pay to enter."""

    principal: shared.Principal
    accrued: shared.Accrued
    cash_amount: shared.CashAmount


class PairResult(Result):
    """The two legs together, in one format."""

    format: Format
    ratio: Annotated[Number, Shown("Ratio", "The notional sold for each unit that is bought.")]
    cash: EntryCash
    spread_dv01: shared.SpreadDv01
    decay: shared.TimeDecay
    breakeven_bp: Annotated[
        BasisPoints,
        Shown("Breakeven (bp)", "The move of the sold leg's curve that cancels the time decay."),
    ]
    horizon: Annotated[Date, Shown("Horizon", "The day to which the time decay runs.")]
    date: Annotated[Date, Shown("Date", "The valuation date.")]
    currency: shared.Currency
    rates: shared.RatesUsed
    forward_spread_bp: Annotated[
        BasisPoints,
        Shown(
            "Forward spread (bp)",
            "The spread between the maturities of legs on one curve. It is on the schedule and the"
            " payout that the legs share, and on standard ones where they differ.",
        ),
    ]
    implied_sub_recovery: Annotated[
        Fraction,
        Shown("Implied sub recovery", "The recovery that fits the sub spread to the senior curve."),
    ]


class PairLeg(Result):
    """The bought or the sold leg, in one format."""

    format: Format
    terms: Annotated[Inputs, Echo(Trade, _LEG_TERMS)]
    par_spread_bp: shared.ParSpread
    upfront_pct: shared.Upfront
    cash: EntryCash
    risk: shared.Risk
    decay: shared.TimeDecay
    market: shared.MarketUsed


class ProfilePoint(Result):
    """What the pair has earned by one date, if no spread moves and no name defaults."""

    date: Annotated[Date, Shown("Date", "A whole number of quarters from the valuation date.")]
    format: Format
    pnl: Annotated[Money, Shown("P&L", "The time decay until then.")]


class DefaultOutcome(Result):
    """What one name's default today would do to the pair, in one format."""

    name: shared.Name
    recovery: Annotated[
        Fraction, Shown("Recovery", "The recovery of its leg, or the higher of its two legs'.")
    ]
    format: Format
    pnl: Annotated[Money, Shown("P&L", "The change in value, with each leg at its own recovery.")]


class Output(Tables):
    results: PairResult
    legs: PairLeg
    profile: ProfilePoint
    defaults: DefaultOutcome
