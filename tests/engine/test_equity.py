import math

import numpy as np
import pytest
from scipy.stats import norm

from cdscalc.engine.equity import Convertibles, Protection, Wings
from cdscalc.engine.merton import Firms, implied_credit
from tests.engine.flat_name import (
    MATURITY,
    RATE,
    column,
    contracts,
    day,
    quantlib_legs,
    quantlib_upfront,
    rates,
    years_until,
)

DISCOUNT = rates().curves
UPFRONT = quantlib_upfront(spread=0.03, coupon=0.01, recovery=0.35)
CDS = Protection(
    contracts=contracts(MATURITY),
    coupon=column(0.01),
    recovery=column(0.35),
    spread=column(0.03),
    upfront=column(UPFRONT),
)
HORIZON = "2027-11-10"  # 273 days away
WINGS = Wings(
    stock=column(2e6),
    dividend_yield=column(0.05),
    cds=CDS,
    exposure=column(8e6),
    horizon=column(day(HORIZON)),
)
CARRY = 100_000 * 273 / 365 - 80_000 * 273 / 360


def test_mertons_model_undoes_black_and_scholes():
    assets, volatility, debt, years = 120, 0.22, 90, years_until(MATURITY)
    safe_debt = debt * math.exp(-RATE * years)
    deviation = volatility * math.sqrt(years)
    d1 = math.log(assets / safe_debt) / deviation + deviation / 2
    d2 = d1 - deviation
    equity = assets * norm.cdf(d1) - safe_debt * norm.cdf(d2)
    firms = Firms(column(equity), column(volatility * assets * norm.cdf(d1) / equity), column(debt))
    # The debt is the riskless debt less a put, and the CDS has the same chance of survival.
    put = safe_debt * norm.cdf(-d2) - assets * norm.cdf(-d1)
    default_leg, risky_pv01 = quantlib_legs(-norm.logcdf(d2) / years)

    implied = implied_credit(firms, CDS.contracts, DISCOUNT, CDS.recovery)
    assert implied.asset_value == pytest.approx(assets)
    assert implied.asset_volatility == pytest.approx(volatility)
    assert implied.distance_to_default == pytest.approx(d2)
    assert implied.default_probability == pytest.approx(norm.cdf(-d2))
    assert implied.debt_spread == pytest.approx(-math.log(1 - put / safe_debt) / years)
    assert implied.par_spread == pytest.approx(0.65 * default_leg / risky_pv01)


def test_the_hedges_of_a_convertible():
    bonds = Convertibles(
        face=column(6e6),
        credit_sensitivity=column(0.0025),
        denomination=column(500.0),
        conversion_ratio=column(25.0),
        delta=column(0.3),
    )
    # There are 12,000 bonds, which lose 1,500 for 1bp. The CDS's DV01 is QuantLib's.
    dv01 = quantlib_upfront(spread=0.0301, coupon=0.01, recovery=0.35) - UPFRONT
    assert bonds.protection_to_buy(CDS, DISCOUNT) == pytest.approx(1500 / dv01)
    assert bonds.shares_to_sell == pytest.approx(90_000)


def test_the_carry_and_a_default_by_hand():
    assert WINGS.carry == pytest.approx(CARRY)
    assert WINGS.zero_carry_ratio == pytest.approx((0.05 / 365) / (0.03 / 360))
    assert WINGS.on_default().total == pytest.approx(-2e6 + 8e6 * (0.65 - UPFRONT) + CARRY)
    at_breakeven = WINGS._replace(cds=CDS._replace(recovery=WINGS.breakeven_recovery))
    assert at_breakeven.on_default().total == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("spread", [0.045, None])
def test_a_scenario_on_quantlibs_upfront(spread):
    later = quantlib_upfront(spread or 0.03, coupon=0.01, recovery=0.35, date=HORIZON)
    pnl = WINGS.after_move(-0.28, spread, DISCOUNT)
    assert pnl.stock == pytest.approx(-560_000)
    assert pnl.cds == pytest.approx(8e6 * (later - UPFRONT))
    assert pnl.total == pytest.approx(-560_000 + 8e6 * (later - UPFRONT) + CARRY)


def test_a_matured_cds_is_worth_nothing_and_an_unquoted_one_has_no_value():
    assert CDS.upfront_on(column(day(MATURITY)), column(0.03), DISCOUNT) == 0
    assert np.isnan(CDS.upfront_on(column(day(HORIZON)), column(np.nan), DISCOUNT))
