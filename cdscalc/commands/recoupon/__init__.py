"""recoupon: trades on any coupon as pairs on standard ones, with the same flows."""

from typing import Annotated

from cdscalc.commands.command import Command, Panel
from cdscalc.models.lists import Listed
from cdscalc.models.options import SAMPLE_MARKET, MarketOptions, Options, Party
from cdscalc.models.quantities import COUPON
from cdscalc.models.record import declare
from cdscalc.models.trades import MarkedFields, Trade


class RecouponOptions(MarkedFields, MarketOptions, Party, Options):
    to: Annotated[tuple[float, ...], Listed(COUPON)] = declare(
        "The new coupons: 100,500.", (), otherwise="the contract's"
    )
    net: bool = declare("Merge equal contracts within a counterparty and a book.", False)


recoupon = Command(
    "recoupon",
    RecouponOptions,
    Trade,
    panel=Panel.LIFE_CYCLE,
    turn=1,
    summary="Turn trades into standard coupons of the same value.",
    details="Give a FILE of trades, or one as options. With a market as for mtm, the book is "
    "valued before and after. Save the new trades with --output.",
    first="to net curves rates date",
    examples=(
        "--coupon 50 --notional 100mm --to 100,500",
        f"samples/legacy-trades.csv --net {SAMPLE_MARKET}",
    ),
)
