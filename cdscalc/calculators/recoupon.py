"""recoupon: trades on any coupon as pairs on standard ones, with the same flows."""

from __future__ import annotations

from typing import Any

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Ints, Labels, scatter, texts
from cdscalc.calculators.common import bp, exposure
from cdscalc.calculators.market import Market, has_own_quote
from cdscalc.calculators.mtm import Valued, value_trades
from cdscalc.calculators.netting import clear_what_no_longer_holds, joined_ids, netting_sets
from cdscalc.calculators.quoting import QUOTE_TYPES
from cdscalc.calculators.rewriting import original_ids, trades_table
from cdscalc.conventions.contracts import CONTRACTS
from cdscalc.errors import refuse
from cdscalc.inputs.rows import Rows
from cdscalc.inputs.run import Run
from cdscalc.inputs.terms import is_live
from cdscalc.inputs.trades import read_trades
from cdscalc.interface.strategies import NET, TO_COUPONS
from cdscalc.report import Report, Table, take_rows


def calculate(run: Run, file: Any) -> Report:
    rows = read_trades(run, file)
    market = Market(run)
    priced = market.curves is not None or has_own_quote(rows)[is_live(rows)].all()
    before = value_trades(rows, market) if priced else None
    run.checkpoint()
    legs, split = _split(rows, before)
    merged = (
        netting_sets(legs) if run.flag(NET) else Groups(np.arange(len(legs)), np.arange(len(legs)))
    )
    size = np.round(merged.sum(legs["sign"] * legs["notional"]), 6)
    alone = np.bincount(merged.of) == 1
    kept = alone | (np.abs(size) >= 0.005)

    new = legs.take(merged.first)
    new["sign"] = np.where(alone, new["sign"], np.sign(size))
    new["notional"], new["side"] = (
        np.abs(size),
        Labels(["buy", "sell"], (new["sign"] < 0).astype(int)),
    )
    sources = original_ids(legs)
    suffix = texts(f"-{coupon:g}" for coupon in bp(new["coupon"]).tolist()) * (
        split[merged.first] | ~alone
    )
    new["id"] = Labels.of(sources[merged.first] + texts(("-net", ""))[alone.astype(int)] + suffix)
    table = trades_table(new, original_id=joined_ids(sources, merged, alone))
    clear_what_no_longer_holds(table, legs, merged, split)

    new = new.take(kept)
    after = value_trades(new, market) if before else None
    tables = {
        "results": take_rows(table, kept),
        "totals": _reconciled(rows, new, before, after),
        "lineage": {
            "original_id": sources,
            "id": np.where(kept, table["id"], "")[merged.of],
            "coupon_bp": bp(legs["coupon"]),
            "currency": legs["currency"],
            "net_notional": legs["sign"] * legs["notional"],
        },
    }
    return run.report(tables, trades=len(rows))


def _neighbours(rows: Rows) -> tuple[Floats, Floats]:
    """The standard coupons on either side of each trade's, or else the nearest two."""
    chosen = sorted(set(rows.run.parse(TO_COUPONS, rows.run.items(TO_COUPONS))))
    if len(chosen) == 1:
        raise refuse("needs two coupons or more, like 100,500.", column=TO_COUPONS.flag)
    low, high = np.empty((2, len(rows)))
    for name, terms in CONTRACTS.items():
        own = rows.text("contract").equals(name)
        coupons = np.array(chosen or [coupon / 1e4 for coupon in terms.every_coupon_bp])
        above = np.clip(np.searchsorted(coupons, rows["coupon"][own]), 1, len(coupons) - 1)
        low[own], high[own] = coupons[above - 1], coupons[above]
    return low, high


def _split(rows: Rows, valued: Valued | None) -> tuple[Rows, Bools]:
    """Two legs for each live trade on another coupon, and which legs those are."""
    low, high = _neighbours(rows)
    share = np.round((high - rows["coupon"]) / (high - low), 14)
    split = (share != 0) & (share != 1) & is_live(rows)
    rows.warn(
        split & ((share < 0) | (share > 1)),
        "coupon",
        lambda row: (
            f"{rows['coupon'][row] * 1e4:g}bp is outside {low[row] * 1e4:g} to"
            f" {high[row] * 1e4:g}bp, so one new trade is on the opposite side. That changes who"
            " may trigger a restructuring."
        ),
    )
    parent = np.repeat(np.arange(len(rows)), 1 + split)
    second = np.diff(parent, prepend=-1) == 0
    legs, split = rows.take(parent), split[parent]
    part = np.where(split, np.where(second, 1 - share[parent], share[parent]), 1)
    legs["coupon"] = np.where(split, np.where(second, high[parent], low[parent]), legs["coupon"])
    legs["sign"], legs["notional"] = legs["sign"] * np.sign(part), legs["notional"] * np.abs(part)
    _requote(
        legs, split & (legs.given("market_upfront") | legs.given("market_price")), parent, valued
    )
    return legs, split


def _requote(legs: Rows, stale: Bools, parent: Ints, valued: Valued | None) -> None:
    """An upfront belongs to its coupon, so it is restated as the quoted spread."""
    if not stale.any():
        return
    if valued is None:
        raise refuse("market upfronts must be restated as spreads. Give every trade a market.")
    book = valued.book
    spread = scatter(book.quotes.spread[book.positions.curve, 0], valued.live)[parent]
    for name, values in zip(QUOTE_TYPES, (spread, np.nan * spread, np.nan * spread), strict=True):
        legs[f"market_{name}"] = np.where(stale, values, legs[f"market_{name}"])
        legs.stated[f"market_{name}"] = ~np.isnan(legs[f"market_{name}"])


def _reconciled(old: Rows, new: Rows, before: Valued | None, after: Valued | None) -> Table:
    """Per currency, with bought protection positive."""
    currencies = old.text("currency").present()

    def totals(rows: Rows, valued: Valued | None) -> Floats:
        size = exposure(rows) * is_live(rows)
        measures = [
            size,
            -size * rows["coupon"],
            *([valued.mtm] if valued else []),
        ]
        own = [rows.text("currency").equals(currency) for currency in currencies]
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
