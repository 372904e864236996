"""The records of counterparty, as columns."""

from cdscalc.commands.counterparty import SellerQuote
from cdscalc.models.columns import Columns, NumberColumn


class SellerQuoteColumns(Columns, record=SellerQuote):
    seller_spread: NumberColumn
    seller_recovery: NumberColumn
    correlation: NumberColumn
