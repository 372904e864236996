"""Curves that are stated directly, and the quotes that a failed pillar could have had."""

from math import exp

import numpy as np

from cdscalc.engine.bootstrap import fit, fitting_range, pillar_par_spreads, stated_hazards
from cdscalc.engine.legs import Hazards
from tests import peer
from tests.engine.one_name import DATE, LONG, RATE, RECOVERY, SHORT, flat_rates, par_curve
from tests.support import near

DISCOUNT = flat_rates().curves


def peer_par_spread(hazards):
    rates = peer.flat_rates(DATE, RATE)

    def upfront(coupon):
        swap = peer.swap(peer.start(DATE), peer.schedule(DATE, LONG), coupon)
        return peer.upfront(swap, hazards, RECOVERY, rates)

    return upfront(1e-12) / (upfront(1e-12) - upfront(1.0))


def test_a_survival_probability_gives_the_rate_since_the_pillar_before():
    # By hand: 2% for one year of 365 days, 5% for the next two, and 3% for the next.
    quotes = par_curve(dict.fromkeys(["2027-09-25", "2029-09-24", "2030-09-24"], np.nan))
    hazard = np.array([[0.02, np.nan, np.nan]])
    survival = np.array([[np.nan, exp(-0.12), exp(-0.15)]])
    hazards = stated_hazards(quotes, hazard, survival)
    assert hazards.rates == near(np.array([[0.02, 0.05, 0.03]]), 1e-14)
    assert hazards.knots.tolist() == [[365, 1095]]
    assert hazards.default_probability(np.array([730])) == near([1 - exp(-0.07)], 1e-14)


def test_the_par_spread_of_a_pillar_against_quantlib():
    hazards = Hazards.flat(np.array([0.04]))
    spread = pillar_par_spreads(par_curve(), DISCOUNT, hazards, np.array([0]), np.array([1]))
    assert spread == near([peer_par_spread(peer.flat_hazard(peer.start(DATE), 0.04))], 1e-10)


def test_the_lowest_quote_that_fits_has_no_default_after_the_pillar_before():
    quotes = par_curve({SHORT: 0.09, LONG: 0.005})
    limits = fitting_range(quotes, DISCOUNT, fit(quotes, DISCOUNT), np.array([0]))

    first = peer.bootstrap_at_maturities(DATE, {SHORT: 0.09}, RECOVERY, peer.flat_rates(DATE, RATE))
    rate = first.hazardRate(0.1)
    knots = [peer.day(date) for date in (DATE, SHORT, LONG)]
    then_riskless = peer.ql.HazardRateCurve(knots, [rate, rate, 0], peer.ACT_365)
    assert limits.lowest.spread == near([peer_par_spread(then_riskless)], 1e-9)
    # A certain default after nine months pays 65 points, for about 0.7 years of coupon.
    assert limits.highest.spread == near([0.9], 0.03)
