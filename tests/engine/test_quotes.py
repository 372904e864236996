"""A quote that is restated, and the chance of default that it implies."""

import numpy as np

from cdscalc.engine.legs import Legs
from cdscalc.engine.quotes import Conversion
from tests.support import near

QUOTE = Conversion(
    spread=np.array([0.025]),
    upfront=np.array([0.063]),
    hazard=np.array([0.04]),
    legs=Legs(default_leg=np.array([0.175]), risky_pv01=np.array([4.2])),
)


def test_a_coupon_above_the_spread_is_paid_back_upfront():
    # By hand: 250bp too much for 4.2 years.
    restated = QUOTE.on_coupon(np.array([0.05]))
    assert restated.upfront == near([-0.105], 1e-15)
    assert restated.spread == QUOTE.spread


def test_the_chance_of_default_counts_years_of_365_days():
    # 1 - exp(-0.2), from a table of the exponential.
    assert QUOTE.default_probability(np.array([5 * 365])) == near([0.181269247], 1e-9)
