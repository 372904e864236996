"""A point of an interest rate curve."""

from typing import Annotated

from cdscalc.models import fields
from cdscalc.models.quantities import CurveRate
from cdscalc.models.record import FileRules, Record, declare
from cdscalc.models.units import Choice, Currency, Day, Term

_TYPES = Choice(
    {
        "ois": "rfr",
        "deposit": "depo, mm, m, money market, cash",
        "swap": "irs, s",
        "government": "treasury, par yield",
        "zero": "zero rate",
        "discount": "df, discount factor",
    }
)


class RatePoint(Record):
    """One quote on an interest rate curve. A rate without a unit is read beside its fellows."""

    file_rules = FileRules("rates", required=("tenor",))

    tenor: Term = declare("1M, 5Y, or a date.", also="term", fallbacks="maturity")
    rate: CurveRate = declare(
        "4.1%, or a discount factor.",
        also="par rate, interest rate, swap rate, ois rate",
        fallbacks="yield, value, mid",
    )
    zero_rate: CurveRate = declare("A rate of type zero.")
    discount_factor: CurveRate = declare("A rate of type discount.", also="df")
    type: Annotated[str | None, _TYPES] = declare(
        "The instrument.", "ois", also="instrument, instrument type, rate type, kind"
    )
    date: Day = fields.DATE(help="The calculation date that the curve is for.", otherwise="")
    currency: Currency = fields.CURRENCY(default=None)
