"""One bought and one sold CDS: their ratio, their time decay, and what their spreads imply."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, ratio, take
from cdscalc.conventions.dates import add_term
from cdscalc.days import MONTHS
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.decay import at_horizon, rolled, time_decay
from cdscalc.engine.discount import Rates
from cdscalc.engine.legs import Legs
from cdscalc.engine.risk import BASIS_POINT, Positions, revalue, widened
from cdscalc.engine.solver import find_root

_WIDEST_SHIFT = 10.0
_DAYS_IN_A_QUARTER = 91


class DecayProfile(NamedTuple):
    dates: Ints
    decay: Floats  # per unit of bought protection: a row for each date, a column for each leg


def neutral_ratio(bought: float, sold: float) -> float:
    """The notional sold per bought that cancels a measure, given its values on equal notionals.

    It is NaN where the two legs do not offset each other.
    """
    size = float(ratio(-bought, sold))
    return size if size >= 0 else math.nan


def breakeven_shift(
    sold: Positions, notional: float, quotes: CreditQuotes, rates: Rates, horizon: int, gain: float
) -> float:
    """The parallel widening, at the horizon, on which the one `sold` position loses `gain`.

    It is NaN if no shift does, as when the position has matured by then.
    """
    later = at_horizon(sold, np.array([horizon]))
    if later.contracts.date >= later.contracts.maturity or notional <= 0:
        return math.nan
    later_quotes = rolled(quotes, np.full(len(quotes.recovery), horizon))

    def upfront(shift: float) -> Floats:
        return next(revalue(later, rates, [widened(later_quotes, shift)]))

    unmoved = upfront(0)
    target = unmoved + gain / notional
    shift = find_root(
        lambda shifts, _: upfront(shifts.item()) - target,
        guess=np.zeros(1),
        slope=(upfront(BASIS_POINT) - unmoved) / BASIS_POINT,
        low=-np.nanmin(later_quotes.spread[later.curve]),
        high=_WIDEST_SHIFT,
        tolerance=1e-12,
    )
    return float(shift.item())


def decay_profile(
    positions: Positions,
    quotes: CreditQuotes,
    rates: Rates,
    upfront: Floats,
    funding_rate: float | None,
) -> DecayProfile:
    """The time decay to each quarter from today, until every position has matured."""
    contracts = positions.contracts
    longest_life = (contracts.maturity - contracts.date).max()
    horizons = MONTHS + 3 * np.arange(longest_life // _DAYS_IN_A_QUARTER + 2)
    dates = add_term(contracts.date[:1], horizons)
    count = int(np.searchsorted(dates, contracts.maturity.max())) + 1

    # A curve can roll to only one horizon, so each position has a copy of its curve for each.
    leg = np.tile(np.arange(len(upfront)), count)
    decay = time_decay(
        take(positions, leg)._replace(curve=np.arange(len(leg))),
        take(quotes, positions.curve[leg]),
        rates,
        upfront[leg],
        horizons[:count].repeat(len(upfront)),
        funding_rate,
    )
    return DecayProfile(dates[:count], decay.total.reshape(count, len(upfront)))


def forward_spread(legs: Legs, recovery: float) -> float:
    """The par spread of protection between the maturities of two contracts on one curve."""
    between = Legs(np.diff(legs.default_leg), np.diff(legs.risky_pv01))
    return float(between.par_spread(recovery).item())


def implied_recovery(spread: float, on_senior_curve: Legs) -> float:
    """At which a subordinated contract has its `spread`, given its legs on the senior curve.

    Both ranks default together, so their spreads per unit of loss are the same.
    """
    return 1 - float(ratio(spread, on_senior_curve.par_spread(0)).item())
