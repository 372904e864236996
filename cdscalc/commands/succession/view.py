"""Who takes the trades, and the trades that have moved."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.arrays import Bools
from cdscalc.commands.shared.views import SAVE_THE_BOOK
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table], has_moved: Bools) -> None:
    successors = tables["successors"]
    screen.table("Successors", successors, "name debt_share trade_share")
    new_trades = tables["results"].take(has_moved)
    screen.table("New trades", new_trades, "id name side notional currency maturity")
    screen.say(successors.row()["rule"])
    screen.say(SAVE_THE_BOOK, "dim", apart=False)
