"""A spread that covers restructuring in terms of one that does not, and the reverse."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, ratio
from cdscalc.engine.discount import Discount
from cdscalc.engine.quotes import flat_hazard
from cdscalc.engine.schedule import Contracts


class CreditEvents(NamedTuple):
    """How often a name is restructured, and what its credit events recover."""

    restructuring_ratio: Floats  # restructurings for each other credit event
    restructuring_recovery: Floats
    other_recovery: Floats

    @property
    def blended_recovery(self) -> Floats:
        """The mean over all credit events."""
        recovered = self.other_recovery + self.restructuring_ratio * self.restructuring_recovery
        return recovered / (1 + self.restructuring_ratio)

    @property
    def restructuring_share(self) -> Floats:
        """Of the expected loss."""
        restructuring_loss = self.restructuring_ratio * (1 - self.restructuring_recovery)
        whole_loss = (1 + self.restructuring_ratio) * (1 - self.blended_recovery)
        return restructuring_loss / whole_loss


class ConvertedSpreads(NamedTuple):
    """The loss-share method scales the spread, and Merrill Lynch's scales the protection leg."""

    by_loss_share: Floats
    by_merrill: Floats  # NaN where the protection would be worth more than certain default


def without_restructuring(
    contracts: Contracts, discount: Discount, spread: Floats, events: CreditEvents
) -> ConvertedSpreads:
    return _scaled(
        contracts,
        discount,
        spread,
        scale=1 - events.restructuring_share,
        old_recovery=events.blended_recovery,
        new_recovery=events.other_recovery,
    )


def with_restructuring(
    contracts: Contracts, discount: Discount, spread: Floats, events: CreditEvents
) -> ConvertedSpreads:
    return _scaled(
        contracts,
        discount,
        spread,
        scale=1 / (1 - events.restructuring_share),
        old_recovery=events.other_recovery,
        new_recovery=events.blended_recovery,
    )


def relative_change(quoted: Floats, converted: Floats) -> Floats:
    """NaN for a quote of zero."""
    return ratio(converted, quoted) - 1


def _scaled(
    contracts: Contracts,
    discount: Discount,
    spread: Floats,
    *,
    scale: Floats,
    old_recovery: Floats,
    new_recovery: Floats,
) -> ConvertedSpreads:
    zero = np.zeros(len(spread))
    old = flat_hazard(contracts, discount, coupon=spread, upfront=zero, recovery=old_recovery)
    # Without a coupon, the upfront is the value of the protection alone.
    protection = old.legs.upfront(0, old_recovery) * scale
    new = flat_hazard(contracts, discount, coupon=zero, upfront=protection, recovery=new_recovery)
    return ConvertedSpreads(
        by_loss_share=spread * scale, by_merrill=new.legs.par_spread(new_recovery)
    )
