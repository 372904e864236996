"""The members on their curves, and the index as one name."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Floats, Labels, bp, pct, ratio, scatter, take
from cdscalc.commands.index import IndexOptions
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.pools import load_members
from cdscalc.commands.shared.undeclared_views import POOL_FIELDS, side_sign
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.quotes import Conversion
from cdscalc.engine.risk import BASIS_POINT, default_exposure, spread_dv01s
from cdscalc.engine.schedule import accrual
from cdscalc.findings import Findings, Places
from cdscalc.models.quantities import PER_100, PER_BP
from cdscalc.output.wording import payment
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_of
from cdscalc.valuation.book import Book
from cdscalc.valuation.pools import deal_fields, price_names, signed_notional
from cdscalc.valuation.quotes import Quotes, convert_quotes
from cdscalc.valuation.risk import parallel_dv01, warn_unfit
from cdscalc.valuation.tables import one_row
from cdscalc.valuation.terms import standard_recovery

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def calculate(file: Any, options: IndexOptions, reader: Reader, findings: Findings) -> Result:
    is_quoted = options.at_most_one("index_spread", "index_upfront", "index_price") is not None
    market = load_market(options, reader, findings)
    members = load_members(file, options, reader, market, findings)
    alive = members.alive
    book = price_names(take(members.names, alive), market, findings)
    book, weight = book.with_coupon(book.terms.coupon), members.weight[alive]
    terms, recovery = book.terms, _index_recovery(book, options, findings)
    factor, coupon = weight.sum(), terms.coupon[0]
    intrinsic = float(weight @ book.upfront / factor)
    implied = _converted(book, recovery, (None, intrinsic * 100, None), Findings())
    if np.isnan(implied.spread[0]):
        message = "has no figure: no spread gives this upfront. Try a lower --index-recovery."
        findings.warn(message, "intrinsic_spread_bp")
    quote = options.index_spread, options.index_upfront, options.index_price
    traded = _converted(book, recovery, quote, findings) if is_quoted else None
    findings.checkpoint()

    size, dates = signed_notional(terms), accrual(take(book.positions.contracts, slice(1)))
    spread, upfront = (traded.spread[0], traded.upfront[0]) if traded else (np.nan, np.nan)
    principal = size * factor * (upfront if traded else intrinsic)
    accrued = -size * factor * coupon * dates.days[0] / 360
    results = deal_fields(terms) | one_row(
        coupon_bp=bp(coupon),
        names=terms.size,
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
        rates=book.rate_label[0],
    )
    names = {
        "name": members.names.terms.name.array(),
        "weight": members.weight,
        "defaulted": ~alive,
        "spread_bp": scatter(bp(book.par_spread), alive),
        "recovery": scatter(book.recovery, alive),
        "upfront_pct": scatter(pct(book.upfront), alive),
    }
    if options.risk:
        dv01 = parallel_dv01(book)
        warn_unfit(terms, "spread_dv01", dv01, findings)
        exposure = default_exposure(book.positions, book.quotes, book.upfront)
        results |= one_row(spread_dv01=size * weight @ dv01)
        names |= {
            "spread_dv01": scatter(size * weight * dv01, alive, 0.0),
            "dv01_share": scatter(ratio(weight * dv01, weight @ dv01), alive, 0.0),
            "default_exposure": scatter(size * weight * exposure, alive, 0.0),
        }
    if options.risk:
        own = (traded or implied), np.array([recovery])
        results |= one_row(index_dv01=size * factor * _own_dv01(book, *own))
    names["market"] = scatter(book.source.array(), alive, "")
    return Result({"results": results, "names": names}, partial(show, results=results, names=names))


def _own_dv01(book: Book, quote: Conversion, recovery: Floats) -> Floats:
    """Of the index as one name, at its own quote."""
    position = take(book.positions, slice(1))._replace(curve=np.zeros(1, np.int64))
    flat = CreditQuotes.flat(position.contracts, recovery, quote.spread)
    return next(spread_dv01s(position, flat, book.rates, quote.upfront, [np.array(BASIS_POINT)]))


def _index_recovery(book: Book, options: IndexOptions, findings: Findings) -> float:
    if options.index_recovery is not None:
        return options.index_recovery
    standard = float(np.median(standard_recovery(book.terms.contract, book.terms.seniority)))
    if np.ptp(book.recovery) or book.recovery[0] == standard:
        return standard
    if options.index_spread is not None and options.recovery is None:
        message = f"is not given, so the members' {book.recovery[0]:.0%} converts the quote."
        findings.warn(message, "--index-recovery")
    return float(book.recovery[0])


def _converted(
    book: Book, recovery: float, quote: Sequence[float | None], findings: Findings
) -> Conversion:
    """The index as one name, from its spread, upfront or price as typed."""
    spread, upfront, price = np.array(quote, float)[:, None] / [[PER_BP], [PER_100], [PER_100]]
    checks = findings.for_rows(Places.of(Labels.filled("", 1), np.zeros(1, np.int64)))
    return convert_quotes(
        Quotes(spread, upfront, price, "--index-"),
        book.terms.coupon[:1],
        np.array([recovery]),
        take(book.positions.contracts, slice(1)),
        book.rates.curves,
        checks,
    )


def show(screen: Screen, results: Table, names: Table) -> None:
    row = row_of(results)
    row["members_dv01"] = row.get("spread_dv01")
    quoted = not np.isnan(row["spread_bp"])
    sections = {
        "Deal": f"{POOL_FIELDS} coupon_bp names factor",
        "Members": "intrinsic_spread_bp intrinsic_upfront_pct intrinsic_price average_spread_bp"
        " members_dv01 index_recovery rates",
        "Traded": "spread_bp upfront_pct price skew_bp skew_amount" * quoted,
        "Result": "principal accrued cash_amount index_dv01",
    }
    screen.panel("Index", row, sections)
    order = np.argsort(-np.nan_to_num(names["spread_bp"]), kind="stable")
    shown = "name weight spread_bp spread_dv01 dv01_share default_exposure"
    screen.table("Members, widest first", names, shown, order=order)
    paid = payment(
        side_sign(row) * row["cash_amount"],
        row["currency"],
        "Buyer",
        "Seller",
        row["cash_settlement"],
    )
    if abs(skew := round(row["skew_bp"], 2)) > 0:
        side = "wider" if skew > 0 else "tighter"
        screen.say(f"The index trades {abs(skew):,.2f}bp {side} than its members imply.", "")
    screen.say(paid + ", at the intrinsic value" * (not quoted), apart=not quoted)
