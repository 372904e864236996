"""The output of capital."""

from typing import Annotated

from cdscalc import output_fields
from cdscalc.models.results import shared
from cdscalc.models.results.blocks import SumsOf
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import Date, FaceAmount, Money, Percent, RoundPercent, Text
from cdscalc.tables import Table

# Loans and their hedges all lie one way, so unlike a book's notionals they have totals.
_SummedFaceAmount = Annotated[FaceAmount, output_fields.FACE_AMOUNT._replace(totals=True)]


def _capital(label: str, meaning: str) -> Shown:
    return Shown(label, meaning, section="Capital")


def _return(label: str, meaning: str) -> Shown:
    return Shown(label, meaning, section="Return")


class Returns(Result):
    """A year's income and cost, as shares of the capital."""

    return_on_capital_pct: Annotated[
        Percent, _return("On capital (%)", "The loan's margin over its capital without the hedge.")
    ]
    hedged_return_on_capital_pct: Annotated[
        Percent, _return("On hedged capital (%)", "The net income over the hedged capital.")
    ]
    cost_of_relief_pct: Annotated[
        Percent,
        _return("Cost of relief (%)", "The hedge's yearly cost over the capital that it frees."),
    ]


class CapitalResult(Result):
    """A loan and its hedge, with the capital that they need."""

    id: shared.Id
    name: Annotated[Text, Shown("Name", "The borrower.")]
    date: Annotated[Date, Shown("Date", "The calculation date.")]
    currency: shared.Currency
    loan: Annotated[_SummedFaceAmount, Shown("Loan", "The amount lent, in the hedge's currency.")]
    loan_maturity: Annotated[Date, Shown("Loan maturity", "The day on which the loan is due.")]
    notional: Annotated[_SummedFaceAmount, Shown("Notional", "The notional of the hedge.")]
    maturity: shared.Maturity
    risk_weight_pct: Annotated[
        RoundPercent, Shown("Risk weight (%)", "The borrower's risk weight.")
    ]
    seller_risk_weight_pct: Annotated[
        RoundPercent, Shown("Seller risk weight (%)", "The risk weight of the hedge's seller.")
    ]
    recognised_notional: Annotated[
        Money, Shown("Recognised notional", "The part of the loan that counts as hedged.")
    ]
    reason: Annotated[Text, Shown("Reason", "Why the hedge does not count in full.")]
    capital: Annotated[Money, _capital("Capital", "The capital that the loan needs unhedged.")]
    hedged_capital: Annotated[
        Money, _capital("Hedged capital", "The capital that the loan needs with its hedge.")
    ]
    capital_relief: Annotated[
        Money, _capital("Capital relief", "The capital that the hedge frees.")
    ]
    net_income: Annotated[
        Money, _return("Net income", "A year's margin on the loan, less the hedge's cost.")
    ]
    returns: Returns


class CapitalTotal(Result):
    """The sums over the loans of one currency, and the returns on those sums."""

    currency: shared.Currency
    sums: Annotated[Table, SumsOf(CapitalResult)]
    returns: Returns


class Output(Tables):
    results: CapitalResult
    totals: CapitalTotal
