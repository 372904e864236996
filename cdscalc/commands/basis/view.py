"""One bond against its CDS, or a screen of many."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.commands.shared.undeclared_views import assumed, key_fields, titled
from cdscalc.output.wording import counted
from cdscalc.report import Table, row_count, row_of

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_MOST_OUTCOMES = 10


def show(screen: Screen, tables: dict[str, Table], hedge: str | float | None) -> None:
    results = tables["results"]
    if row_count(results) > 1:
        best = results["par_equivalent_basis_bp"]
        order = np.argsort(np.where(np.isnan(best), results["z_basis_bp"], best), kind="stable")
        shown = "bond_maturity bond_price cds_spread_bp z_basis_bp par_equivalent_basis_bp"
        title = f"{counted(row_count(results), 'bond')}, most negative basis first"
        screen.table(title, results, f"{key_fields(results)} {shown}", order=order)
        assumed(screen, results, "date", "day_count", "rates")
        screen.say("A negative basis means that the bond is cheap.", "dim", apart=False)
        return
    row = row_of(results)
    row["hedge"] = hedge if isinstance(hedge, str) else "given"
    sections = {
        "Bond": "id notional currency bond_coupon_pct bond_maturity bond_frequency day_count"
        " settlement margin_bp",
        "Price": "date bond_price bond_accrued dirty_price yield_pct cds_implied_price"
        " yield_to_worst_pct call_value curve_recovery rates",
        "Spreads": "i_spread_bp z_spread_bp asw_spread_bp market_asw_spread_bp"
        " par_equivalent_spread_bp discount_margin_bp",
        "Basis": "cds_spread_bp z_basis_bp asw_basis_bp par_equivalent_basis_bp",
        "CDS hedge": "maturity coupon_bp hedge_spread_bp hedge_upfront_pct",
        "Bond with protection": "hedge hedge_ratio carry_bp default_pnl trs_mtm",
    }
    screen.panel(titled("Basis", row), row, sections)
    returns = tables["returns"]
    count = row_count(returns)
    step = -(-count // _MOST_OUTCOMES)
    some = np.array(sorted({*range(0, count, step), count - 1}))
    title = "Return by default time" + f", {len(some)} of {count} (--table returns)" * (step > 1)
    fields = ("outcome", "default_date", "probability", "pnl", "excess_return_bp")
    screen.columns(title, {name: returns[name][some] for name in fields})
    screen.say(_verdict(row))


def _verdict(row: dict[str, Any]) -> str:
    size, measure = row["par_equivalent_basis_bp"], "par-equivalent spread"
    if np.isnan(size):
        size, measure = row["z_basis_bp"], "Z-spread"
    if not round(size, 1):
        return f"The bond is fair against its CDS, by {measure}. There is no trade."
    hedge = f"{abs(row['hedge_notional']):,.0f} {row['currency']} of protection"
    cheap, bought = size < 0, (size < 0) == (row["hedge_ratio"] >= 0)
    trade = f"{'buy' if cheap else 'sell'} the bond and {'buy' if bought else 'sell'} {hedge}"
    doubt = " The Z-spread points the other way." * (size * row["z_basis_bp"] < 0)
    doubt += " The figures above are for the opposite package: reverse their signs." * (not cheap)
    state = "cheap" if cheap else "dear"
    return (
        f"The bond is {state} against its CDS by {abs(size):,.1f}bp of {measure}: {trade}.{doubt}"
    )
