"""The two legs of the ISDA Standard Model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, ratio, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.timeline import Pieces, Timeline, in_batches

_BLOCK_CELLS = 48_000  # so that a block's arrays stay in the processor's cache
_SERIES_BELOW = 1e-6


class Hazards(NamedTuple):
    """Piecewise-constant hazard rates, a curve per row. The last rate runs for ever."""

    knots: Ints  # days from the calculation date on which the rate changes
    rates: Floats  # one more per row than there are knots

    @classmethod
    def flat(cls, rate: Floats) -> Hazards:
        return cls(np.zeros((len(rate), 0), np.int64), rate[:, None])

    @property
    def fitted(self) -> Bools:
        """A curve that does not fit is NaN from the failed pillar on."""
        return np.asarray(~np.isnan(self.rates[:, -1]))

    def log_survival(self, days: Floats | Ints) -> Floats:
        """ln Q after `days`, whose last axis runs over the curves or has length 1."""
        daily = self.rates.T / -365
        if days.shape[1:] == (1,) and self.knots.size and (self.knots == self.knots[0]).all():
            # Curves on the same knots share the days that they spend in each segment.
            edges = np.r_[0, self.knots[0][self.knots[0] < days.max()], np.inf]
            return np.asarray(np.diff(np.minimum(days, edges)) @ daily[: len(edges) - 1])
        total: Floats = days * daily[0]
        for column, knot in enumerate(self.knots.T):
            if knot.size and days.size and knot.min() < days.max():
                shared = knot.min() == knot.max()
                beyond = np.maximum(days - (knot[0] if shared else knot), 0)
                total += beyond * (daily[column + 1] - daily[column])
        return total

    def from_day(self, days: Ints | int) -> Hazards:
        """The forward curves, given survival until then."""
        return self._replace(knots=np.maximum(self.knots - np.reshape(days, (-1, 1)), 0))

    def survival(self, days: Floats | Ints) -> Floats:
        return np.exp(self.log_survival(days))

    def default_probability(self, days: Floats | Ints) -> Floats:
        return 1 - self.survival(days)


class Legs(NamedTuple):
    """Values per unit of notional, on the cash settlement date."""

    default_leg: Floats  # of 1 paid at default
    risky_pv01: Floats  # of a coupon of 1 a year, less what has accrued

    def upfront(self, coupon: Floats | float, recovery: Floats | float) -> Floats:
        """Clean points upfront; positive when the buyer pays."""
        return (1 - recovery) * self.default_leg - coupon * self.risky_pv01

    def par_spread(self, recovery: Floats | float) -> Floats:
        return ratio((1 - recovery) * self.default_leg, self.risky_pv01)


def piece_terms(pieces: Pieces, log_survival: Floats) -> tuple[Floats, Floats, Floats]:
    """Per piece: the chance of default in it and its first moment, both discounted to the
    piece's start, and the chance of surviving it."""
    survival = np.exp(log_survival)
    density = log_survival[:-1] - log_survival[1:]
    x = density + pieces.forward
    near_zero = np.abs(x) < _SERIES_BELOW if x.min() < _SERIES_BELOW else None
    if near_zero is not None:
        small = x[near_zero]
        x[near_zero] = 1.0
    np.negative(x, out=x)
    moment = np.expm1(x)
    mean = moment / x
    moment += 1
    moment -= mean
    moment /= x
    if near_zero is not None:
        mean[near_zero] = 1 - small / 2 + small**2 / 6
        moment[near_zero] = 1 / 2 - small / 3
    density *= survival[:-1]
    mean *= density
    moment *= density
    return mean, moment, survival[1:]


def legs_of_survival(pieces: Pieces, accrued: Floats, log_survival: Floats) -> Legs:
    """The legs for any survival curves, given as ln Q at every cut."""
    default, moment, survival = piece_terms(pieces, log_survival)
    annuity = _dot(pieces.coupon, survival)
    annuity += _dot(pieces.accrued, default) + _dot(pieces.accruing, moment)
    return Legs(_dot(pieces.protection, default), annuity - accrued)


def _dot(weights: Floats, values: Floats) -> Floats:
    total: Floats = np.einsum("pn,pn->n", weights, values)
    return total


def legs(line: Timeline, hazards: Hazards) -> Legs:
    """The legs of each row of a timeline on its own row of `hazards`."""
    result = Legs(*np.empty((2, len(line.contract))))
    for rows in _blocks(line):
        contract = line.contract[rows]
        count = line.size[contract[0] : contract[-1] + 1].max()
        columns = contract[:1] if contract[0] == contract[-1] else contract
        days, *weights = line.pieces
        pieces = Pieces(
            days[: count + 1].take(columns, 1), *(w[:count].take(columns, 1) for w in weights)
        )
        log_survival = take(hazards, rows).log_survival(pieces.days)
        block = legs_of_survival(pieces, line.accrued[columns], log_survival)
        result.default_leg[rows], result.risky_pv01[rows] = block
    return result


def _blocks(line: Timeline) -> Iterator[slice]:
    """Runs of rows. A long run of one contract stands alone, since it can share the pieces."""
    start, size = 0, max(_BLOCK_CELLS // len(line.pieces.days), 1)
    while start < len(line.contract):
        same = int(np.searchsorted(line.contract, line.contract[start], "right")) - start
        stop = start + (min(same, size) if same >= size // 8 else size)
        yield slice(start, stop)
        start = stop


def price_legs(contracts: Contracts, discount: Discount, hazards: Hazards) -> Legs:
    """The legs of each contract on its own row of `hazards`."""
    return in_batches(
        contracts, discount, lambda line, rows: legs(line, take(hazards, rows)), hazards.knots
    )
