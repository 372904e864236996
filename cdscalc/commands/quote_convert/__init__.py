"""quote-convert: a spread, upfront or price as each of the others, and the cash that settles."""

from cdscalc.commands.command import Command, Panel
from cdscalc.models.options import Discounting, Explaining, KeepGoing, Options, Taped, WithRisk
from cdscalc.models.quantities import Coupon
from cdscalc.models.quotes import Quote, QuoteFields
from cdscalc.models.record import declare


class QuoteConvertOptions(
    QuoteFields, Taped, Discounting, WithRisk, Explaining, KeepGoing, Options
):
    to_coupon: Coupon = declare("Restate the quote on this coupon.")


quote_convert = Command(
    "quote-convert",
    QuoteConvertOptions,
    Quote,
    panel=Panel.CORE,
    turn=1,
    summary="Turn a spread, upfront or price into the cash that settles.",
    details="Give exactly one of --spread, --upfront, --price and --cash, or a FILE. With --tape,"
    " an index that has none takes the day's level.",
    first="spread upfront price cash name coupon maturity notional side currency recovery date "
    "rates flat_rate tape",
    examples=(
        "--spread 250",
        "--upfront 32.75 --coupon 500 --maturity 3Y --flat-rate 4%",
        "samples/quotes.csv --rates samples/rates.csv --format csv",
    ),
)
