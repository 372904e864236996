"""Two names, whose joint default is a bivariate normal probability.

Each has half of the pool and loses 30% of it. Without interest or a coupon, a tranche's upfront is
its expected loss.
"""

import numpy as np
import pytest
from scipy import integrate, stats

from cdscalc.engine.base_correlation import (
    BaseCurve,
    TrancheQuotes,
    compound_correlations,
    fit_base_correlations,
)
from cdscalc.engine.tranche_risk import Deal, alike_names, name_risk, pool_risk
from cdscalc.engine.tranches import Pool, Strikes
from tests.engine.flat_names import ACT_360, YEARS, expected_life, flat_names

HAZARD = np.array([0.03, 0.08])
BUMP = 1e-4 * ACT_360 / 0.6  # of a hazard rate for a basis point, by the credit triangle
NAMES = flat_names(HAZARD, recovery=0.4)
POOL = Pool.of(NAMES, np.full(2, 0.5), np.full(2, True), NAMES.recovery, steps=14)
STRIKES = Strikes(attach=np.array([0, 0.2]), detach=np.array([0.2, 0.5]))
CURVE = BaseCurve(STRIKES.detach, correlations=np.array([0.25, 0.55]))
DEAL = Deal(NAMES, POOL, CURVE.tranches(STRIKES), coupon=np.zeros(2))


def base_loss(strike, correlation, hazard):
    chance = -np.expm1(-hazard * YEARS)
    thresholds = stats.norm.ppf(chance)

    def density(rho):
        return stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).pdf(thresholds)

    # Plackett's identity: the density is the slope of the joint chance in correlation.
    both = chance.prod() + integrate.quad(density, 0, correlation)[0]
    return (chance.sum() - 2 * both) * min(0.3, strike) + both * min(0.6, strike)


def upfronts(correlations=CURVE.correlations, hazard=HAZARD):
    equity = base_loss(0.2, correlations[0], hazard)
    return np.array([equity / 0.2, (base_loss(0.5, correlations[1], hazard) - equity) / 0.3])


def quotes(upfront):
    return TrancheQuotes(STRIKES, running=np.zeros(2), upfront=upfront)


def test_base_correlations_are_recovered():
    fit = fit_base_correlations(POOL, quotes(upfronts()))
    assert fit.correlation == pytest.approx([0.25, 0.55], abs=1e-5)
    assert fit.failure is None


def test_the_fit_stops_at_a_quote_that_is_out_of_reach():
    failure = fit_base_correlations(POOL, quotes(np.array([0.9, 0.1]))).failure
    independent, in_lockstep = -np.expm1(-YEARS * np.array([HAZARD.sum(), HAZARD.max()]))
    assert failure.row == 0
    assert failure.prices.upfront(0) == pytest.approx([independent, in_lockstep])


def test_compound_correlations_are_recovered():
    for compound in compound_correlations(POOL, quotes(upfronts([0.45, 0.45]))):
        assert compound.correlations == pytest.approx([0.45], abs=1e-4)


def test_the_risk_to_the_whole_pool():
    (wider,) = NAMES.widened([1e-4])
    risk = pool_risk(DEAL, wider, index_coupon=0.05)

    def index_upfront(hazard):
        return np.mean(expected_life(hazard) * (0.6 * hazard - 0.05 * ACT_360))

    dv01 = upfronts(hazard=HAZARD + BUMP) - upfronts()
    index_dv01 = index_upfront(HAZARD + BUMP) - index_upfront(HAZARD)
    assert risk.spread_dv01 == pytest.approx(dv01, rel=1e-3)
    assert risk.delta == pytest.approx(dv01 / index_dv01, rel=1e-3)
    assert risk.correlation_risk == pytest.approx(upfronts([0.26, 0.56]) - upfronts(), rel=1e-3)


def test_the_risk_to_one_name():
    (wider,) = NAMES.widened([1e-4])
    risk = name_risk(DEAL, wider, alike_names(POOL, wider))
    dv01 = upfronts(hazard=HAZARD + np.array([BUMP, 0])) - upfronts()
    hedge = dv01 / (expected_life(HAZARD[0] + BUMP) * 0.6 * BUMP)
    # Its default takes all of the first tranche and a third of the second, whose rest then goes
    # if the other name defaults.
    other = -np.expm1(-HAZARD[1] * YEARS)
    on_default = np.array([1, 1 / 3 + other * 2 / 3]) - upfronts()
    assert risk.hedge[0] == pytest.approx(hedge, rel=1e-3)
    assert risk.unhedged_default_exposure[0] == pytest.approx(on_default, abs=1e-6)
    assert risk.default_exposure[0] == pytest.approx(on_default - 0.6 * hedge, abs=1e-3)
