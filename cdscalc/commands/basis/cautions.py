"""Warnings about the figures that are missing, or that could mislead."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.commands.basis.measures import Measures
from cdscalc.days import iso
from cdscalc.engine.risk import BASIS_POINT
from cdscalc.findings import RowChecks
from cdscalc.models.quantities import PER_100, PER_BP
from cdscalc.valuation.bonds import Holdings


def warn_of_doubts(
    holdings: Holdings, measures: Measures, recovery: Floats, checks: RowChecks
) -> None:
    _warn_of_par_equivalents(measures, recovery, checks)
    bond_yield = measures.spreads.bond_yield
    checks.warn(np.isnan(bond_yield), "yield_pct", "has no figure: no rate gives this price.")
    checks.warn(
        np.abs(holdings.quotes.bond_yield - bond_yield) > BASIS_POINT,
        "bond_yield",
        lambda row: f"is not used: the price gives {bond_yield[row]:.3%}. Check the terms.",
    )
    checks.warn(
        measures.hedge_ratio < 0, "hedge_ratio", "is negative, since the price is below recovery."
    )
    unhedged_years = (holdings.schedules.maturity - holdings.hedge.maturity) / 365
    checks.warn(
        unhedged_years > 0,
        "maturity",
        lambda row: (
            f"the CDS ends on {iso(holdings.hedge.maturity[row])}, and leaves the bond's last"
            f" {unhedged_years[row]:.2f} years unhedged."
        ),
    )
    checks.warn(
        holdings.calls.is_callable,
        "call_value",
        "takes rates as fixed, so it is too small: much too small for a good credit.",
    )


def _warn_of_par_equivalents(measures: Measures, recovery: Floats, checks: RowChecks) -> None:
    field = "par_equivalent_spread_bp"
    spread_bp = PER_BP * measures.on_curve.par_equivalent_spread
    other_bp = PER_BP * measures.on_curve.other_solution
    price = PER_100 * measures.spreads.clean
    riskless = PER_100 * measures.on_curve.riskless_price
    is_above_riskless = price > riskless
    checks.warn(
        np.isnan(spread_bp) & is_above_riskless,
        field,
        lambda row: (
            f"has no figure: the price of {price[row]:,.2f} is above the risk-free price,"
            f" {riskless[row]:,.2f}, and no default risk raises a price so far."
        ),
    )
    checks.warn(
        np.isnan(spread_bp) & ~is_above_riskless,
        field,
        lambda row: (
            f"has no figure: the price of {price[row]:,.2f} is below what any hazard rate gives at"
            f" a recovery of {recovery[row] * 100:g}%. Try a lower --recovery."
        ),
    )
    checks.warn(
        ~np.isnan(other_bp),
        field,
        lambda row: (
            f"has two solutions this near to recovery: {spread_bp[row]:,.1f}bp and"
            f" {other_bp[row]:,.1f}bp. The one nearer the CDS curve is given."
        ),
    )
