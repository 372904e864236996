"""The submissions, checked and put through both stages."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from cdscalc.arrays import Labels, same_names, texts
from cdscalc.commands.auction import AuctionOptions
from cdscalc.commands.auction.columns import SubmissionColumns
from cdscalc.commands.auction.view import charts, show
from cdscalc.engine.auction import (
    ZERO,
    DealerMarket,
    FirstStage,
    Order,
    dealers_orders,
    first_stage,
    on_grid,
    second_stage,
)
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table
from cdscalc.valuation.tables import one_row

_NEEDS = {"market": "bid offer", "request": "direction size", "limit": "direction price size"}
_DIRECTIONS = {1: "buy", -1: "sell", 0: "none"}


def _exact(value: Any) -> Fraction:
    return Fraction(f"{value:.15g}")


def calculate(file: Any, options: AuctionOptions, reader: Reader, findings: Findings) -> Result:
    if file is None:
        raise refuse("there are no submissions. Give a FILE.")
    if options.quotation_amount is None:
        raise refuse(
            "is missing. Give the size of each dealer's market, such as 2mm.",
            column="--quotation-amount",
        )
    rows = reader.main(SubmissionColumns, file, findings)
    increment, amount = _exact(options.increment), _exact(options.quotation_amount)
    markets, requests, limits = _submissions(rows, options, findings)
    stage, dealer = first_stage(markets, increment), rows.dealer.values
    interest = sum((order.sign * order.size for order in requests), ZERO)
    sign = (interest < 0) - (interest > 0)  # of the orders that can meet it
    checks = findings.for_rows(rows.places)
    wrong = np.isin(np.arange(len(rows)), [order.row for order in limits if order.sign == -sign])
    message = (
        f"the open interest is to {_DIRECTIONS[-sign]}, so a limit order must be to"
        f" {_DIRECTIONS[sign]}."
    )
    checks.reject(wrong, "direction", message)
    findings.checkpoint()
    widest = max(market.offer - market.bid for market in markets)
    cap = on_grid(widest / 2, increment) if options.cap is None else _exact(options.cap)
    bound, quoted_by_dealers = (
        stage.midpoint + sign * cap,
        dealers_orders(stage, sign, amount) if sign else [],
    )
    book = [
        o._replace(effective=sign * min(sign * o.effective, sign * bound)) if sign else o
        for o in (*quoted_by_dealers, *limits)
    ]

    final: Fraction | None = None
    fills: dict[Order, Fraction] = {}
    if not sign:
        final, fills = stage.midpoint, {order: order.size for order in requests}
    elif (options.stage or 1 + bool(limits)) == 2:
        final, fills = second_stage(book, requests, _exact(options.rounding_amount))
    else:
        findings.unused_option("rounding_amount", "nothing is filled in the first stage")
    if limits and not (sign and fills):
        findings.warn("the limit orders are not used, as there is no second stage.")
    price, orders = np.nan if final is None else float(final), sorted([*requests, *book])
    filled = np.array([float(fills.get(order, 0)) for order in orders]) + 0 * price
    results = one_row(
        dealers=len(markets),
        midpoint=float(stage.midpoint),
        open_interest=float(abs(interest)),
        direction=_DIRECTIONS[-sign],
        cap_price=float(bound) if sign else np.nan,
        final_price=price,
        settlement_price=np.minimum(price, 100),
        unfilled=float(sum(order.size - fills.get(order, 0) for order in requests)) + 0 * price,
        currency=options.currency,
        quotation_amount=float(amount),
        increment=float(increment),
        rounding_amount=float(options.rounding_amount or 0),
    )
    moved = sorted(order for order in quoted_by_dealers if order.effective != order.price)
    adjustments = {
        "dealer": texts(dealer[order.row] for order in moved),
        "amount": np.array([float(amount * abs(o.price - o.effective) / 100) for o in moved]),
    }
    table = _orders(orders, dealer) | {"filled": filled}
    who, buys = same_names(Labels.of(table["dealer"])).in_row_order(), table["direction"] == "buy"
    bought, sold = who.sum(filled * buys), who.sum(filled * ~buys)
    dealers = {
        "dealer": table["dealer"][who.first],
        "bought": bought,
        "sold": sold,
        "cash_amount": (bought - sold) * price / 100,
    }
    tables = {
        "results": results,
        "markets": _markets(stage, dealer),
        "adjustments": adjustments,
        "orders": table,
        "dealers": dealers,
    }
    return Result(tables, partial(show, tables=tables), partial(charts, tables))


def _submissions(
    rows: SubmissionColumns, options: AuctionOptions, findings: Findings
) -> tuple[list[DealerMarket], list[Order], list[Order]]:
    field, checks = rows, findings.for_rows(rows.places, rows.bad)
    sound, increment = checks.good, _exact(options.increment)
    for kind, needed in _NEEDS.items():
        for name in ("bid", "offer", "direction", "price", "size"):
            wrong = rows.columns[name].given != (name in needed.split())
            message = (
                f"is needed for a {kind}." if name in needed else f"must be blank for a {kind}."
            )
            checks.reject(sound & field.type.values.equals(kind) & wrong, name, message)
    bid, offer, price = (
        [_exact(v) for v in np.nan_to_num(c.values) * 100]
        for c in (field.bid, field.offer, field.price)
    )
    for name, prices in (("bid", bid), ("offer", offer), ("price", price)):
        off = np.array([value % increment != 0 for value in prices])
        checks.reject(
            off, name, f"is off the grid of {float(increment):g}. Round it, or pass --increment."
        )
    is_market = field.type.values.equals("market")
    width = np.array([float(high - low) for low, high in zip(bid, offer, strict=True)])
    checks.reject(
        is_market & (width <= 0) & checks.good, "bid", "is not below its offer. Check both."
    )
    widest = np.inf if options.max_spread is None else options.max_spread
    checks.reject(width > widest, "offer", f"makes a market wider than --max-spread, {widest:g}.")
    checks.reject_repeats(
        same_names(field.dealer.values, np.where(is_market, -1, np.arange(len(rows)))), "dealer"
    )
    findings.checkpoint()
    if not is_market.any():
        raise refuse("has no market. Each dealer gives a bid and an offer.", rows.places.files[0])
    orders = [
        Order(
            row,
            field.type.values[row],
            1 if field.direction.values[row] == "buy" else -1,
            _exact(field.size.values[row]),
            price[row],
            price[row],
        )
        for row in np.flatnonzero(~is_market).tolist()
    ]
    markets = [
        DealerMarket(row, bid[row], offer[row]) for row in np.flatnonzero(is_market).tolist()
    ]
    return (
        markets,
        [o for o in orders if o.type == "request"],
        [o for o in orders if o.type == "limit"],
    )


def _markets(stage: FirstStage, dealer: Labels) -> Table:
    counts = stage.tradeable, stage.used, len(stage.pairs) - stage.tradeable - stage.used
    return {
        "bid_dealer": texts(dealer[left.row] for left, _ in stage.pairs),
        "bid": np.array([float(left.bid) for left, _ in stage.pairs]),
        "offer": np.array([float(right.offer) for _, right in stage.pairs]),
        "offer_dealer": texts(dealer[right.row] for _, right in stage.pairs),
        "status": texts(("tradeable", "used", "unused")).repeat(counts),
    }


def _orders(orders: list[Order], dealer: Labels) -> Table:
    unpriced = np.array([np.nan if order.type == "request" else 0 for order in orders])
    return {
        "dealer": texts(dealer[order.row] for order in orders),
        "type": texts(order.type for order in orders),
        "direction": texts(_DIRECTIONS[order.sign] for order in orders),
        "price": np.array([float(order.price) for order in orders]) + unpriced,
        "effective_price": np.array([float(order.effective) for order in orders]) + unpriced,
        "size": np.array([float(order.size) for order in orders]),
    }
