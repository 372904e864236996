"""The prices come from the closed form in `risky_price`, and the engine must find its inputs."""

import numpy as np
from scipy.optimize import minimize_scalar

from cdscalc.arrays import group
from cdscalc.engine.basis import risky_bonds
from cdscalc.engine.bond_curves import bootstrap_bonds, implied_recoveries
from cdscalc.engine.bonds import flows_of
from cdscalc.engine.legs import Hazards
from tests.engine.flat_bonds import annual_bonds, contracts, discount, risky_price, years_to
from tests.support import near

SHORT, MIDDLE, LONG = (0.06, "2028-06-15"), (0.08, "2031-03-01"), (0.03, "2035-09-15")


def market(bonds, issuers, recovery=0.3):
    coupons, maturities = zip(*bonds, strict=True)
    terms = annual_bonds(coupons, maturities)
    risky = risky_bonds(
        contracts(*maturities),
        discount(),
        Hazards.flat(np.zeros(len(bonds))),
        np.full(len(bonds), recovery),
        flows_of(terms, discount()),
        terms.settlement,
    )
    return risky, group(np.array(issuers)), discount()


def stepped_price(bond, late):
    return risky_price(*bond, 0.3, early=0.02, late=late, knot=years_to(SHORT[1]))


def test_each_issuers_bonds_give_back_their_hazard_rates_in_any_order():
    dirty = [stepped_price(LONG, 0.07), risky_price(*MIDDLE, 0.3, 0.11), stepped_price(SHORT, 0.07)]
    fitted = bootstrap_bonds(*market([LONG, MIDDLE, SHORT], [0, 1, 0]), np.array(dirty))
    assert fitted.hazard == near([0.07, 0.11, 0.02], 1e-10)


def test_a_price_that_no_hazard_rate_gives_has_the_range_that_would_fit():
    dirty = np.array([stepped_price(SHORT, 0), 1.5, 0.9])
    fitted = bootstrap_bonds(*market([SHORT, MIDDLE, LONG], [0, 0, 0]), dirty)
    assert list(np.isnan(fitted.hazard)) == [False, True, False]
    assert fitted.highest_price[1] == near(stepped_price(MIDDLE, 0), 1e-10)
    assert fitted.lowest_price[1] == near(stepped_price(MIDDLE, 50), 1e-10)


def test_each_issuers_bonds_give_back_their_recovery():
    bonds = [SHORT, MIDDLE, LONG]
    dirty = [risky_price(*bond, 0.25, 0.2) for bond in bonds]
    dirty += [risky_price(*bond, 0.55, 0.35) for bond in bonds]
    implied = implied_recoveries(*market(bonds * 2, [0, 0, 0, 1, 1, 1]), np.array(dirty))
    assert implied.recovery == near([0.25, 0.55], 1e-6)
    assert implied.price_error == near(0, 1e-7)


def test_the_range_of_recoveries_ends_a_quarter_point_above_the_least_error():
    bonds = [SHORT, MIDDLE, LONG]
    dirty = np.array([risky_price(*bond, 0.25, 0.2) for bond in bonds]) + np.array([4, -3, 2]) / 1e3

    def least_error(recovery):
        def error(hazard):
            prices = [risky_price(*bond, recovery, hazard) for bond in bonds]
            return np.sqrt(np.mean((prices - dirty) ** 2))

        return minimize_scalar(error, bounds=(0.05, 1), options={"xatol": 1e-10}).fun

    best = minimize_scalar(least_error, bounds=(0, 0.5), options={"xatol": 1e-8})
    implied = implied_recoveries(*market(bonds, [0, 0, 0]), dirty)
    assert implied.recovery == near([best.x], 1e-5)
    assert implied.price_error == near([best.fun], 1e-9)
    assert implied.lowest[0] < best.x < implied.highest[0]
    for end in (implied.lowest[0], implied.highest[0]):
        assert least_error(end) == near(best.fun + 0.0025, 1e-6)
