"""What a counterparty owes, today and later, once what it has lodged is taken off."""

import math

import pytest

import cdscalc
from tests.amounts import by_hand
from tests.amounts.by_hand import MARKET, NOTIONAL, TRADE
from tests.support import near, one, rows


def exposure(agreement, **options):
    trade = TRADE | {"market_spread": 300, "counterparty": "Bank"}
    counterparties = [{"counterparty": "Bank", "spread": 120} | agreement]
    return cdscalc.exposure([trade], **MARKET, counterparties=counterparties, **options)


@pytest.mark.parametrize(
    ("collateral", "initial_margin"), [(150_000, 0), (-150_000, 0), (150_000, 80_000), (9e5, 0)]
)
def test_what_is_held_comes_off_the_current_exposure(collateral, initial_margin):
    # QuantLib's value, of about 600,000, less all that is held, and never below zero.
    row = one(exposure({"collateral": collateral, "initial_margin": initial_margin}, paths=256))
    value = by_hand.mtm(0.03)
    assert row["current_exposure"] == near(max(value - collateral - initial_margin, 0), 0.01)
    assert row["gross_exposure"] == near(value, 0.01)


@pytest.mark.parametrize("initial_margin", [0, 200_000, 1_000_000])
def test_all_the_initial_margin_comes_off_the_expected_exposure(initial_margin):
    # With spreads all but still, the trade is worth QuantLib's value if the name survives, and
    # its payout if the name defaulted in the margin period of 14 days. Earlier defaults are paid.
    report = exposure({"initial_margin": initial_margin}, volatility="0.01%", paths=16384)
    month = rows(report["profile"])[5]
    days = by_hand.days_until(month["date"])
    hazard = by_hand.hazard(0.03)
    survives = math.exp(-hazard * days / 365)
    just_defaulted = math.exp(-hazard * (days - 14) / 365) - survives
    value = NOTIONAL * by_hand.upfront_at_hazard(hazard, date=month["date"])
    expected = survives * max(value - initial_margin, 0)
    expected += just_defaulted * (0.6 * NOTIONAL - initial_margin)
    # One path more or less in the margin period is worth about 250.
    assert month["expected_exposure"] == near(expected, 1000)
