"""Tranches as differences of base tranches. Amounts are per unit of the pool as first issued."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, ratio
from cdscalc.engine.copula import Clock
from cdscalc.engine.losses import expected_capped_loss


class Slices(NamedTuple):
    """Some tranches of a pool."""

    outstanding: Floats
    protection: Floats
    risky_pv01: Floats
    expected_loss: Floats  # from now to maturity

    def less(self, lower: Slices) -> Slices:
        return Slices(*(mine - theirs for mine, theirs in zip(self, lower, strict=True)))

    def per_unit(self, values: Floats) -> Floats:
        return ratio(values, np.round(self.outstanding, 14))

    def upfront(self, coupon: Floats | float) -> Floats:
        return self.per_unit(self.protection - coupon * self.risky_pv01)

    @property
    def par_spread(self) -> Floats:
        return ratio(self.protection, self.risky_pv01 * (self.outstanding > 1e-14))


class Pool(NamedTuple):
    """The surviving names, and what the others have already cost."""

    clock: Clock
    probability: Floats
    weight: Floats
    recovery: Floats
    lost: float
    recovered: float

    @property
    def most_loss(self) -> float:
        return self.lost + float(self.weight @ (1 - self.recovery))

    def base(self, strikes: Floats, correlation: float) -> Slices:
        """The tranches from 0 to each strike. Recoveries write the pool down from the top."""
        losses, recoveries = self.weight * (1 - self.recovery), self.weight * self.recovery
        outstanding = np.clip(np.minimum(strikes, 1 - self.recovered) - self.lost, 0, None)
        loss = expected_capped_loss(self.probability, losses, correlation, outstanding)
        above = np.maximum(1 - self.recovered - np.maximum(strikes, self.lost), 0)
        absorbed = expected_capped_loss(self.probability, recoveries, correlation, above)
        written_down = (self.probability @ recoveries)[:, None] - absorbed
        size = np.maximum(outstanding, 1e-300)
        protection = self.clock.legs(1 - loss / size).default_leg
        annuity = self.clock.legs(1 - (loss + written_down * (outstanding > 0)) / size).risky_pv01
        return Slices(outstanding, protection * outstanding, annuity * outstanding, loss[-1])

    def tranches(self, strikes: Floats, correlations: Floats) -> Slices:
        """Both arguments have the attachments in a first row, and the detachments in a second."""
        found = np.empty((4, *strikes.shape))
        for correlation in set(correlations.ravel().tolist()):
            same = correlations == correlation
            found[:, same] = self.base(strikes[same], correlation)
        return Slices(*found[:, 1]).less(Slices(*found[:, 0]))
