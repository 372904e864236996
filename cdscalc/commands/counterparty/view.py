"""One quote as a panel, or many as a table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import POOL_FIELDS, key_fields, say_assumed, titled
from cdscalc.output.wording import counted
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    if results.row_count == 1:
        _show_quote(screen, results.row())
    else:
        fields = f"{key_fields(results)} spread_bp adjusted_spread_bp currency value_adjustment"
        screen.table(counted(results.row_count, "quote"), results, fields)
        say_assumed(screen, results, "date rates")


def _show_quote(screen: Screen, row: Row) -> None:
    sections = {
        "Deal": f"id {POOL_FIELDS} coupon_bp",
        "Market": "spread_bp recovery seller_spread_bp seller_recovery correlation rates",
        "Spread": "adjusted_spread_bp adjustment_bp seller_first_probability",
        "Value": "riskless_value adjusted_value value_adjustment",
    }
    screen.panel(titled("Risky seller", row), row, sections, headline="adjusted_spread_bp")
    screen.say(
        f"From this seller, protection quoted at {row['spread_bp']:,.2f}bp is worth"
        f" {row['adjusted_spread_bp']:,.2f}bp"
    )
