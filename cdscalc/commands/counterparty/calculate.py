"""Each quote as a first-to-default on the name and its seller."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, bp, kept
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.counterparty import CounterpartyOptions
from cdscalc.commands.counterparty.columns import SellerQuoteColumns
from cdscalc.commands.counterparty.view import show
from cdscalc.commands.shared.rates import load_rates
from cdscalc.engine.quotes import Conversion, flat_hazard
from cdscalc.engine.risky_seller import NameAndSeller, RiskyProtection, risky_protection
from cdscalc.findings import Findings
from cdscalc.models.results.counterparty import Output, RiskySellerResult
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.quotes import convert_each
from cdscalc.valuation.rates import Rated


def calculate(
    file: TableLike | None, options: CounterpartyOptions, reader: Reader, findings: Findings
) -> Calculation:
    rows = reader.main(SellerQuoteColumns, file, findings)
    rated, quotes = convert_each(rows, load_rates(options, reader, findings), findings)
    rows = rows.at(rated.terms.places)
    parties = NameAndSeller(
        name_hazard=quotes.hazard,
        name_recovery=rated.terms.recovery,
        seller_hazard=_seller_hazard(rows, rated),
        correlation=rows.correlation.values,
    )
    checks = findings.for_rows(rated.terms.places)
    message = "is beyond certain default. Check it."
    checks.reject(np.isnan(parties.seller_hazard), "seller_spread", message)
    findings.checkpoint()

    good = checks.good
    rated = kept(rated, good)
    risky = risky_protection(
        rated.contracts, rated.terms.coupon, rated.rates.curves, kept(parties, good)
    )
    results = _results(rows.take(good), rated, kept(quotes, good), risky)
    return Calculation(Output(results=results), show)


def _seller_hazard(rows: SellerQuoteColumns, rated: Rated) -> Floats:
    """The seller's spread is taken as the par spread of a contract on the quote's terms."""
    return flat_hazard(
        rated.contracts,
        rated.rates.curves,
        coupon=rows.seller_spread.values,
        upfront=np.zeros(len(rows)),
        recovery=rows.seller_recovery.values,
    ).hazard


def _results(
    rows: SellerQuoteColumns, rated: Rated, quotes: Conversion, risky: RiskyProtection
) -> RiskySellerResult:
    riskless_value = rated.terms.exposure * quotes.upfront
    adjusted_value = rated.terms.exposure * risky.upfront
    return RiskySellerResult(
        terms=rated.terms,
        seller_spread_bp=bp(rows.seller_spread.values),
        seller_recovery=rows.seller_recovery.values,
        correlation=rows.correlation.values,
        spread_bp=bp(quotes.spread),
        adjusted_spread_bp=bp(risky.par_spread),
        adjustment_bp=bp(risky.par_spread - quotes.spread),
        riskless_value=riskless_value,
        adjusted_value=adjusted_value,
        value_adjustment=adjusted_value - riskless_value,
        seller_first_probability=risky.seller_first,
        rates=rated.label,
    )
