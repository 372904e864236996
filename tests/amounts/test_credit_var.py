"""Protection sold on one name, whose loss over a year has only two outcomes."""

import math

import pytest

import cdscalc
from tests.amounts import by_hand
from tests.amounts.by_hand import MARKET, NOTIONAL, TRADE
from tests.support import one


def test_unexpected_loss_is_the_value_at_risk_less_the_expected_loss():
    # At par the trade is worth nothing, so it loses 1 - 40% or nothing. The chance is that of
    # QuantLib's hazard rate, about 8%, and the moments are a Bernoulli variable's.
    trade = TRADE | {"side": "sell", "coupon": 500, "market_spread": 500}
    row = one(cdscalc.var([trade], **MARKET, method="credit", confidence="99%", correlation=0.3))
    loss = 0.6 * NOTIONAL
    chance = -math.expm1(-by_hand.hazard(0.05))
    expected = {
        "var": loss,
        "expected_shortfall": loss,
        "expected_loss": chance * loss,
        "unexpected_loss": (1 - chance) * loss,
        "standard_deviation": math.sqrt(chance * (1 - chance)) * loss,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=2e-3)
