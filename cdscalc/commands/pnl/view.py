"""The parts of the change, and the trades that moved most."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import texts
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.undeclared_views import key_fields, totals_by_currency, with_seniority
from cdscalc.report import Table, records, row_of, take_rows
from cdscalc.undeclared import label

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


PARTS = (
    "carry",
    "pull_to_par",
    "roll_down",
    "spread_pnl",
    "rates_pnl",
    "recovery_pnl",
    "default_pnl",
    "new_trade_pnl",
    "residual",
)


def show(screen: Screen, tables: dict[str, Table]) -> None:
    results, totals = tables["results"], tables["totals"]
    sums, row = totals_by_currency(results, f"{' '.join(PARTS)} pnl"), row_of(results)
    names = [*PARTS, "pnl"]
    columns = {
        code: np.array([sums[n][at] for n in names]) for at, code in enumerate(sums["currency"])
    }
    title = f"P&L from {row['previous_date']} to {row['date']}"
    screen.amounts(title, {"part": texts(map(label, names)), **columns}, " ".join(columns))
    keys = list(totals)[: list(totals).index("trades")]
    if len(keys) > 1:
        screen.table("Totals", totals, [*keys, "trades", "previous_mtm", "mtm", "pnl"])
    movers = with_seniority(
        take_rows(results, np.argsort(-np.abs(results["pnl"]), kind="stable")[:10])
    )
    screen.table("Largest movers", movers, f"{key_fields(movers)} status currency spread_pnl pnl")


def waterfalls(results: Table) -> list[Chart]:
    charts = []
    for row in records(totals_by_currency(results, f"{' '.join(PARTS)} pnl")):
        names = [*(name for name in PARTS if round(row[name], 2)), "pnl"]
        steps = Series("", texts(map(label, names)), np.array([row[n] for n in names]), "waterfall")
        charts.append(Chart(f"{row['currency']} P&L", row["currency"], "", [steps]))
    return charts
