"""Points on a curve, a peer's shape, quanto spreads and a generator's error."""

import math

import numpy as np
import pytest

from cdscalc.days import NO_DATE
from cdscalc.engine.bootstrap import CreditQuotes, fit
from cdscalc.engine.curve_points import curve_points, forward_spreads
from cdscalc.engine.legs import Hazards, Legs, price_legs
from cdscalc.engine.peer_curves import FittedQuotes, shaped_like
from cdscalc.engine.quanto import Dynamics, QuantoPillars, quanto_spreads
from cdscalc.engine.transitions import generator_error
from tests.engine.flat_bonds import TODAY, contracts, days, discount, years_to
from tests.support import near

ONE, FIVE, TEN = "2027-12-20", "2031-12-20", "2036-12-20"


def test_points_on_a_curve_with_a_step():
    # Survival is exp(-sum of hazard rate times years), and a knot belongs to the earlier segment.
    hazards = Hazards(np.tile(days(ONE) - TODAY, (2, 1)), np.tile([0.02, 0.05], (2, 1)))
    points = curve_points(contracts(ONE, FIVE), discount(), hazards)
    total = 0.02 * years_to(ONE) + np.array([0, 0.05 * (years_to(FIVE) - years_to(ONE))])
    assert list(points.hazard_rate) == [0.02, 0.05]
    assert points.survival_probability == near(np.exp(-total), 1e-14)
    assert points.default_probability == near(1 - np.exp(-total), 1e-14)


def test_forward_spreads_start_again_on_each_curve():
    # By hand: 0.6 * 0.02 / 0.8, then 0.6 * (0.11 - 0.02) / (3.8 - 0.8), then 0.75 * 0.2 / 3.
    legs = Legs(default_leg=np.array([0.02, 0.11, 0.2]), risky_pv01=np.array([0.8, 3.8, 3.0]))
    spreads = forward_spreads(legs, np.array([0.4, 0.4, 0.25]), np.array([0, 0, 1]))
    assert spreads == near([0.015, 0.018, 0.05], 1e-14)


def par_quotes(maturity, spread, recovery):
    maturity, spread = np.array([maturity]), np.array([spread])
    return CreditQuotes(contracts(FIVE), np.array([recovery]), maturity, spread, np.nan * spread)


def test_a_peers_spreads_are_scaled_through_the_one_quote():
    # By hand: 250bp is 2.5 times the peer's 100bp at five years, whatever the two recoveries.
    peer = par_quotes(days(ONE, FIVE, TEN), [0.005, 0.01, 0.013], 0.4)
    name = par_quotes([*days(FIVE), NO_DATE, NO_DATE], [0.025, np.nan, np.nan], 0.2)
    shaped = shaped_like(FittedQuotes(peer, fit(peer, discount()).hazards), name, discount())
    assert shaped.quotes.spread[0] == near([0.0125, 0.025, 0.0325], 1e-10)
    ten_years = price_legs(contracts(TEN), discount(), shaped.hazards)
    assert ten_years.par_spread(0.2) == near([0.0325], 1e-10)


def quanto(hazard_rates, maturities, dynamics=None, **jump):
    count = len(hazard_rates)
    curve = np.arange(count).repeat(len(maturities))
    pillars = QuantoPillars(contracts(*maturities * count), np.full(len(curve), 0.3), curve)
    hazards = Hazards.flat(np.array(hazard_rates))
    return quanto_spreads(pillars, discount(0.0), hazards, dynamics, **jump)


# Without interest, a flat hazard rate h has a par spread of (1 - R) h, here quoted ACT/360.
# The standard model's half day of accrued moves that by less than a part in a thousand.
PER_HAZARD = 0.7 * 360 / 365


def test_a_jump_scales_the_spreads_of_many_curves():
    hazard_rates = np.linspace(0.01, 0.08, 20)
    spreads = quanto(hazard_rates, [ONE, FIVE], jump=-0.2).spread
    assert spreads == pytest.approx(PER_HAZARD * 0.8 * hazard_rates.repeat(2), rel=1e-3)


def test_the_jump_that_a_spread_implies():
    implied = quanto([0.05, 0.02, 0.0001], [ONE, FIVE], last_spread=PER_HAZARD * 0.03)
    assert implied.jump == near([-0.4, 0.5, np.nan], 1e-3)


def test_a_correlation_gives_the_hazard_rate_a_drift():
    # By Girsanov's theorem the mean hazard rate is h exp(rho sigma sigma_fx t). At a rate so low
    # that nearly every name survives, the spread follows its average over the life.
    drift = -0.4 * 0.5 * 0.15 * years_to(FIVE)
    expected = PER_HAZARD * 0.0002 * 0.8 * math.expm1(drift) / drift
    dynamics = Dynamics(hazard_volatility=0.5, fx_volatility=0.15, correlation=-0.4)
    assert quanto([0.0002], [FIVE], dynamics, jump=-0.2).spread == pytest.approx([expected], 1e-3)


def test_the_error_of_a_generator():
    # A rate of default of 0.2 gives a survival of exp(-0.2), so both cells of the row are off.
    matrix, rates = np.array([[0.9, 0.1], [0, 1]]), np.array([[-0.2, 0.2], [0, 0]])
    assert generator_error(matrix, rates) == near(2 * (0.9 - math.exp(-0.2)), 1e-14)
