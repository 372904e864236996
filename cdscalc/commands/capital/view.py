"""One loan as a panel, or many loans and their totals."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import key_fields, titled
from cdscalc.output.wording import counted, money
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    if results.row_count == 1:
        _show_loan(screen, results)
        return
    capital = "currency capital hedged_capital"
    title = counted(results.row_count, "loan")
    screen.table(title, results, f"{key_fields(results)} {capital} cost_of_relief_pct")
    screen.table("Totals", tables["totals"], f"{capital} net_income hedged_return_on_capital_pct")


def _show_loan(screen: Screen, results: Table) -> None:
    row = results.row()
    sections = {
        "Loan": "id date loan currency loan_maturity risk_weight_pct",
        "Hedge": "notional maturity seller_risk_weight_pct recognised_notional reason",
        "Capital": results.section("Capital"),
        "Return": results.section("Return"),
    }
    screen.panel(titled("Capital", row), row, sections)
    screen.say(f"The hedge frees {money(row['capital_relief'])} {row['currency']} of capital")
