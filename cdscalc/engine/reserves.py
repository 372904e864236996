"""What positions might lose to the bid-offer, to another recovery and to another interpolation."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Groups, Ints, take
from cdscalc.days import NO_DATE
from cdscalc.engine.bootstrap import CreditQuotes, fit, pillar_par_spreads
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.risk import Positions, position_legs

# A reserve is held against a recovery of zero, or of 30 points more.
RESERVE_RECOVERY_SHIFTS = (-1.0, 0.3)
# The floor under a whole book's reserve moves every recovery by 10 points at once.
FLOOR_RECOVERY_SHIFTS = (-0.1, 0.1)

_HIGHEST_RECOVERY = 0.9
_MOST_HALVINGS = 30


class BidOfferCost(NamedTuple):
    """The cost of closing each group of positions."""

    net: Floats  # if those in a group offset each other, pillar by pillar
    gross: Floats  # if each is closed on its own


def bid_offer_cost(dv01s: Iterable[Floats], width: Floats, groups: Groups) -> BidOfferCost:
    """Closing a position at the bid or the offer costs half the width on its risk to each pillar.

    `dv01s` has the positions' risk for each pillar in turn, and `width` a column for each.
    """
    half_width_bp = width * 1e4 / 2
    net = np.zeros(len(groups.first))
    gross = np.zeros(len(groups.first))
    for pillar, dv01 in enumerate(dv01s):
        cost = dv01 * half_width_bp[:, pillar]
        net += np.abs(groups.sum(cost))
        gross += groups.sum(np.abs(cost))
    return BidOfferCost(net, gross)


def upfront_at_recovery(
    positions: Positions, quotes: CreditQuotes, discount: Discount, hazards: Hazards, shift: float
) -> Floats:
    """The upfronts once each recovery is shifted, within 0% to 90%, and its curve is refitted.

    `hazards` is the present fit. A shift that stops a curve from fitting is halved until it fits.
    """
    highest = np.maximum(quotes.recovery, _HIGHEST_RECOVERY)
    move = np.clip(quotes.recovery + shift, 0, highest) - quotes.recovery
    for _ in range(_MOST_HALVINGS):
        moved = quotes._replace(recovery=quotes.recovery + move)
        refitted = fit(moved, discount).hazards
        if (refitted.fitted | ~hazards.fitted).all():
            break
        move = np.where(refitted.fitted, move, move / 2)
    legs = position_legs(positions, discount, refitted)
    return legs.upfront(positions.coupon, positions.payout_recovery(moved))


def worst_loss(losses: Iterable[Floats]) -> Floats:
    """The largest of some alternative losses, or zero where all of them are gains."""
    return np.asarray(np.maximum(np.max(list(losses), 0), 0))


def interpolation_change(
    positions: Positions, quotes: CreditQuotes, discount: Discount, hazards: Hazards
) -> Floats:
    """The change in each upfront if par spreads were linear between pillars, and flat outside.

    The lines join the spreads of standard spot contracts, so those stand in for the positions.
    """
    if not len(positions.curve):
        return np.zeros(0)
    par_spreads = _par_spreads(quotes, discount, hazards)

    def change_until(held: Positions, maturity: Ints) -> Floats:
        spot = held._replace(contracts=held.contracts.standard(maturity))
        return _spot_change(spot, position_legs(spot, discount, hazards), par_spreads)

    change = change_until(positions, positions.contracts.maturity)
    is_forward = ~positions.has_begun
    if is_forward.any():
        # A forward is a long spot contract less a short one.
        forwards = take(positions, is_forward)
        change[is_forward] -= change_until(forwards, forwards.contracts.effective - 1)
    return change


def _par_spreads(quotes: CreditQuotes, discount: Discount, hazards: Hazards) -> CreditQuotes:
    """The same curves quoted as par spreads, which are NaN on a curve that does not fit."""
    curve, column = np.nonzero((quotes.maturity != NO_DATE) & hazards.fitted[:, None])
    spread = np.full(quotes.spread.shape, np.nan)
    spread[curve, column] = pillar_par_spreads(quotes, discount, hazards, curve, column)
    return quotes._replace(spread=spread, coupon=np.full(spread.shape, np.nan))


def _spot_change(positions: Positions, legs: Legs, par_spreads: CreditQuotes) -> Floats:
    recovery = par_spreads.recovery[positions.curve]
    linear = _linear_spread(par_spreads, positions.curve, positions.contracts.maturity)
    gap = linear - legs.par_spread(recovery)
    # A fixed recovery scales the protection, and so the spread that pays for it.
    payout_ratio = (1 - positions.payout_recovery(par_spreads)) / (1 - recovery)
    return np.asarray(legs.risky_pv01 * gap * payout_ratio)


def _linear_spread(quotes: CreditQuotes, curve: Ints, maturity: Ints) -> Floats:
    pillars = quotes.maturity[curve]
    within = np.clip(maturity, pillars[:, 0], pillars.max(1))
    # The curves are laid end to end, so that one interpolation serves them all.
    owner, column = np.nonzero(~np.isnan(quotes.spread))
    days = owner * FAR + quotes.maturity[owner, column]
    return np.asarray(np.interp(curve * FAR + within, days, quotes.spread[owner, column]))
