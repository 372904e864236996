"""tape: the day's real trades, from DTCC's public record."""

from cdscalc.commands.command import Argument, Command, Panel
from cdscalc.models.lists import Texts
from cdscalc.models.options import Discounting, Options, Plotting
from cdscalc.models.record import declare


class TapeOptions(Discounting, Plotting, Options):
    name: Texts = declare("Keep these indices, or companies by RED code or a part of the name.", ())
    fit_rates: bool = declare(
        "Fit the rates to the reported cash, and add 'rates' and 'fit'.", False
    )


tape = Command(
    "tape",
    TapeOptions,
    None,
    panel=Panel.MARKET_DATA,
    turn=2,
    summary="Read the day's real trades and spreads from DTCC's files.",
    details="Give DTCC's public credit reports, or the folder in which cdscalc fetch saved them.",
    first="rates flat_rate name fit_rates",
    examples=("samples/tape.csv --flat-rate 4%",),
    many_files=True,
    argument=Argument(
        "FILE", "CFTC_*_CREDITS_* or SEC_*_CREDITS_*, zipped or not, or a folder of them."
    ),
)
