"""The output of clause."""

from typing import Annotated

from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import BasisPoints, Fraction, Number, Percent, Text
from cdscalc.models.trades import Trade


class ClauseResult(Result):
    """A spread, converted to another restructuring clause by both methods."""

    terms: Annotated[Inputs, Echo(Trade, "id? name? date maturity currency")]
    recovery: Annotated[
        Fraction, Shown("Recovery", "The recovery on credit events other than restructuring.")
    ]
    restructuring_recovery: Annotated[
        Fraction, Shown("Restructuring recovery", "The recovery on a restructuring.")
    ]
    restructuring_ratio: Annotated[
        Number, Shown("Restructuring ratio", "The restructurings for each other credit event.")
    ]
    spread_bp: shared.Spread
    to: Annotated[Text, Shown("To", "XR if restructuring is taken out, and R if it is put in.")]
    method: Annotated[Text, Shown("Method", "The method that gives converted_spread_bp.")]
    converted_spread_bp: Annotated[
        BasisPoints, Shown("Converted spread (bp)", "The spread under the other clause.")
    ]
    difference_pct: Annotated[
        Percent, Shown("Difference (%)", "The change from the quoted spread, in percent of it.")
    ]
    restructuring_share: Annotated[
        Fraction, Shown("Restructuring share", "Restructuring's share of the expected loss.")
    ]
    blended_recovery: Annotated[
        Fraction, Shown("Blended recovery", "The mean recovery over all credit events.")
    ]
    loss_share_spread_bp: Annotated[
        BasisPoints, Shown("By loss share (bp)", "The spread, scaled as the expected loss is.")
    ]
    merrill_spread_bp: Annotated[
        BasisPoints,
        Shown("By Merrill (bp)", "The spread whose protection leg is scaled as that loss is."),
    ]
    rates: shared.RatesUsed
    quoted_clause: Annotated[Inputs, Echo(Trade, "clause?")]


class Output(Tables):
    results: ClauseResult
