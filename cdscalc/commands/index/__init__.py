"""index: the value that an index's members imply, and how far it trades from that."""

from cdscalc.commands.command import Command, Panel
from cdscalc.models.members import Member, PoolOptions
from cdscalc.models.options import Options
from cdscalc.models.quantities import Points, Price, Recovery, Spread
from cdscalc.models.record import declare


class IndexOptions(PoolOptions, Options):
    index_spread: Spread = declare("The index's traded spread.")
    index_upfront: Points = declare("The index's traded upfront.")
    index_price: Price = declare("The index's traded price.")
    index_recovery: Recovery = declare(
        "For the index's own spread.",
        otherwise="the members' if they share one, else the contract's",
    )


index = Command(
    "index",
    IndexOptions,
    Member,
    panel=Panel.PORTFOLIOS,
    turn=1,
    summary="Compare an index with the sum of its members.",
    details="Give a FILE of members, or --curves alone for all of their names. A positive skew "
    "means that the index is wider than its members.",
    first="index_spread index_price coupon maturity curves rates flat_rate date",
    examples=("samples/pool.csv --index-spread 71 --date 2026-12-21 --rates samples/rates.csv",),
)
