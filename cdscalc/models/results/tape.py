"""The output of tape."""

from typing import Annotated

from cdscalc.models.results import shared
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import (
    Amount,
    BasisPoints,
    Count,
    Date,
    FaceAmount,
    Fraction,
    IndexFactor,
    Percent,
    Price,
    Text,
    YesOrNo,
)

TradeDate = Annotated[Date, Shown("Date", "The day of the dealing, in UTC.")]
Seniority = Annotated[Text, Shown("Seniority", "Either senior or subordinated.")]
StandardRecovery = Annotated[
    Fraction, Shown("Recovery", "The contract's standard recovery, since the reports give none.")
]


class TapeTrade(Result):
    """A live new trade in a plain CDS, as it was last restated in any of the files."""

    id: Annotated[Text, Shown("ID", "DTCC's identifier of the trade's first report.")]
    time: Annotated[Text, Shown("Time", "The time of execution, as it was reported.")]
    date: TradeDate
    name: Annotated[Text, Shown("Name", "The index's family, or the company's usual spelling.")]
    maturity: shared.Maturity
    currency: shared.Currency
    coupon_bp: shared.Coupon
    notional: Annotated[FaceAmount, Shown("Notional", "The size, or the cap on a large trade.")]
    capped: Annotated[YesOrNo, Shown("Capped", "Whether the trade was larger than its notional.")]
    factor: Annotated[IndexFactor, Shown("Factor", "The share of an index that is outstanding.")]
    venue: Annotated[Text, Shown("Venue", "The code of the platform on which it was dealt.")]
    spread_bp: shared.Spread
    upfront_pct: shared.Upfront
    price: shared.CleanPrice
    quote_source: Annotated[
        Text, Shown("Quote source", "What the quote comes from: spread, price, cash or none.")
    ]
    reported_cash: Annotated[
        Amount, Shown("Reported cash", "The upfront payment, which is reported without a sign.")
    ]
    cash_difference: Annotated[
        Amount,
        Shown("Cash difference", "The unsigned cash for the quote, less the reported cash."),
    ]
    other_spread_bp: Annotated[
        BasisPoints,
        Shown("Other spread (bp)", "With two readings, the spread if the buyer received the cash."),
    ]
    flag: Annotated[Text, Shown("Flag", "Why the trade is in no median; blank if it is sound.")]
    seniority: Seniority
    recovery: StandardRecovery


class DailyLevel(Result):
    """One contract's trading on one day. The spreads and the price leave out flagged trades."""

    date: TradeDate
    name: shared.Name
    maturity: shared.Maturity
    currency: shared.Currency
    trades: Annotated[Count, Shown("Trades", "How many trades there were, flagged or not.")]
    notional: Annotated[FaceAmount, Shown("Notional", "Their volume, which caps understate.")]
    median_spread_bp: Annotated[BasisPoints, Shown("Median spread (bp)", "The middle spread.")]
    median_price: Annotated[Price, Shown("Median price", "The middle clean price.")]
    low_spread_bp: Annotated[BasisPoints, Shown("Low spread (bp)", "The lowest spread.")]
    high_spread_bp: Annotated[BasisPoints, Shown("High spread (bp)", "The highest spread.")]
    last_spread_bp: Annotated[BasisPoints, Shown("Last spread (bp)", "The latest trade's spread.")]
    seniority: Seniority


class TradedPillar(Result):
    """A day's level of a 5Y contract that is on the run. The table reads back as curves."""

    date: TradeDate
    name: shared.Name
    seniority: Seniority
    currency: shared.Currency
    tenor: Annotated[Text, Shown("Tenor", "Always 5Y.")]
    maturity: shared.Maturity
    coupon_bp: Annotated[shared.Coupon, Shown("Coupon (bp)", "The latest sound trade's coupon.")]
    spread_bp: Annotated[BasisPoints, Shown("Spread (bp)", "The day's median quoted spread.")]
    recovery: StandardRecovery


class LeftOut(Result):
    """The rows of the reports that, for one reason, are not among the results."""

    reason: Annotated[Text, Shown("Reason", "What the rows are.")]
    rows: Annotated[Count, Shown("Rows", "How many there are.")]


class FittedRate(Result):
    """A point of a day's rate curve, shifted to fit the cash. The table reads back as rates."""

    date: Annotated[Date, Shown("Date", "The day that the curve is for.")]
    currency: Annotated[Text, Shown("Currency", "The currency of the curve.", heading="Ccy")]
    tenor: shared.Tenor
    type: Annotated[Text, Shown("Type", "The instrument: ois, deposit, swap, government or zero.")]
    rate_pct: Annotated[Percent, Shown("Rate (%)", "The rate, with the shift.")]
    shift_bp: Annotated[BasisPoints, Shown("Shift (bp)", "What was added to every rate.")]


class Output(Tables):
    results: TapeTrade
    daily: DailyLevel
    curves: TradedPillar
    left_out: LeftOut
    rates: FittedRate | None = None
