"""Curves for names with one quote, in the shape of a peer's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, take
from cdscalc.days import NO_DATE
from cdscalc.engine.bootstrap import CreditQuotes, fit, pillar_targets
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, price_legs
from cdscalc.engine.solver import find_root

_LOWEST_LEVEL = 1e-6  # of a peer's spreads, by which the first guess is divided
_HIGHEST_SCALE = 1e6
_TYPICAL_ANNUITY = 4  # years; it only steers the first step of the search


class FittedQuotes(NamedTuple):
    """A curve per row, with the quotes that it reprices."""

    quotes: CreditQuotes
    hazards: Hazards


def shaped_like(peers: FittedQuotes, quotes: CreditQuotes, discount: Discount) -> FittedQuotes:
    """Each peer's par spreads, times the factor that reprices the first of its row's `quotes`.

    Where no curve fits the scaled spreads, the hazard rates are NaN.
    """
    shape = _par_spreads(peers, discount)
    no_coupon = np.full_like(shape, np.nan)
    unscaled = quotes._replace(maturity=peers.quotes.maturity, spread=shape, coupon=no_coupon)
    every_row = np.arange(len(shape))
    quoted = quotes.pillars(every_row, 0)
    coupon, upfront = pillar_targets(quotes, discount, every_row, 0)

    def excess(scale: Floats, rows: Ints) -> Floats:
        trial = take(unscaled, rows)._replace(spread=shape[rows] * scale[:, None])
        # Clipping gives the search a value even at a scale that no curve fits.
        hazards = fit(trial, discount, clip=True).hazards
        legs = price_legs(take(quoted, rows), discount, hazards)
        return legs.upfront(coupon[rows], trial.recovery) - upfront[rows]

    level = np.maximum(np.nanmean(shape, 1), _LOWEST_LEVEL)
    scale = find_root(
        excess,
        guess=quotes.spread[:, 0] / level,
        slope=_TYPICAL_ANNUITY * level,
        low=0.0,
        high=_HIGHEST_SCALE,
        tolerance=1e-12,
    )
    scaled = unscaled._replace(spread=shape * scale[:, None])
    return FittedQuotes(scaled, fit(scaled, discount).hazards)


def _par_spreads(curves: FittedQuotes, discount: Discount) -> Floats:
    """At each pillar, however it was quoted. Short rows end in NaN."""
    quotes = curves.quotes
    curve, column = np.nonzero(quotes.maturity != NO_DATE)
    legs = price_legs(quotes.pillars(curve, column), discount, take(curves.hazards, curve))
    spreads = np.full(quotes.maturity.shape, np.nan)
    spreads[curve, column] = legs.par_spread(quotes.recovery[curve])
    return spreads
