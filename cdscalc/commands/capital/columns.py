"""The records of capital, as columns."""

from cdscalc.commands.capital import Loan
from cdscalc.models.columns import Columns, DateColumn, NumberColumn, TextColumn


class LoanColumns(Columns, record=Loan):
    id: TextColumn
    name: TextColumn
    date: DateColumn
    loan: NumberColumn
    loan_maturity: DateColumn
    loan_currency: TextColumn
    margin: NumberColumn
    risk_weight: NumberColumn
    rating: TextColumn
    sector: TextColumn
    notional: NumberColumn
    maturity: DateColumn
    trade_date: DateColumn
    currency: TextColumn
    clause: TextColumn
    spread: NumberColumn
    seller_risk_weight: NumberColumn
    seller_rating: TextColumn
    seller_sector: TextColumn
