"""One company as a panel with its scenarios, or several as a table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import POOL_FIELDS, key_fields, say_assumed, titled
from cdscalc.output.wording import counted
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_SECTIONS = {
    "CDS": f"id {POOL_FIELDS} coupon_bp spread_bp recovery rates",
    "Merton": "asset_value asset_volatility distance_to_default default_probability"
    " debt_spread_bp implied_spread_bp difference_bp",
    "Convertible": "hedge_notional shares",
    "Wings": "zero_carry_ratio carry breakeven_recovery",
}
_FIGURES = "spread_bp implied_spread_bp hedge_notional shares carry breakeven_recovery"


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    if results.row_count == 1:
        _show_firm(screen, results.row().without_missing(), tables.get("scenarios"))
    else:
        fields = f"{key_fields(results)} {_FIGURES}"
        screen.table(counted(results.row_count, "row"), results, fields)
        say_assumed(screen, results, "date rates")


def _show_firm(screen: Screen, row: Row, scenarios: Table | None) -> None:
    screen.panel(titled("Equity against credit", row), row, _SECTIONS)
    screen.table("At the horizon", scenarios, "scenario stock_pnl cds_pnl carry pnl")
    if "asset_value" in row:
        caution = "Merton's spread is a signal, not a price: safe names come out near zero."
        screen.say(caution, "dim")
