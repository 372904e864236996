import numpy as np
import pytest

from cdscalc.engine.risky_seller import NameAndSeller, risky_protection
from tests.engine.flat_names import ACT_360, NO_INTEREST, contracts, expected_life, triangle_spread


def test_independent_and_lockstep_sellers_in_closed_form():
    # Independent, the contract lives at the sum of the hazard rates. In lockstep the riskier
    # party always defaults first, so the seller at 7% ends it and the one at 2% never does.
    parties = NameAndSeller(
        name_hazard=np.full(3, 0.05),
        name_recovery=np.full(3, 0.3),
        seller_hazard=np.array([0.02, 0.07, 0.02]),
        correlation=np.array([0.0, 1.0, 1.0]),
    )
    risky = risky_protection(contracts(3), np.full(3, 0.01), NO_INTEREST, parties)
    name_first = np.array([0.05, 0, 0.05])
    seller_first = np.array([0.02, 0.07, 0])
    life = expected_life(name_first + seller_first)
    assert risky.seller_first == pytest.approx(seller_first * life, abs=1e-5)
    assert risky.par_spread == pytest.approx(triangle_spread(name_first, 0.3), rel=2e-4)
    assert risky.upfront == pytest.approx(life * (0.7 * name_first - 0.01 * ACT_360), rel=2e-4)
