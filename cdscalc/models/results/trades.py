"""Trades in the output, in columns that read back as the same trades."""

from typing import Annotated

from cdscalc.models.record import declared
from cdscalc.models.results.blocks import Echo, Inputs, OtherColumns
from cdscalc.models.results.result import Result, Shown
from cdscalc.models.results.units import Amount, Text
from cdscalc.models.trades import Trade
from cdscalc.tables import Table

TRADE_TERMS = """
    id name side notional currency coupon maturity trade_date? effective_date? first_payment_date?
    frequency? seniority? clause? contract? recovery? fixed_recovery? factor? calendar? book?
    counterparty? red_code? traded_spread? traded_upfront? traded_price? market_spread?
    market_upfront? market_price? upfront_amount?
"""
_BOOKED_TERMS = f"{TRADE_TERMS} mark? date?"
# A field that is added to `Trade` is written too, after those that a release has fixed in place.
_LATER_FIELDS = " ".join(
    f"{name}?" for name in declared(Trade) if name not in _BOOKED_TERMS.replace("?", "").split()
)


OriginalId = Annotated[Text, Shown("Original ID", "The trade that it came from.")]
_OriginalUpfront = Annotated[
    Amount,
    Shown("Original upfront amount", "The whole upfront_amount of the old trade."),
]
_OriginalMark = Annotated[Amount, Shown("Original mark", "The whole mark of the old trade.")]


class OriginalAmounts(Result):
    """Booked amounts that belong to a trade's old coupon, and that both of its legs repeat."""

    original_upfront_amount: _OriginalUpfront | None = None
    original_mark: _OriginalMark | None = None


class Lineage(OriginalAmounts):
    """What a trade came from. Reading the file back passes these through without a warning."""

    original_id: OriginalId


class BookedTrade(Result):
    """A trade of the new book, as mtm reads it."""

    terms: Annotated[Inputs, Echo(Trade, _BOOKED_TERMS)]
    original_id: OriginalId
    later_fields: Annotated[Inputs, Echo(Trade, _LATER_FIELDS)]
    users_columns: Annotated[Table, OtherColumns("the other columns of FILE")]
