"""What credit curves give at some maturities, and between one maturity and the next."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, Legs, price_legs
from cdscalc.engine.schedule import Contracts


class CurvePoints(NamedTuple):
    """A row for each contract, read at its maturity."""

    legs: Legs
    hazard_rate: Floats  # on a knot, that of the segment that ends there
    survival_probability: Floats
    default_probability: Floats


def curve_points(contracts: Contracts, discount: Discount, hazards: Hazards) -> CurvePoints:
    """Each contract on its own row of `hazards`."""
    days = contracts.maturity - contracts.date
    segment = (hazards.knots < days[:, None]).sum(1)
    log_survival = hazards.log_survival(days)
    return CurvePoints(
        legs=price_legs(contracts, discount, hazards),
        hazard_rate=hazards.rates[np.arange(len(days)), segment],
        survival_probability=np.exp(log_survival),
        default_probability=-np.expm1(log_survival),
    )


def forward_spreads(legs: Legs, recovery: Floats, curve: Ints) -> Floats:
    """The par spread of protection from the row before, or from today on a curve's first row.

    The rows of each `curve` are together.
    """
    is_first = np.diff(curve, prepend=-1) != 0

    def since_row_before(leg: Floats) -> Floats:
        return leg - np.where(is_first, 0, np.roll(leg, 1))

    forward = Legs(since_row_before(legs.default_leg), since_row_before(legs.risky_pv01))
    return forward.par_spread(recovery)
