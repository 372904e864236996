"""Without correlation, a first-to-default is a CDS on the sum of the two hazard rates.

So QuantLib's legs give every figure, and each party ends the note in proportion to its rate.
"""

import math

import numpy as np
import pytest

from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.notes import Notes, fit_issuers, note_risk, offered_spread, price_notes
from tests.engine.flat_name import (
    MATURITY,
    RATE,
    column,
    contracts,
    day,
    quantlib_hazard,
    quantlib_legs,
    rates,
    years_until,
)

NAME_HAZARD = 0.05
ISSUER_SPREAD, ISSUER_RECOVERY = 0.012, 0.25
YEARS = years_until(MATURITY)
# The values are as of cash settlement, which is five days after the date.
DISCOUNT_FACTOR = math.exp(-RATE * (YEARS - 5 / 365))
NOTE = Notes(
    contracts=contracts(MATURITY),
    risk_end=column(day(MATURITY)),
    margin=column(0.03),
    fixed_coupon=column(np.nan),
    name_recovery=column(0.35),
    collateral_price=column(0.95),
    issuer_payout=column(0.2),
    correlation=column(0.0),
    is_protected=column(False),
)
DISCOUNT = rates().curves
NAMES = Hazards.flat(column(NAME_HAZARD))
ISSUERS = fit_issuers(NOTE.contracts, DISCOUNT, column(ISSUER_SPREAD), column(ISSUER_RECOVERY))


def expected(name_hazard=NAME_HAZARD, issuer_spread=ISSUER_SPREAD):
    issuer_hazard = quantlib_hazard(issuer_spread, ISSUER_RECOVERY) if issuer_spread else 0
    hazard = name_hazard + issuer_hazard
    default_leg, annuity = quantlib_legs(hazard)
    # The name's default leaves 95 of collateral less a loss of 65, and the issuer's leaves 20.
    payout = (0.30 * name_hazard + 0.20 * issuer_hazard) / hazard
    fair_margin = (1 - payout) * default_leg / annuity
    survival = math.exp(-hazard * YEARS)
    return {
        "annuity": annuity,
        "fair_margin": fair_margin,
        "price": 1 + (0.03 - fair_margin) * annuity,
        "principal": DISCOUNT_FACTOR * survival + payout * default_leg,
        "name_first": (1 - survival) * name_hazard / hazard,
        "issuer_first": (1 - survival) * issuer_hazard / hazard,
    }


def test_a_floating_note():
    priced = price_notes(NOTE, DISCOUNT, NAMES, ISSUERS)
    figures = expected()
    assert priced.price == pytest.approx(figures["price"], abs=1e-6)
    for name in ("annuity", "fair_margin", "name_first", "issuer_first"):
        assert getattr(priced.legs, name) == pytest.approx(figures[name], rel=1e-5)
    premium = figures["fair_margin"] - expected(issuer_spread=0)["fair_margin"]
    assert priced.issuer_premium == pytest.approx(premium, abs=1e-7)


def test_a_fixed_coupon():
    fixed = NOTE._replace(margin=column(np.nan), fixed_coupon=column(0.07))
    priced = price_notes(fixed, DISCOUNT, NAMES, ISSUERS)
    figures = expected()
    price = 0.07 * figures["annuity"] + figures["principal"]
    assert priced.price == pytest.approx(price, abs=1e-6)
    fair_coupon = (1 - figures["principal"]) / figures["annuity"]
    assert priced.legs.fair_coupon == pytest.approx(fair_coupon, abs=1e-7)


def test_a_protected_principal_is_a_zero_coupon_bond_of_the_issuer():
    protected = NOTE._replace(is_protected=column(True), correlation=column(0.3))
    hazard = quantlib_hazard(ISSUER_SPREAD, ISSUER_RECOVERY)
    default_leg, _ = quantlib_legs(hazard)
    bond = DISCOUNT_FACTOR * math.exp(-hazard * YEARS) + 0.2 * default_leg
    legs = price_notes(protected, DISCOUNT, NAMES, ISSUERS).legs
    assert legs.principal == pytest.approx(bond, abs=1e-6)


def test_the_holder_loses_when_either_party_widens():
    priced = price_notes(NOTE, DISCOUNT, NAMES, ISSUERS)
    wider = Hazards.flat(column(0.0502))
    risk = note_risk(NOTE, priced, DISCOUNT, names=NAMES, wider_names=wider, issuers=ISSUERS)
    price = expected()["price"]
    assert risk.spread_dv01 == pytest.approx(expected(0.0502)["price"] - price, rel=1e-4)
    moved = expected(issuer_spread=0.0121)["price"]
    assert risk.issuer_spread_dv01 == pytest.approx(moved - price, rel=1e-4)


def test_the_offered_spread_by_hand():
    # 150bp from the CDS, 5bp lost on the cash, and 10,000 over a PV01 of 4,000 a basis point.
    hedge = Legs(default_leg=column(0.1), risky_pv01=column(4.0))
    spread = offered_spread(hedge, column(0.4), column(-0.0005), column(1e4), column(1e7))
    assert spread == pytest.approx(0.01425)
