"""The terms of notes, checked and completed, and the curves of their names and issuers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Ints, kept, take
from cdscalc.commands.note.columns import NoteColumns
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.engine.notes import Issuers, Notes, fit_issuers
from cdscalc.findings import Findings, RowChecks
from cdscalc.valuation.book import Book, Market, price_book
from cdscalc.valuation.labels import in_percent
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.terms import Terms, resolve_terms, unmatured

_USUAL_ISSUER_RECOVERY = 0.4


class ResolvedNotes(NamedTuple):
    """Each part has the same rows."""

    rows: NoteColumns
    notes: Notes
    book: Book  # a CDS on each name, to the end of its risk
    issuers: Issuers


def resolve_notes(rows: NoteColumns, market: Market, findings: Findings) -> ResolvedNotes:
    """Without the rows that are refused."""
    terms = unmatured(resolve_terms(rows, findings), findings)
    rows = rows.at(terms.places)
    checks = findings.for_rows(terms.places)
    _check_cells(rows, checks)
    cds = terms._replace(maturity=_risk_end(rows, terms, checks))
    quotes = Quotes.of(rows.market_spread, rows.market_upfront, rows.market_price)
    book = price_book(kept(cds, checks.good), kept(quotes, checks.good), market, findings)
    findings.checkpoint()
    maturity = terms.maturity[checks.good][book.rows]
    return _with_issuers(rows.at(book.terms.places), book, maturity, findings)


def _check_cells(rows: NoteColumns, checks: RowChecks) -> None:
    has_issuer = rows.issuer_spread.given
    checks.reject(
        has_issuer & ~rows.correlation.given, "correlation", "is needed with an issuer_spread."
    )
    for column in (rows.correlation, rows.issuer_recovery, rows.issuer_payout):
        checks.warn(
            column.given & ~has_issuer, column.name, "is not used: there is no issuer_spread."
        )
    checks.warn(
        rows.collateral_price.given & rows.principal_protected.values.equals("yes"),
        "collateral_price",
        "is not used: the principal is protected.",
    )
    checks.warn(
        rows.coupon.given & ~rows.market_upfront.given & ~rows.market_price.given,
        "coupon",
        "is the CDS's, and is not used. The note's own is note_coupon.",
    )


def _risk_end(rows: NoteColumns, terms: Terms, checks: RowChecks) -> Ints:
    stated = resolve_maturity(rows.risk_end.values, terms.date)
    risk_end = np.where(rows.risk_end.given, stated, terms.maturity)
    outside = (risk_end <= terms.date) | (risk_end > terms.maturity)
    checks.reject(outside, "risk_end", "must lie between the date and the maturity.")
    return risk_end


def _with_issuers(
    rows: NoteColumns, book: Book, maturity: Ints, findings: Findings
) -> ResolvedNotes:
    recovery = np.nan_to_num(rows.issuer_recovery.values, nan=_USUAL_ISSUER_RECOVERY)
    notes = Notes(
        contracts=book.positions.contracts._replace(maturity=maturity),
        risk_end=book.terms.maturity,
        margin=rows.margin.values,
        fixed_coupon=rows.note_coupon.values,
        name_recovery=book.recovery,
        collateral_price=rows.collateral_price.values,
        issuer_payout=np.where(rows.issuer_payout.given, rows.issuer_payout.values, recovery),
        correlation=np.nan_to_num(rows.correlation.values),
        is_protected=rows.principal_protected.values.equals("yes"),
    )
    issuers = fit_issuers(notes.contracts, book.rates.curves, rows.issuer_spread.values, recovery)

    checks = findings.for_rows(book.terms.places)
    unfit = np.isnan(issuers.wider_hazard)
    checks.reject(unfit, "issuer_spread", "is beyond certain default. Check it.")
    has_issuer = rows.issuer_spread.given
    checks.assume("issuer_spread", ~has_issuer, "none")
    pays_recovery = has_issuer & ~rows.issuer_payout.given
    checks.assume("issuer_payout", pays_recovery, in_percent(notes.issuer_payout))
    findings.checkpoint()
    good = np.flatnonzero(checks.good)
    return ResolvedNotes(
        rows=rows.take(good),
        notes=take(notes, good),
        book=book.take(good),
        issuers=take(issuers, good),
    )
