"""The output of succession."""

from typing import Annotated

from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.trades import BookedTrade
from cdscalc.models.results.units import Fraction, Text


class Successor(Result):
    """A company that takes over some of the debt. The last row is the original entity."""

    name: Annotated[Text, Shown("Name", "The company.")]
    debt_share: Annotated[Fraction, Shown("Debt share", "Its share of the entity's debt.")]
    trade_share: Annotated[Fraction, Shown("Trade share", "Its share of each live trade.")]
    rule: Annotated[Text, Shown("Rule", "The rule that decided who takes the trades.")]


class Output(Tables):
    results: BookedTrade
    successors: Successor
