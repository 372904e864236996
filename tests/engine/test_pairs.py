import math

import numpy as np
import pytest

from cdscalc.days import MONTHS
from cdscalc.engine import pairs
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.legs import Legs
from cdscalc.engine.risk import Positions
from tests.engine.flat_name import (
    LATER_MATURITY,
    MATURITY,
    column,
    contracts,
    day,
    quantlib_upfront,
    rates,
)


def on_flat_curves(maturities, spreads, coupons):
    count = len(maturities)
    terms = contracts(*maturities)
    positions = Positions(terms, np.arange(count), column(*coupons), np.full(count, np.nan))
    return positions, CreditQuotes.flat(terms, np.full(count, 0.35), column(*spreads))


def test_the_neutral_ratio_by_hand():
    assert pairs.neutral_ratio(bought=7200, sold=-4500) == 1.6
    assert math.isnan(pairs.neutral_ratio(bought=7200, sold=4500))
    assert math.isnan(pairs.neutral_ratio(bought=7200, sold=0))


def test_the_forward_spread_by_hand():
    # 150bp on a PV01 of 4 and 200bp on 7 leave 800bp for the PV01 of 3 between them.
    legs = Legs(default_leg=column(0.14, 0.06) / 0.65, risky_pv01=column(7.0, 4.0))
    assert pairs.forward_spread(legs, recovery=0.35) == pytest.approx(0.08 / 3)


def test_the_implied_recovery_by_hand():
    # A total loss would cost 200bp, so 170bp is a loss of 85%.
    legs = Legs(default_leg=column(0.09), risky_pv01=column(4.5))
    assert pairs.implied_recovery(0.017, legs) == pytest.approx(0.15)


def test_the_breakeven_on_quantlibs_upfronts():
    sold, quotes = on_flat_curves([MATURITY], spreads=[0.03], coupons=[0.01])
    unmoved, moved = (quantlib_upfront(s, 0.01, 0.35, date="2027-11-10") for s in (0.03, 0.0325))
    gain = 8e6 * (moved - unmoved)
    shift = pairs.breakeven_shift(sold, 8e6, quotes, rates(), MONTHS + 9, gain)
    # The curve's pillar has rolled nine months past the contract, which moves it a little.
    assert shift == pytest.approx(0.0025, abs=1e-7)
    assert math.isnan(pairs.breakeven_shift(sold, 8e6, quotes, rates(), MONTHS + 72, gain))


def test_the_profile_on_quantlibs_upfronts():
    legs = [(LATER_MATURITY, 0.02, 0.01), (MATURITY, 0.03, 0.05)]
    positions, quotes = on_flat_curves(*zip(*legs, strict=True))
    upfronts = [quantlib_upfront(s, c, 0.35, maturity=maturity) for maturity, s, c in legs]
    profile = pairs.decay_profile(positions, quotes, rates(), column(*upfronts), funding_rate=0.06)

    assert profile.dates[[3, -1]].tolist() == [day("2027-11-10"), day("2038-02-10")]
    for leg, (maturity, spread, coupon) in enumerate(legs):
        later = quantlib_upfront(spread, coupon, 0.35, date="2027-11-10", maturity=maturity)
        paid = (coupon + 0.06 * upfronts[leg]) * 273 / 360
        assert profile.decay[3, leg] == pytest.approx(later - upfronts[leg] - paid, abs=1e-8)
