"""The zero rates on which trades that report both a spread and cash were settled.

Dealers all turn a spread into cash on one official curve, so a day's trades to several maturities
reveal its shape. The fit is Gauss-Newton on the cash, for every day at once.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Ints, group, take
from cdscalc.conventions.dates import add_term
from cdscalc.conventions.rates import Instrument, RateQuotes
from cdscalc.days import MONTHS
from cdscalc.engine.discount import Discount, Rates
from cdscalc.engine.quotes import flat_hazard
from cdscalc.engine.reported_cash import Deals, complete_quotes

TENORS = MONTHS + 12 * np.array([1, 2, 3, 4, 5, 7, 10])
_ZERO_RATES = tuple(Instrument("zero", tenor) for tenor in TENORS.tolist())

# A trade's weight is 1 / (sigma² + its error²). As sigma falls, a misreported trade loses its say.
_SIGMAS = np.geomspace(3000, 1, 12) / 1e7  # of cash, per unit of notional
_MATCHED_WITHIN = 10 / 1e7
_PASSES = 3  # Cash is all but linear in the rates.
_BUMP = 1e-4

# What is expected of a curve before any trade is seen, as standard deviations.
_FROM_THE_START = 0.03
_FIRST_DIFFERENCE = 0.005
_SECOND_DIFFERENCE = 0.0015
_DETERMINED_WITHIN = 0.0002


class ImpliedRates(NamedTuple):
    """A row for each day, and a column for each of the `TENORS`."""

    zero_rate: Floats  # continuously compounded, ACT/365F
    is_determined: Bools  # by the trades, rather than by the smoothness of the curve


def zero_quotes(zero_rate: Floats) -> RateQuotes:
    return RateQuotes(_ZERO_RATES, tuple(zero_rate.tolist()))


def zero_rates_of(discount: Discount, dates: Ints) -> Floats:
    """Of a curve for each date, at the `TENORS`."""
    curve, start = np.arange(len(dates))[:, None], dates[:, None]
    end = add_term(start, TENORS)
    return (discount.log(curve, start) - discount.log(curve, end)) * 365 / (end - start)


def matches_cash(deals: Deals, discount: Discount, spread: Floats, cash: Floats) -> Bools:
    upfront = complete_quotes(deals, discount, spread=spread).upfront
    return np.abs(deals.cash_gap(upfront, cash)) <= _MATCHED_WITHIN


def fit_zero_rates(
    deals: Deals, spread: Floats, cash: Floats, dates: Ints, start: Floats, start_day: Ints
) -> ImpliedRates:
    """`dates`, `start` and `start_day` have a row per day, which `deals.contracts.rates` picks.

    A day starts from the fit of its `start_day`, or from its own `start` if that is itself.
    """
    day = deals.contracts.rates
    terms = (day, deals.contracts.maturity, deals.contracts.calendar, deals.recovery)
    quotes = group(*terms, spread)
    # An annuity's sensitivity to rates hardly varies among spreads within a fifth of each other.
    alike = group(*terms, np.rint(4 * np.log2(spread)))
    has_own_start = (start_day == np.arange(len(dates)))[:, None]

    zero_rate, centre = start, start
    for _ in range(_PASSES):
        annuity = _annuities(deals, spread, quotes, zero_rate, dates)
        owed = (spread - deals.coupon) * annuity - deals.accrued
        is_priced = ~np.isnan(owed)
        linear = _Linear(
            error=np.where(is_priced, np.abs(owed) - cash, 0),
            by_annuity=np.where(is_priced, np.sign(owed) * (spread - deals.coupon), 0),
            annuity_by_rate=_annuity_slopes(deals, spread, alike, zero_rate, dates),
            alike=alike,
            day=day[alike.first],
        )
        step, information = _robust_step(linear, zero_rate - centre)
        zero_rate = zero_rate + step
        centre = np.where(has_own_start, start, zero_rate[start_day])
    variance = np.linalg.inv(information).diagonal(axis1=1, axis2=2)
    return ImpliedRates(zero_rate, np.asarray(variance < _DETERMINED_WITHIN**2))


def _annuities(
    deals: Deals, spread: Floats, same: Groups, zero_rate: Floats, dates: Ints
) -> Floats:
    """Each trade's risky PV01, as that of the first of its group."""
    first = take(deals, same.first)
    discount = Rates(list(map(zero_quotes, zero_rate)), dates).curves
    at_par = np.zeros(len(same.first))
    solved = flat_hazard(first.contracts, discount, spread[same.first], at_par, first.recovery)
    return solved.legs.risky_pv01[same.of]


def _annuity_slopes(
    deals: Deals, spread: Floats, alike: Groups, zero_rate: Floats, dates: Ints
) -> Floats:
    """A row for each group, and a column for each tenor. The bumps are further rows."""
    bumps = np.vstack([np.zeros(len(TENORS)), _BUMP * np.eye(len(TENORS))])
    bump = np.arange(len(bumps)).repeat(len(alike.first))
    rows = np.tile(alike.first, len(bumps))
    copies = take(deals, rows)
    contracts = copies.contracts._replace(rates=copies.contracts.rates + bump * len(dates))
    annuity = _annuities(
        copies._replace(contracts=contracts),
        spread[rows],
        Groups(np.arange(len(rows)), np.arange(len(rows))),
        (zero_rate + bumps[:, None]).reshape(-1, len(TENORS)),
        np.tile(dates, len(bumps)),
    ).reshape(len(bumps), -1)
    return np.asarray(np.nan_to_num((annuity[1:] - annuity[0]).T / _BUMP))


class _Linear(NamedTuple):
    """The errors in the trades' cash, as straight lines in the rates."""

    error: Floats
    by_annuity: Floats  # each trade's change in error for a change in its annuity
    annuity_by_rate: Floats  # a row for each group of `alike`
    alike: Groups
    day: Ints  # of each such group

    def after(self, step: Floats) -> Floats:
        annuity_change = (self.annuity_by_rate * step[self.day]).sum(1)
        return np.asarray(self.error + self.by_annuity * annuity_change[self.alike.of])


def _robust_step(linear: _Linear, off_centre: Floats) -> tuple[Floats, Floats]:
    """The best change in each day's rates, and the inverse of its covariance."""
    prior, slope = _prior(), linear.annuity_by_rate
    step = np.zeros_like(off_centre)
    for sigma in _SIGMAS:
        weight = linear.by_annuity / (sigma**2 + linear.after(step) ** 2)
        curvature = linear.alike.sum(weight * linear.by_annuity)
        information = np.tile(prior, (len(step), 1, 1))
        np.add.at(information, linear.day, np.einsum("g,gi,gj->gij", curvature, slope, slope))
        gradient = off_centre @ prior
        np.add.at(gradient, linear.day, linear.alike.sum(weight * linear.error)[:, None] * slope)
        step = -np.linalg.solve(information, gradient[..., None])[..., 0].astype(float)
    return step, information


def _prior() -> Floats:
    """The inverse covariance of a curve's distance from its start."""
    level = np.eye(len(TENORS))
    penalties = np.vstack(
        [
            level / _FROM_THE_START,
            np.diff(level, 1, axis=0) / _FIRST_DIFFERENCE,
            np.diff(level, 2, axis=0) / _SECOND_DIFFERENCE,
        ]
    )
    return np.asarray(penalties.T @ penalties)
