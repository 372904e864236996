"""A trade's value, and what time, a default or a scenario does to it."""

import math

import pytest

import cdscalc
from tests.amounts import by_hand
from tests.amounts.by_hand import MARKET, NOTIONAL, RATE, TRADE, upfront
from tests.support import near, one

SPREAD = 0.03


def marked(**options):
    return cdscalc.mtm(**MARKET | TRADE | {"market_spread": 300} | options)


def test_the_present_value_is_discounted_from_cash_settlement():
    # QuantLib's value on Thursday, discounted for three days at the continuous rate.
    expected = by_hand.mtm(SPREAD) * math.exp(-RATE * 3 / 365)
    assert one(marked())["present_value"] == near(expected, 0.01)


@pytest.mark.parametrize(("side", "sign"), [("buy", 1), ("sell", -1)])
def test_a_funding_rate_and_the_coupon_both_accrue_on_act_360(side, sign):
    # Six months are 182 days. The buyer pays the coupon, and interest on QuantLib's clean value.
    row = one(marked(side=side, horizon="6M", funding_rate="5.5%"))
    assert row["funding"] == near(-sign * NOTIONAL * upfront(SPREAD) * 0.055 * 182 / 360, 0.01)
    assert row["carry"] == near(-sign * NOTIONAL * 0.01 * 182 / 360, 0.01)


def test_funding_is_otherwise_at_the_curves_rate():
    # Continuous interest for 182 days on QuantLib's clean value.
    expected = -NOTIONAL * upfront(SPREAD) * math.expm1(RATE * 182 / 365)
    assert one(marked(horizon="6M"))["funding"] == near(expected, 0.01)


@pytest.mark.parametrize(
    ("effective_date", "payout"),
    [("2026-10-26", 0.6), ("2026-10-27", 0.6), ("2026-10-28", 0), ("2027-03-22", 0)],
)
def test_a_default_now_pays_if_protection_begins_by_tomorrow(effective_date, payout):
    # The standard contract steps in tomorrow, so only a later start is a forward. A default
    # replaces the clean value with 1 - 40%, or with nothing.
    row = one(marked(effective_date=effective_date))
    assert row["default_exposure"] + row["clean_mtm"] == near(NOTIONAL * payout, 0.01)


def test_default_exposure_is_the_payout_less_the_clean_value():
    # The clean value is QuantLib's.
    expected = NOTIONAL * (0.6 - upfront(SPREAD))
    assert one(marked())["default_exposure"] == near(expected, 0.01)


@pytest.mark.parametrize(
    ("scenario", "moved"),
    [
        ("recovery=+15%", {"spread": SPREAD, "recovery": 0.55}),
        ("recovery=-15%", {"spread": SPREAD, "recovery": 0.25}),
        ("recovery=15%", {"spread": SPREAD, "recovery": 0.15}),
        ("spread=+50bp", {"spread": 0.035}),
        ("spread=-10%", {"spread": 0.027}),
        ("spread=x2", {"spread": 0.06}),
        ("rates=+25bp", {"spread": SPREAD, "rate": 0.0425}),
    ],
)
def test_a_scenario_moves_the_market_the_way_it_says(scenario, moved):
    # QuantLib's clean value in the moved market, less that in today's.
    expected = NOTIONAL * (upfront(**moved) - upfront(SPREAD))
    assert marked(scenario=scenario)["scenarios"]["pnl"] == near([expected], 0.01)


def test_a_default_scenario_pays_at_its_own_recovery():
    # 1 - 10% replaces QuantLib's clean value.
    expected = NOTIONAL * (0.9 - upfront(SPREAD))
    assert marked(scenario="default=Acme@10%")["scenarios"]["pnl"] == near([expected], 0.01)
