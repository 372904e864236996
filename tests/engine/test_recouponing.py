"""The shares of a recouponed trade, against hand calculations."""

import numpy as np

from cdscalc.arrays import group
from cdscalc.engine.recouponing import (
    annual_coupon,
    neighbouring_coupons,
    net_amounts,
    net_notionals,
    split_coupons,
)
from tests.support import near

STANDARD = np.array([0.0025, 0.01, 0.05])


def split(coupons, may_split=True):
    coupon = np.array(coupons)
    pair = neighbouring_coupons(coupon, STANDARD[1:])
    return split_coupons(coupon, pair, np.broadcast_to(may_split, len(coupon)))


def test_the_neighbours_are_on_either_side_or_else_the_nearest_two():
    pair = neighbouring_coupons(np.array([0.001, 0.006, 0.02, 0.09]), STANDARD)
    assert pair.low.tolist() == [0.0025, 0.0025, 0.01, 0.01]
    assert pair.high.tolist() == [0.01, 0.01, 0.05, 0.05]


def test_the_shares_keep_the_notional_and_the_coupon():
    # 0.8 * 100 + 0.2 * 500 = 180. The 50bp trade is Barclays' figure 72: buy 112.5, sell 12.5.
    legs = split([0.018, 0.005])
    assert legs.parent.tolist() == [0, 0, 1, 1]
    assert legs.coupon.tolist() == [0.01, 0.05, 0.01, 0.05]
    assert legs.notional_share == near([0.8, 0.2, 1.125, -0.125], 1e-14)


def test_a_fee_is_shared_by_size():
    # 112.5 and 12.5 are nine tenths and one tenth of 125.
    assert split([0.018, 0.005, 0.01]).amount_share == near([0.8, 0.2, 0.9, 0.1, 1], 1e-14)


def test_standard_and_excluded_trades_pass_through():
    legs = split([0.01, 0.05, 0.018], may_split=[True, True, False])
    assert legs.coupon.tolist() == [0.01, 0.05, 0.018]
    assert legs.notional_share.tolist() == [1, 1, 1]
    assert not legs.is_split.any()


def test_sets_net_their_notionals_and_their_known_amounts():
    sets = group(np.array([0, 0, 0, 1, 1]))
    assert net_notionals(sets, np.array([0.1, 0.2, -0.3, 7, -9])).tolist() == [0, -2]
    amounts = net_amounts(sets, np.array([30, np.nan, -5, np.nan, np.nan]))
    assert amounts == near([25, np.nan], 0)


def test_a_buyer_pays_the_coupon():
    assert annual_coupon(np.array([4e6, -2e6]), np.array([0.05, 0.01])).tolist() == [-2e5, 2e4]
