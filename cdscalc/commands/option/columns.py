"""The records of option, as columns."""

from cdscalc.arrays import Bools
from cdscalc.commands.option import Swaption
from cdscalc.models.columns import Columns, DateColumn, NumberColumn, TextColumn


class SwaptionColumns(Columns, record=Swaption):
    name: TextColumn
    market_spread: NumberColumn
    market_upfront: NumberColumn
    market_price: NumberColumn
    type: TextColumn
    underlying: TextColumn
    expiry: DateColumn
    coupon: NumberColumn
    strike_spread: NumberColumn
    strike_price: NumberColumn
    volatility: NumberColumn
    price_volatility: NumberColumn
    premium: NumberColumn
    knock_out: TextColumn
    style: TextColumn
    factor: NumberColumn
    option_factor: NumberColumn
    loss: NumberColumn
    forward_price: NumberColumn

    @property
    def on_index(self) -> Bools:
        return self.underlying.values.equals("index")

    @property
    def is_cancellable(self) -> Bools:
        return self.type.values.equals("callable", "puttable")

    @property
    def has_quote(self) -> Bools:
        return self.market_spread.given | self.market_upfront.given | self.market_price.given
