"""index: the value that an index's members imply, and how far it trades from that."""

from __future__ import annotations

from typing import Any

import numpy as np

from cdscalc.arrays import Labels, ratio, scatter, take
from cdscalc.calculators.common import bp, one_row, pct
from cdscalc.calculators.market import Book, Market
from cdscalc.calculators.measures import warn_unfit
from cdscalc.calculators.pools import deal_fields, price_names, signed_notional
from cdscalc.calculators.quoting import QUOTE_TYPES, convert_rows
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.quotes import Conversion
from cdscalc.engine.risk import BASIS_POINT, default_exposure, spread_dv01s
from cdscalc.engine.schedule import accrual
from cdscalc.errors import Problem
from cdscalc.inputs.pools import read_weighted_pool
from cdscalc.inputs.run import Run
from cdscalc.inputs.terms import standard_recovery
from cdscalc.interface import options, portfolios
from cdscalc.interface.records import Field
from cdscalc.report import Report


def calculate(run: Run, file: Any) -> Report:
    quote, market = run.at_most_one(*portfolios.INDEX_QUOTE), Market(run)
    members, alive = read_weighted_pool(run, file, market.curves)
    book = price_names(members.take(alive), market)
    rows, weight = book.rows, book.rows["weight"]
    book = book._replace(positions=book.positions._replace(coupon=rows["coupon"]))
    factor, coupon, recovery = weight.sum(), rows["coupon"][0], _index_recovery(book)
    intrinsic = float(weight @ book.upfront / factor)
    implied = _converted(book, recovery, portfolios.INDEX_QUOTE[1], intrinsic, [])
    if np.isnan(implied.spread[0]):
        message = "has no figure: no spread gives this upfront. Try a lower --index-recovery."
        run.warn(message, "intrinsic_spread_bp")
    traded = _converted(book, recovery, quote, run.get(quote), run.problems) if quote else None
    run.checkpoint()

    size, dates = signed_notional(rows), accrual(take(book.positions.contracts, slice(1)))
    spread, upfront = (traded.spread[0], traded.upfront[0]) if traded else (np.nan, np.nan)
    principal = size * factor * (upfront if traded else intrinsic)
    accrued = -size * factor * coupon * dates.days[0] / 360
    results = deal_fields(rows) | one_row(
        coupon_bp=bp(coupon),
        names=len(rows),
        factor=round(factor, 12),
        index_recovery=recovery,
        intrinsic_upfront_pct=pct(intrinsic),
        intrinsic_price=pct(1 - intrinsic),
        intrinsic_spread_bp=bp(implied.spread),
        average_spread_bp=bp(weight @ book.par_spread / factor),
        spread_bp=bp(spread),
        upfront_pct=pct(upfront),
        price=pct(1 - upfront),
        skew_bp=bp(spread - implied.spread),
        skew_amount=size * factor * (upfront - intrinsic),
        principal=principal,
        accrued=accrued,
        cash_amount=principal + accrued,
        cash_settlement=as_dates(dates.cash_settlement),
        rates=rows["rates"][0],
    )
    names = {
        "name": members["name"],
        "weight": members["weight"],
        "defaulted": ~alive,
        "spread_bp": scatter(bp(book.par_spread), alive),
        "recovery": scatter(book.recovery, alive),
        "upfront_pct": scatter(pct(book.upfront), alive),
    }
    if run.flag(options.RISK):
        (dv01,) = spread_dv01s(
            book.positions, book.quotes, book.rates, book.upfront, [np.array(BASIS_POINT)]
        )
        warn_unfit(rows, "spread_dv01", dv01)
        exposure = default_exposure(book.positions, book.quotes, book.upfront)
        results |= one_row(spread_dv01=size * weight @ dv01)
        names |= {
            "spread_dv01": scatter(size * weight * dv01, alive, 0.0),
            "dv01_share": scatter(ratio(weight * dv01, weight @ dv01), alive, 0.0),
            "default_exposure": scatter(size * weight * exposure, alive, 0.0),
        }
    return run.report({"results": results, "names": names})


def _index_recovery(book: Book) -> float:
    run, field = book.rows.run, portfolios.INDEX_RECOVERY
    if run.has(field):
        return float(run.get(field))
    standard = float(np.median(standard_recovery(book.rows)))
    if np.ptp(book.recovery) or book.recovery[0] == standard:
        return standard
    if run.has(portfolios.INDEX_QUOTE[0]) and "recovery" not in run.options:
        run.warn(
            f"is not given, so the members' {book.recovery[0]:.0%} converts the quote.", field.flag
        )
    return float(book.recovery[0])


def _converted(
    book: Book, recovery: float, quote: Field, value: float, problems: list[Problem]
) -> Conversion:
    """The index as one name."""
    row, prefix = book.rows.take(np.arange(1)), "--index-"
    row.problems = problems
    row.files, row.lines, row["recovery"] = (
        Labels.filled("", 1),
        0 * row.lines,
        np.array([recovery]),
    )
    for name in QUOTE_TYPES:
        row.stated[prefix + name] = given = np.array([quote.name.endswith(name)])
        row[prefix + name] = np.where(given, value, np.nan)
    return convert_rows(row, take(book.positions.contracts, slice(1)), book.rates.curves, prefix)
