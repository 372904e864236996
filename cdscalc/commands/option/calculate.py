"""Options on their curves: strikes, premiums or volatilities, and risk."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from cdscalc.arrays import Floats, bp, kept, pct, scatter, take, texts
from cdscalc.commands.option import OptionOptions
from cdscalc.commands.option.columns import SwaptionColumns
from cdscalc.commands.option.greeks import greeks
from cdscalc.commands.option.terms import check_strikes, resolve_options, swaptions
from cdscalc.commands.option.view import charts, show
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.undeclared_views import totals_by_currency
from cdscalc.conventions.dates import as_dates
from cdscalc.conventions.indices import index_term
from cdscalc.engine.discount import Discount
from cdscalc.engine.options import (
    CANCELLABLE,
    HIGHEST_VOLATILITY,
    ON_INDEX,
    RUNNING,
    Forward,
    Swaptions,
    Underlyings,
    effective_strike,
    exercise_amount,
    fair_coupon,
    forward_spread,
    forward_upfront,
    front_end,
    implied_volatility,
    premium,
)
from cdscalc.errors import Problem, refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, take_rows
from cdscalc.valuation.book import Book, in_curves_currency, price_book
from cdscalc.valuation.quotes import span
from cdscalc.valuation.risk import warn_unfit

_MODELS = ("Black", "Pedersen", "Pedersen", "hazard lattice", "Black, on the price")
_NEED_A_MARKET = (
    "forward_spread_bp forward_risky_pv01 front_end_protection delta gamma spread_dv01"
    " ir_dv01 hedge_notional"
)
_MOST_CANCELLABLE = 500
_SUMMED = "mtm spread_dv01 ir_dv01 vega theta"


def calculate(file: Any, options: OptionOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    rows = in_curves_currency(reader.main(SwaptionColumns, file, findings), market, findings)
    rows, terms, quotes = resolve_options(rows, market, findings)
    book = price_book(terms, quotes, market, findings)
    findings.checkpoint()
    field, terms, checks = (
        rows.take(book.rows),
        book.terms,
        findings.for_rows(book.terms.places),
    )
    if not terms.size:
        raise findings.stop(Problem("there is no option to price."))
    deals = swaptions(field, book)
    if (on_lattice := int((deals.kind == CANCELLABLE).sum())) > _MOST_CANCELLABLE:
        raise refuse(
            f"there are {on_lattice:,} callable or puttable CDS; the limit is"
            f" {_MOST_CANCELLABLE}. Split the file."
        )
    base = Underlyings(deals, book.rates.curves)
    deals, forward, at_the_money = _struck(field, book, deals, base)
    mean, spread = forward_upfront(deals, forward), forward_spread(deals, forward)
    check_strikes(field, 1 - mean, spread, checks)
    beyond = (
        np.isnan(forward.upfronts.spread_of(mean))
        & (deals.kind != RUNNING)
        & (deals.kind != CANCELLABLE)
    )
    message = (
        "is beyond what any spread gives at expiry. Check the market, the coupon and the recovery."
    )
    checks.reject(beyond & ~deals.of_price, "forward_price", message)
    findings.checkpoint()
    volatility = _volatility(field, deals, forward, base.discount, checks)
    findings.checkpoint()
    volatility = np.nan_to_num(volatility)
    value = premium(deals, forward, base.discount, volatility)
    on_index, size = deals.kind == ON_INDEX, terms.sign * terms.notional
    other = deals._replace(of_price=~deals.of_price)
    other_volatility = implied_volatility(
        other, forward, base.discount, np.where(on_index, value, np.nan)
    )
    breakeven = (
        effective_strike(deals, forward) + deals.sign * value / forward.to_today / deals.factor
    )
    breakeven[deals.kind == CANCELLABLE] = np.nan
    results = {
        **terms.table("id name date"),
        "type": field.type.values.array(),
        "underlying": field.underlying.values.array(),
        "expiry": as_dates(deals.expiry),
        **terms.table("side notional currency maturity"),
        "coupon_bp": bp(deals.coupon),
        "recovery": deals.recovery,
        "strike_spread_bp": bp(deals.strike_spread),
        "strike_price": pct(1 - deals.strike_amount),
        "knock_out": ~on_index & ~deals.covers_front,
        "style": texts(("european", "bermudan"))[
            (deals.bermudan & (deals.kind == CANCELLABLE)) * 1
        ],
        "factor": deals.factor,
        "option_factor": deals.option_factor,
        "loss_pct": pct(deals.loss),
        "model": texts(_MODELS)[np.where(deals.of_price, -1, deals.kind)],
        "premium_pct": pct(value),
        "mtm": size * value,
        "volatility": np.where(deals.of_price, other_volatility, volatility),
        "price_volatility": np.where(deals.of_price, volatility, other_volatility),
        "forward_spread_bp": bp(spread),
        "forward_price": pct(1 - mean),
        "forward_risky_pv01": forward.to_today * forward.legs.risky_pv01,
        "atm_strike_bp": bp(at_the_money),
        "exercise_amount_pct": pct(exercise_amount(deals, forward)),
        "front_end_protection": terms.notional * front_end(deals, forward),
        "breakeven_bp": bp(forward.upfronts.spread_of(breakeven)),
        "breakeven_price": pct(1 - breakeven),
    }
    if (deals.kind == CANCELLABLE).any():
        results["fair_coupon_bp"] = bp(
            fair_coupon(deals, forward, base.discount, volatility, book.legs)
        )
    if options.risk:
        risk = greeks(book, deals, base, forward, volatility, value)
        warn_unfit(terms, "spread_dv01", risk["spread_dv01"], findings)
        results |= {
            name: part if name in ("delta", "gamma") else size * part for name, part in risk.items()
        }
        results["hedge_notional"] = -size * risk["delta"]
    quoted = field.market_spread.given | field.market_upfront.given | field.market_price.given
    for name in results.keys() & _NEED_A_MARKET.split() if market.curves is None else ():
        results[name] = np.where(quoted, results[name], np.nan)
    results = take_rows(results | {"rates": book.rate_label.array()}, checks.good)
    tables = {"results": results, "totals": totals_by_currency(results, _SUMMED)}
    return Result(
        tables,
        partial(show, tables=tables),
        partial(charts, kept(deals, checks.good), kept(forward, checks.good), results),
    )


def _struck(
    field: SwaptionColumns, book: Book, deals: Swaptions, base: Underlyings
) -> tuple[Swaptions, Forward, Floats]:
    """With the user's forward, and a strike for each; and the strike at the money."""
    forward = base.forward(deals, book.credit.hazards, book.positions.curve)
    deals = deals._replace(
        forward_shift=np.nan_to_num(
            1 - field.forward_price.values - forward_upfront(deals, forward)
        )
    )
    amount = (deals.factor * forward_upfront(deals, forward) + deals.loss) / deals.option_factor
    running = (deals.kind == RUNNING) | (deals.kind == CANCELLABLE)
    even = np.where(running, forward_spread(deals, forward), forward.upfronts.spread_of(amount))
    open_ = np.isnan(deals.strike_spread) & np.isnan(deals.strike_amount)
    by_price = (index_term(book.terms.name, "by_price") > 0) | np.isnan(even)
    deals = deals._replace(
        strike_spread=np.where(open_ & ~by_price, even, deals.strike_spread),
        strike_amount=np.where(open_ & by_price, amount, deals.strike_amount),
        coupon=np.where(open_ & running, even, deals.coupon),
    )
    return deals, forward._replace(upfronts=forward.upfronts._replace(coupon=deals.coupon)), even


def _volatility(
    field: SwaptionColumns,
    deals: Swaptions,
    forward: Forward,
    discount: Discount,
    checks: RowChecks,
) -> Floats:
    given = np.where(deals.of_price, field.price_volatility.values, field.volatility.values)
    implied = implied_volatility(deals, forward, discount, field.premium.values)
    failed = field.premium.given & np.isnan(implied) & checks.good
    if failed.any():
        some, count = (take(deals, failed), take(forward, failed), discount), failed.sum()
        low, high = (
            scatter(premium(*some, np.full(count, v)), failed) * 100
            for v in (0.0, HIGHEST_VOLATILITY)
        )
        checks.reject(
            failed,
            "premium",
            lambda row: (
                "no volatility up to 500% gives it. Premiums"
                f" {span(low[row], high[row], 4)} points are possible."
            ),
        )
    return np.where(field.premium.given, implied, given)
