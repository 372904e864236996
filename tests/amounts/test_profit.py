"""A week's profit, with a default and in another currency."""

import pytest

import cdscalc
from tests.amounts import by_hand
from tests.amounts.by_hand import MARKET, MATURITY, NOTIONAL, TODAY, TRADE, upfront
from tests.support import near, one

LAST_WEEK = "2026-10-19"
CURVES = {"name": "Acme", "date": [LAST_WEEK, TODAY], "maturity": MATURITY, "spread": [260, 300]}


def explained(trade, **options):
    return cdscalc.pnl([TRADE | trade], **MARKET, curves=CURVES, **options)


@pytest.mark.parametrize(
    ("fx", "rate"),
    [
        (None, 1),
        ("EURUSD=1.25", 1.25),
        ("GBPUSD=1.5,EURGBP=0.9", 1.35),
        ("GBPUSD=1.5,GBPEUR=1.2", 1.25),
    ],
)
def test_euros_are_multiplied_by_their_price_in_dollars(fx, rate):
    # The change in QuantLib's clean value, less seven days of the coupon.
    carry = -NOTIONAL * 0.01 * 7 / 360
    profit = NOTIONAL * (upfront(0.03) - upfront(0.026, date=LAST_WEEK)) + carry
    report = explained({"currency": "EUR"}, fx=fx)
    for table in (report.results, report["totals"]):
        assert table["pnl"] == near([rate * profit], 0.01)
        assert table["carry"] == near([rate * carry], 0.01)
        assert table["mtm"] == near([rate * by_hand.mtm(0.03)], 0.01)
    assert one(report)["notional"] == near(rate * NOTIONAL, 0.01)


@pytest.mark.parametrize(
    ("fixed_recovery", "final_price", "payout"),
    [(None, 22, 0.78), ("35%", 22, 0.65), ("10%", 22, 0.9), (None, 104, 0)],
)
def test_a_fixed_recovery_replaces_the_final_price(fixed_recovery, final_price, payout):
    # The payout replaces last week's clean value, which is QuantLib's on a curve that is fitted
    # at 40%. The coupon runs for three more days, to the event.
    event = {"name": "Acme", "event_date": "2026-10-22", "final_price": final_price}
    row = one(explained({"fixed_recovery": fixed_recovery}, defaults=[event]))
    recovery = 1 - payout if fixed_recovery else 0.4
    hazard = by_hand.hazard(0.026, date=LAST_WEEK)
    clean = by_hand.upfront_at_hazard(hazard, recovery=recovery, date=LAST_WEEK)
    assert row["default_pnl"] == near(NOTIONAL * (payout - clean), 0.01)
    assert row["pnl"] == near(NOTIONAL * (payout - clean - 0.01 * 3 / 360), 0.01)
