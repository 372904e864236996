"""The output of settle."""

from typing import Annotated

from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.trades import BookedTrade
from cdscalc.models.results.units import Date, Fraction, Integer, Money, Price, Text, YesOrNo
from cdscalc.models.trades import Trade


class Settlement(Result):
    """A trade, and what its holder receives after the credit event."""

    trade: Annotated[Inputs, Echo(Trade, "id name side notional currency coupon maturity")]
    date: Annotated[Date, Shown("Date", "The day up to which coupons are taken as paid.")]
    event_date: Annotated[Date, Shown("Event date", "The event determination date.")]
    triggered: Annotated[YesOrNo, Shown("Triggered", "Whether the event settles the trade.")]
    reason: Annotated[Text, Shown("Reason", "Why it is triggered, or why not.")]
    bucket: Annotated[Text, Shown("Bucket", "Its maturity bucket in a restructuring's auction.")]
    settled_notional: Annotated[
        Money,
        Shown("Settled notional", "The notional that settles; for an index, the member's part."),
    ]
    final_price: Annotated[
        Price, Shown("Final price", "The auction's price, or the trade's fixed recovery.")
    ]
    protection_amount: Annotated[
        Money,
        Shown("Protection amount", "The loss on that notional, which a buyer receives."),
    ]
    accrued_days: Annotated[
        Integer,
        Shown("Accrued days", "The days of coupon that the buyer owes; negative if it is repaid."),
    ]
    accrued: Annotated[
        Money, Shown("Accrued", "The coupon for those days, positive when the holder receives it.")
    ]
    rebate: Annotated[
        Money, Shown("Rebate", "The accrued again, where it repays coupon paid beyond the event.")
    ]
    cash_amount: Annotated[
        Money,
        Shown("Cash amount", "The protection and the accrued; the holder receives a positive one."),
    ]
    weight: Annotated[Fraction, Shown("Weight", "The entity's weight in the trade's index.")]


class Output(Tables):
    results: Settlement
    trades: BookedTrade
