"""A credit-linked note whose name and issuer are independent, so that their hazard rates add."""

import math

import cdscalc
from tests.amounts import by_hand
from tests.amounts.by_hand import MARKET, MATURITY, NOTIONAL, RATE
from tests.support import near, one

NAME, ISSUER = 0.03, 0.012  # spreads
COUPON, ISSUER_PAYOUT = 0.07, 0.25
NOTE = {
    "notional": NOTIONAL,
    "maturity": MATURITY,
    "note_coupon": 7,
    "market_spread": 300,
    "issuer_spread": 120,
    "issuer_payout": "25%",
    "correlation": 0,
}
DAYS = by_hand.days_until(MATURITY)


def paid_on_default(hazard):
    """QuantLib's value of 1 at default."""
    return by_hand.upfront_at_hazard(hazard, coupon=0, recovery=0)


def coupons(hazard):
    """QuantLib's clean value of the note's coupons."""
    return paid_on_default(hazard) - by_hand.upfront_at_hazard(hazard, COUPON, recovery=0)


def redemption(hazard):
    """The value of 1 at maturity, on the cash settlement date."""
    return math.exp(-RATE * (DAYS - 3) / 365 - hazard * DAYS / 365)


def price(name_spread, issuer_spread):
    """The first default is each party's in proportion to its hazard rate."""
    name = by_hand.hazard(name_spread)
    issuer = by_hand.hazard(issuer_spread)
    either = name + issuer
    payout = (0.4 * name + ISSUER_PAYOUT * issuer) / either
    return coupons(either) + redemption(either) + payout * paid_on_default(either)


def test_a_note_is_its_coupons_its_redemption_and_its_payout():
    row = one(cdscalc.note(**MARKET, **NOTE))
    assert row["clean_mtm"] == near(NOTIONAL * price(NAME, ISSUER), 1)


def test_the_holder_loses_when_either_spread_widens():
    row = one(cdscalc.note(**MARKET, **NOTE))
    today = price(NAME, ISSUER)
    assert row["spread_dv01"] == near(NOTIONAL * (price(NAME + 1e-4, ISSUER) - today), 0.01)
    assert row["issuer_spread_dv01"] == near(NOTIONAL * (price(NAME, ISSUER + 1e-4) - today), 0.01)
    assert max(row["spread_dv01"], row["issuer_spread_dv01"]) < -1000


def test_a_protected_principal_still_recovers_from_the_issuer():
    # Either default stops the coupons, but the principal depends on the issuer alone.
    issuer = by_hand.hazard(ISSUER)
    principal = redemption(issuer) + ISSUER_PAYOUT * paid_on_default(issuer)
    expected = coupons(by_hand.hazard(NAME) + issuer) + principal
    row = one(cdscalc.note(**MARKET, **NOTE, principal_protected="yes"))
    assert row["clean_mtm"] == near(NOTIONAL * expected, 1)
