"""The output of counterparty."""

from typing import Annotated

from cdscalc.models.quotes import Quote
from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.quote_convert import QUOTED_TERMS
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import BasisPoints, Fraction, Money


class RiskySellerResult(Result):
    """A quote, and what the protection is worth from a seller who may default first."""

    terms: Annotated[Inputs, Echo(Quote, QUOTED_TERMS)]
    seller_spread_bp: Annotated[
        BasisPoints, Shown("Seller spread (bp)", "The seller's own flat spread.")
    ]
    seller_recovery: Annotated[
        Fraction, Shown("Seller recovery", "The recovery that turns that into a hazard rate.")
    ]
    correlation: Annotated[
        Fraction, Shown("Correlation", "The correlation between the name and the seller.")
    ]
    spread_bp: shared.Spread
    adjusted_spread_bp: Annotated[
        BasisPoints, Shown("Adjusted spread (bp)", "The fair spread from this seller.")
    ]
    adjustment_bp: Annotated[
        BasisPoints, Shown("Adjustment (bp)", "The adjusted spread less the quoted one.")
    ]
    riskless_value: Annotated[
        Money, Shown("Riskless value", "The holder's clean value if the seller cannot default.")
    ]
    adjusted_value: Annotated[
        Money, Shown("Adjusted value", "The holder's clean value with this seller.")
    ]
    value_adjustment: Annotated[
        Money, Shown("Value adjustment", "The adjusted value less the riskless one.")
    ]
    seller_first_probability: Annotated[
        Fraction,
        Shown(
            "Seller defaults first",
            "The chance that the seller defaults before the name and before maturity.",
        ),
    ]
    rates: shared.RatesUsed


class Output(Tables):
    results: RiskySellerResult
