"""Split each trade, merge the parts if asked, and reconcile the book."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, bp, take, texts
from cdscalc.commands.recoupon import RecouponOptions
from cdscalc.commands.recoupon.netting import joined_ids, netting_sets, what_still_holds
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.trades import load_trades
from cdscalc.commands.shared.undeclared_views import SAVE_THE_BOOK, key_fields
from cdscalc.conventions.contracts import CONTRACTS
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.quantities import PER_BP
from cdscalc.output.wording import counted
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, take_rows
from cdscalc.undeclared import label
from cdscalc.valuation.rewriting import original_ids, trades_table, warn_of_copied_amounts, with_ids
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades, Valued, value_trades

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def calculate(file: Any, options: RecouponOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    trades = load_trades(file, options, reader, findings, market)
    old = trades.terms
    priced = market.curves is not None or trades.market.given[old.is_live].all()
    before = value_trades(trades, market, findings) if priced else None
    findings.checkpoint()
    legs, split = _split(trades, _neighbours(old, options.to), before, findings)
    warn_of_copied_amounts(legs, split, findings)
    for option in () if priced else ("rates", "flat_rate"):
        findings.unused_option(option, "without curves or market quotes, nothing is valued")
    terms, each = legs.terms, np.arange(legs.terms.size)
    merged = netting_sets(legs, reader.ignores, findings) if options.net else Groups(each, each)
    size = np.round(merged.sum(terms.sign * terms.notional), 6)
    alone = np.bincount(merged.of) == 1
    if alone.all():
        findings.unused_option("net", "no two trades can be merged")
    left = alone | (np.abs(size) >= 0.005)

    new, sources = take(legs, merged.first), original_ids(terms.places)
    coupons = texts(f"-{coupon:g}" for coupon in bp(new.terms.coupon).tolist())
    suffix = texts(("-net", ""))[alone.astype(int)] + coupons * (split[merged.first] | ~alone)
    sized = new.terms._replace(
        sign=np.where(alone, new.terms.sign, np.sign(size)), notional=np.abs(size)
    )
    new = new._replace(terms=with_ids(sized, sources[merged.first] + suffix))
    table = trades_table(new, original_id=joined_ids(sources, merged, alone))
    table |= what_still_holds(table, legs, merged, split, findings)

    new = take(new, left)
    after = value_trades(new, market, findings) if before else None
    tables = {
        "results": take_rows(table, left),
        "totals": _reconciled(old, new.terms, before, after),
        "lineage": {
            "original_id": sources,
            "id": np.where(left, table["id"], "")[merged.of],
            **terms.table("coupon currency"),
            "net_notional": terms.sign * terms.notional,
        },
    }
    return Result(tables, partial(show, tables=tables, before=old.size))


def _neighbours(terms: Terms, to: Sequence[float]) -> tuple[Floats, Floats]:
    """The standard coupons on either side of each trade's, or else the nearest two."""
    if len(chosen := sorted(set(to))) == 1:
        raise refuse("needs two coupons or more, like 100,500.", column="--to")
    low, high = np.empty((2, terms.size))
    for name, standard in CONTRACTS.items():
        own = terms.contract.equals(name)
        coupons = np.array(chosen or standard.every_coupon_bp) / PER_BP
        above = np.clip(np.searchsorted(coupons, terms.coupon[own]), 1, len(coupons) - 1)
        low[own], high[own] = coupons[above - 1], coupons[above]
    return low, high


def _split(
    trades: Trades, coupons: tuple[Floats, Floats], valued: Valued | None, findings: Findings
) -> tuple[Trades, Bools]:
    """Two legs for each live trade on another coupon, and which legs those are."""
    old, (low, high) = trades.terms, coupons
    share = np.round((high - old.coupon) / (high - low), 14)
    split = (share != 0) & (share != 1) & old.is_live
    findings.for_rows(old.places).warn(
        split & ((share < 0) | (share > 1)),
        "coupon",
        lambda row: (
            f"{old.coupon[row] * 1e4:g}bp is outside {low[row] * 1e4:g} to"
            f" {high[row] * 1e4:g}bp, so one new trade is on the opposite side. That changes who"
            " may trigger a restructuring."
        ),
    )
    parent = np.repeat(np.arange(old.size), 1 + split)
    second = np.diff(parent, prepend=-1) == 0
    legs, split = take(trades, parent), split[parent]
    part = np.where(split, np.where(second, 1 - share[parent], share[parent]), 1)
    terms = legs.terms._replace(
        coupon=np.where(split, np.where(second, high[parent], low[parent]), legs.terms.coupon),
        sign=legs.terms.sign * np.sign(part),
        notional=legs.terms.notional * np.abs(part),
    )
    if not (stale := split & ~np.isnan(legs.market.points)).any():
        return legs._replace(terms=terms), split

    # An upfront belongs to its coupon, so it is restated as the quoted spread.
    if valued is None:
        raise refuse("market upfronts must be restated as spreads. Give every trade a market.")
    spread = valued.for_all(valued.book.quotes.spread[valued.book.positions.curve, 0])[parent]
    market = legs.market._replace(
        spread=np.where(stale, spread, legs.market.spread),
        upfront=np.where(stale, np.nan, legs.market.upfront),
        price=np.where(stale, np.nan, legs.market.price),
    )
    terms = terms._replace(present=terms.present | {"market_spread"})
    return legs._replace(terms=terms, market=market), split


def _reconciled(old: Terms, new: Terms, before: Valued | None, after: Valued | None) -> Table:
    """Per currency, with bought protection positive."""
    currencies = old.currency.present()

    def totals(terms: Terms, valued: Valued | None) -> Floats:
        size = terms.exposure * terms.is_live
        measures = [
            size,
            -size * terms.coupon,
            *([valued.mtm] if valued else []),
        ]
        own = [terms.currency.equals(currency) for currency in currencies]
        return np.array([[values[some].sum() for values in measures] for some in own]).ravel()

    names = texts(("net_notional", "annual_coupon", "mtm")[: 3 if before else 2])
    first, second = totals(old, before), totals(new, after)
    return {
        "currency": np.repeat(texts(currencies), len(names)),
        "measure": np.tile(names, len(currencies)),
        "before": first,
        "after": second,
        "difference": second - first,
    }


def show(screen: Screen, tables: dict[str, Table], before: int) -> None:
    results, totals = tables["results"], tables["totals"]
    title = f"{counted(row_count(results), 'trade')} in place of {before:,}"
    screen.table(title, results, f"{key_fields(results)} side notional coupon_bp maturity")
    screen.table("Totals", totals | {"measure": texts(map(label, totals["measure"]))})
    unvalued = "Give --curves to see the value before and after. " * (
        "mtm" not in totals["measure"]
    )
    screen.say(
        unvalued + SAVE_THE_BOOK if row_count(results) else "Every trade nets to zero.", "dim"
    )
