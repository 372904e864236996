"""pnl: why a book's value changed between two days."""

from cdscalc.commands.command import Command, Panel
from cdscalc.models import fields
from cdscalc.models.lists import Source
from cdscalc.models.options import SAMPLE_HISTORY, Grouped, MarketOptions, Options, Party, Plotting
from cdscalc.models.quantities import FinalPrice
from cdscalc.models.record import FileRules, Record, declare
from cdscalc.models.trades import Trade, TradeFields
from cdscalc.models.units import Day, Text


class CreditEvent(Record):
    file_rules = FileRules("defaults", required=("name", "event_date", "final_price"))

    name: Text = fields.NAME()
    event_date: Day = declare("The day of the credit event.")
    final_price: FinalPrice = declare("Per 100.", also="auction price")
    seniority: fields.Seniority = fields.SENIORITY(default=None, otherwise="any")


class PnlOptions(TradeFields, MarketOptions, Grouped, Party, Plotting, Options):
    previous_date: Day = declare("The earlier day.", otherwise="the curves' date before --date")
    defaults: Source = declare("A file of name, event_date, final_price and perhaps seniority.")


pnl = Command(
    "pnl",
    PnlOptions,
    Trade,
    panel=Panel.DESK,
    turn=1,
    summary="Explain a book's change in value between two days.",
    details="Give a FILE of trades as for mtm, and --curves that have both dates.",
    first="curves rates flat_rate date previous_date defaults group_by fx",
    examples=(f"samples/desk.csv {SAMPLE_HISTORY}",),
)
