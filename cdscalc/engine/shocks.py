"""Positions revalued after a large move of the market, which the curves need not fit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats
from cdscalc.engine.bootstrap import CreditQuotes, fit
from cdscalc.engine.discount import Rates
from cdscalc.engine.risk import Positions, position_legs

_HIGHEST_RECOVERY = 0.99


class Shock(NamedTuple):
    """A move of every curve. Spreads are scaled first, and then shifted."""

    spread_scale: float = 1.0
    spread_shift: float = 0.0
    rate_shift: float = 0.0
    recovery_shift: float = 0.0
    recovery: float | None = None  # in place of every curve's, whatever the shift


class Shocked(NamedTuple):
    """The market after a shock, and where it had to be held within what is possible."""

    upfront: Floats  # of each position
    quotes: CreditQuotes
    floored: Bools  # the pillars whose spreads would be negative, and are zero
    clipped: Bools  # the pillars that no hazard rate fits, which take the nearest
    recovery_limited: Bools  # the curves whose recoveries would be outside 0% to 99%


def apply_shock(positions: Positions, quotes: CreditQuotes, rates: Rates, shock: Shock) -> Shocked:
    spread = quotes.spread * shock.spread_scale + shock.spread_shift
    if shock.recovery is None:
        recovery = quotes.recovery + shock.recovery_shift
    else:
        recovery = np.full(len(quotes.recovery), shock.recovery)
    moved = quotes._replace(
        spread=np.maximum(spread, 0), recovery=np.clip(recovery, 0, _HIGHEST_RECOVERY)
    )
    discount = rates.shifted([shock.rate_shift])
    refitted = fit(moved, discount, clip=True)
    legs = position_legs(positions, discount, refitted.hazards)
    return Shocked(
        upfront=legs.upfront(positions.coupon, positions.payout_recovery(moved)),
        quotes=moved,
        floored=spread < 0,
        clipped=refitted.clipped,
        recovery_limited=recovery != moved.recovery,
    )
