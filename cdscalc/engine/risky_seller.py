"""Protection that is torn up if its seller defaults before the name does."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc import progress
from cdscalc.arrays import Floats, take
from cdscalc.engine.baskets import FIRST_TO_DEFAULT, Basket, triggers
from cdscalc.engine.copula import Clock
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.schedule import Contracts

_STEPS = 60
_SELLER = 1  # its place in the basket, after the name


class NameAndSeller(NamedTuple):
    """The flat hazard rates of both parties, a row per contract."""

    name_hazard: Floats
    name_recovery: Floats
    seller_hazard: Floats
    correlation: Floats


class RiskyProtection(NamedTuple):
    """Values per unit of notional."""

    par_spread: Floats
    upfront: Floats
    seller_first: Floats  # the chance that the seller defaults before the name and maturity


def risky_protection(
    contracts: Contracts, coupon: Floats, discount: Discount, parties: NameAndSeller
) -> RiskyProtection:
    """Each contract is a first-to-default in which the seller's own default pays nothing."""
    count = len(coupon)
    legs = Legs(default_leg=np.zeros(count), risky_pv01=np.zeros(count))
    seller_first = np.zeros(count)
    for row in progress.track(range(count), "Pricing"):
        rows = slice(row, row + 1)
        hazards = Hazards.flat(np.array([parties.name_hazard[row], parties.seller_hazard[row]]))
        clock = Clock.of(take(contracts, rows), discount, hazards, _STEPS)
        basket = Basket(
            probability=clock.default_probability(hazards),
            recovery=np.array([parties.name_recovery[row], 1]),
            correlation=np.full(2, np.sqrt(parties.correlation[row])),
            ranks=FIRST_TO_DEFAULT,
        )
        first_default = triggers(basket)
        legs.default_leg[rows], legs.risky_pv01[rows] = first_default.legs(clock, basket.recovery)
        seller_first[row] = first_default.by_name[:, _SELLER].sum()
    # A basket's default leg is already net of the recovery.
    return RiskyProtection(
        par_spread=legs.par_spread(recovery=0),
        upfront=legs.upfront(coupon, recovery=0),
        seller_first=seller_first,
    )
