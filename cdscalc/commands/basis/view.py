"""One bond against its CDS, or a screen of many."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.commands.shared.views import key_fields, say_assumed, titled
from cdscalc.output.wording import counted
from cdscalc.output_fields import TEXT, OutputField
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_MOST_OUTCOMES = 10
_HEDGE = OutputField("hedge", TEXT, "Hedge")  # the panel repeats this option; the data does not
_SECTIONS = {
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


def show(screen: Screen, tables: Mapping[str, Table], hedge: str | float) -> None:
    results = tables["results"]
    if not results.row_count:
        screen.say("There are no bonds.")
    elif results.row_count > 1:
        _show_bonds(screen, results)
    else:
        _show_bond(screen, results.row(), hedge)
        _show_outcomes(screen, tables["returns"])
        screen.say(_verdict(results.row()))


def _show_bonds(screen: Screen, results: Table) -> None:
    basis = results["par_equivalent_basis_bp"]
    order = np.argsort(np.where(np.isnan(basis), results["z_basis_bp"], basis), kind="stable")
    fields = "bond_maturity bond_price cds_spread_bp z_basis_bp par_equivalent_basis_bp"
    title = f"{counted(results.row_count, 'bond')}, most negative basis first"
    screen.table(title, results, f"{key_fields(results)} {fields}", order=order)
    say_assumed(screen, results, "date day_count rates")
    screen.say("A negative basis means that the bond is cheap.", "dim", apart=False)


def _show_bond(screen: Screen, row: Row, hedge: str | float) -> None:
    method = hedge if isinstance(hedge, str) else "given"
    with_hedge = Row({**row, _HEDGE.name: method}, {**row.fields, _HEDGE.name: _HEDGE})
    screen.panel(titled("Basis", row), with_hedge, _SECTIONS, headline="par_equivalent_basis_bp")


def _show_outcomes(screen: Screen, returns: Table) -> None:
    """Some defaults, evenly spaced, and redemption, which is the last row."""
    count = returns.row_count
    step = math.ceil(count / _MOST_OUTCOMES)
    rows = np.array(sorted({*range(0, count, step), count - 1}))
    title = "Return by default time"
    if step > 1:
        title += f", {len(rows)} of {count} (--table returns)"
    screen.table(title, returns.take(rows), "outcome default_date probability pnl excess_return_bp")


def _verdict(row: Row) -> str:
    if math.isnan(row["par_equivalent_basis_bp"]):
        basis = row["z_basis_bp"]
        measure = "Z-spread"
    else:
        basis = row["par_equivalent_basis_bp"]
        measure = "par-equivalent spread"
    if not round(basis, 1):
        return f"The bond is fair against its CDS, by {measure}. There is no trade."

    is_cheap = basis < 0
    state = "cheap" if is_cheap else "dear"
    bond_side = "buy" if is_cheap else "sell"
    # A negative hedge ratio reverses the protection.
    protection_side = "buy" if is_cheap == (row["hedge_ratio"] >= 0) else "sell"
    protection = f"{abs(row['hedge_notional']):,.0f} {row['currency']} of protection"
    sentences = [
        f"The bond is {state} against its CDS by {abs(basis):,.1f}bp of {measure}:"
        f" {bond_side} the bond and {protection_side} {protection}."
    ]
    if basis * row["z_basis_bp"] < 0:
        sentences.append("The Z-spread points the other way.")
    if not is_cheap:
        sentences.append("The figures above are for the opposite package: reverse their signs.")
    return " ".join(sentences)
