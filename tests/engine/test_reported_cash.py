"""The cash of reported trades. Upfronts come from QuantLib, and the accrued is worked by hand."""

import numpy as np
import pytest

from cdscalc.arrays import group
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.rates import flat
from cdscalc.days import NO_DATE, day_number
from cdscalc.engine.discount import Rates
from cdscalc.engine.reported_cash import (
    Deals,
    cash_disagrees,
    cash_readings,
    complete_quotes,
    far_from_peers,
)
from cdscalc.engine.schedule import Contracts
from tests import peer
from tests.support import near

DATE, MATURITY = "2027-02-10", "2032-06-20"  # a Sunday, on which QuantLib follows the model
DAY = day_number(2027, 2, 10)
COUPON, RECOVERY, RATE = 0.05, 0.3, 0.04
ACCRUED = COUPON * 52 / 360  # from Monday 21 December, to the day after the trade


def deals(count, curve=0):
    contracts = Contracts(
        date=np.full(count, DAY),
        maturity=np.full(count, day_number(2032, 6, 20)),
        effective=np.full(count, NO_DATE),
        first_payment=np.full(count, NO_DATE),
        months=np.full(count, 3),
        calendar=np.zeros(count, np.int64),
        rates=np.zeros(count, np.int64) + curve,
        calendars=(WEEKDAYS,),
    )
    return Deals.of(contracts, np.full(count, COUPON), np.full(count, RECOVERY))


def flat_curves(count=1):
    return Rates([flat(RATE)] * count, np.full(count, DAY))


def upfront_at(spread, rate=RATE):
    return peer.convert(DATE, MATURITY, spread, COUPON, RECOVERY, peer.flat_rates(DATE, rate))


def cash_at(spread, rate=RATE):
    return abs(upfront_at(spread, rate) - ACCRUED)


def test_the_gap_is_between_amounts_without_signs():
    # The buyer pays 3 points less the accrued, or receives 3 points and the accrued.
    gap = deals(2).cash_gap(np.array([0.03, -0.03]), cash=np.array([0.02, 0.04]))
    assert gap == near([0.01 - ACCRUED, ACCRUED - 0.01], 1e-15)


def test_a_quote_is_completed_unless_it_is_impossible():
    quotes = complete_quotes(
        deals(6),
        flat_curves().curves,
        spread=np.array([0.032, np.nan, np.nan, 11.0, np.nan, np.nan]),
        # 71 points are more than a default loses, and -40 more than all the coupons.
        upfront=np.array([np.nan, upfront_at(0.07), np.nan, np.nan, 0.71, -0.4]),
    )
    assert quotes.spread == near([0.032, 0.07, *[np.nan] * 4], 1e-9)
    assert quotes.upfront == near([upfront_at(0.032), upfront_at(0.07), *[np.nan] * 4], 1e-9)


def test_cash_has_two_readings_and_the_level_chooses():
    cash = np.array([cash_at(0.032), cash_at(0.07), cash_at(0.07)])
    readings = cash_readings(deals(3), flat_curves().curves, cash)
    assert readings.are_distinct.all()
    chosen = readings.nearer_to(np.array([0.04, 0.06, np.nan]))
    assert chosen.spread == near([0.032, 0.07, 0.07], 1e-9)
    assert chosen.upfront == near([upfront_at(0.032), upfront_at(0.07), upfront_at(0.07)], 1e-9)


def test_cash_that_is_more_than_all_the_coupons_was_paid_by_the_buyer():
    readings = cash_readings(deals(1), flat_curves().curves, np.array([cash_at(0.25)]))
    assert not readings.are_distinct.any()
    assert readings.nearer_to(np.array([0.01])).spread == near([0.25], 1e-9)


def test_the_tolerance_of_cash():
    # 0.2% of the notional and 5% of 6 points are half a point.
    gap = np.array([0.0049, 0.0051, -0.0049, -0.0051, np.nan])
    assert cash_disagrees(gap, np.full(5, 0.06)).tolist() == [False, True, False, True, False]


@pytest.mark.parametrize("level", [0.02, np.nan])
def test_a_spread_is_far_only_among_enough_peers(level):
    # Around 200bp, which is also the median, the bounds are 200 / 1.25 - 5 and 200 * 1.25 + 5.
    spread = np.array([154, 156, 200, 254, 256, 200, 900, np.nan]) / 1e4
    peers = group(np.array([0, 0, 0, 0, 0, 1, 1, 1]))
    far = far_from_peers(spread, np.full(8, level), peers, 1.25)
    assert np.flatnonzero(far).tolist() == [0, 4]
