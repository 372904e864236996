"""Each quote on its own flat curve."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Labels, bp, pct
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.quote_convert import QuoteConvertOptions
from cdscalc.commands.quote_convert.view import show
from cdscalc.commands.shared.rates import load_rates
from cdscalc.engine.quotes import Conversion
from cdscalc.engine.schedule import accrual
from cdscalc.findings import Findings
from cdscalc.models.quantities import PER_BP
from cdscalc.models.record_columns import QuoteColumns
from cdscalc.models.results.quote_convert import OriginalQuote, Output, QuoteResult
from cdscalc.models.results.shared import Risk
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.book import Book
from cdscalc.valuation.explain import explain
from cdscalc.valuation.quotes import convert_each
from cdscalc.valuation.risk import risk_of


def calculate(
    file: TableLike | None, options: QuoteConvertOptions, reader: Reader, findings: Findings
) -> Calculation:
    rows = reader.main(QuoteColumns, file, findings)
    options.must_fit(len(rows))
    source = None
    if options.tape:
        from cdscalc.commands.quote_convert.taped import convert_with_tape

        (rated, quote), source = convert_with_tape(rows, options, reader, findings)
    else:
        rated, quote = convert_each(rows, load_rates(options, reader, findings), findings)
    book = Book.on_flat_curves(rated, quote)

    original = None
    if options.to_coupon is not None:
        original = OriginalQuote(
            original_coupon_bp=bp(book.terms.coupon), original_upfront_pct=pct(quote.upfront)
        )
        coupon = np.full(book.terms.size, options.to_coupon / PER_BP)
        book = book.with_coupon(coupon)
        quote = quote.on_coupon(coupon)

    risk = risk_of(book, findings, quote.upfront) if options.risk else None
    tables = Output(
        results=_results(book, quote, original, risk, source),
        explanation=explain(book, np.arange(book.terms.size) + 1) if options.explain else None,
    )
    return Calculation(tables, show)


def _results(
    book: Book,
    quote: Conversion,
    original: OriginalQuote | None,
    risk: Risk | None,
    source: Labels | None,
) -> QuoteResult:
    terms = book.terms
    dates = accrual(book.positions.contracts)
    principal = terms.exposure * quote.upfront
    accrued = terms.accrued(dates.days)
    cash_amount = principal + accrued
    return QuoteResult(
        terms=terms,
        original=original,
        spread_bp=bp(quote.spread),
        upfront_pct=pct(quote.upfront),
        price=pct(1 - quote.upfront),
        principal=principal,
        accrued=accrued,
        accrued_days=dates.days,
        cash_amount=cash_amount,
        accrual_start=dates.start,
        first_coupon=dates.first_coupon,
        cash_settlement=dates.cash_settlement,
        hazard_rate=quote.hazard,
        default_probability=quote.default_probability(terms.maturity - terms.date),
        risky_pv01=quote.legs.risky_pv01,
        risk=risk,
        rates=book.rate_label,
        payment_date=book.payment_date,
        present_value=book.present_value(cash_amount, dates.cash_settlement),
        market=source,
    )
