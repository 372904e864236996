"""The last day's levels, the fit of the rates, and the rows that were left out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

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
    if "fit" in tables:
        screen.table("Cash matched by the fitted rates", tables["fit"])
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
    """An index's name gives its currency, which leaves room for its series."""
    contracts = with_seniority(levels.take(levels["date"] == day))
    has_indices = not np.isnan(contracts["series"]).all()
    has_companies = np.isnan(contracts["series"]).any()
    shown = {
        "name": True,
        "series": has_indices,
        "maturity": True,
        "currency": has_companies,
        "trades": True,
        "median_spread_bp": True,
        "change_bp": not np.isnan(contracts["change_bp"]).all(),
        "median_price": True,
    }
    fields = [field for field, is_shown in shown.items() if is_shown]
    screen.table(f"Trades of {day}", contracts, fields, order=np.arange(contracts.row_count))
