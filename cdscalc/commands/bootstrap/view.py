"""Curves as tables and as pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import take
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.undeclared_views import assumed, titled, with_seniority
from cdscalc.output.wording import counted
from cdscalc.report import Table, row_of
from cdscalc.valuation.credit import Credit
from cdscalc.valuation.curves import curve_label
from cdscalc.valuation.terms import Terms

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_MOST_PLOTTED = 12


def charts(curves: Terms, credit: Credit, table: Table) -> list[Chart]:
    spreads, hazards, survival = [], [], []
    owner = np.nonzero(credit.pillars >= 0)[0]
    for curve in range(min(curves.size, _MOST_PLOTTED)):
        own = owner == curve
        name = curve_label(curves.name[curve], curves.seniority[curve])
        days = table["maturity"][own].view(np.int64) - curves.date[curve]
        rate, fine = table["hazard_rate"][own] * 100, np.linspace(0, days[-1], 200)
        alive = take(credit.hazards, slice(curve, curve + 1)).survival(fine[:, None])[:, 0]
        spreads.append(Series(name, days / 365, table["par_spread_bp"][own], "marked"))
        hazards.append(Series(name, np.r_[0, days / 365], np.r_[rate[0], rate], "steps"))
        survival.append(Series(name, fine / 365, alive * 100))
    some = f", first {_MOST_PLOTTED} of {curves.size:,} curves" * (curves.size > _MOST_PLOTTED)
    return [
        Chart(f"Par spreads{some}", "Years", "bp", spreads, levels=True),
        Chart("Hazard rates", "Years", "% a year", hazards, levels=True),
        Chart("Survival", "Years", "%", survival),
    ]


def show(screen: Screen, tables: dict[str, Table], curves: int) -> None:
    results = tables["results"]
    many = curves > 1
    key = "name " if many else ""
    shown = f"{key}tenor maturity par_spread_bp hazard_rate survival_probability"
    title = counted(curves, "curve") if many else titled("Credit curve", row_of(results))
    screen.table(
        title, with_seniority(results), f"{shown} forward_spread_bp {'' if many else 'risky_pv01'}"
    )
    if "quanto" in tables:
        fields = f"{key}tenor par_spread_bp quanto_spread_bp quanto_basis_bp fx_jump"
        screen.table(f"In {tables['quanto']['currency'][0]}", with_seniority(results), fields)
    if "points" in tables:
        screen.table("Points", with_seniority(tables["points"]), f"{shown} risky_pv01")
    for name in ("matrix", "recovery"):
        screen.table(name.capitalize(), tables.get(name, {}))
    assumed(screen, results, "date", "recovery", "rates")
