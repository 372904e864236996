"""The records of pnl, as columns."""

from cdscalc.commands.pnl import CreditEvent
from cdscalc.models.columns import Columns, DateColumn, NumberColumn, TextColumn


class CreditEventColumns(Columns, record=CreditEvent):
    name: TextColumn
    event_date: DateColumn
    final_price: NumberColumn
    seniority: TextColumn
    index: TextColumn
    auction_date: DateColumn
    weight: NumberColumn
