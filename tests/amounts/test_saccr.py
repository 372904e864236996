"""Exposure at default, against chapter CRE52 of the Basel Framework."""

import math

import pytest

import cdscalc
from tests.amounts import by_hand
from tests.amounts.by_hand import MARKET, MATURITY, NOTIONAL, TRADE
from tests.support import near, one

# CRE52.72, table 2, in percent. The table has no notches, and ends at CCC.
SUPERVISORY_FACTORS = {
    "AAA": 0.38,
    "AA+ AA AA-": 0.38,
    "A+ A A-": 0.42,
    "BBB+ BBB BBB-": 0.54,
    "BB+ BB BB-": 1.06,
    "B+ B B-": 1.6,
    "CCC+ CCC CCC- CC C": 6.0,
    "IG": 0.38,
    "SG": 1.06,
}
# The notional times the supervisory duration, of a trade that has begun.
ADJUSTED_NOTIONAL = NOTIONAL * -math.expm1(-0.05 * by_hand.days_until(MATURITY) / 365) / 0.05


def exposure(trades, **options):
    usual = TRADE | {"market_spread": 300, "counterparty": "Bank"}
    return cdscalc.exposure([usual | trade for trade in trades], **MARKET, paths=256, **options)


def test_every_supervisory_factor():
    # The add-on of one unmargined trade of over a year is its factor times its adjusted notional.
    factors = {
        rating: factor
        for ratings, factor in SUPERVISORY_FACTORS.items()
        for rating in ratings.split()
    }
    trades = [
        {"name": f"Name {number}", "counterparty": f"Bank {number:02}", "rating": rating}
        for number, rating in enumerate(factors)
    ]
    percent = 100 * exposure(trades).results["add_on"] / ADJUSTED_NOTIONAL
    assert dict(zip(factors, percent, strict=True)) == near(factors, 1e-9)


def test_a_name_correlates_at_50_percent_and_an_index_at_80():
    # The formula of CRE52.61, step 4, for a bought name and a sold index.
    trades = [{"rating": "BBB"}, {"name": "Basket", "rating": "SG", "side": "sell"}]
    name = 0.0054 * ADJUSTED_NOTIONAL
    index = -0.0106 * ADJUSTED_NOTIONAL
    expected = math.sqrt((0.5 * name + 0.8 * index) ** 2 + 0.75 * name**2 + 0.36 * index**2)
    assert one(exposure(trades))["add_on"] == near(expected, 0.01)


@pytest.mark.parametrize("mark", [250_000, -250_000])
@pytest.mark.parametrize(("fx", "rate"), [(None, 1), ("EURUSD=1.25", 1.25)])
def test_a_mark_is_converted_with_its_notional(mark, fx, rate):
    # EAD is 1.4 times the replacement cost and the add-on, whose multiplier is that of CRE52.23.
    add_on = 0.0042 * ADJUSTED_NOTIONAL
    multiplier = min(1, 0.05 + 0.95 * math.exp(mark / (2 * 0.95 * add_on)))
    euros = 1.4 * (max(mark, 0) + multiplier * add_on)
    row = one(exposure([{"rating": "A", "currency": "EUR", "mark": mark}], fx=fx))
    assert row["ead"] == near(rate * euros, 0.01)


def test_collateral_comes_off_the_replacement_cost():
    # The replacement cost of CRE52.10 is the value less the collateral.
    agreement = {"counterparty": "Bank", "collateral": 90_000, "spread": 120}
    row = one(exposure([{"rating": "A", "mark": 250_000}], counterparties=[agreement]))
    assert row["ead"] == near(1.4 * (160_000 + 0.0042 * ADJUSTED_NOTIONAL), 0.01)
