"""What each dealer pays for its bonds in an auction that is small enough to run by hand."""

import cdscalc
from tests.support import near, one, rows

SUBMISSIONS = [
    {"type": "market", "dealer": "North", "bid": 34, "offer": 36},
    {"type": "market", "dealer": "South", "bid": 33, "offer": 35},
    {"type": "market", "dealer": "East", "bid": 32, "offer": 37},
    {"type": "request", "dealer": "North", "direction": "sell", "size": 9e6},
    {"type": "request", "dealer": "South", "direction": "buy", "size": 3e6},
    {"type": "limit", "dealer": "East", "direction": "buy", "price": 33.5, "size": 10e6},
]


def test_cash_is_the_net_face_amount_at_the_final_price_per_100():
    # 6mm is left to sell. North's own bid of 34 takes 2mm, and East's order at 33.5 the rest.
    report = cdscalc.auction(SUBMISSIONS, quotation_amount="2mm")
    assert one(report)["final_price"] == 33.5
    cash = {row["dealer"]: row["cash_amount"] for row in rows(report["dealers"])}
    assert cash == near({"North": -2_345_000, "South": 1_005_000, "East": 1_340_000}, 0.01)
