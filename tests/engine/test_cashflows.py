"""The coupons and legs of a short contract, by hand and by integration."""

from math import exp

import numpy as np
from scipy.integrate import quad

from cdscalc.engine.cashflows import leg_values, unpaid_coupons
from cdscalc.engine.legs import Hazards, price_legs
from tests.engine.one_name import RATE, contracts, days, flat_rates
from tests.support import near

HAZARD = 0.08
HAZARDS = Hazards.flat(np.array([HAZARD]))
YEARLY = np.array([-36_000.0])  # 100 a day
# Dealt on Friday 2026-09-25, so cash settles five days later. The 20ths of September and
# December are Sundays, and that of March is a Saturday.
CONTRACT = contracts("2027-03-20")
DISCOUNT = flat_rates().curves
COUPON_VALUES = [
    -9100 * exp(-RATE * 82 / 365) * exp(-HAZARD * 86 / 365),
    -9000 * exp(-RATE * 173 / 365) * exp(-HAZARD * 176 / 365),
]


def test_each_coupon():
    coupons = unpaid_coupons(CONTRACT, DISCOUNT, HAZARDS, YEARLY)
    assert (coupons.start == days("2026-09-21", "2026-12-21")).all()
    assert (coupons.end == days("2026-12-21", "2027-03-21")).all()
    assert (coupons.payment == days("2026-12-21", "2027-03-22")).all()
    assert coupons.amount == near([-9100, -9000], 1e-9)
    assert coupons.value == near(COUPON_VALUES, 1e-8)


def test_the_three_legs():
    def density(day):
        """Of a default, discounted to cash settlement."""
        return HAZARD / 365 * exp(-HAZARD * day / 365 - RATE * (day - 5) / 365)

    # Five days have accrued at the start, and the standard model adds half a day at default.
    accrued_days = quad(lambda day: (day + 5.5) * density(day), 0, 86)[0]
    accrued_days += quad(lambda day: (day - 86 + 0.5) * density(day), 86, 176)[0]

    coupons = unpaid_coupons(CONTRACT, DISCOUNT, HAZARDS, YEARLY)
    legs = price_legs(CONTRACT, DISCOUNT, HAZARDS)
    values = leg_values(CONTRACT, legs, coupons, np.array([6e5]), YEARLY)
    assert values.protection == near([6e5 * quad(density, 0, 176)[0]], 1e-6)
    assert values.coupons == near([sum(COUPON_VALUES)], 1e-8)
    assert values.accrual_on_default == near([-100 * accrued_days], 1e-6)
