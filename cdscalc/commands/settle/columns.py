"""The records of settle, as columns."""

from cdscalc.commands.settle import AuctionPrice, Deliverable
from cdscalc.models.columns import Columns, DateColumn, NumberColumn, TextColumn


class AuctionPriceColumns(Columns, record=AuctionPrice):
    seniority: TextColumn
    bucket: TextColumn
    final_price: NumberColumn


class DeliverableColumns(Columns, record=Deliverable):
    maturity: DateColumn
