"""The records of option, as columns."""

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
