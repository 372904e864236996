"""The commands, in the order of `cdscalc --help`."""

from cdscalc.interface import fields, options
from cdscalc.interface.records import Command, Field

CORE = "Price, value and check"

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

COMMANDS = {command.name: command for command in (QUOTE_CONVERT,)}
