"""Expected values are closed forms on flat curves without interest."""

import numpy as np
import pytest
from scipy import optimize

from cdscalc.engine.intrinsic import IndexTerms, dv01_shares, intrinsic_value
from tests.engine.flat_names import ACT_360, expected_life, flat_names, triangle_spread

HAZARD = np.array([0.01, 0.15])
RECOVERY = np.array([0.45, 0.2])
WEIGHT = np.array([0.5, 0.3])
COUPON = 0.01


def upfront(hazard, recovery):
    return expected_life(hazard) * ((1 - recovery) * hazard - COUPON * ACT_360)


def test_the_intrinsic_spread_is_that_of_the_mean_upfront():
    survivors = flat_names(HAZARD, RECOVERY)
    index = IndexTerms(survivors.contract, coupon=np.array([COUPON]), recovery=np.array([0.3]))
    intrinsic = intrinsic_value(index, survivors, WEIGHT)
    mean_upfront = WEIGHT @ upfront(HAZARD, RECOVERY) / 0.8
    hazard = optimize.brentq(lambda rate: upfront(rate, 0.3) - mean_upfront, 1e-6, 1)
    assert intrinsic.factor == pytest.approx(0.8)
    assert intrinsic.quote.upfront == pytest.approx(mean_upfront, rel=2e-4)
    assert intrinsic.quote.spread == pytest.approx(triangle_spread(hazard, 0.3), rel=3e-4)
    mean_spread = WEIGHT @ triangle_spread(HAZARD, RECOVERY) / 0.8
    assert intrinsic.average_spread == pytest.approx(mean_spread, rel=3e-4)


def test_shares_of_the_dv01():
    assert dv01_shares(WEIGHT, np.array([4.0, 2.0])) == pytest.approx([2 / 2.6, 0.6 / 2.6])


def test_a_wider_spread_raises_the_hazard_rate_by_the_credit_triangle():
    names = flat_names(HAZARD, RECOVERY)
    for shift, wider in zip((0.001, 0.02), names.widened([0.001, 0.02]), strict=True):
        hazard = HAZARD + shift * ACT_360 / (1 - RECOVERY)
        assert wider.rates.ravel() == pytest.approx(hazard, rel=1e-4)
        assert names.upfront_on(wider, COUPON) == pytest.approx(upfront(hazard, RECOVERY), abs=5e-5)
