"""Trades in the output, in columns that read back as the same trades."""

from typing import Annotated

from cdscalc.models.record import declared
from cdscalc.models.results.blocks import Echo, Inputs, OtherColumns
from cdscalc.models.results.result import Result, Shown
from cdscalc.models.results.units import Money, Text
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


class Lineage(Result):
    """What a trade came from. Reading the file back passes these through without a warning."""

    original_id: Annotated[Text, Shown("Original ID", "The trade that it came from.")]
    original_upfront_amount: (
        Annotated[Money, Shown("Original upfront amount", "Its share of the old upfront_amount.")]
        | None
    ) = None
    original_mark: Annotated[Money, Shown("Original mark", "Its share of the old mark.")] | None = (
        None
    )


class BookedTrade(Result):
    """A trade of the new book, as mtm reads it."""

    terms: Annotated[Inputs, Echo(Trade, _BOOKED_TERMS)]
    lineage: Lineage
    later_fields: Annotated[Inputs, Echo(Trade, _LATER_FIELDS)]
    users_columns: Annotated[Table, OtherColumns("the other columns of FILE")]
