"""What time alone does to a position: no default, and today's forward discount factors."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, scatter, take
from cdscalc.conventions.dates import add_term
from cdscalc.days import NO_DATE
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import Rates
from cdscalc.engine.quotes import convert
from cdscalc.engine.risk import Move, Positions, revalue
from cdscalc.engine.schedule import accrued_coupon


class Decay(NamedTuple):
    """The buyer's gains per unit of notional."""

    carry: Floats
    pull_to_par: Floats
    roll_down: Floats
    funding: Floats

    @property
    def total(self) -> Floats:
        return self.carry + self.pull_to_par + self.roll_down + self.funding


def at_horizon(positions: Positions, horizon: Ints) -> Positions:
    """The same positions, seen from later dates. `horizon` holds tenors in months or days."""
    later = add_term(positions.contracts.date, horizon)
    return positions._replace(contracts=positions.contracts._replace(date=later))


def rolled(quotes: CreditQuotes, horizon: Ints) -> CreditQuotes:
    """The same quotes at the same times to maturity, seen from later dates."""
    used, date = quotes.maturity != NO_DATE, quotes.contracts.date
    moved = add_term(np.where(used, quotes.maturity, date[:, None]), horizon[:, None])
    later = add_term(date, horizon)
    return quotes._replace(
        contracts=quotes.contracts._replace(date=later, effective=np.full(len(date), NO_DATE)),
        maturity=np.where(used, np.maximum(moved, later[:, None] + 1), NO_DATE),
    )


def time_decay(
    positions: Positions,
    quotes: CreditQuotes,
    rates: Rates,
    upfront: Floats,
    horizon: Ints,
    funding_rate: float | None = None,
) -> Decay:
    """`horizon` has a tenor per curve. A contract's own spread is its quoted spread."""
    now = positions.contracts
    future = at_horizon(positions, horizon[positions.curve])
    end = np.minimum(future.contracts.date, now.maturity)
    alive = end < now.maturity
    future = take(future, alive)
    coupon, recovery = future.coupon, future.payout_recovery(quotes)
    unknown = np.full(len(coupon), np.nan)

    spread = convert(
        take(now, alive), rates.curves, coupon, recovery, unknown, upfront[alive]
    ).spread
    same_spread = convert(future.contracts, rates.curves, coupon, recovery, spread, unknown).upfront
    same_curve = same_spread.copy()
    # A curve of one quote is flat, so there is nothing to roll down.
    sloped = (quotes.maturity[:, 1:] != NO_DATE).any(1)[future.curve]
    (same_curve[sloped],) = revalue(take(future, sloped), rates, [Move(rolled(quotes, horizon))])

    if funding_rate is None:
        interest = 1 / rates.curves.between(now.rates, now.date, end) - 1
    else:
        interest = accrued_coupon(funding_rate, end - now.date)
    accruing = np.maximum(end + 1 - np.maximum(now.date + 1, now.effective), 0)
    return Decay(
        carry=accrued_coupon(-positions.coupon, accruing),
        pull_to_par=scatter(same_spread, alive, 0.0) - upfront,
        roll_down=scatter(same_curve - same_spread, alive, 0.0),
        funding=-upfront * interest,
    )
