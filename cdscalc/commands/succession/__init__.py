"""succession: the trades that follow when a company's debt passes to others."""

from typing import Annotated

from cdscalc.commands.command import Command, Panel
from cdscalc.models.lists import Pairs
from cdscalc.models.options import Options, Party
from cdscalc.models.quantities import SHARE
from cdscalc.models.record import declare
from cdscalc.models.trades import MarkedFields, Trade
from cdscalc.models.units import TEXT, Text


class SuccessionOptions(MarkedFields, Party, Options):
    entity: Text = declare("The reference entity.")
    successors: Annotated[
        tuple[tuple[str, float], ...], Pairs(TEXT, SHARE, "NEWCO=60%,OTHER=30%")
    ] = declare("Shares of the debt: NEWCO=60%,OTHER=30%.", ())
    ceased: bool = declare("The entity no longer exists.", False)


succession = Command(
    "succession",
    SuccessionOptions,
    Trade,
    panel=Panel.LIFE_CYCLE,
    turn=3,
    summary="Move trades to the successors of a company.",
    details="Give a FILE of trades, or one as options. Save the new trades with --output.",
    first="entity successors ceased date",
    examples=(
        "samples/trades.csv --entity 'Fenholt Energy' --date 2026-12-21 --successors 'Fenholt"
        " Grid=60%,Fenholt Gas=30%'",
    ),
)
