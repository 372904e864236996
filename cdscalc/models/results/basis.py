"""The output of basis."""

from typing import Annotated

from cdscalc.models.bonds import Bond
from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import (
    Amount,
    BasisPoints,
    Date,
    Fraction,
    Money,
    Number,
    Percent,
    Price,
    Text,
)

_BOND_TERMS = """
    id name date currency notional seniority? bond_coupon bond_maturity bond_frequency day_count
    issue_date? first_coupon_date? settlement coupon maturity
"""


class BondTerms(Result):
    """The terms of a bond and of its CDS hedge. Where there are no bonds, results has no more."""

    terms: Annotated[Inputs, Echo(Bond, _BOND_TERMS)]


class BondPricing(Result):
    """A bond's price, as a yield and as spreads over the discount curve."""

    bond_price: Annotated[
        Price, Shown("Bond price", "The clean price per 100 of face.", heading="Price")
    ]
    bond_accrued: Annotated[
        Price, Shown("Bond accrued", "The coupon accrued at settlement, per 100 of face.")
    ]
    dirty_price: Annotated[Price, Shown("Dirty price", "The clean price and the accrued.")]
    yield_pct: Annotated[
        Percent, Shown("Yield (%)", "The yield to maturity, compounded at the coupon frequency.")
    ]
    i_spread_bp: Annotated[
        BasisPoints, Shown("I-spread (bp)", "The yield less the swap rate at the bond's maturity.")
    ]
    z_spread_bp: Annotated[
        BasisPoints,
        Shown("Z-spread (bp)", "The spread over the discount curve that reprices the bond."),
    ]
    asw_spread_bp: Annotated[
        BasisPoints, Shown("Par ASW (bp)", "The spread over floating of an asset swap on par.")
    ]
    market_asw_spread_bp: Annotated[
        BasisPoints,
        Shown("Market ASW (bp)", "The spread over floating of an asset swap on the dirty price."),
    ]


class CdsComparison(Result):
    """A bond against its CDS curve. A negative basis means that the bond is cheap."""

    par_equivalent_spread_bp: Annotated[
        BasisPoints,
        Shown("Par-equivalent (bp)", "The CDS par spread on the curve that reprices the bond."),
    ]
    cds_spread_bp: Annotated[
        BasisPoints, Shown("CDS spread (bp)", "The CDS par spread at the bond's maturity.")
    ]
    z_basis_bp: Annotated[BasisPoints, Shown("Z basis (bp)", "The CDS spread less the Z-spread.")]
    asw_basis_bp: Annotated[
        BasisPoints, Shown("ASW basis (bp)", "The CDS spread less the par asset swap spread.")
    ]
    par_equivalent_basis_bp: Annotated[
        BasisPoints,
        Shown(
            "Par-equiv. basis (bp)",
            "The CDS spread less the par-equivalent spread, negative where the bond is cheap.",
        ),
    ]
    cds_implied_price: Annotated[
        Price, Shown("CDS-implied price", "The bond's clean price on the CDS curve.")
    ]


class Package(Result):
    """The bond with protection bought against it, whatever the sign of the basis."""

    hedge_ratio: Annotated[Number, Shown("Hedge ratio", "The CDS notional per unit of face.")]
    hedge_notional: Annotated[Money, Shown("Hedge notional", "The protection that is bought.")]
    hedge_spread_bp: Annotated[
        BasisPoints, Shown("Hedge spread (bp)", "The par spread at the hedge's maturity.")
    ]
    hedge_upfront_pct: Annotated[
        Percent,
        Shown(
            "Hedge upfront (%)", "The hedge's clean points upfront, positive when they are paid."
        ),
    ]
    carry_bp: Annotated[
        BasisPoints,
        Shown(
            "Carry (bp)",
            "The par asset swap spread, less the ratio times the hedge's spread, less funding.",
        ),
    ]
    default_pnl: Annotated[
        Money, Shown("Default P&L", "What the bond and its hedge together gain on a default now.")
    ]


class FloaterMargins(Result):
    """They have no value for a bond that does not float."""

    margin_bp: Annotated[BasisPoints, Shown("Margin (bp)", "What a floater pays over floating.")]
    discount_margin_bp: Annotated[
        BasisPoints,
        Shown("Discount margin (bp)", "The margin over the forward rates that reprices a floater."),
    ]


class CallMeasures(Result):
    """A bond without a call has a call value of zero, and its yield to maturity."""

    call_value: Annotated[
        Price, Shown("Call value", "The issuer's call, per 100 of face, if rates are fixed.")
    ]
    yield_to_worst_pct: Annotated[
        Percent,
        Shown("Yield to worst (%)", "The lowest yield to maturity or to a call on a coupon date."),
    ]


class BasisResult(Result):
    """A bond, with its spreads, its basis and its CDS hedge."""

    bond: BondTerms
    pricing: BondPricing
    comparison: CdsComparison
    package: Package
    curve_recovery: Annotated[
        Fraction, Shown("Curve recovery", "The recovery with which its curve was fitted.")
    ]
    rates: shared.RatesUsed
    market: shared.MarketUsed
    margins: FloaterMargins | None = None
    calls: CallMeasures | None = None
    trs_mtm: (
        Annotated[Money, Shown("TRS MTM", "The value of the total return swap to its receiver.")]
        | None
    ) = None


class BondKey(Result):
    """Which bond a row is about."""

    row: shared.RowNumber
    terms: Annotated[Inputs, Echo(Bond, "id currency")]


class Outcome(Result):
    """What a bond and its hedge earn if there is a default on one date, or if there is none."""

    bond: BondKey
    outcome: Annotated[Text, Shown("Outcome", "Either default or redemption.")]
    default_date: Annotated[Date, Shown("Default date", "The day of the default, if there is one.")]
    probability: Annotated[
        Fraction,
        Shown("Probability", "The chance of a default since the row before, or of redemption."),
    ]
    pnl: Annotated[Amount, Shown("P&L", "All that is received less the outlay, undiscounted.")]
    excess_return_bp: Annotated[
        BasisPoints,
        Shown(
            "Excess return (bp)",
            "The annual spread over the discount curve at which the flows are worth the outlay.",
        ),
    ]


class Output(Tables):
    results: BasisResult | BondTerms
    returns: Outcome | None = None
