"""The commands, in the order of `cdscalc --help`."""

from cdscalc.interface import fields, options
from cdscalc.interface.bonds import BASIS
from cdscalc.interface.options import CORE, SAMPLE_MARKET
from cdscalc.interface.portfolios import COUNTERPARTY, FTD, INDEX, TRANCHE
from cdscalc.interface.records import Command, Field
from cdscalc.interface.strategies import CLAUSE, PAIR, RECOUPON, SETTLE, SUCCESSION

TO_COUPON = Field("to_coupon", "coupon", "Restate the quote on this coupon.")
QUOTE_CONVERT = Command(
    "quote-convert",
    CORE,
    "Turn a spread, upfront or price into the cash that settles.",
    "Give exactly one of --spread, --upfront and --price, or a FILE of quotes.",
    (
        "--spread 250",
        "--upfront 32.75 --coupon 500 --maturity 3Y --flat-rate 4%",
        "samples/quotes.csv --rates samples/rates.csv --format csv",
    ),
    fields.QUOTES,
    (TO_COUPON, options.RISK, options.EXPLAIN, *options.DISCOUNTING, options.KEEP_GOING),
)

GROUP_BY = Field("group_by", "text", "Columns to total by, such as book,name.", repeats=True)
BUCKETS = Field("buckets", "flag", "Add spread_dv01 by name and tenor.")
SCENARIO = Field(
    "scenario",
    "text",
    "spread=+50bp, spread=x2, rates=+25bp, recovery=25% or default=NAME. Repeatable.",
    repeats=True,
)
MTM = Command(
    "mtm",
    CORE,
    "Value a trade or a book, with its risk and P&L.",
    "Give a FILE of trades, or one trade as options. The market is --curves, --curve, or one of"
    " --market-spread, --market-upfront and --market-price.",
    (
        "--coupon 100 --maturity 2030-06-20 --market-spread 180 --flat-rate 4%",
        f"samples/trades.csv {SAMPLE_MARKET} --group-by book --scenario spread=x2",
    ),
    fields.TRADES,
    (
        *options.MARKET,
        GROUP_BY,
        BUCKETS,
        SCENARIO,
        options.HORIZON,
        options.FUNDING_RATE,
        options.RISK,
        options.EXPLAIN,
        options.PARTY,
        options.KEEP_GOING,
    ),
    columns_only=("mark",),
    plots=True,
)

AT = Field(
    "at", "maturity", "Add the table points, at tenors or dates: 2Y,2030-06-20.", repeats=True
)
BOOTSTRAP = Command(
    "bootstrap",
    CORE,
    "Fit hazard rates and survival curves to CDS quotes.",
    "Give a FILE of curves, long, wide or Markit, or one curve with --curve.",
    (
        "--curve 1Y=80,3Y=110,5Y=150 --at 4Y --flat-rate 4%",
        "samples/curves.csv --rates samples/rates.csv",
    ),
    fields.CURVES,
    (options.CURVE, AT, options.SPREAD_UNIT, *options.DISCOUNTING, options.KEEP_GOING),
    columns_only=("tenor", "maturity", "spread", "upfront", "price", "short_name", "red_code"),
    plots=True,
)

STRICT = Field("strict", "flag", "Fail on warnings too.")
IGNORE = Field("ignore", "text", "A rule to leave out. Repeatable.", repeats=True)
TOLERANCE = Field(
    "tolerance", "money", "How far a booked amount may be off.", "1", limits=(0, 1e15)
)
LIMITS = Field("limits", "path", "A file of name, measure and limit; the name * means each one.")
LIST_RULES = Field("list_rules", "flag", "Show the rules, and check nothing.")
CHECK = Command(
    "check",
    CORE,
    "Find the errors in trade, curve and rate files, for CI.",
    "Give any mix of files or folders; their kinds are told apart. The exit status is 1 if there"
    " are errors.",
    (
        f"samples/trades.csv {SAMPLE_MARKET} --limits samples/limits.csv",
        "--list-rules",
    ),
    fields.TRADES,
    (STRICT, IGNORE, TOLERANCE, LIMITS, LIST_RULES, *options.MARKET, options.PARTY),
    many_files=True,
    formats=("table", "json", "csv", "github", "junit"),
)

_IN_ORDER = (
    *(QUOTE_CONVERT, MTM, BOOTSTRAP, BASIS, FTD, CHECK),
    *(PAIR, CLAUSE),
    *(RECOUPON, SETTLE, SUCCESSION),
    *(INDEX, TRANCHE, COUNTERPARTY),
)
COMMANDS = {command.name: command for command in _IN_ORDER}
