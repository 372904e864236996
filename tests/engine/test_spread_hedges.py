"""The hedge solver, on systems that are small enough to solve by hand."""

import numpy as np

from cdscalc.engine.spread_hedges import PillarRisk, hedge_notionals, pillar_shares
from tests.support import near

PILLARS = [100, 200, 500]
MATURITIES = np.array([100, 500])


def risk(spread_dv01, default_exposure, pillars=None):
    pillars = pillars or [PILLARS] * len(spread_dv01)
    return PillarRisk(np.array(pillars), np.array(spread_dv01), np.array(default_exposure))


HEDGES = risk([[2e-4, 0, 0], [1e-4, 0, 5e-4]], [0.6, 0.5])


def test_a_pillar_is_shared_by_its_distance_from_each_hedge():
    shares = pillar_shares(np.array([50, 200, 500, 900]), MATURITIES)
    assert shares == near(np.array([[1, 0.75, 0, 0], [0, 0.25, 1, 1]]), 1e-15)


def test_each_share_is_cancelled():
    # The shares are 300 + 600 and 200 + 1,300. So 5e-4 y = -1,500 and 2e-4 x + 1e-4 y = -900.
    holdings = risk([[300, 800, 1300]], [7e5])
    assert hedge_notionals(holdings, HEDGES, MATURITIES) == near([-3e6, -3e6], 1e-6)


def test_holdings_on_other_curves_are_shared_by_their_own_pillars():
    # The second adds -400 to each share. So 5e-4 y = -1,100 and 2e-4 x + 1e-4 y = -500.
    holdings = risk([[300, 800, 1300], [0, -800, 0]], [0, 0], [PILLARS, [100, 300, 500]])
    assert hedge_notionals(holdings, HEDGES, MATURITIES) == near([-1.4e6, -2.2e6], 1e-6)


def test_the_shortest_hedge_cancels_the_default_exposure():
    # 2e-4 x + 6e-4 y = -2,400 and 0.6 x + 0.5 y = -700,000.
    holdings = risk([[300, 800, 1300]], [7e5])
    notionals = hedge_notionals(holdings, HEDGES, MATURITIES, cancel_default=True)
    assert notionals == near([3e6, -5e6], 1e-6)


def test_there_is_no_answer_for_hedges_that_are_alike_or_a_risk_that_is_unknown():
    alike = risk([[1e-4, 0, 2e-4], [2e-4, 0, 4e-4]], [0.6, 0.5])
    assert hedge_notionals(risk([[300, 800, 1300]], [0]), alike, MATURITIES) is None
    assert hedge_notionals(risk([[300, np.nan, 1300]], [0]), HEDGES, MATURITIES) is None
