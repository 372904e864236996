"""A panel for each correlation, with the names below it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import POOL_FIELDS
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_SECTIONS = {
    "Deal": f"{POOL_FIELDS} names rank coupon_bp",
    "Spread": "widest_spread_bp par_spread_bp sum_of_spreads_bp pct_of_sum note_spread_bp"
    " standard_error_bp",
    "Model": "correlation copula paths trigger_probability rates",
    "Value": "upfront_pct clean_mtm accrued mtm risky_pv01",
    "Risk": "spread_dv01 gamma hedged_gamma correlation_risk",
    "Carry": "hedge_carry_bp net_carry_bp",
}


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    is_simulated = results["paths"].any()
    if not is_simulated:
        results = results.without("paths standard_error_bp")
    for position, row in enumerate(results.rows()):
        screen.panel("Default basket", row, _SECTIONS, headline="mtm")
        start = position * row["names"]
        _show_names(screen, tables["names"].take(slice(start, start + row["names"])), row)
    screen.table("Spread against correlation", tables.get("sweep"))


def _show_names(screen: Screen, names: Table, basket: Row) -> None:
    fields = "name spread_bp trigger_probability delta hedge_notional default_exposure"
    screen.table("Names", names, fields)
    if "delta" in names:
        side = "sell" if basket["side"] == "buy" else "buy"
        note = f"To hedge, {side} protection on each name. Default exposure is after the hedge."
        screen.say(note, "dim", apart=False)
