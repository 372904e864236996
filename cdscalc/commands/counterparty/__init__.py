"""counterparty: protection that pays nothing if its seller defaults first."""

from cdscalc.commands.command import Command, Panel
from cdscalc.models.options import Discounting, KeepGoing, Options
from cdscalc.models.quantities import Recovery, Share, Spread
from cdscalc.models.quotes import Quote, QuoteFields
from cdscalc.models.record import Record, declare


class SellerFields(QuoteFields):
    seller_spread: Spread = declare("The seller's own flat spread.")
    seller_recovery: Recovery = declare("The seller's own.", 0.4)
    correlation: Share = declare("Of the name and the seller: 30%, 0.3 or 30.")


class SellerQuote(SellerFields, Record):
    file_rules = Quote.file_rules._replace(required=("seller_spread", "correlation"))


class CounterpartyOptions(SellerFields, Discounting, KeepGoing, Options):
    pass


counterparty = Command(
    "counterparty",
    CounterpartyOptions,
    SellerQuote,
    panel=Panel.PORTFOLIOS,
    turn=3,
    summary="Value protection from a seller who may default too.",
    details="Give a quote as for quote-convert, the seller's spread, and the correlation of the "
    "two. For a whole book, with netting and collateral, use exposure.",
    first="spread seller_spread correlation coupon maturity date rates flat_rate",
    examples=("--spread 100 --seller-spread 150 --correlation 40% --flat-rate 4%",),
)
