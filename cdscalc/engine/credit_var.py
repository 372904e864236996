"""Defaults and rating moves over a horizon, under a one-factor Gaussian copula."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from cdscalc.arrays import Floats, Ints, kept, scatter
from cdscalc.conventions.dates import add_months
from cdscalc.days import NO_DATE
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards
from cdscalc.engine.risk import Positions, position_legs
from cdscalc.engine.sampling import sobol_points
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.value_at_risk import Holdings

_DRAWS_AT_ONCE = 1_000_000
_DEFAULT = 0  # the first of a name's states


def loading_for(correlation: float) -> float:
    """The loading on the common factor at which any two names have this correlation."""
    return math.sqrt(correlation)


def aged(contracts: Contracts, months: int) -> Contracts:
    """Contracts with as long to run today as these will have after some months."""
    is_forward = contracts.effective > contracts.date
    start = add_months(np.where(is_forward, contracts.effective, contracts.date), -months)
    return contracts._replace(
        maturity=add_months(contracts.maturity, -months),
        effective=np.where(is_forward, start, contracts.effective),
        first_payment=np.full(len(start), NO_DATE),
    )


def upfronts(
    positions: Positions, recovery: Floats, discount: Discount, hazards: Hazards
) -> Floats:
    """The clean value of each position, which is zero once it has matured."""
    is_live = positions.contracts.maturity > positions.contracts.date
    legs = position_legs(kept(positions, is_live), discount, hazards)
    return scatter(legs.upfront(positions.coupon[is_live], recovery[is_live]), is_live, 0)


class States(NamedTuple):
    """Where a name may end: a column for default, then from the worst rating to the best."""

    chances: Floats  # a row per name
    losses: Floats  # a row per holding, before any payout

    @classmethod
    def default_or_survival(cls, value: Floats, default_chance: Floats) -> States:
        """A default wipes out a holding's `value`, and survival leaves it as it is."""
        return cls(
            chances=np.column_stack([default_chance, 1 - default_chance]),
            losses=np.column_stack([value, 0 * value]),
        )

    @classmethod
    def of_ratings(
        cls, value: Floats, value_by_rating: Floats, chances: Floats, rating: Ints
    ) -> States:
        """Columns are as in a transition matrix: the best rating first, and default last.

        `chances` has a row per name. The rest have a row per holding, and `rating` is today's.
        """
        unchanged = value_by_rating[np.arange(len(rating)), rating]
        on_migration = unchanged[:, None] - value_by_rating
        return cls(chances=chances[:, ::-1], losses=np.column_stack([value, on_migration[:, ::-1]]))


class Cover(NamedTuple):
    """What each holding is paid for a default on each day up to the horizon.

    It changes only when a trade starts or ends, so it is a running sum of those changes. Each
    holding has a stretch of its own on one line of days.
    """

    horizon_days: int
    change_days: Ints
    amounts: Floats  # before the first change, and after each

    @classmethod
    def of(
        cls, contracts: Contracts, holding: Ints, size: Floats, recovery: Floats, horizon_days: int
    ) -> Cover:
        starts = np.maximum(contracts.effective, contracts.date) - contracts.date
        first_day = np.minimum(starts, horizon_days + 1)
        last_day = np.minimum(contracts.maturity - contracts.date, horizon_days)
        day_zero = _day_zero(holding, horizon_days)
        change_days = np.r_[day_zero + first_day, day_zero + last_day + 1]
        payout = size * (1 - recovery)
        order = np.argsort(change_days)
        amounts = np.r_[0, np.cumsum(np.r_[payout, -payout][order])]
        return cls(horizon_days, change_days[order], amounts)

    def paid(self, holding: Ints, day: Ints) -> Floats:
        on_the_line = _day_zero(holding, self.horizon_days) + day
        return np.asarray(self.amounts[self.change_days.searchsorted(on_the_line, "right")])


def _day_zero(holding: Ints, horizon_days: int) -> Ints:
    """A holding's stretch runs from today to the day after the horizon."""
    return holding * (horizon_days + 2)


def simulate_losses(
    holdings: Holdings, states: States, cover: Cover, loading: Floats, paths: int, seed: int
) -> Iterator[Floats]:
    """Blocks with a row per path, and a column per holding. `loading` has a row per name."""
    edges = np.cumsum(states.chances, 1)[:, :-1]
    for points in sobol_points(len(loading) + 1, paths, seed, _DRAWS_AT_ONCE // holdings.size + 1):
        normal = ndtri(points.T)
        common, specific = normal[:, :1], normal[:, 1:]
        uniform = ndtr(loading * common + np.sqrt(1 - loading**2) * specific)
        state = np.sum([uniform >= edge for edge in edges.T], 0)[:, holdings.name]
        losses = states.losses[np.arange(holdings.size), state]

        # Given a default the draw is uniform below its edge, so it also serves for the day.
        path, holding = np.nonzero(state == _DEFAULT)
        name = holdings.name[holding]
        day = np.ceil(uniform[path, name] / edges[name, _DEFAULT] * cover.horizon_days)
        losses[path, holding] -= cover.paid(holding, day.astype(np.int64))
        yield losses
