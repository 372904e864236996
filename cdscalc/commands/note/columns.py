"""The records of note, as columns."""

from cdscalc.commands.note import Note
from cdscalc.models.columns import Columns, DateColumn, NumberColumn, TextColumn


class NoteColumns(Columns, record=Note):
    market_spread: NumberColumn
    market_upfront: NumberColumn
    market_price: NumberColumn
    coupon: NumberColumn
    margin: NumberColumn
    note_coupon: NumberColumn
    issuer_spread: NumberColumn
    issuer_recovery: NumberColumn
    issuer_payout: NumberColumn
    correlation: NumberColumn
    collateral_price: NumberColumn
    risk_end: DateColumn
    principal_protected: TextColumn
    funding_spread: NumberColumn
    cost: NumberColumn
