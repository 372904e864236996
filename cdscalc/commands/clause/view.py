"""One spread as a panel and a sentence, or several as a table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import key_fields, say_assumed, titled
from cdscalc.output.wording import counted
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_SPREADS = "spread_bp loss_share_spread_bp merrill_spread_bp"


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    if results.row_count == 1:
        _show_spread(screen, results.row())
    else:
        fields = f"{key_fields(results)} {_SPREADS} restructuring_share"
        screen.table(counted(results.row_count, "spread"), results, fields)
        say_assumed(screen, results, "to date rates")


def _show_spread(screen: Screen, row: Row) -> None:
    sections = {
        "Assumed": "date maturity recovery restructuring_recovery restructuring_ratio rates",
        "Result": f"{_SPREADS} blended_recovery restructuring_share",
    }
    screen.panel(titled("Restructuring clause", row), row, sections)
    old, new = ("with", "without") if row["to"] == "XR" else ("without", "with")
    screen.say(
        f"{row['spread_bp']:,.2f}bp {old} restructuring is {row['converted_spread_bp']:,.2f}bp"
        f" {new}, by the {row['method']} method"
    )
