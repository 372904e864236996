"""The output of recoupon."""

from typing import Annotated

from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.trades import BookedTrade, OriginalAmounts, OriginalId
from cdscalc.models.results.units import Amount, Money, Text
from cdscalc.models.trades import Trade


class RecouponedTrade(Result):
    """A trade of the new book, as mtm reads it."""

    trade: BookedTrade
    original_amounts: OriginalAmounts


class Reconciliation(Result):
    """One measure of the trades in one currency, which recouponing must not change."""

    currency: shared.Currency
    measure: Annotated[
        Text, Shown("Measure", "What is summed, such as net_notional, annual_coupon or mtm.")
    ]
    before: Annotated[Amount, Shown("Before", "Its sum over the old trades.")]
    after: Annotated[Amount, Shown("After", "Its sum over the new trades.")]
    difference: Annotated[Amount, Shown("Difference", "The new sum less the old.")]


class RecouponedLeg(Result):
    """A leg of an old trade, and the new trade that it went into."""

    original_id: OriginalId
    id: Annotated[Text, Shown("ID", "The new trade; blank where the legs cancelled.")]
    terms: Annotated[Inputs, Echo(Trade, "coupon currency")]
    net_notional: Annotated[
        Money, Shown("Net notional", "The leg's notional, positive for bought protection.")
    ]


class Output(Tables):
    results: RecouponedTrade
    totals: Reconciliation
    lineage: RecouponedLeg
