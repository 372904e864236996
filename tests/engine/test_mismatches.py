"""The causes of a wrong booking, against hand calculations."""

import numpy as np

from cdscalc.engine.mismatches import differ, excess_over, first_fit, slips, value_of_extra_coupon
from tests.support import near


def test_a_tolerance_is_never_less_than_half_a_cent():
    booked = np.array([100.005, 100.006, 99.994, np.nan])
    assert differ(booked, np.full(4, 100.0), 0).tolist() == [False, True, True, False]
    assert differ(np.array([102, 102.01]), np.full(2, 100.0), 2).tolist() == [False, True]


def test_each_slip():
    # A principal of 500 and an accrued of -20, on 96% of the index.
    after = slips(np.array([480.0]), np.array([-20.0]), np.array([0.96]))
    assert {name: amount[0] for name, amount in after._asdict().items()} == {
        "sign_reversed": -480,
        "accrued_left_out": 500,
        "accrued_reversed": 520,
        "clean_and_reversed": -500,
        "factor_left_out": near(500, 1e-12),
    }


def test_the_first_candidate_that_fits_is_the_cause():
    candidates = [np.array([5, np.nan, 0]), np.array([5, 7.5, 0])]
    assert first_fit(np.array([5.0, 7.0, 9.0]), candidates, 1).tolist() == [0, 1, 2]


def test_a_higher_coupon_costs_a_buyer_its_annuity_and_its_accrued():
    # 4% of 2mm is 80,000 a year, for 4.25 risky years and a quarter that has accrued.
    change = value_of_extra_coupon(
        exposure=np.array([2e6]),
        extra_coupon=np.array([0.04]),
        risky_pv01=np.array([4.25]),
        accrued_days=np.array([90]),
    )
    assert change == near([-360_000], 1e-6)


def test_a_limit_caps_either_sign():
    positions = np.array([130, -112, 100.004, -40, np.nan])
    assert excess_over(positions, 100).tolist() == [30, 12, 0, 0, 0]
