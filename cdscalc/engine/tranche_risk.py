"""The buyer's risk on tranches, at fixed base correlations. `wider` curves are 1bp wider."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Groups, group, ratio
from cdscalc.engine.constituents import Constituents
from cdscalc.engine.legs import Hazards
from cdscalc.engine.parallel import in_parallel
from cdscalc.engine.risk import POINT
from cdscalc.engine.tranches import Pool, Slices, Tranches


class Deal(NamedTuple):
    """Some tranches of a pool, each with its coupon."""

    names: Constituents
    pool: Pool
    tranches: Tranches
    coupon: Floats


class PoolRisk(NamedTuple):
    """Per unit of what is left of each tranche. Spread risk is NaN if any wider curve is."""

    prices: Slices  # as they are now
    delta: Floats
    spread_dv01: Floats
    correlation_risk: Floats


def pool_risk(deal: Deal, wider: Hazards, index_coupon: float) -> PoolRisk:
    """The risk to all the names at once. The hedge is the whole pool, at `index_coupon`."""
    pool, tranches = deal.pool, deal.tranches
    highest = np.maximum(tranches.attach_correlation, tranches.detach_correlation)
    shift = np.where(highest > 1 - POINT, -POINT, POINT)
    shifted = tranches._replace(
        attach_correlation=np.clip(tranches.attach_correlation + shift, 0, 1),
        detach_correlation=np.clip(tranches.detach_correlation + shift, 0, 1),
    )
    cases = [
        deal,
        deal._replace(pool=pool.on_curves(wider, wider.fitted)),
        deal._replace(tranches=shifted),
    ]
    now, widened, recorrelated = in_parallel(lambda case: case.pool.price(case.tranches), cases)
    upfront = now.upfront(deal.coupon)
    dv01 = widened.upfront(deal.coupon) - upfront
    name_dv01 = deal.names.upfront_on(wider, index_coupon) - deal.names.upfront(index_coupon)
    return PoolRisk(
        prices=now,
        delta=ratio(dv01, np.average(name_dv01, weights=pool.weight)),
        spread_dv01=np.where(wider.fitted.all(), dv01, np.nan),
        correlation_risk=(recorrelated.upfront(deal.coupon) - upfront) * np.sign(shift),
    )


def alike_names(pool: Pool, wider: Hazards) -> Groups:
    """Names whose risk is the same, and need be worked out only once."""
    widened = pool.on_curves(wider, wider.fitted)
    return group(pool.weight, pool.recovery, *pool.probability, widened.probability[-1])


class NameRisk(NamedTuple):
    """A row per name and a column per tranche. The hedge is a par CDS on the name.

    All but the delta are per unit of the tranche as first issued.
    """

    delta: Floats  # the hedge, per unit of what is left of the tranche
    hedge: Floats
    default_exposure: Floats
    unhedged_default_exposure: Floats


def name_risk(deal: Deal, wider: Hazards, alike: Groups) -> NameRisk:
    names, pool, tranches = deal.names, deal.pool, deal.tranches
    now = pool.price(tranches)

    def revalued(name: int) -> tuple[Floats, Floats]:
        is_moved = (np.arange(names.size) == name) & wider.fitted
        widened = pool.on_curves(wider, is_moved).price(tranches)
        return widened.value(deal.coupon), _value_on_default(deal, name)

    values = np.array(in_parallel(revalued, alike.first.tolist()))[alike.of]
    dv01, on_default = values.swapaxes(0, 1) - now.value(deal.coupon)
    hedge = dv01 / names.upfront_on(wider, names.par_spread)[:, None]
    hedge_payout = hedge * (1 - names.recovery[:, None])
    width = tranches.strikes.width
    return NameRisk(
        delta=now.per_unit(hedge),
        hedge=hedge / width,
        default_exposure=(on_default - hedge_payout) / width,
        unhedged_default_exposure=on_default / width,
    )


def _value_on_default(deal: Deal, name: int) -> Floats:
    """What each tranche pays on a name's default today, and what the rest of it is then worth."""
    attach, detach = deal.tranches.strikes
    rest = deal.pool.after_default(name)
    payout: Floats = np.clip(rest.lost, attach, detach) - np.clip(deal.pool.lost, attach, detach)
    if not len(rest.weight):
        return payout
    return payout + rest.price(deal.tranches).value(deal.coupon)
