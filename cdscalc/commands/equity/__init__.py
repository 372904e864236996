"""equity: a company's shares against its credit: Merton's model, convertibles and wings."""

import math
from typing import Annotated, Any, NamedTuple

from cdscalc.commands.command import Command, Panel
from cdscalc.errors import quoted
from cdscalc.models.lists import Pairs, Repeated
from cdscalc.models.options import Discounting, Options
from cdscalc.models.quantities import NOTIONAL, NUMBER, SPREAD, Points, Rate, Share, Volatility
from cdscalc.models.quotes import Quote, QuoteFields
from cdscalc.models.record import Record, declare
from cdscalc.models.units import TEXT, Choice, Term, Unit
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text

_AMOUNT = NOTIONAL.between(1e-6, 1e15)


class StockScenario(NamedTuple):
    label: str
    stock: float
    spread: float  # NaN for no change


class StockMoves(Unit):
    def read(self, cell: Any, style: Style) -> StockScenario:
        moves = dict(
            Pairs(Choice({"stock": "", "spread": ""}), TEXT, "stock=-28%,spread=250").read_option(
                cell, style
            )
        )
        if not moves.get("stock", "%").endswith("%") or moves.get("spread", "0")[0] in "+-x":
            raise ValueError(
                f"{quoted(cell)} needs the stock's move in % and the new spread, as"
                " in stock=-28%,spread=250."
            )
        stock = NUMBER.between(-1, 100).measure(moves.get("stock", 0), style).value
        spread = SPREAD.measure(moves["spread"], style).value if "spread" in moves else math.nan
        return StockScenario(as_text(cell), stock, spread)


class FirmFields(QuoteFields):
    equity_value: Annotated[float | None, _AMOUNT] = declare(
        "For Merton's model.", also="market cap"
    )
    equity_volatility: Volatility = declare("Of the shares.")
    debt: Annotated[float | None, _AMOUNT] = declare("Taken as due at the maturity.")
    face: Annotated[float | None, _AMOUNT] = declare("Of a convertible.")
    credit_sensitivity: Points = declare("The points that it loses for 10bp.")
    denomination: Annotated[float | None, _AMOUNT] = declare("Of one bond.", 1000)
    conversion_ratio: Annotated[float | None, NUMBER.between(0, 1e9)] = declare(
        "Shares for one bond."
    )
    delta: Share = declare("The convertible's, to the shares.")
    stock: Annotated[float | None, _AMOUNT] = declare(
        "The amount of shares held against the protection."
    )
    dividend_yield: Rate = declare("Such as 4.8%.")


class Firm(FirmFields, Record):
    layout = Quote.layout._replace(kind="firms", plain_cds=False)


class EquityOptions(FirmFields, Discounting, Options):
    horizon: Term = declare("For which the stock is held.", "1Y")
    scenario: Annotated[tuple[StockScenario, ...], Repeated(StockMoves())] = declare(
        "At the horizon: stock=-28%,spread=250.", ()
    )


equity = Command(
    "equity",
    EquityOptions,
    Firm,
    panel=Panel.SPECIALIST,
    turn=2,
    summary="Set shares against credit: Merton, convertibles, wings.",
    details=(
        "Give the terms of quote-convert, and --equity-value, --equity-volatility and"
        " --debt; or --face and --credit-sensitivity; or --stock and --dividend-yield."
    ),
    first=(
        "equity_value equity_volatility debt face credit_sensitivity stock"
        " dividend_yield spread maturity flat_rate"
    ),
    examples=(
        "--equity-value 3bn --equity-volatility 45% --debt 5bn --spread 250 --flat-rate 4%",
        "--stock 2.5mm --dividend-yield 4.8% --spread 140 --scenario stock=-28%,spread=250",
    ),
)
