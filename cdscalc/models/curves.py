"""A pillar of a credit curve."""

from dataclasses import replace
from typing import Annotated

from cdscalc.models import fields
from cdscalc.models.quantities import (
    INTEGER,
    SPREAD,
    Coupon,
    Doubt,
    Factor,
    Points,
    Price,
    Quantity,
    Share,
    Width,
    fraction_or_percent,
)
from cdscalc.models.record import FileRules, Record, declare
from cdscalc.models.units import Day, Maturity, Text, Unit

_HAZARD = Quantity(
    "2% or 0.02", 0, 100, "0% to 10,000%", doubt=Doubt(lambda v: v >= 0.5, fraction_or_percent)
)


class _CurveSpread(Quantity):
    def under(self, header: str) -> Unit:
        """In a file of curves, a spread whose unit is in doubt has one more cure."""
        assert self.doubt is not None
        usual = self.doubt

        def say(spread: float) -> str:
            unit = "decimal" if spread < 0.2 else "pct"
            return f"{usual.say(spread)} If all are so, pass --spread-unit {unit}."

        return replace(self, doubt=usual._replace(say=say))


class CurveFields(fields.Setting):
    coupon: Coupon = fields.COUPON(
        default=None, help="With a coupon, spreads are quoted, not par, spreads."
    )
    clause: fields.Clause = fields.CLAUSE()


class CurvePoint(CurveFields, Record):
    """One quote on a credit curve. A company's spread without a coupon is a par spread."""

    file_rules = FileRules(
        "curves",
        exclusive=(fields.QUOTE,),
        last_resorts=("hazard_rate", "survival_probability"),
        tenor_columns=True,
        from_index=("currency", "contract", "recovery", "coupon"),
        par_spreads=True,
    )

    tenor: Maturity = declare("5Y, or a date.", also="term, pillar")
    maturity: Maturity = declare("A date, which outranks the tenor.", also="maturity date")
    spread: Annotated[float | None, _CurveSpread(**vars(SPREAD))] = fields.SPREAD()
    upfront: Points = fields.UPFRONT()
    price: Price = fields.PRICE()
    short_name: Text = declare("Another name that trades may use.")
    red_code: Text = fields.RED_CODE()
    hazard_rate: Annotated[float | None, _HAZARD] = declare(
        "In place of a quote: the rate of the segment that ends here.", also="hazard"
    )
    survival_probability: Share = declare(
        "In place of a quote: the chance of no default until here.", also="survival"
    )
    bid_offer: Width = declare("The full width of the quote, for reserves.", also="bid ask")
    for_coupon: Coupon = declare("Where a name has a curve for each coupon, which this is.")
    version: Text = declare("Of an index. A new one marks a default.", also="index version")
    index_factor: Factor = declare("Of an index, for the trades that state none.", also="factor")
    level_date: Day = declare(
        "Marks a level from tape, and says when its contract last traded. Such a level of an index"
        " serves only its own maturity."
    )
    level_trades: Annotated[int | None, INTEGER] = declare("How many trades gave such a level.")
    level_caution: Text = declare("A warning for any trade that such a level prices.")
