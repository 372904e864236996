"""pnl: why a book's value changed between two days."""

from typing import Annotated

from cdscalc.commands.command import Command, Panel
from cdscalc.models import fields
from cdscalc.models.lists import Source
from cdscalc.models.options import SAMPLE_HISTORY, Grouped, MarketOptions, Options, Party, Plotting
from cdscalc.models.quantities import FinalPrice, Quantity
from cdscalc.models.record import FileRules, Record, declare
from cdscalc.models.trades import Trade, TradeFields
from cdscalc.models.units import Day, Text

MemberWeight = Annotated[float | None, Quantity("0.01 or 1%", 1e-6, 0.5, "0.0001% to 50%")]


class CreditEvent(Record):
    file_rules = FileRules("defaults", required=("name", "event_date", "final_price"))

    name: Text = fields.NAME()
    event_date: Day = declare("The day of the credit event.")
    final_price: FinalPrice = declare("Per 100.", also="auction price")
    seniority: fields.Seniority = fields.SENIORITY(default=None, otherwise="any")
    index: Text = declare("A series that held the name, such as CDX HY 45. Each needs a row.")
    auction_date: Day = declare("It tells which fall in the index's factor was this member's.")
    weight: MemberWeight = declare("In that index.", otherwise="the fall in its factor")


class PnlOptions(TradeFields, MarketOptions, Grouped, Party, Plotting, Options):
    previous_date: Day = declare("The earlier day.", otherwise="the market's date before --date")
    defaults: Source = declare(
        "A file of name, event_date and final_price; for a member of an index, also index."
    )


pnl = Command(
    "pnl",
    PnlOptions,
    Trade,
    panel=Panel.DESK,
    turn=1,
    summary="Explain a book's change in value between two days.",
    details="Give a FILE of trades as for mtm, and --tape or --curves that have both dates.",
    first="curves tape rates flat_rate date previous_date defaults group_by fx",
    examples=(f"samples/desk.csv {SAMPLE_HISTORY}",),
)
