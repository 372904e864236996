"""The last day's levels, the fitted shifts, and the rows that were left out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import Labels, group
from cdscalc.commands.shared.views import with_seniority
from cdscalc.output.wording import counted
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results, daily = tables["results"], tables["daily"]
    levels = daily.take(~np.isnan(daily["median_spread_bp"]))
    days = np.unique(levels["date"])
    if len(days):
        _show_day(screen, levels, days.max())
    if "rates" in tables:
        _show_shifts(screen, tables["rates"])
    screen.table("Rows left out", tables["left_out"])

    flagged = np.count_nonzero(results["flag"] != "")
    notes = [
        f"{counted(results.row_count, 'trade')}, {flagged:,} of them flagged and in no median."
    ]
    if len(days) > 1:
        notes.append("For the earlier days, add --table daily.")
    notes.append("For every trade, add --format csv or --output FILE.")
    screen.say(" ".join(notes), "dim")


def _show_day(screen: Screen, levels: Table, day: np.datetime64) -> None:
    contracts = with_seniority(levels.take(levels["date"] == day))
    fields = "name maturity currency trades median_spread_bp median_price"
    most_traded_first = np.arange(contracts.row_count)
    screen.table(f"Trades of {day}", contracts, fields, order=most_traded_first)


def _show_shifts(screen: Screen, rates: Table) -> None:
    curves = group(rates["date"].view(np.int64), Labels.of(rates["currency"]).codes)
    screen.table("Fitted rates", rates.take(curves.first), "date currency shift_bp")
