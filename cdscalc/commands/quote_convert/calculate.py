"""Each quote on its own flat curve."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import bp, pct
from cdscalc.commands.quote_convert import QuoteConvertOptions
from cdscalc.commands.shared.market import load_rates
from cdscalc.commands.shared.undeclared_views import (
    DEAL_FIELDS,
    RISK_FIELDS,
    assumed,
    explanation,
    key_fields,
    largest_first,
    side_sign,
    titled,
    totals_by_currency,
)
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.risk import Positions
from cdscalc.engine.schedule import accrual
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.models.quantities import PER_BP
from cdscalc.models.record_columns import QuoteColumns
from cdscalc.output.wording import counted, payment
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, row_of
from cdscalc.valuation.book import Book
from cdscalc.valuation.credit import Credit
from cdscalc.valuation.explain import explain
from cdscalc.valuation.quotes import QUOTED_TERMS, convert_each
from cdscalc.valuation.risk import risk_of

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def calculate(
    file: Any, options: QuoteConvertOptions, reader: Reader, findings: Findings
) -> Result:
    rows = reader.main(QuoteColumns, file, findings)
    options.must_fit(len(rows))
    rated, found = convert_each(rows, load_rates(options, reader, findings), findings)
    terms, contracts, upfront, restated = rated.terms, rated.contracts, found.upfront, {}
    if options.to_coupon is not None:
        restated = {"original_coupon_bp": bp(terms.coupon), "original_upfront_pct": pct(upfront)}
        terms = terms._replace(coupon=np.full(terms.size, options.to_coupon / PER_BP))
        upfront = (found.spread - terms.coupon) * found.legs.risky_pv01

    positions = Positions(contracts, np.arange(terms.size), terms.coupon, terms.fixed_recovery)
    credit = Credit.flat(contracts, terms.recovery, found)
    book = Book(
        rated.rows,
        terms,
        positions,
        found.legs,
        rated.label,
        uniform("", terms.size),
        credit,
        rated.rates,
    )
    dates = accrual(contracts)
    principal, accrued = terms.exposure * upfront, terms.accrued(dates.days)
    results = {
        **terms.table(QUOTED_TERMS),
        **restated,
        "spread_bp": bp(found.spread),
        "upfront_pct": pct(upfront),
        "price": pct(1 - upfront),
        "principal": principal,
        "accrued": accrued,
        "accrued_days": dates.days,
        "cash_amount": principal + accrued,
        "accrual_start": as_dates(dates.start),
        "first_coupon": as_dates(dates.first_coupon),
        "cash_settlement": as_dates(dates.cash_settlement),
        "hazard_rate": found.hazard,
        "default_probability": -np.expm1(
            found.hazard * (contracts.date - contracts.maturity) / 365
        ),
        "risky_pv01": found.legs.risky_pv01,
        **(risk_of(book, findings, upfront).table if options.risk else {}),
        "rates": rated.label.array(),
        "payment_date": as_dates(book.payment_date),
        "present_value": book.present_value(principal + accrued, dates.cash_settlement),
    }
    tables = {"results": results}
    if options.explain:
        tables |= {
            n: dict(t) for n, t in explain(book, np.arange(1, terms.size + 1)).by_name().items()
        }
    return Result(tables, partial(show, tables=tables))


def show(screen: Screen, tables: dict[str, Table]) -> None:
    results = tables["results"]
    if row_count(results) != 1:
        order = largest_first(results, "cash_amount")
        keys = "name" if "name" in key_fields(results) else key_fields(results)
        shown = f"{keys} maturity coupon_bp spread_bp upfront_pct currency cash_amount"
        title = counted(row_count(results), "quote") + ", largest first" * (order is not None)
        screen.table(title, results, shown, order=order)
        screen.table(
            "Totals", totals_by_currency(results, "principal accrued cash_amount spread_dv01")
        )
        explanation(screen, tables)
        assumed(screen, results, "date", "recovery", "rates")
        screen.say(
            "The holder pays a positive cash amount, and receives a negative one.",
            "dim",
            apart=False,
        )
        return
    row = row_of(results)
    sections = {
        "Deal": f"{DEAL_FIELDS} first_coupon",
        "Market": "date spread_bp original_coupon_bp original_upfront_pct recovery hazard_rate"
        " default_probability calendar rates",
        "Result": "upfront_pct price principal accrual_start accrued_days accrued cash_amount"
        " cash_settlement",
        "Risk": f"risky_pv01 {RISK_FIELDS}",
    }
    screen.panel(titled("Credit default swap", row), row, sections)
    explanation(screen, tables)
    amount = side_sign(row) * row["cash_amount"]
    screen.say(payment(amount, row["currency"], "Buyer", "Seller", row["payment_date"]))
