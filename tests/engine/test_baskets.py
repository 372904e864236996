"""Without interest, a first-to-default on independent names is one name at their total hazard."""

import numpy as np
import pytest
from scipy import stats

from cdscalc.engine.basket_hedging import hedge_basket
from cdscalc.engine.basket_model import BasketModel, value_basket
from cdscalc.engine.baskets import FIRST_TO_DEFAULT
from tests.engine.flat_names import ACT_360, YEARS, expected_life, flat_names, triangle_spread

HAZARD = np.array([0.02, 0.05, 0.09])
RECOVERY = np.array([0.2, 0.55, 0.35])
COUPON = 0.03
PER_BASIS_POINT = 1e-4 * ACT_360 / (1 - RECOVERY)  # of each hazard rate, by the credit triangle


@pytest.fixture
def model():
    return BasketModel(flat_names(HAZARD, RECOVERY), FIRST_TO_DEFAULT, simulation=None, steps=40)


def basket_upfront(hazard):
    return expected_life(hazard.sum()) * (hazard @ (1 - RECOVERY) - COUPON * ACT_360)


def cds_upfronts(hazard):
    return expected_life(hazard) * (1 - RECOVERY) * (hazard - HAZARD)


def test_the_value(model):
    value = value_basket(model, model.basket(0.0), COUPON, funding_spread=0)
    life = expected_life(HAZARD.sum())
    assert value.par_spread == pytest.approx(triangle_spread(HAZARD, RECOVERY).sum(), rel=5e-4)
    assert value.upfront == pytest.approx(basket_upfront(HAZARD), rel=5e-4)
    assert value.risky_pv01 == pytest.approx(life * ACT_360, rel=5e-4)
    assert value.by_name == pytest.approx(HAZARD * life, rel=1e-4)
    assert value.trigger_probability == pytest.approx(HAZARD.sum() * life)
    assert value.accrued == pytest.approx(-COUPON / 360)


def test_the_hedges(model):
    hedging = hedge_basket(model, model.basket(0.0), COUPON)

    def differences(bump):
        base, once, twice = (basket_upfront(HAZARD + times * bump) for times in range(3))
        return once - base, twice - 2 * once + base

    dv01, gamma = np.transpose([differences(bump) for bump in np.diag(PER_BASIS_POINT)])
    cds_dv01 = cds_upfronts(HAZARD + PER_BASIS_POINT)
    cds_gamma = cds_upfronts(HAZARD + 2 * PER_BASIS_POINT) - 2 * cds_dv01
    delta = dv01 / cds_dv01
    assert hedging.delta == pytest.approx(delta, rel=1e-3)
    expected = np.array([dv01, gamma, gamma - delta * cds_gamma])
    assert np.array(hedging.each_name) == pytest.approx(expected, rel=1e-2)
    dv01, gamma = differences(PER_BASIS_POINT)
    expected = [dv01, gamma, gamma - delta @ cds_gamma]
    assert np.ravel(hedging.all_names) == pytest.approx(expected, rel=2e-3)

    on_default = 1 - RECOVERY - basket_upfront(HAZARD)
    assert hedging.unhedged_default_exposure == pytest.approx(on_default, abs=1e-4)
    assert hedging.default_exposure == pytest.approx(on_default - delta * (1 - RECOVERY), abs=2e-4)
    carry = delta @ triangle_spread(HAZARD, RECOVERY)
    assert hedging.net_carry == pytest.approx(carry - COUPON, rel=2e-3)


def test_correlation_risk_follows_the_bivariate_normal():
    # Protection pays 70% unless both survive. Plackett's identity makes the slope of that chance
    # in correlation the density, here at the middle of the bump.
    hazard = HAZARD[:2]
    pair = BasketModel(flat_names(hazard, 0.3), FIRST_TO_DEFAULT, simulation=None, steps=40)
    thresholds = stats.norm.ppf(-np.expm1(-hazard * YEARS))
    density = stats.multivariate_normal(cov=[[1, 0.405], [0.405, 1]]).pdf(thresholds)
    risk = hedge_basket(pair, pair.basket(0.4), coupon=0).correlation_risk
    assert risk == pytest.approx(-0.7 * density * 0.01, rel=1e-4)
