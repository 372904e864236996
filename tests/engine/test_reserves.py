"""The reserves, against hand calculations and QuantLib."""

import numpy as np
import pytest

from cdscalc.arrays import group
from cdscalc.engine.bootstrap import fit
from cdscalc.engine.reserves import (
    bid_offer_cost,
    interpolation_change,
    upfront_at_recovery,
    worst_loss,
)
from tests.engine.one_name import (
    LONG,
    SHORT,
    SPREADS,
    days_until,
    flat_rates,
    par_curve,
    peer_legs,
    peer_upfront,
    position,
)
from tests.support import near

BETWEEN = "2030-03-20"
DISCOUNT = flat_rates().curves


def test_half_the_width_is_paid_on_each_pillar():
    # By hand. Two positions offset each other, at half widths of 5bp and 2bp; a third is alone.
    dv01s = [np.array([300.0, -100, -70]), np.array([-900.0, 400, 20])]
    width = np.array([[10, 4], [10, 4], [6, 8]]) / 1e4
    cost = bid_offer_cost(dv01s, width, group(np.array([0, 0, 1])))
    assert cost.net == near([200 * 5 + 500 * 2, 70 * 3 + 20 * 4], 1e-9)
    assert cost.gross == near([400 * 5 + 1300 * 2, 70 * 3 + 20 * 4], 1e-9)


def test_a_gain_in_every_case_needs_no_reserve():
    assert worst_loss([np.array([3.0, -2, -4]), np.array([-5.0, -1, 7])]) == near([3, 0, 7], 0)


def at_recovery(quotes, shift):
    hazards = fit(quotes, DISCOUNT).hazards
    return upfront_at_recovery(position(), quotes, DISCOUNT, hazards, shift)


@pytest.mark.parametrize(("shift", "recovery"), [(0.3, 0.65), (-1, 0.0), (0.7, 0.9)])
def test_the_curve_is_refitted_at_the_shifted_recovery(shift, recovery):
    spreads = {SHORT: 0.012, LONG: 0.016}
    expected = peer_upfront(spreads=spreads, recovery=recovery)
    assert at_recovery(par_curve(spreads), shift) == near([expected], 1e-9)


def test_a_shift_that_no_hazard_rate_fits_is_halved():
    # Nine months at 100bp are all but certain to be paid, which at 2,500bp is over 18 points.
    # So a payout of 10 points cannot be fair, whereas one of 37.5 can.
    spreads = {SHORT: 0.01, LONG: 0.25}
    expected = peer_upfront(spreads=spreads, recovery=0.625)
    assert at_recovery(par_curve(spreads), 0.55) == near([expected], 1e-8)


def interpolated(held):
    quotes = par_curve()
    hazards = fit(quotes, DISCOUNT).hazards
    return interpolation_change(held, quotes, DISCOUNT, hazards)


def peer_change(maturity):
    """The protection if the par spread were on the line, less QuantLib's own."""
    share = (days_until(maturity) - days_until(SHORT)) / (days_until(LONG) - days_until(SHORT))
    on_line = SPREADS[SHORT] + share * (SPREADS[LONG] - SPREADS[SHORT])
    protection, annuity = peer_legs(maturity)
    return on_line * annuity - protection


def test_a_maturity_between_pillars_takes_the_spread_on_the_line():
    assert peer_change(BETWEEN) < -0.01
    assert interpolated(position(BETWEEN)) == near([peer_change(BETWEEN)], 1e-6)
    digital = position(BETWEEN, fixed_recovery=0.1)
    assert interpolated(digital) == near([peer_change(BETWEEN) * 0.9 / 0.65], 1e-6)


def test_a_forward_from_one_pillar_to_another_needs_no_interpolation():
    assert interpolated(position(LONG, effective="2027-06-21")) == near([0], 1e-10)


def test_a_forward_is_a_long_contract_less_a_short_one():
    forward = position(LONG, effective="2030-03-21")
    assert interpolated(forward) == near([-peer_change(BETWEEN)], 1e-6)
