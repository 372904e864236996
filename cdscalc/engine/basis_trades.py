"""A bond beside its CDS curve, and the package of the bond with protection, per unit of face."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, scatter, take
from cdscalc.engine.basis import par_equivalent, risky_bonds
from cdscalc.engine.bond_spreads import BondSpreads
from cdscalc.engine.bonds import Bonds, Flows
from cdscalc.engine.calls import CallableBonds, Calls
from cdscalc.engine.discount import Discount
from cdscalc.engine.returns import Hedges


class OnCdsCurve(NamedTuple):
    """Prices are clean, and allow for any call."""

    cds_spread: Floats  # the par spread at the bond's maturity
    par_equivalent_spread: Floats  # NaN where no curve gives the price
    other_solution: Floats  # a second such spread, further from the CDS curve; else NaN
    implied_price: Floats
    riskless_price: Floats
    call_value: Floats
    worst_yield: Floats

    def basis(self, bond_spread: Floats) -> Floats:
        """It is negative where the bond is cheap."""
        return self.cds_spread - bond_spread


def on_cds_curve(
    bonds: Bonds,
    flows: Flows,
    calls: Calls,
    spreads: BondSpreads,
    hedges: Hedges,
    discount: Discount,
) -> OnCdsCurve:
    risky = risky_bonds(
        hedges.contracts, discount, hedges.hazards, hedges.recovery, flows, bonds.settlement
    )
    implied = risky.priced(discount, np.zeros_like(spreads.dirty))
    equivalent = par_equivalent(risky, discount, spreads.dirty)
    to_maturity = OnCdsCurve(
        cds_spread=implied.legs.par_spread(hedges.recovery),
        par_equivalent_spread=equivalent.spread,
        other_solution=equivalent.other,
        implied_price=implied.dirty - flows.accrued,
        riskless_price=flows.values.sum(1) - flows.accrued,
        call_value=np.zeros_like(spreads.dirty),
        worst_yield=spreads.bond_yield.copy(),
    )
    if not calls.is_callable.any():
        return to_maturity
    callables = CallableBonds(bonds, flows, risky, calls)
    return _with_calls(to_maturity, callables, spreads.dirty, equivalent.shift, discount)


def _with_calls(
    to_maturity: OnCdsCurve, bonds: CallableBonds, dirty: Floats, shift: Floats, discount: Discount
) -> OnCdsCurve:
    """`shift` is that of the hazard rates which gives each price without its call."""
    is_callable = bonds.calls.is_callable
    callables, price = take(bonds, is_callable), dirty[is_callable]
    on_curve = callables.call_value(discount, np.zeros_like(price))
    without_default = callables.call_value(discount, -callables.risky.hazards.rates.max(1))
    call_value = scatter(on_curve, is_callable, 0.0)
    spread = to_maturity.par_equivalent_spread.copy()
    spread[is_callable] = callables.par_equivalent(discount, price, shift[is_callable])
    yield_to_call = scatter(callables.worst_yield(price), is_callable, np.inf)
    return to_maturity._replace(
        par_equivalent_spread=spread,
        implied_price=to_maturity.implied_price - call_value,
        riskless_price=to_maturity.riskless_price - scatter(without_default, is_callable, 0.0),
        call_value=call_value,
        worst_yield=np.minimum(to_maturity.worst_yield, yield_to_call),
    )


class HedgeRatios(NamedTuple):
    """The CDS notional per unit of face, by what it matches."""

    par: Floats
    price: Floats
    default: Floats  # so that a default costs only the accrued and the upfront
    spread: Floats  # so that the two spread DV01s cancel


def hedge_ratios(spreads: BondSpreads, recovery: Floats, cds_dv01: Floats) -> HedgeRatios:
    """`cds_dv01` is that of one unit of protection."""
    return HedgeRatios(
        par=np.ones_like(recovery),
        price=spreads.clean,
        default=(spreads.clean - recovery) / (1 - recovery),
        spread=spreads.z_spread_dv01 / cds_dv01,
    )


def package_carry(
    asw_spread: Floats, hedge_ratio: Floats, hedge_spread: Floats, funding_spread: float
) -> Floats:
    """What the asset swap earns in a year, less the cost of the protection and of the funds."""
    return asw_spread - hedge_ratio * hedge_spread - funding_spread


def package_default_pnl(
    spreads: BondSpreads,
    hedge_ratio: Floats,
    recovery: Floats,
    upfront: Floats,
    *,
    keep_accrued: bool,
) -> Floats:
    """The result of a default now. With `keep_accrued`, the bond's accrued coupon is paid."""
    recovered = recovery + spreads.accrued if keep_accrued else recovery
    return recovered - spreads.dirty + hedge_ratio * (1 - recovery - upfront)
