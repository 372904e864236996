"""The change in value of trades that were live on both days, one cause at a time."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Ints, group, take
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.days import NO_DATE
from cdscalc.conventions.indices import tenor_start
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import FAR, Rates
from cdscalc.engine.risk import Move, revalue
from cdscalc.findings import Findings
from cdscalc.report import Table
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.risk import bucket_dv01s, pillar_terms


def explain_moves(before: Book, after: Book, market: Market, findings: Findings) -> Table:
    """The two books have the same rows. Per unit of bought protection."""
    pairs = group(before.positions.curve, after.positions.curve)
    old, new = (book.positions.curve[pairs.first] for book in (before, after))
    then, now = take(before.quotes, old), take(after.quotes, new)
    tenor, date = pillar_terms(before, market)[old], now.contracts.date[:, None]
    old_rates = Rates(before.rates.quotes, np.full(len(before.rates), date.max(initial=0)))
    positions = after.positions._replace(curve=pairs.of)

    def value(quotes: CreditQuotes, *, on_new_rates: bool = False) -> Floats:
        rates, curve = (
            (after.rates, now.contracts.rates)
            if on_new_rates
            else (old_rates, then.contracts.rates)
        )
        moved = positions._replace(contracts=positions.contracts._replace(rates=curve[pairs.of]))
        quotes = quotes._replace(contracts=now.contracts._replace(rates=curve))
        return next(revalue(moved, rates, [Move(quotes)]))

    names = before.terms.name.take(pairs.first)
    was, will_be = (
        resolve_maturity(tenor, np.broadcast_to(tenor_start(names, day)[:, None], tenor.shape))
        for day in (then.contracts.date, now.contracts.date)
    )
    aged = _unmatured(then, date)
    # A pillar whose stated date is not its tenor's does not roll.
    rolled = _unmatured(
        then._replace(maturity=np.where(was == then.maturity, will_be, then.maturity)), date
    )
    at_a, at_b = value(aged), value(rolled)
    parts = {
        "pull_to_par": at_a - before.upfront,
        "roll_down": at_b - at_a,
        "spread_pnl": value(now._replace(recovery=then.recovery)) - at_b,
        "rates_pnl": value(rolled, on_new_rates=True) - at_b,
        "recovery_pnl": value(rolled._replace(recovery=now.recovery)) - at_b,
    }
    for name, values in parts.items():
        message = "has no curve that fits, so this step is part of the residual."
        findings.for_rows(after.terms.places).warn(np.isnan(values), name, message)
    width = min(then.spread.shape[1], now.spread.shape[1])
    later = pillar_terms(after, market)[new]
    same = (tenor[:, :width] == later[:, :width]).all(1)
    same &= (tenor != NO_DATE).sum(1) == (later != NO_DATE).sum(1)
    move = np.nan_to_num(now.spread[:, :width] - then.spread[:, :width])[pairs.of] * 1e4
    first_order = sum(a * b for a, b in zip(bucket_dv01s(before, findings), move.T, strict=False))
    parts = {name: np.nan_to_num(values) for name, values in parts.items()}
    return parts | {"dv01_pnl": np.where(same[pairs.of], first_order, np.nan)}


def _unmatured(quotes: CreditQuotes, date: Ints) -> CreditQuotes:
    """A curve with no pillar left does not fit."""
    order = np.argsort(np.where(quotes.maturity > date, quotes.maturity, FAR), 1, kind="stable")
    maturity = np.take_along_axis(quotes.maturity, order, 1)
    spread, coupon = (np.take_along_axis(part, order, 1) for part in quotes[3:])
    gone = maturity <= date
    maturity[gone], spread[gone] = NO_DATE, np.nan
    maturity[:, :1] = np.maximum(maturity[:, :1], date + 1)
    return quotes._replace(maturity=maturity, spread=spread, coupon=coupon)
