"""Tranches as differences of base tranches. Amounts are per unit of the pool as first issued."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, ratio
from cdscalc.engine.constituents import Constituents
from cdscalc.engine.copula import Clock
from cdscalc.engine.legs import Hazards
from cdscalc.engine.losses import LossDistribution, expected_capped_loss, loss_distribution

NOTHING_LEFT = 1e-14  # of the pool: a notional this small is only rounding
_NEGATIVE_LOSS = -1e-7  # of a tranche, which is beyond the error of the grids


class Strikes(NamedTuple):
    """The ends of some tranches."""

    attach: Floats
    detach: Floats

    @property
    def width(self) -> Floats:
        return self.detach - self.attach

    def at_correlation(self, correlation: float) -> Tranches:
        flat = np.full(len(self.attach), correlation)
        return Tranches(self, attach_correlation=flat, detach_correlation=flat)


class Tranches(NamedTuple):
    """Strikes, with the correlation of the base tranche that ends at each."""

    strikes: Strikes
    attach_correlation: Floats
    detach_correlation: Floats


class Slices(NamedTuple):
    """The values of some tranches of a pool."""

    outstanding: Floats
    protection: Floats
    risky_pv01: Floats
    expected_loss: Floats  # from now to maturity

    @classmethod
    def zeros(cls, count: int) -> Slices:
        return cls(*np.zeros((len(cls._fields), count)))

    def less(self, lower: Slices) -> Slices:
        return Slices(*(mine - theirs for mine, theirs in zip(self, lower, strict=True)))

    def per_unit(self, values: Floats) -> Floats:
        """Per unit of what is left of each tranche."""
        return ratio(values, np.round(self.outstanding, 14))

    def value(self, coupon: Floats | float) -> Floats:
        """The buyer's clean value."""
        return self.protection - coupon * self.risky_pv01

    def upfront(self, coupon: Floats | float) -> Floats:
        return self.per_unit(self.value(coupon))

    def factor(self, strikes: Strikes) -> Floats:
        """The share of each tranche that is left."""
        return self.outstanding / strikes.width

    @property
    def par_spread(self) -> Floats:
        return ratio(self.protection, np.where(self.is_wiped_out, 0, self.risky_pv01))

    @property
    def is_wiped_out(self) -> Bools:
        return self.outstanding < NOTHING_LEFT

    @property
    def has_negative_loss(self) -> Bools:
        """Base correlations that rise too steeply give one, which is an arbitrage."""
        return self.per_unit(np.minimum(self.expected_loss, self.protection)) < _NEGATIVE_LOSS


class Pool(NamedTuple):
    """The surviving names, and what the others have already cost."""

    clock: Clock
    probability: Floats  # of default by each cut, a column per name
    weight: Floats
    recovery: Floats
    lost: float
    recovered: float

    @classmethod
    def of(
        cls, survivors: Constituents, weight: Floats, alive: Bools, final_price: Floats, steps: int
    ) -> Pool:
        """The arrays have an entry for every name that the pool was issued with."""
        clock = Clock.of(survivors.contract, survivors.discount, survivors.hazards, steps)
        defaulted_weight = np.where(alive, 0, weight)
        return cls(
            clock=clock,
            probability=clock.default_probability(survivors.hazards),
            weight=weight[alive],
            recovery=survivors.recovery,
            lost=float(defaulted_weight @ (1 - final_price)),
            recovered=float(defaulted_weight @ final_price),
        )

    @property
    def losses(self) -> Floats:
        """What each name's default would cost."""
        return self.weight * (1 - self.recovery)

    @property
    def most_loss(self) -> float:
        return self.lost + float(self.weight @ (1 - self.recovery))

    def on_curves(self, hazards: Hazards, moved: Bools) -> Pool:
        """With the `moved` names on other curves."""
        probability = self.clock.default_probability(hazards)
        return self._replace(probability=np.where(moved, probability, self.probability))

    def after_default(self, name: int) -> Pool:
        others = np.arange(len(self.weight)) != name
        return self._replace(
            probability=self.probability[:, others],
            weight=self.weight[others],
            recovery=self.recovery[others],
            lost=self.lost + self.losses[name],
            recovered=self.recovered + self.weight[name] * self.recovery[name],
        )

    def further_losses(self, correlation: float) -> LossDistribution:
        """Those from now to maturity."""
        return loss_distribution(self.probability[-1], self.losses, correlation)

    def base(self, strikes: Floats, correlation: float) -> Slices:
        """The tranches from 0 to each strike. Recoveries write the pool down from the top."""
        recoveries = self.weight * self.recovery
        outstanding = np.clip(np.minimum(strikes, 1 - self.recovered) - self.lost, 0, None)
        loss = expected_capped_loss(self.probability, self.losses, correlation, outstanding)
        above = np.maximum(1 - self.recovered - np.maximum(strikes, self.lost), 0)
        absorbed = expected_capped_loss(self.probability, recoveries, correlation, above)
        written_down = (self.probability @ recoveries)[:, None] - absorbed
        size = np.maximum(outstanding, 1e-300)
        protection = self.clock.legs(1 - loss / size).default_leg
        annuity = self.clock.legs(1 - (loss + written_down * (outstanding > 0)) / size).risky_pv01
        return Slices(
            outstanding=outstanding,
            protection=protection * outstanding,
            risky_pv01=annuity * outstanding,
            expected_loss=loss[-1],
        )

    def price(self, tranches: Tranches) -> Slices:
        """All the base tranches that share a correlation are priced in one pass."""
        strikes = np.array([tranches.strikes.attach, tranches.strikes.detach])
        correlations = np.array([tranches.attach_correlation, tranches.detach_correlation])
        bases = np.empty((len(Slices._fields), *strikes.shape))
        for correlation in set(correlations.ravel().tolist()):
            same = correlations == correlation
            bases[:, same] = self.base(strikes[same], correlation)
        to_attach, to_detach = bases.swapaxes(0, 1)
        return Slices(*to_detach).less(Slices(*to_attach))
