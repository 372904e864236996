"""The output of note."""

from typing import Annotated

from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import (
    BasisPoints,
    Date,
    Fraction,
    Money,
    Price,
    RoundPercent,
    Years,
    YesOrNo,
)
from cdscalc.models.trades import Trade


class NoteTerms(Result):
    """The terms of a note, with the defaults that were taken."""

    identity: Annotated[Inputs, Echo(Trade, "id name date")]
    maturity: Annotated[Date, Shown("Maturity", "The day on which the note is repaid.")]
    risk_end: Annotated[Date, Shown("Risk end", "The last day on which the name's default counts.")]
    size: Annotated[Inputs, Echo(Trade, "notional currency")]
    recovery: Annotated[Fraction, Shown("Recovery", "The name's recovery rate.")]
    margin_bp: Annotated[
        BasisPoints, Shown("Margin (bp)", "What it pays over floating: as given, or else fair.")
    ]
    note_coupon_pct: Annotated[
        RoundPercent, Shown("Note coupon (%)", "Its fixed coupon, if it has one.")
    ]
    issuer_spread_bp: Annotated[
        BasisPoints, Shown("Issuer spread (bp)", "The flat spread of the issuer or the collateral.")
    ]
    issuer_payout: Annotated[
        Fraction, Shown("Issuer payout", "The share of the notional paid on the issuer's default.")
    ]
    correlation: Annotated[
        Fraction, Shown("Correlation", "The Gaussian correlation of the name and the issuer.")
    ]
    principal_protected: Annotated[
        YesOrNo, Shown("Principal protected", "Whether the name's default only stops the coupons.")
    ]


class NoteDv01s(Result):
    """A note's risk to its name and to its issuer."""

    spread_dv01: Annotated[Money, Shown("Spread DV01", "The change in value for +1bp on the name.")]
    issuer_spread_dv01: Annotated[
        Money, Shown("Issuer spread DV01", "The change in value for +1bp on the issuer.")
    ]


class NoteResult(Result):
    """A credit-linked note, valued."""

    terms: NoteTerms
    price: Annotated[Price, Shown("Price", "The clean value per 100 of notional.")]
    clean_mtm: Annotated[Money, Shown("Clean MTM", "The notional at that price.")]
    fair_margin_bp: Annotated[
        BasisPoints, Shown("Fair margin (bp)", "The margin at which the price would be 100.")
    ]
    fair_coupon_pct: Annotated[
        RoundPercent, Shown("Fair coupon (%)", "The fixed coupon at which the price would be 100.")
    ]
    cds_spread_bp: Annotated[
        BasisPoints, Shown("CDS spread (bp)", "The name's par spread to the end of its risk.")
    ]
    issuer_premium_bp: Annotated[
        BasisPoints,
        Shown("Issuer premium (bp)", "The part of the fair margin that is for the issuer's risk."),
    ]
    offered_spread_bp: Annotated[
        BasisPoints,
        Shown(
            "Offered spread (bp)",
            "The CDS spread plus the funding spread, less the cost spread over the note's life.",
        ),
    ]
    risky_pv01: Annotated[
        Years, Shown("Risky PV01", "The clean value of one unit a year, until either defaults.")
    ]
    name_first_probability: Annotated[
        Fraction,
        Shown(
            "Name first probability", "The chance that the name defaults first, in the note's life."
        ),
    ]
    issuer_first_probability: Annotated[
        Fraction,
        Shown(
            "Issuer first probability",
            "The chance that the issuer defaults first, in the note's life.",
        ),
    ]
    risk: NoteDv01s | None = None
    rates: shared.RatesUsed


class Output(Tables):
    results: NoteResult
