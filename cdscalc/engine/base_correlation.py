"""The base and compound correlations that the quotes of tranches imply."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc import progress
from cdscalc.arrays import Bools, Floats, Ints, stack, take
from cdscalc.engine.copula import SCAN, implied_correlations
from cdscalc.engine.parallel import in_parallel
from cdscalc.engine.solver import find_root
from cdscalc.engine.tranches import NOTHING_LEFT, Pool, Slices, Strikes, Tranches

# These three are upfronts, per unit of a tranche's notional.
_BASE_TOLERANCE = 1e-10
_COMPOUND_TOLERANCE = 1e-8
_NO_EFFECT = 1e-9

_SAME_STRIKE = 1e-9
_FIRST_GUESS = 0.4
_SLOPE_GUESS = 0.5  # of the upfront against correlation


class BaseCurve(NamedTuple):
    """Correlations by detachment: linear between the strikes, which rise, and flat beyond them."""

    strikes: Floats
    correlations: Floats

    @classmethod
    def flat(cls, correlation: float) -> BaseCurve:
        return cls(strikes=np.ones(1), correlations=np.array([correlation]))

    @property
    def between_strikes(self) -> Strikes:
        """The tranches from 0 up to its last strike."""
        return Strikes(attach=np.append(0, self.strikes[:-1]), detach=self.strikes)

    def correlation_at(self, strikes: Floats) -> Floats:
        return np.interp(strikes, self.strikes, self.correlations)

    def tranches(self, strikes: Strikes) -> Tranches:
        return Tranches(
            strikes,
            attach_correlation=self.correlation_at(strikes.attach),
            detach_correlation=self.correlation_at(strikes.detach),
        )


class TrancheQuotes(NamedTuple):
    """Tranches with the coupon and the upfront at which each is fair. A spread has no upfront."""

    strikes: Strikes
    running: Floats
    upfront: Floats


class Unattainable(NamedTuple):
    """A quote that no correlation gives."""

    row: int
    prices: Slices  # of its tranche at some correlations, which span what is possible


class BaseFit(NamedTuple):
    """The arrays have an entry per quote. One that is in neither mask is fitted, or wiped out."""

    correlation: Floats  # at the detachment; NaN unless it is fitted
    above_gap: Bools  # the quotes below it do not reach its attachment
    at_top: Bools  # it detaches beyond the greatest loss, where correlation has no effect
    curve: BaseCurve
    failure: Unattainable | None  # the quote at which the fit stopped


def fit_base_correlations(pool: Pool, quotes: TrancheQuotes) -> BaseFit:
    """From the bottom up, which is the order that the quotes must be in."""
    attach, detach = quotes.strikes
    has_notional = detach - pool.lost >= NOTHING_LEFT
    correlation = np.full(len(attach), np.nan)
    reached = pool.lost
    below = Slices.zeros(1)
    guess = _FIRST_GUESS
    failure = None
    for row in progress.track(range(len(attach)), "Fitting"):
        if attach[row] > reached + _SAME_STRIKE or detach[row] >= pool.most_loss - 1e-12:
            break
        if not has_notional[row]:
            continue
        quote = take(quotes, slice(row, row + 1))
        guess = _base_correlation(pool, quote, below, guess)
        if np.isnan(guess):
            extremes = [pool.base(quote.strikes.detach, end).less(below) for end in (0, 1)]
            failure = Unattainable(row, stack(extremes))
            break
        correlation[row] = guess
        below = pool.base(quote.strikes.detach, guess)
        reached = detach[row]

    is_fitted = ~np.isnan(correlation)
    above_gap = ~is_fitted & (attach > reached + _SAME_STRIKE)
    return BaseFit(
        correlation=correlation,
        above_gap=above_gap,
        at_top=~is_fitted & ~above_gap & has_notional,
        curve=BaseCurve(detach[is_fitted], correlation[is_fitted]),
        failure=failure,
    )


def _base_correlation(pool: Pool, quote: TrancheQuotes, below: Slices, guess: float) -> float:
    """Of one quote, given the base tranche that ends where it attaches. NaN if there is none."""

    def shortfall(correlation: Floats, _: Ints) -> Floats:
        tranche = pool.base(quote.strikes.detach, correlation.item()).less(below)
        return quote.upfront - tranche.upfront(quote.running)

    return find_root(shortfall, np.array([guess]), _SLOPE_GUESS, 0.0, 1.0, _BASE_TOLERANCE).item()


class Compound(NamedTuple):
    """Every flat correlation that gives one tranche's quote, from the lowest."""

    correlations: Floats
    prices: Slices  # of the tranche, at each correlation that was tried
    has_effect: bool  # whether correlation moves its price at all

    @property
    def is_unattainable(self) -> bool:
        return self.has_effect and not len(self.correlations)


def compound_correlations(pool: Pool, quotes: TrancheQuotes) -> list[Compound]:
    scan = in_parallel(
        lambda correlation: pool.price(quotes.strikes.at_correlation(correlation)), SCAN.tolist()
    )

    def solve(row: int) -> Compound:
        rows = slice(row, row + 1)
        return _compound(pool, take(quotes, rows), [take(prices, rows) for prices in scan])

    return in_parallel(solve, range(len(quotes.running)))


def _compound(pool: Pool, quote: TrancheQuotes, scan: Sequence[Slices]) -> Compound:
    """Of one quote. `scan` has its tranche's prices on SCAN."""
    scanned = stack(scan).upfront(quote.running)
    if np.isnan(scanned).any() or np.ptp(scanned) <= _NO_EFFECT:
        return Compound(np.zeros(0), stack(scan), has_effect=False)
    tried = list(scan)

    def upfront(correlation: float) -> float:
        prices = pool.price(quote.strikes.at_correlation(correlation))
        tried.append(prices)
        return prices.upfront(quote.running).item()

    implied = implied_correlations(upfront, quote.upfront.item(), _COMPOUND_TOLERANCE, scanned)
    return Compound(implied.correlations, stack(tried), has_effect=True)


def as_quoted(strikes: Strikes, fit: BaseFit, compounds: Sequence[Compound]) -> Tranches:
    """The quoted tranches on the fitted curve. One above a gap takes its lowest compound root."""
    curve = fit.curve if len(fit.curve.strikes) else BaseCurve.flat(0.0)
    on_curve = curve.tranches(strikes)
    lowest = np.array([min(compound.correlations, default=0.0) for compound in compounds])
    return Tranches(
        strikes,
        attach_correlation=np.where(fit.above_gap, lowest, on_curve.attach_correlation),
        detach_correlation=np.where(fit.above_gap, lowest, on_curve.detach_correlation),
    )
