"""The credit event auction, in exact arithmetic. Prices are per 100."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import StrEnum, auto
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from cdscalc.arrays import Floats

ZERO = Fraction(0)
PAR = Fraction(100)
BUY, SELL, NEITHER = 1, -1, 0  # the signs of orders for bonds


class OrderType(StrEnum):
    MARKET = auto()  # one side of a dealer's market
    REQUEST = auto()  # to trade at the final price, whatever it is
    LIMIT = auto()


class AuctionTerms(NamedTuple):
    quotation_amount: Fraction  # the size of each dealer's market
    increment: Fraction  # the grid of prices
    rounding_amount: Fraction  # the grid of shared fills
    cap: Fraction | None  # points past the midpoint; None for half the widest market


class DealerMarket(NamedTuple):
    row: int  # among all the submissions, in the order that they arrived
    bid: Fraction
    offer: Fraction


class Order(NamedTuple):
    row: int
    type: OrderType
    sign: int
    size: Fraction
    price: Fraction = ZERO
    effective_price: Fraction = ZERO  # at which it counts, after the midpoint and the cap


class Submissions(NamedTuple):
    markets: Sequence[DealerMarket]
    requests: Sequence[Order]
    limits: Sequence[Order]

    @property
    def open_interest(self) -> Fraction:
        """What the requests leave unmatched, positive to buy."""
        return sum((order.sign * order.size for order in self.requests), ZERO)

    @property
    def direction(self) -> int:
        """The sign of the open interest. Only orders of the other sign can meet it."""
        if not self.open_interest:
            return NEITHER
        return BUY if self.open_interest > 0 else SELL


class MatchedMarket(NamedTuple):
    """A bid and the offer of the same rank, each with the market that it came from."""

    bidder: DealerMarket
    offerer: DealerMarket


class FirstStage(NamedTuple):
    pairs: list[MatchedMarket]  # the best bid with the best offer, and so on
    tradeable: int  # how many of the first pairs touch or cross
    used: int  # how many of the next pairs set the midpoint
    midpoint: Fraction


class Adjustment(NamedTuple):
    """What a dealer pays for a tradeable quote on the wrong side of the midpoint."""

    row: int
    amount: Fraction


class Clearing(NamedTuple):
    final_price: Fraction
    fills: dict[Order, Fraction]
    unfilled: Fraction = ZERO  # of the open interest

    @property
    def settlement_price(self) -> Fraction:
        """A CDS settles at no more than par."""
        return min(self.final_price, PAR)


class Auction(NamedTuple):
    first_stage: FirstStage
    adjustments: list[Adjustment]
    cap_price: Fraction | None  # None without an open interest
    orders: list[Order]  # the requests and the orders that can meet them, by row
    clearing: Clearing | None  # None while the second stage is still to come


def run_auction(submissions: Submissions, terms: AuctionTerms, *, both_stages: bool) -> Auction:
    """Without an open interest there is no second stage, and the midpoint is the final price."""
    stage = first_stage(submissions.markets, terms.increment)
    requests = submissions.requests
    if submissions.direction == NEITHER:
        return Auction(
            first_stage=stage,
            adjustments=[],
            cap_price=None,
            orders=sorted([*requests, *submissions.limits]),
            clearing=Clearing(stage.midpoint, _in_full(requests)),
        )
    sign = -submissions.direction
    quotes = dealers_orders(stage, sign, terms.quotation_amount)
    cap_price = stage.midpoint + sign * _cap(submissions.markets, terms)
    orders = [_capped(order, cap_price) for order in (*quotes, *submissions.limits)]
    return Auction(
        first_stage=stage,
        adjustments=_adjustments(quotes),
        cap_price=cap_price,
        orders=sorted([*requests, *orders]),
        clearing=second_stage(orders, submissions, terms.rounding_amount) if both_stages else None,
    )


def on_grid(price: Fraction, increment: Fraction) -> Fraction:
    """The nearest price on the grid, or the higher of two."""
    return math.floor(price / increment + Fraction(1, 2)) * increment


def first_stage(markets: Sequence[DealerMarket], increment: Fraction) -> FirstStage:
    """The midpoint is the mean of the better half of the pairs that are not tradeable."""
    bidders = sorted(markets, key=lambda market: (-market.bid, -market.row))
    offerers = sorted(markets, key=lambda market: (market.offer, -market.row))
    pairs = list(map(MatchedMarket, bidders, offerers))
    tradeable = sum(pair.bidder.bid >= pair.offerer.offer for pair in pairs)
    used = (len(pairs) - tradeable + 1) // 2
    best_half = pairs[tradeable : tradeable + used]
    total = sum((pair.bidder.bid + pair.offerer.offer for pair in best_half), ZERO)
    return FirstStage(pairs, tradeable, used, midpoint=on_grid(total / (2 * used), increment))


def dealers_orders(stage: FirstStage, sign: int, size: Fraction) -> list[Order]:
    """Their bids, or their offers. A tradeable one past the midpoint goes back to it."""
    orders = []
    for rank, pair in enumerate(stage.pairs):
        market = pair.bidder if sign == BUY else pair.offerer
        price = market.bid if sign == BUY else market.offer
        order = Order(market.row, OrderType.MARKET, sign, size, price=price, effective_price=price)
        orders.append(_capped(order, stage.midpoint) if rank < stage.tradeable else order)
    return orders


def _cap(markets: Sequence[DealerMarket], terms: AuctionTerms) -> Fraction:
    if terms.cap is not None:
        return terms.cap
    widest = max(market.offer - market.bid for market in markets)
    return on_grid(widest / 2, terms.increment)


def _capped(order: Order, price: Fraction) -> Order:
    """A bid counts at no more than the price, and an offer at no less."""
    bounded = min if order.sign == BUY else max
    return order._replace(effective_price=bounded(order.effective_price, price))


def _adjustments(quotes: Sequence[Order]) -> list[Adjustment]:
    return [
        Adjustment(quote.row, quote.size * abs(quote.price - quote.effective_price) / PAR)
        for quote in sorted(quotes)
        if quote.effective_price != quote.price
    ]


def second_stage(orders: Sequence[Order], submissions: Submissions, rounding: Fraction) -> Clearing:
    """The best `orders` are filled first, and the last one that is needed sets the price."""
    direction = submissions.direction
    fills = _in_full(submissions.requests)
    unfilled = abs(submissions.open_interest)
    best_first = sorted(orders, key=lambda order: direction * order.effective_price)
    for price, level in groupby(best_first, lambda order: order.effective_price):
        shares = pro_rata(list(level), unfilled, rounding)
        fills |= shares
        unfilled -= sum(shares.values())
        if not unfilled:
            return Clearing(price, fills)

    # The orders ran out, so the requests on the side of the open interest share what there is.
    unmet = [order for order in submissions.requests if order.sign == direction]
    available = sum(order.size for order in unmet) - unfilled
    fills |= pro_rata(unmet, available, rounding)
    price = ZERO if direction == SELL else max(PAR, best_first[-1].effective_price)
    return Clearing(price, fills, unfilled)


def pro_rata(
    orders: Sequence[Order], amount: Fraction, rounding: Fraction
) -> dict[Order, Fraction]:
    """Shares are rounded down, and what that leaves goes to the largest orders first."""
    total = sum(order.size for order in orders)
    if amount >= total:
        return _in_full(orders)
    fills = {order: amount * order.size / total // rounding * rounding for order in orders}
    rest = amount - sum(fills.values())
    for order in sorted(orders, key=_priority):
        extra = min(rounding, rest, order.size - fills[order])
        fills[order] += extra
        rest -= extra
    return fills


def _priority(order: Order) -> tuple[Fraction, bool, int]:
    """Among orders of one size, the dealers' markets arrived before any limit order."""
    return -order.size, order.type != OrderType.MARKET, order.row


def _in_full(orders: Sequence[Order]) -> dict[Order, Fraction]:
    return {order: order.size for order in orders}


def cash_for_bonds(bought: Floats, sold: Floats, price: float) -> Floats:
    """What each dealer pays for the face amounts that it traded."""
    return (bought - sold) * price / 100
