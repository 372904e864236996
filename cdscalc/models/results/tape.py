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
    WholeNumber,
    YesOrNo,
)

TradeDate = Annotated[Date, Shown("Date", "The day of the dealing, in UTC.")]
Seniority = Annotated[Text, Shown("Seniority", "Either senior or subordinated.")]
Series = Annotated[
    WholeNumber, Shown("Series", "Of an index: the latest whose 5Y, 7Y or 10Y has this maturity.")
]
SettledFactor = Annotated[
    IndexFactor, Shown("Factor", "Of an index: the one that most reports give. It never rises.")
]
OnTheRun = Annotated[YesOrNo, Shown("On the run", "Whether it is the newest 5Y on that day.")]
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
    series: Series
    factor: SettledFactor
    change_bp: Annotated[
        BasisPoints,
        Shown(
            "Change (bp)",
            "In the median spread, from the contract's level on the tape's day before. It is blank"
            " across a default.",
        ),
    ]
    on_the_run: OnTheRun


class TradedPillar(Result):
    """A day's level of an index's contract, or of a company's 5Y. It reads back as curves."""

    date: TradeDate
    name: shared.Name
    seniority: Seniority
    currency: shared.Currency
    tenor: Annotated[Text, Shown("Tenor", "That of the contract when its series began.")]
    maturity: shared.Maturity
    coupon_bp: Annotated[shared.Coupon, Shown("Coupon (bp)", "The index's, or the latest trade's.")]
    spread_bp: Annotated[
        BasisPoints,
        Shown(
            "Spread (bp)",
            "The day's median quoted spread, or else the last one, moved with the 5Y on the run.",
        ),
    ]
    recovery: StandardRecovery
    price: Annotated[
        Price, Shown("Price", "Of an index that trades on its price. It outranks the spread.")
    ]
    series: Series
    factor: SettledFactor
    on_the_run: OnTheRun
    red_code: Annotated[Text, Shown("RED code", "Of a company, if any report gives it.")]
    level_date: Annotated[Date, Shown("Last traded", "The day of the trades behind the level.")]
    level_trades: Annotated[Count, Shown("Trades", "How many of them there were.")]
    level_caution: Annotated[Text, Shown("Caution", "What is in doubt, for a trade on it.")]


class LeftOut(Result):
    """The rows of the reports that, for one reason, are not among the results."""

    reason: Annotated[Text, Shown("Reason", "What the rows are.")]
    rows: Annotated[Count, Shown("Rows", "How many there are.")]


class FittedRate(Result):
    """A point of a day's rate curve, fitted to the cash. The table reads back as rates."""

    date: Annotated[Date, Shown("Date", "The day that the curve is for.")]
    currency: Annotated[Text, Shown("Currency", "The currency of the curve.", heading="Ccy")]
    tenor: shared.Tenor
    type: Annotated[Text, Shown("Type", "It is zero, unless the curve is an official one.")]
    rate_pct: Annotated[Percent, Shown("Rate (%)", "A zero rate is continuous, ACT/365F.")]
    shift_bp: Annotated[BasisPoints, Shown("Shift (bp)", "Its distance from the given rates.")]
    determined: Annotated[
        YesOrNo, Shown("Determined", "Whether the day's trades fix this tenor to within 2bp.")
    ]
    fitted_on: Annotated[
        Date, Shown("Fitted on", "The day whose trades gave the curve; blank if it is not fitted.")
    ]


class RateFit(Result):
    """How well a currency's fitted rates give the cash of trades that also report a spread."""

    currency: shared.Currency
    days: Annotated[Count, Shown("Days", "How many days have a fit of their own.")]
    trades: Annotated[Count, Shown("Trades", "Those with a spread and cash, flagged or not.")]
    matched: Annotated[Fraction, Shown("Matched", "The share within 10 per 10mm of their cash.")]
    matched_unseen: Annotated[
        Fraction,
        Shown("Matched unseen", "That share in half of the quotes, on a fit to the other half."),
    ]


class Output(Tables):
    results: TapeTrade
    daily: DailyLevel
    curves: TradedPillar
    left_out: LeftOut
    rates: FittedRate | None = None
    fit: RateFit | None = None
