"""A panel for each correlation, with the names below it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cdscalc.commands.shared.undeclared_views import POOL_FIELDS
from cdscalc.report import Table, row_count, row_of, take_rows

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: dict[str, Table]) -> None:
    results = tables["results"]
    for position in range(row_count(results)):
        row = row_of(results, position)
        row |= {} if row["paths"] else {"paths": None, "standard_error_bp": None}
        sections = {
            "Deal": f"{POOL_FIELDS} names rank coupon_bp",
            "Spread": "widest_spread_bp par_spread_bp sum_of_spreads_bp pct_of_sum note_spread_bp"
            " standard_error_bp",
            "Model": "correlation copula paths trigger_probability rates",
            "Value": "upfront_pct clean_mtm accrued mtm risky_pv01",
            "Risk": "spread_dv01 gamma hedged_gamma correlation_risk",
            "Carry": "hedge_carry_bp net_carry_bp",
        }
        screen.panel("Default basket", row, sections)
        own = slice(position * row["names"], (position + 1) * row["names"])
        names = take_rows(tables["names"], own)
        shown = "name spread_bp trigger_probability delta hedge_notional default_exposure"
        screen.table("Names", names, shown)
        if "delta" in names:
            hedge = "sell" if row["side"] == "buy" else "buy"
            note = (
                f"To hedge, {hedge} protection on each name. Default exposure is after the hedge."
            )
            screen.say(note, "dim", apart=False)
    screen.table("Spread against correlation", tables.get("sweep", {}))
