"""fetch: the publishers' free files, saved as they are."""

from typing import Annotated

from cdscalc.commands.command import Argument, Command, Panel
from cdscalc.models.lists import FilePath, Listed
from cdscalc.models.options import Options
from cdscalc.models.record import declare
from cdscalc.models.units import CurrencyCode, Day, Text

DEFAULT_CURRENCY = "USD"
DEFAULT_FOLDER = "market"


class FetchOptions(Options):
    date: Day = declare("The day to fetch, or the last of them.", otherwise="the latest")
    from_: Day = declare("The first of several days.")
    currency: Annotated[tuple[str, ...], Listed(CurrencyCode())] = declare(
        "Of the source isda: USD,EUR.", (), otherwise=DEFAULT_CURRENCY
    )
    into: FilePath = declare("The folder to save in.", otherwise=DEFAULT_FOLDER)
    refresh: bool = declare("Ask again for files that are present, which may be corrected.", False)
    email: Text = declare("For isda, the address registered with S&P; also CDSCALC_EMAIL.")


fetch = Command(
    "fetch",
    FetchOptions,
    None,
    panel=Panel.MARKET_DATA,
    turn=1,
    summary="Download free rates and trade reports.",
    details="The only command that uses the network. The publishers' terms apply to their data.",
    first="date from_ into",
    examples=(
        "indices --from 2026-11-02",
        "rates indices",
        "isda --currency USD,EUR --from 2026-12-14",
    ),
    many_files=True,
    argument=Argument(
        "SOURCE", "rates, indices or names, from DTCC; or isda, the official rate curve."
    ),
)
