"""equity: a company's shares against its credit: Merton's model, convertibles and wings."""

import datetime
from typing import Annotated, NamedTuple

from cdscalc.commands.command import Command, Panel
from cdscalc.errors import quoted
from cdscalc.models.lists import Pairs, Repeated
from cdscalc.models.options import Discounting, Options
from cdscalc.models.quantities import NOTIONAL, NUMBER, SPREAD, Points, Rate, Share, Volatility
from cdscalc.models.quotes import Quote, QuoteFields
from cdscalc.models.record import Record, declare
from cdscalc.models.units import TERM, TEXT, Choice, Unit
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text

_AMOUNT = NOTIONAL.between(1e-6, 1e15)
_EXAMPLE = "stock=-28%,spread=250"
_MOVES = Pairs(Choice({"stock": "", "spread": ""}), TEXT, _EXAMPLE)


class StockScenario(NamedTuple):
    label: str
    stock_move: float
    spread: float | None  # the new one, if it changes


class StockMoves(Unit):
    """The stock's move in percent, and the level of the spread. Either may be left out."""

    def read(self, cell: object, style: Style) -> StockScenario:
        moves = dict(_MOVES.read_option(cell, style))
        stock = moves.get("stock", "0%")
        spread = moves.get("spread")
        spread_is_a_move = spread is not None and spread.startswith(("+", "-", "x"))
        if not stock.endswith("%") or spread_is_a_move:
            raise ValueError(
                f"{quoted(cell)} needs the stock's move in % and the new spread, as in {_EXAMPLE}."
            )
        return StockScenario(
            label=as_text(cell),
            stock_move=NUMBER.between(-1, 100).measure(stock, style).value,
            spread=None if spread is None else SPREAD.measure(spread, style).value,
        )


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
    file_rules = Quote.file_rules._replace(kind="firms", plain_cds=False)


class EquityOptions(FirmFields, Discounting, Options):
    horizon: Annotated[datetime.date | str, TERM] = declare("For which the stock is held.", "1Y")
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
