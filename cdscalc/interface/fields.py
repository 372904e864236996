"""The fields of quotes, trades, curves and rates."""

from cdscalc.interface.records import Field, Layout

ID = Field(
    "id",
    "text",
    "Your reference; it passes through.",
    aliases="trade id, deal id, trade ref, trade reference, trade no, trade number, deal number,"
    " deal no, ticket, position id, quote id, trade reference number",
    fallbacks="ref, reference, uti, usi, isin, cusip",
)
NAME = Field(
    "name",
    "text",
    "The reference entity or index.",
    aliases="reference entity, reference entity name, ref entity, entity, entity name, ticker,"
    " issuer, obligor, reference name, underlying, credit",
    fallbacks="short name, company, curve, index name, index",
)
MEMBER = NAME._replace(aliases=f"{NAME.aliases}, member, constituent", fallbacks="company")
WEIGHT = Field("weight", "weight", "In the index as first issued.", otherwise="equal")
RED_CODE = Field(
    "red_code",
    "text",
    "Markit's entity code, which also finds a curve.",
    aliases="red, red id, red 6",
)
DATE = Field(
    "date",
    "date",
    "Calculation date.",
    otherwise="today",
    aliases="valuation date, calculation date, as of, as of date, quote date, pricing date,"
    " curve date, cob, cob date, business date",
)
TRADE_DATE = Field(
    "trade_date",
    "date",
    "The day of the trade; a tenor counts from it.",
    aliases="traded, deal date, execution date, trade dt",
)
MATURITY = Field(
    "maturity",
    "maturity",
    "A date, or a tenor such as 5Y or 6M.",
    "5Y",
    aliases="maturity date, end date, termination date, scheduled termination date,"
    " scheduled termination, expiry, expiry date, mat date, mat",
    fallbacks="tenor, term",
)
COUPON = Field(
    "coupon",
    "coupon",
    "Running coupon: 100, 100bp or 1%.",
    "100",
    aliases="fixed rate, running coupon, coupon rate, cpn, deal spread, running spread,"
    " contract spread, fixed coupon, fixed rate per annum",
    fallbacks="strike, premium, running",
)
CURRENCY = Field(
    "currency",
    "currency",
    "Three-letter code.",
    "USD",
    aliases="ccy, curr, cur, crncy, notional currency, notional ccy, trade currency, trade ccy",
)
NOTIONAL = Field(
    "notional",
    "notional",
    "Amount: 10000000, 10mm, 250k.",
    "10mm",
    aliases="notional amount, nominal, nominal amount, face, face value, face amount,"
    " calculation amount, original notional",
    fallbacks="amount, size, quantity, qty",
)
SIDE = Field(
    "side",
    "choice",
    "buy or sell, of protection.",
    otherwise="buy, or sell if the notional is negative",
    aliases="buy/sell, b/s, direction, protection, buy/sell protection, buyer/seller,"
    " protection side, long/short, buy/sell indicator",
    choices={
        "buy": "b, buyer, bought, buy protection, protection buyer, bought protection",
        "sell": "s, seller, sold, sell protection, protection seller, sold protection",
    },
)
RECOVERY = Field(
    "recovery",
    "recovery",
    "40%, 0.4 or 40.",
    otherwise="the contract's",
    aliases="recovery rate, rr, rec, rec rate, recov, assumed recovery",
)
SENIORITY = Field(
    "seniority",
    "choice",
    "senior, senior-non-preferred or subordinated.",
    "senior",
    aliases="tier, debt type, debt seniority, ranking",
    choices={
        "senior": "snrfor, snr, sen, sr, senior unsecured, senior preferred",
        "senior-non-preferred": "snrlac, snp, sla, senior loss absorbing",
        "subordinated": "sub, sublt2, subordinate, lt2",
        "secured": "secdom, senior secured",
        "junior": "jrsubut2, junior subordinated",
        "preferred": "preft1",
    },
)
_CLAUSES = {
    "XR": "nr, no r, no restructuring, ex r",
    "MR": "mod r, modified restructuring",
    "MMR": "mm, mod mod r, modified modified restructuring",
    "R": "cr, fr, old r, full r, full restructuring",
}
CLAUSE = Field(
    "clause",
    "choice",
    "Restructuring clause: XR, MR, MMR or R, with 14 for the 2014 definitions.",
    aliases="doc clause, restructuring, restructuring type, restructuring clause",
    choices=_CLAUSES | {"XR14": "nr14", "MR14": "", "MMR14": "mm14", "R14": "cr14"},
)
CONTRACT = Field(
    "contract",
    "choice",
    "SNAC, STEC, STEM, STAS or STJC.",
    otherwise="the currency's usual one",
    aliases="contract type, standard contract",
    choices={
        "SNAC": "standard north american corporate",
        "STEC": "standard european corporate, standard european financial corporate",
        "STEM": "standard emerging european corporate, standard latin america sovereign,"
        " standard emerging european and middle eastern sovereign",
        "STAS": "standard asia corporate, standard asia sovereign",
        "STJC": "standard japan corporate",
    },
)
FACTOR = Field("factor", "factor", "Index factor.", "1", aliases="index factor, current factor")
CALENDAR = Field(
    "calendar",
    "text",
    "none, NYM, TYO or a file of dates; join them with +.",
    otherwise="the currency's usual one",
)
POSITIVE_NOTIONAL = NOTIONAL._replace(limits=(0, 1e15))
CURVE_RECOVERY = RECOVERY._replace(otherwise="the curve's, else the contract's")
# With the name and the currency, these find a curve and fit it.
CURVE_KEYS = (SENIORITY, CLAUSE, CONTRACT, CURVE_RECOVERY, CALENDAR)

SPREAD = Field(
    "spread",
    "spread",
    "Quoted spread: 250, 250bp or 2.5%.",
    aliases="quoted spread, conventional spread, conv spread, cds spread, par spread, mid spread",
)
UPFRONT = Field(
    "upfront",
    "points",
    "Clean points upfront, positive when the buyer pays.",
    aliases="points upfront, points, puf, upfront points",
)
PRICE = Field("price", "points", "Clean price per 100.", aliases="clean price")
QUOTE = (SPREAD, UPFRONT, PRICE)
TERMS = (DATE, TRADE_DATE, MATURITY, COUPON, CURRENCY, NOTIONAL, SIDE, RECOVERY, SENIORITY,
         CONTRACT, FACTOR, CALENDAR)  # fmt: skip
QUOTES = Layout("quotes", (*QUOTE, *TERMS, ID, NAME))

RATES = Layout(
    "rates",
    (
        Field("tenor", "term", "1M, 5Y, or a date.", aliases="term", fallbacks="maturity"),
        Field(
            "rate",
            "rate",
            "4.1%, or a discount factor.",
            aliases="par rate, interest rate, swap rate, ois rate",
            fallbacks="yield, value, mid",
        ),
        Field("zero_rate", "rate", "A rate of type zero."),
        Field("discount_factor", "rate", "A rate of type discount.", aliases="df"),
        Field(
            "type",
            "choice",
            "The instrument.",
            "ois",
            aliases="instrument, instrument type, rate type, kind",
            choices={
                "ois": "rfr",
                "deposit": "depo, mm, m, money market, cash",
                "swap": "irs, s",
                "zero": "zero rate",
                "discount": "df, discount factor",
            },
        ),
        DATE,
        CURRENCY._replace(default=None),
    ),
    required=("tenor",),
)


def _prefixed(prefix: str, about: str, *aliases: str) -> tuple[Field, ...]:
    return tuple(
        Field(f"{prefix}_{field.name}", field.kind, about.format(what), aliases=others)
        for field, what, others in zip(
            QUOTE, ("spread", "points upfront", "price"), aliases, strict=True
        )
    )


MARKET_QUOTE = _prefixed(
    "market",
    "Today's {}, in place of a curve.",
    "current spread, mkt spread",
    "current upfront",
    "current price, mkt price",
)
TRADED_QUOTE = _prefixed(
    "traded",
    "The {} at which it was dealt, for pnl.",
    "trade spread, execution spread, entry spread",
    "trade upfront, initial points",
    "trade price, execution price, entry price",
)
FREQUENCY = Field(
    "frequency",
    "choice",
    "Coupons a year: 1, 2, 4 or 12.",
    "4",
    aliases="payment frequency, coupon frequency, freq, pay freq",
    choices={
        "1": "annual, annually, a, 1y, 12m, yearly",
        "2": "semiannual, semiannually, semi, s, sa, 6m",
        "4": "quarterly, q, 3m",
        "12": "monthly, m, 1m",
    },
)
BOOKED = (
    Field(
        "upfront_amount",
        "money",
        "The cash booked at inception, signed as cash_amount.",
        aliases="upfront fee, upfront payment, initial payment, initial payment amount",
    ),
    Field("mark", "money", "The booked value, signed as mtm.", fallbacks="mtm, market value"),
)
_BARE_SPREAD = (
    "could be the coupon, the traded spread or the market spread. Rename it coupon, traded_spread"
    " or market_spread, or map it with --column."
)
TRADES = Layout(
    "trades",
    (
        ID,
        NAME,
        SIDE,
        NOTIONAL,
        CURRENCY,
        COUPON,
        MATURITY,
        DATE._replace(help="Valuation date."),
        TRADE_DATE,
        Field(
            "effective_date",
            "date",
            "The first day of accrual, if it is not standard. In the future: a forward.",
            aliases="start date, effective, eff date",
        ),
        Field("first_payment_date", "date", "The end of a long first period."),
        FREQUENCY,
        SENIORITY,
        CLAUSE,
        CONTRACT,
        CURVE_RECOVERY,
        Field(
            "fixed_recovery",
            "recovery",
            "The recovery that the contract fixes; 0 is a digital.",
            aliases="recovery factor, fixed recovery rate",
        ),
        FACTOR,
        CALENDAR,
        Field("book", "text", "For --group-by.", aliases="portfolio, trading book"),
        Field("counterparty", "text", "For --group-by.", aliases="cpty, ctpy, counterparty name"),
        *TRADED_QUOTE,
        *MARKET_QUOTE,
        RED_CODE,
        *BOOKED,
    ),
    required=("notional", "coupon", "maturity"),
    refused={"spread": _BARE_SPREAD, "quotedspread": _BARE_SPREAD},
)

CURVES = Layout(
    "curves",
    (
        NAME,
        Field("tenor", "maturity", "5Y, or a date.", aliases="term, pillar"),
        Field("maturity", "maturity", "A date, which outranks the tenor.", aliases="maturity date"),
        *QUOTE,
        COUPON._replace(default=None, help="With a coupon, spreads are quoted, not par, spreads."),
        DATE,
        RECOVERY,
        CURRENCY,
        SENIORITY,
        CONTRACT,
        CALENDAR,
        CLAUSE,
        Field("short_name", "text", "Another name that trades may use."),
        RED_CODE,
    ),
    tenor_columns=True,
)

LIMITS = Layout(
    "limits",
    (
        NAME,
        Field(
            "measure",
            "choice",
            "What is limited.",
            choices={
                "notional": "net notional",
                "gross_notional": "",
                "mtm": "",
                "clean_mtm": "",
                "spread_dv01": "dv01, cs01",
                "ir_dv01": "",
                "recovery_risk": "",
                "default_exposure": "jtd, jump to default",
            },
        ),
        Field("limit", "money", "The largest size, of either sign.", limits=(0, 1e15)),
        CURRENCY._replace(default=None),
    ),
    required=("name", "measure", "limit"),
)
