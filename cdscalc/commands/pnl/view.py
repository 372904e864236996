"""The parts of the change, and the trades that moved most."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import texts
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.views import (
    by_size,
    group_fields,
    key_fields,
    totals_by_currency,
    with_seniority,
)
from cdscalc.models.results.pnl import PARTS_SECTION
from cdscalc.output.wording import money
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_MOST_MOVERS = 10


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results, totals = tables["results"], tables["totals"]
    _show_parts(screen, results)
    keys = group_fields(totals)
    if keys != ["currency"]:
        screen.table("Totals", totals, [*keys, "trades", "previous_mtm", "mtm", "pnl"])
    movers = with_seniority(results.take(by_size(results["pnl"])[:_MOST_MOVERS]))
    screen.table("Largest movers", movers, f"{key_fields(movers)} status currency spread_pnl pnl")
    if "defaults" in tables:
        defaults = tables["defaults"]
        fields = f"{key_fields(defaults)} date member defaulted_notional payout"
        screen.table("Defaults in indices", defaults, fields)


def _show_parts(screen: Screen, results: Table) -> None:
    """A line for each part, and a column for each currency."""
    names = [*results.section(PARTS_SECTION), "pnl"]
    figures = {
        total["currency"]: [money(total[name]) for name in names]
        for total in totals_by_currency(results, names).rows()
    }
    row = results.row()
    title = f"P&L from {row['previous_date']} to {row['date']}"
    screen.sideways(title, "Part", [results.fields[name].label for name in names], figures)


def charts(tables: Mapping[str, Table]) -> list[Chart]:
    """A waterfall for each currency, without the parts that come to nothing."""
    results = tables["results"]
    parts = results.section(PARTS_SECTION)
    waterfalls = []
    for total in totals_by_currency(results, [*parts, "pnl"]).rows():
        names = [*(name for name in parts if round(total[name], 2)), "pnl"]
        labels = texts(results.fields[name].label for name in names)
        steps = Series("", labels, np.array([total[name] for name in names]), "waterfall")
        waterfalls.append(Chart(f"{total['currency']} P&L", total["currency"], "", [steps]))
    return waterfalls
