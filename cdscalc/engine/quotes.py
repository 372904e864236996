"""Quoted spreads and upfronts, each in terms of the other through one flat hazard rate."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, scatter, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, Legs, legs, price_legs
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.solver import find_root
from cdscalc.engine.timeline import Timeline, in_batches

CERTAIN_DEFAULT = 1e7  # a hazard rate under which a name lasts for three seconds


class Solved(NamedTuple):
    """A hazard rate per row and the legs at that rate; NaN where no rate fits."""

    hazard: Floats
    legs: Legs


def solve_hazard(
    line: Timeline,
    coupon: Floats,
    upfront: Floats,
    recovery: Floats,
    guess: Floats,
    slope: Floats,
    alive: Floats | None = None,
) -> Solved:
    """The flat rate that prices each contract at its upfront, if it is `alive` at the start."""
    found = Legs(*np.full((2, len(coupon)), np.nan))

    def excess(hazard: Floats, rows: Ints) -> Floats:
        own = slice(None) if len(rows) == len(coupon) else rows
        priced = legs(line.rows(own), Hazards.flat(hazard))
        found.default_leg[own], found.risky_pv01[own] = priced
        value = priced.upfront(coupon[own], recovery[own])
        return (value if alive is None else value * alive[own]) - upfront[own]

    hazard = find_root(excess, guess, slope, 0.0, CERTAIN_DEFAULT)
    for leg in found:
        leg[np.isnan(hazard)] = np.nan
    return Solved(hazard, found)


def flat_hazard(
    contracts: Contracts, discount: Discount, coupon: Floats, upfront: Floats, recovery: Floats
) -> Solved:
    """The flat hazard rate at which each contract is worth its upfront."""

    def work(line: Timeline, rows: Ints) -> Solved:
        guess, slope = _first_guess(line, coupon[rows], upfront[rows], 1 - recovery[rows])
        return solve_hazard(
            line,
            coupon[rows],
            upfront[rows],
            recovery[rows],
            guess,
            slope,
        )

    return in_batches(contracts, discount, work)


def _first_guess(
    line: Timeline, coupon: Floats, upfront: Floats, loss: Floats
) -> tuple[Floats, Floats]:
    """The credit triangle, corrected by each contract's riskless legs; and the upfront's slope."""
    pieces = line.pieces
    years = np.diff(pieces.days, axis=0) / 365
    weight = pieces.protection * years * np.exp(-pieces.forward / 2)
    middle = pieces.days[:-1] / 365 + years / 2
    default_leg = weight.sum(0)
    mean_time = ((weight * middle).sum(0) / default_leg)[line.contract]
    annuity = np.maximum(pieces.coupon.sum(0) - line.accrued, 1e-4)[line.contract]
    slope = loss * default_leg[line.contract]
    guess = np.maximum(coupon * annuity + upfront, 0) / slope
    return guess, slope / (1 + guess * mean_time * (1 + guess * mean_time / 3))


class Conversion(NamedTuple):
    """A quote in both of its forms, with the flat hazard rate that joins them."""

    spread: Floats
    upfront: Floats
    hazard: Floats
    legs: Legs

    def on_coupon(self, coupon: Floats) -> Conversion:
        """The same spread, and so the same hazard rate, with the upfront for another coupon."""
        return self._replace(upfront=(self.spread - coupon) * self.legs.risky_pv01)

    def default_probability(self, days: Ints) -> Floats:
        """The chance of a default within so many days."""
        return np.asarray(-np.expm1(-self.hazard * days / 365))


def convert(
    contracts: Contracts,
    discount: Discount,
    coupon: Floats,
    recovery: Floats,
    spread: Floats,
    upfront: Floats,
) -> Conversion:
    """Complete each quote: a row gives its spread or its upfront, and NaN for the other."""
    by_spread = np.isnan(upfront)
    hazard, found = flat_hazard(
        contracts,
        discount,
        np.where(by_spread, spread, coupon),
        np.where(by_spread, 0.0, upfront),
        recovery,
    )
    if len(missed := np.flatnonzero(np.isnan(hazard) & (upfront > 0))):
        some = take(contracts, missed), discount, coupon[missed], recovery[missed]
        hazard[missed], again = _below_the_peak(*some, upfront[missed])
        found.default_leg[missed], found.risky_pv01[missed] = again
    return Conversion(
        np.where(by_spread, spread, found.par_spread(recovery)),
        np.where(by_spread, (spread - coupon) * found.risky_pv01, upfront),
        hazard,
        found,
    )


class Peak(NamedTuple):
    hazard: Floats
    upfront: Floats


def highest_upfront(
    contracts: Contracts, discount: Discount, coupon: Floats, recovery: Floats
) -> Peak:
    """The hazard rate at which each upfront peaks, and that upfront.

    At negative rates a later payout is worth more, so the peak comes before certain default.
    """
    best, peak = np.zeros(len(coupon)), np.full(len(coupon), -np.inf)
    for rate in (*np.geomspace(0.02, 200, 100), CERTAIN_DEFAULT):
        found = price_legs(contracts, discount, Hazards.flat(np.full(len(coupon), rate)))
        upfront = found.upfront(coupon, recovery)
        best, peak = np.where(upfront > peak, rate, best), np.maximum(upfront, peak)
    return Peak(best, peak)


def _below_the_peak(
    contracts: Contracts, discount: Discount, coupon: Floats, recovery: Floats, upfront: Floats
) -> Solved:
    """The lower of the two hazard rates that give an upfront near its peak."""

    def priced(hazard: Floats, rows: Ints) -> Legs:
        return price_legs(take(contracts, rows), discount, Hazards.flat(hazard))

    def excess(hazard: Floats, rows: Ints) -> Floats:
        return priced(hazard, rows).upfront(coupon[rows], recovery[rows]) - upfront[rows]

    top, peak = highest_upfront(contracts, discount, coupon, recovery)
    hazard = find_root(excess, np.where(upfront <= peak, 0.1, np.nan), 1.0, 0.0, top)
    solved = ~np.isnan(hazard)
    found = priced(hazard[solved], np.flatnonzero(solved))
    return Solved(hazard, Legs(*(scatter(leg, solved) for leg in found)))


def extreme_legs(contracts: Contracts, discount: Discount) -> tuple[Legs, Legs]:
    """The legs of a name that cannot default, and of one that defaults at once."""
    ones = np.ones(len(contracts.date))
    riskless = price_legs(contracts, discount, Hazards.flat(0 * ones))
    return riskless, price_legs(contracts, discount, Hazards.flat(CERTAIN_DEFAULT * ones))


class QuoteRange(NamedTuple):
    """The quotes that some flat hazard rate gives. The lowest spread is zero."""

    riskless: Legs  # which give the lowest upfront, at any coupon
    highest_upfront: Floats
    highest_spread: Floats


def quote_range(
    contracts: Contracts, discount: Discount, coupon: Floats, recovery: Floats
) -> QuoteRange:
    riskless, doomed = extreme_legs(contracts, discount)
    return QuoteRange(
        riskless=riskless,
        highest_upfront=highest_upfront(contracts, discount, coupon, recovery).upfront,
        highest_spread=doomed.par_spread(recovery),
    )
