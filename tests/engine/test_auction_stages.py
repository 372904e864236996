"""A small auction that is worked by hand.

The bids 43, 40, 39 and 38 meet the offers 40, 41, 42 and 46. The first pair crosses. The better
two of the other three have a mean of 40.5, which is the midpoint. The widest market is 3 points,
so the cap is 1.5 points.
"""

from fractions import Fraction

import numpy as np

from cdscalc.engine.auction import (
    BUY,
    SELL,
    AuctionTerms,
    DealerMarket,
    Order,
    OrderType,
    Submissions,
    cash_for_bonds,
    run_auction,
)

QUOTES = [(43, 46), (40, 42), (39, 41), (38, 40)]
MARKETS = [DealerMarket(row, *map(Fraction, quote)) for row, quote in enumerate(QUOTES)]
TERMS = AuctionTerms(
    quotation_amount=Fraction(200), increment=Fraction(1, 8), rounding_amount=Fraction(10), cap=None
)


def request(row, sign, size):
    return Order(row, OrderType.REQUEST, sign, Fraction(size))


def limit(row, sign, size, price):
    return Order(row, OrderType.LIMIT, sign, Fraction(size), Fraction(price), Fraction(price))


def run(requests, limits=(), *, both_stages=True, **terms):
    submissions = Submissions(MARKETS, requests, limits)
    return run_auction(submissions, TERMS._replace(**terms), both_stages=both_stages)


def fills(auction):
    return {order.row: size for order, size in auction.clearing.fills.items()}


def test_an_open_interest_to_sell():
    requests = [request(4, SELL, 900), request(5, BUY, 250)]
    auction = run(requests, [limit(6, BUY, 100, 45), limit(7, BUY, 500, 40)])
    assert (auction.first_stage.midpoint, auction.cap_price) == (40.5, 42)
    # The crossing bid is 2.5 points above the midpoint, on 200.
    assert auction.adjustments == [(0, 5)]
    assert [order.effective_price for order in auction.orders if order.row in (0, 6)] == [40.5, 42]
    # Those two take 300 of the 650, and the bids of 200 and 500 at 40 share the other 350.
    assert auction.clearing.final_price == 40
    assert fills(auction) == {4: 900, 5: 250, 6: 100, 0: 200, 1: 100, 7: 250}


def test_an_open_interest_to_buy_ends_no_lower_than_the_cap():
    offers = [limit(5, SELL, 100, 30), limit(6, SELL, 200, 35)]
    auction = run([request(4, BUY, 110)], offers, cap=Fraction(2))
    assert auction.adjustments == [(3, 1)]
    assert auction.clearing.final_price == auction.cap_price == 38.5
    # Shares of 36.67 and 73.33 round down to 30 and 70, and the larger order takes the rest.
    assert fills(auction) == {4: 110, 5: 30, 6: 80}


def test_requests_share_the_orders_when_those_run_out():
    auction = run([request(4, SELL, 1200), request(5, SELL, 400)])
    assert (auction.clearing.final_price, auction.clearing.unfilled) == (0, 800)
    assert (fills(auction)[4], fills(auction)[5]) == (600, 200)


def test_a_cds_settles_at_no_more_than_par():
    clearing = run([request(4, BUY, 1000)], [limit(5, SELL, 50, 104)]).clearing
    assert (clearing.final_price, clearing.settlement_price, clearing.unfilled) == (104, 100, 150)


def test_only_an_open_interest_needs_the_second_stage():
    assert run([request(4, BUY, 50)], both_stages=False).clearing is None
    matched = run([request(4, BUY, 50), request(5, SELL, 50)], both_stages=False)
    assert (matched.clearing.final_price, matched.adjustments) == (40.5, [])


def test_a_price_is_per_100():
    assert cash_for_bonds(np.array([200.0]), np.array([900.0]), 40).tolist() == [-280]
