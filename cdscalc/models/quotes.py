"""A CDS with its quote."""

from cdscalc.models import fields
from cdscalc.models.quantities import Coupon, Factor, Money, Notional, Points, Price, Spread
from cdscalc.models.record import FileRules, Record, declare
from cdscalc.models.units import Day, Maturity, Text


class QuoteFields(fields.Setting):
    spread: Spread = fields.SPREAD()
    upfront: Points = fields.UPFRONT()
    price: Price = fields.PRICE()
    cash: Money = declare("The cash that settles, signed as cash_amount.", fallbacks="cash amount")
    maturity: Maturity = fields.MATURITY()
    coupon: Coupon = fields.COUPON()
    notional: Notional = fields.NOTIONAL()
    side: fields.Side = fields.SIDE()
    trade_date: Day = fields.TRADE_DATE()
    factor: Factor = fields.FACTOR()
    id: Text = fields.ID()


class Quote(QuoteFields, Record):
    """A CDS, and one of its spread (in basis points), upfront (in points) and price."""

    file_rules = FileRules(
        "quotes",
        exclusive=(fields.QUOTE,),
        last_resorts=("cash",),
        plain_cds=True,
        from_index=fields.INDEX_TERMS,
    )
