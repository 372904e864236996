"""Each spread under the other clause, by both methods."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import bp, pct
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.clause import ClauseOptions
from cdscalc.commands.clause.columns import ClauseQuoteColumns
from cdscalc.commands.clause.view import show
from cdscalc.commands.shared.rates import load_rates
from cdscalc.engine.restructuring import (
    CreditEvents,
    relative_change,
    with_restructuring,
    without_restructuring,
)
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import uniform
from cdscalc.models.fields import CLAUSES
from cdscalc.models.results.clause import ClauseResult, Output
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.rates import Rated, attach_rates
from cdscalc.valuation.terms import Terms, resolve_terms, unmatured

_WITHOUT_RESTRUCTURING = [name for name in CLAUSES.choices if name.startswith("XR")]
_WITH_RESTRUCTURING = [name for name in CLAUSES.choices if not name.startswith("XR")]
_NO_EQUIVALENT = (
    "has no equivalent by Merrill Lynch's method: the protection would exceed certain default."
)


def calculate(
    file: TableLike | None, options: ClauseOptions, reader: Reader, findings: Findings
) -> Calculation:
    rows = reader.main(ClauseQuoteColumns, file, findings)
    terms = unmatured(resolve_terms(rows, findings), findings)
    rated = attach_rates(terms, load_rates(options, reader, findings), findings)
    checks = findings.for_rows(rated.terms.places)
    _check_quoted_clauses(rated.terms, options.to, checks)

    results = _converted(rows.at(rated.terms.places), rated, options)
    checks.reject(np.isnan(results.table["converted_spread_bp"]), "spread", _NO_EQUIVALENT)
    checks.warn(np.isnan(results.table["merrill_spread_bp"]), "spread", _NO_EQUIVALENT)
    return Calculation(Output(results=results.take(checks.good)), show)


def _check_quoted_clauses(terms: Terms, to: str, checks: RowChecks) -> None:
    """A spread that has the wanted clause already would be adjusted twice."""
    if to == "xr":
        wanted, convertible, reverse = _WITHOUT_RESTRUCTURING, _WITH_RESTRUCTURING, "r"
    else:
        wanted, convertible, reverse = _WITH_RESTRUCTURING, _WITHOUT_RESTRUCTURING, "xr"

    def already(row: int) -> str:
        clause = terms.clause[row].removesuffix("14")
        return f"is {clause} already. Pass --to {reverse}, or remove the row."

    checks.reject(terms.clause.equals(*wanted), "clause", already)
    checks.compare_with_unused(
        "clause", checks.good, *(uniform(name, terms.size) for name in convertible)
    )


def _converted(rows: ClauseQuoteColumns, rated: Rated, options: ClauseOptions) -> ClauseResult:
    quoted = rows.spread.values
    events = CreditEvents(
        restructuring_ratio=rows.restructuring_ratio.values,
        restructuring_recovery=rows.restructuring_recovery.values,
        other_recovery=rated.terms.recovery,
    )
    convert = without_restructuring if options.to == "xr" else with_restructuring
    spreads = convert(rated.contracts, rated.rates.curves, quoted, events)
    converted = spreads.by_merrill if options.method == "merrill" else spreads.by_loss_share
    return ClauseResult(
        terms=rated.terms,
        recovery=events.other_recovery,
        restructuring_recovery=events.restructuring_recovery,
        restructuring_ratio=events.restructuring_ratio,
        spread_bp=bp(quoted),
        to=options.to.upper(),
        method=options.method,
        converted_spread_bp=bp(converted),
        difference_pct=pct(relative_change(quoted, converted)),
        restructuring_share=events.restructuring_share,
        blended_recovery=events.blended_recovery,
        loss_share_spread_bp=bp(spreads.by_loss_share),
        merrill_spread_bp=bp(spreads.by_merrill),
        rates=rated.label,
        quoted_clause=rated.terms,
    )
