"""The output of index."""

from typing import Annotated

from cdscalc.models.results import pools, shared
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import (
    BasisPoints,
    Fraction,
    IndexFactor,
    Integer,
    Money,
    Percent,
    Price,
    YesOrNo,
)


class IndexRisk(Result):
    """The index's DV01, as the sum of its members and as one trade."""

    spread_dv01: Annotated[
        Money,
        Shown("Members' DV01", "The change for +1bp on every member.", heading="Spread DV01"),
    ]
    index_dv01: Annotated[
        Money, Shown("Index DV01", "The change in value for +1bp on the index's own spread.")
    ]


class IndexResult(Result):
    """The index: what its members imply, and how far its quote is from that."""

    deal: pools.Deal
    coupon_bp: shared.Coupon
    names: Annotated[Integer, Shown("Names", "How many members have not defaulted.")]
    factor: Annotated[
        IndexFactor, Shown("Factor", "The weight of the members that have not defaulted.")
    ]
    index_recovery: Annotated[
        Fraction, Shown("Index recovery", "The recovery that converts the index's spreads.")
    ]
    intrinsic_upfront_pct: Annotated[
        Percent,
        Shown("Intrinsic upfront (%)", "The members' weighted mean upfront, at the coupon."),
    ]
    intrinsic_price: Annotated[Price, Shown("Intrinsic price", "100 less the intrinsic upfront.")]
    intrinsic_spread_bp: Annotated[
        BasisPoints,
        Shown("Intrinsic spread (bp)", "The quoted spread that gives the intrinsic upfront."),
    ]
    average_spread_bp: Annotated[
        BasisPoints, Shown("Average spread (bp)", "The members' weighted mean par spread.")
    ]
    spread_bp: Annotated[BasisPoints, Shown("Spread (bp)", "The index's quote, as a spread.")]
    upfront_pct: Annotated[Percent, Shown("Upfront (%)", "The index's quote, in points upfront.")]
    price: Annotated[Price, Shown("Price", "The index's quote, as a clean price.")]
    skew_bp: Annotated[BasisPoints, Shown("Skew (bp)", "The traded spread less the intrinsic one.")]
    skew_amount: Annotated[
        Money, Shown("Skew amount", "The principal at the quote, less that at the intrinsic value.")
    ]
    principal: Annotated[
        Money,
        Shown("Principal", "The clean amount to pay at the quote, or else at the intrinsic value."),
    ]
    accrued: shared.Accrued
    cash_amount: shared.CashAmount
    cash_settlement: shared.CashSettlement
    rates: shared.RatesUsed
    risk: IndexRisk | None = None


class MemberRisk(Result):
    """The part of the index's risk that is one member's."""

    spread_dv01: Annotated[
        Money, Shown("Spread DV01", "The change in the index's value for +1bp on this member.")
    ]
    dv01_share: Annotated[Fraction, Shown("DV01 share", "Its share of all the members' DV01.")]
    default_exposure: Annotated[
        Money, Shown("Default exposure", "The change in the index's value if it defaults today.")
    ]


class IndexMember(Result):
    """A member of the index. One that has defaulted has no market, and no risk."""

    name: shared.Name
    weight: Annotated[Fraction, Shown("Weight", "Its share of the index as first issued.")]
    defaulted: Annotated[YesOrNo, Shown("Defaulted", "Whether it has defaulted.")]
    spread_bp: pools.NameSpread
    recovery: shared.Recovery
    upfront_pct: Annotated[
        Percent, Shown("Upfront (%)", "Its clean points upfront, at the index's coupon.")
    ]
    risk: MemberRisk | None = None
    market: shared.MarketUsed


class Output(Tables):
    results: IndexResult
    names: IndexMember
