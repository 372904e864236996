"""What the cash of a reported trade says about its spread.

A public report gives the cash that changed hands, but not who paid it. All amounts here are
per unit of the notional that is outstanding.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, medians, ratio, scatter, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.quotes import convert
from cdscalc.engine.schedule import Contracts, accrual, accrued_coupon

_HIGHEST_SPREAD = 10.0  # 100,000bp

# Cash may be off its quote by the sum of these, since the dealer's rates and recovery are unknown.
_TOLERANCE_OF_NOTIONAL = 0.002
_TOLERANCE_OF_CASH = 0.05
_TOLERANCE_OF_POINTS = 0.001  # of the notional, where the quote is an upfront or a price

FIRM_TRADES = 3  # whose median is safe from one bad report
_SPREAD_ALLOWANCE = 0.0005  # so that a tight name is not far off for a move of a few points


class Deals(NamedTuple):
    """Contracts on the day that they were dealt, a row each."""

    contracts: Contracts
    coupon: Floats
    recovery: Floats
    accrued: Floats  # that the seller pays

    @classmethod
    def of(cls, contracts: Contracts, coupon: Floats, recovery: Floats) -> Deals:
        return cls(contracts, coupon, recovery, accrued_coupon(coupon, accrual(contracts).days))

    def cash_gap(self, upfront: Floats, cash: Floats) -> Floats:
        """The cash for an upfront less the reported cash, both without their signs."""
        return np.abs(upfront - self.accrued) - cash


class Quotes(NamedTuple):
    """Quoted spreads, and the clean upfronts that go with them."""

    spread: Floats
    upfront: Floats


def complete_quotes(
    deals: Deals, discount: Discount, *, spread: Floats | None = None, upfront: Floats | None = None
) -> Quotes:
    """Each row gives a spread or an upfront. Both are NaN where it has neither, or none fits."""
    blank = np.full(len(deals.coupon), np.nan)
    spread = blank if spread is None else spread
    upfront = blank if upfront is None else upfront
    is_possible = (spread <= _HIGHEST_SPREAD) | ((upfront > -1) & (upfront < 1 - deals.recovery))
    possible = take(deals, is_possible)
    converted = convert(
        possible.contracts,
        discount,
        coupon=possible.coupon,
        recovery=possible.recovery,
        spread=spread[is_possible],
        upfront=upfront[is_possible],
    )
    fits = (converted.spread >= 0) & ~np.isnan(converted.hazard)
    return Quotes(
        spread=scatter(np.where(fits, converted.spread, np.nan), is_possible),
        upfront=scatter(np.where(fits, converted.upfront, np.nan), is_possible),
    )


def cash_disagrees(gap: Floats, cash: Floats) -> Bools:
    """Whether a gap is too wide to come from other rates or another recovery."""
    return np.abs(gap) > _TOLERANCE_OF_NOTIONAL + _TOLERANCE_OF_CASH * cash


def cash_is_off_quote(booked: Floats, quoted: Floats, exposure: Floats, is_spread: Bools) -> Bools:
    """Of signed amounts. Points and prices need no rates, so their cash is held more closely."""
    gap = ratio(booked - quoted, exposure)
    is_off_spread = cash_disagrees(gap, np.abs(ratio(quoted, exposure)))
    return np.where(is_spread, is_off_spread, np.abs(gap) > _TOLERANCE_OF_POINTS)


class CashReadings(NamedTuple):
    """The two quotes that an amount without a sign may stand for. One may be impossible."""

    buyer_paid: Quotes  # the higher spread
    buyer_received: Quotes

    @property
    def are_distinct(self) -> Bools:
        return self.buyer_paid.spread > self.buyer_received.spread

    def nearer_to(self, level: Floats) -> Quotes:
        """The reading that is nearer to a spread. Where there is no level, the higher."""
        high, low = self.buyer_paid, self.buyer_received
        is_low = np.isnan(high.spread) | (np.abs(low.spread - level) < np.abs(high.spread - level))
        return Quotes(
            spread=np.where(is_low, low.spread, high.spread),
            upfront=np.where(is_low, low.upfront, high.upfront),
        )


def cash_readings(deals: Deals, discount: Discount, cash: Floats) -> CashReadings:
    return CashReadings(
        buyer_paid=complete_quotes(deals, discount, upfront=deals.accrued + cash),
        buyer_received=complete_quotes(deals, discount, upfront=deals.accrued - cash),
    )


def far_from_peers(spread: Floats, level: Floats, peers: Groups, multiple: float) -> Bools:
    """Whether each spread is off its level by more than a multiple, either way.

    A row without a level takes the median of its peers. One with few peers is never far.
    """
    level = np.where(np.isnan(level), medians(peers, spread)[peers.of], level)
    has_peers = (peers.sum(~np.isnan(spread)) >= FIRM_TRADES)[peers.of]
    low, high = near_to(level, multiple)
    return has_peers & ((spread < low) | (spread > high))


def near_to(level: Floats, multiple: Floats | float) -> tuple[Floats, Floats]:
    """The lowest and the highest spread that is within a multiple of a level."""
    return level / multiple - _SPREAD_ALLOWANCE, level * multiple + _SPREAD_ALLOWANCE
