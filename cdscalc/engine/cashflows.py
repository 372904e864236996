"""A contract's value taken apart: each coupon that is still to be paid, and the three legs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.schedule import Contracts, accrual, accrued_coupon, schedule


class Coupons(NamedTuple):
    """The unpaid coupons of some contracts, a row each."""

    contract: Ints
    period: Ints  # from 0, within its contract
    start: Ints
    end: Ints  # the day after the period's last
    payment: Ints
    amount: Floats
    discount_factor: Floats  # to cash settlement
    survival: Floats  # through the period's last day

    @property
    def value(self) -> Floats:
        return self.amount * self.discount_factor * self.survival


def unpaid_coupons(
    contracts: Contracts, discount: Discount, hazards: Hazards, yearly_amount: Floats
) -> Coupons:
    """Each contract is on its own row of `hazards`, and pays its `yearly_amount` ACT/360."""
    periods = schedule(contracts)
    contract, period = np.nonzero(periods.end > periods.start)
    start = periods.start[contract, period]
    end = periods.end[contract, period]
    payment = periods.payment[contract, period]
    cash_settlement = periods.accrual.cash_settlement[contract]
    return Coupons(
        contract=contract,
        period=period,
        start=start,
        end=end,
        payment=payment,
        amount=accrued_coupon(yearly_amount[contract], end - start),
        discount_factor=discount.between(contracts.rates[contract], cash_settlement, payment),
        survival=take(hazards, contract).survival(end - 1 - contracts.date[contract]),
    )


class LegValues(NamedTuple):
    """They sum to a contract's value with the accrued."""

    protection: Floats
    coupons: Floats
    accrual_on_default: Floats


def leg_values(
    contracts: Contracts, legs: Legs, coupons: Coupons, payout: Floats, yearly_amount: Floats
) -> LegValues:
    """`payout` is received on a default, and `yearly_amount` is the one that gave the `coupons`."""
    scheduled = np.asarray(np.bincount(coupons.contract, coupons.value, len(payout)), float)
    # The risky PV01 is clean, whereas the first coupon is paid in full.
    annuity = legs.risky_pv01 + accrued_coupon(1.0, accrual(contracts).days)
    return LegValues(
        protection=payout * legs.default_leg,
        coupons=scheduled,
        accrual_on_default=yearly_amount * annuity - scheduled,
    )
