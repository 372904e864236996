"""The fields and options of strategies, and of events in the life of a trade."""

from cdscalc.interface import fields, options
from cdscalc.interface.options import SAMPLE_MARKET
from cdscalc.interface.records import Command, Field, Layout

STRATEGIES, LIFE_CYCLE = "Strategies", "The life of a trade"


BUY = Field("buy", "text", "The leg to buy: 'ACME 10Y', 'ACME sub 5Y', or with --curve a tenor.")
SELL = Field("sell", "text", "The leg to sell.")
HEDGE = Field(
    "hedge",
    "text",
    "notional, dv01, carry, default, or the notional sold per bought.",
    otherwise="notional, or the ratio of a FILE",
)
HORIZON = options.HORIZON._replace(help="For the time decay.", default="1Y")
PAIR = Command(
    "pair",
    STRATEGIES,
    "Size a switch, curve, forward or senior/sub trade.",
    "Give --buy and --sell, or a FILE of two legs, and the market as for mtm. --notional is that"
    " of the bought leg.",
    (
        "--buy 10Y --sell 5Y --curve 5Y=201,10Y=213 --hedge dv01 --flat-rate 3%",
        f"--buy 'Alderwick Motors 5Y' --sell 'Fenholt Energy 5Y' {SAMPLE_MARKET}",
    ),
    fields.TRADES,
    (BUY, SELL, HEDGE, HORIZON, options.FUNDING_RATE, *options.MARKET, options.PARTY),
    columns_only=("id", "side", "mark", "upfront_amount", *(f.name for f in fields.TRADED_QUOTE)),
    plots=True,
)

TO_CLAUSE = Field(
    "to",
    "choice",
    "xr to take restructuring out, r to put it in.",
    "xr",
    choices={"xr": "", "r": ""},
)
METHOD = Field(
    "method",
    "choice",
    "loss-share or merrill: which one is converted_spread_bp.",
    "loss-share",
    choices={"loss-share": "", "merrill": "merrill lynch"},
)
CLAUSE = Command(
    "clause",
    STRATEGIES,
    "Convert a spread with restructuring to one without, or back.",
    "Give a FILE of spreads, or one as options. Both methods are always shown.",
    ("--spread 150 --recovery 30 --restructuring-recovery 55 --restructuring-ratio 0.25",),
    Layout(
        "quotes",
        (
            fields.SPREAD,
            fields.RECOVERY._replace(help="On credit events other than restructuring."),
            Field("restructuring_recovery", "correlation", "On a restructuring: 55%, 0.55 or 55."),
            Field(
                "restructuring_ratio",
                "number",
                "Restructurings per other credit event, such as 0.25.",
                limits=(0, 1000),
            ),
            fields.DATE,
            fields.MATURITY,
            fields.CURRENCY,
            fields.SENIORITY,
            fields.CONTRACT,
            fields.CALENDAR,
            fields.ID,
            fields.NAME,
        ),
        required=("spread", "restructuring_recovery", "restructuring_ratio"),
    ),
    (TO_CLAUSE, METHOD, *options.DISCOUNTING, options.KEEP_GOING),
)

TO_COUPONS = Field(
    "to", "coupon", "The new coupons: 100,500.", otherwise="the contract's", repeats=True
)
NET = Field("net", "flag", "Merge equal contracts within a counterparty and a book.")
RECOUPON = Command(
    "recoupon",
    LIFE_CYCLE,
    "Turn trades into standard coupons of the same value.",
    "Give a FILE of trades, or one as options. With a market as for mtm, the book is valued before"
    " and after. Save the new trades with --output.",
    (
        "--coupon 50 --notional 100mm --to 100,500",
        f"samples/legacy-trades.csv --net {SAMPLE_MARKET}",
    ),
    fields.TRADES,
    (TO_COUPONS, NET, *options.MARKET, options.PARTY),
)

ENTITY = Field("entity", "text", "The reference entity.")
EVENT_DATE = Field("event_date", "date", "The event determination date.")
EVENT = Field(
    "event",
    "choice",
    "bankruptcy, failure-to-pay or restructuring.",
    "bankruptcy",
    choices={"bankruptcy": "", "failure-to-pay": "ftp", "restructuring": ""},
)
FINAL_PRICE = Field("final_price", "final_price", "The auction's price per 100.", fallbacks="price")
FINAL_PRICES = Field("final_prices", "path", "A file of seniority, bucket and final_price.")
TRIGGERED_BY = Field(
    "triggered_by",
    "choice",
    "buyer or seller, in a restructuring.",
    "buyer",
    choices={"buyer": "buy", "seller": "sell"},
)
DELIVERABLES = Field("deliverables", "path", "A file with the maturity of each deliverable bond.")
MEMBERS = Field("members", "path", "A file of index, name and weight.")
PRICE_FILE = Layout(
    "prices",
    (fields.SENIORITY._replace(default=None), Field("bucket", "text", ""), FINAL_PRICE),
    required=("final_price",),
)
DELIVERABLE_FILE = Layout(
    "deliverables",
    (fields.MATURITY._replace(kind="date", default=None, fallbacks="bond maturity"),),
    required=("maturity",),
)
MEMBER_FILE = Layout(
    "members",
    (Field("index", "text", "", aliases="index name"), fields.MEMBER, fields.WEIGHT),
    required=("index", "name"),
)
SETTLE = Command(
    "settle",
    LIFE_CYCLE,
    "What settles across a book after a credit event.",
    "Give a FILE of trades, or one as options. Coupons due up to --date are taken as paid. The"
    " table trades has those that survive.",
    (
        "--event-date 2026-11-10 --date 2026-12-08 --final-price 35 --maturity 2030-06-20",
        "samples/trades.csv --entity 'Dunmarrow Retail' --event-date 2026-12-04"
        " --date 2026-12-21 --final-price 22.5",
    ),
    fields.TRADES,
    (
        ENTITY,
        EVENT_DATE,
        EVENT,
        FINAL_PRICE,
        FINAL_PRICES,
        TRIGGERED_BY,
        DELIVERABLES,
        MEMBERS,
        options.PARTY,
    ),
)

SUCCESSORS = Field("successors", "text", "Shares of the debt: NEWCO=60%,OTHER=30%.", repeats=True)
CEASED = Field("ceased", "flag", "The entity no longer exists.")
SUCCESSION = Command(
    "succession",
    LIFE_CYCLE,
    "Move trades to the successors of a company.",
    "Give a FILE of trades, or one as options. Save the new trades with --output.",
    (
        "samples/trades.csv --entity 'Fenholt Energy' --date 2026-12-21"
        " --successors 'Fenholt Grid=60%,Fenholt Gas=30%'",
    ),
    fields.TRADES,
    (ENTITY, SUCCESSORS, CEASED, options.PARTY),
)
