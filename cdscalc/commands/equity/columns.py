"""The records of equity, as columns."""

from cdscalc.arrays import Bools
from cdscalc.commands.equity import Firm
from cdscalc.models.columns import Columns, NumberColumn


class FirmColumns(Columns, record=Firm):
    spread: NumberColumn
    upfront: NumberColumn
    price: NumberColumn
    cash: NumberColumn
    equity_value: NumberColumn
    equity_volatility: NumberColumn
    debt: NumberColumn
    face: NumberColumn
    credit_sensitivity: NumberColumn
    denomination: NumberColumn
    conversion_ratio: NumberColumn
    delta: NumberColumn
    stock: NumberColumn
    dividend_yield: NumberColumn

    @property
    def has_quote(self) -> Bools:
        return self.spread.given | self.upfront.given | self.price.given | self.cash.given
