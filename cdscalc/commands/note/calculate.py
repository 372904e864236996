"""Each note on its name's curve and its issuer's."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import bp, pct
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.note import NoteOptions
from cdscalc.commands.note.columns import NoteColumns
from cdscalc.commands.note.terms import ResolvedNotes, resolve_notes
from cdscalc.commands.note.view import show
from cdscalc.commands.shared.market import load_market
from cdscalc.engine.notes import PricedNotes, note_risk, offered_spread, price_notes
from cdscalc.engine.risk import BASIS_POINT
from cdscalc.findings import Findings
from cdscalc.models.results.note import NoteDv01s, NoteResult, NoteTerms, Output
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.book import in_curves_currency
from cdscalc.valuation.pools import widened_hazards
from cdscalc.valuation.risk import warn_unfit


def calculate(
    file: TableLike | None, options: NoteOptions, reader: Reader, findings: Findings
) -> Calculation:
    market = load_market(options, reader, findings)
    rows = in_curves_currency(reader.main(NoteColumns, file, findings), market, findings)
    resolved = resolve_notes(rows, market, findings)
    book = resolved.book
    notional = book.terms.notional

    priced = price_notes(resolved.notes, book.rates.curves, book.hazards, resolved.issuers)
    offered = offered_spread(
        book.legs,
        book.recovery,
        funding_spread=resolved.rows.funding_spread.values,
        cost=resolved.rows.cost.values,
        notional=notional,
    )
    results = NoteResult(
        terms=_terms(resolved, priced),
        price=pct(priced.price),
        clean_mtm=notional * priced.price,
        fair_margin_bp=bp(priced.legs.fair_margin),
        fair_coupon_pct=pct(priced.legs.fair_coupon),
        cds_spread_bp=bp(book.par_spread),
        issuer_premium_bp=bp(priced.issuer_premium),
        offered_spread_bp=bp(offered),
        risky_pv01=priced.legs.annuity,
        name_first_probability=priced.legs.name_first,
        issuer_first_probability=priced.legs.issuer_first,
        risk=_dv01s(resolved, priced, findings) if options.risk else None,
        rates=book.rate_label,
    )
    return Calculation(Output(results=results), show)


def _terms(resolved: ResolvedNotes, priced: PricedNotes) -> NoteTerms:
    rows, notes = resolved.rows, resolved.notes
    return NoteTerms(
        identity=resolved.book.terms,
        maturity=notes.contracts.maturity,
        risk_end=notes.risk_end,
        size=resolved.book.terms,
        recovery=notes.name_recovery,
        margin_bp=bp(priced.margin),
        note_coupon_pct=pct(notes.fixed_coupon),
        issuer_spread_bp=bp(rows.issuer_spread.values),
        issuer_payout=np.where(rows.issuer_spread.given, notes.issuer_payout, np.nan),
        correlation=rows.correlation.values,
        principal_protected=notes.is_protected,
    )


def _dv01s(resolved: ResolvedNotes, priced: PricedNotes, findings: Findings) -> NoteDv01s:
    book = resolved.book
    (wider,) = widened_hazards(book, [BASIS_POINT])
    risk = note_risk(
        resolved.notes,
        priced,
        book.rates.curves,
        names=book.hazards,
        wider_names=wider,
        issuers=resolved.issuers,
    )
    warn_unfit(book.terms, "spread_dv01", risk.spread_dv01, findings)
    return NoteDv01s(
        spread_dv01=book.terms.notional * risk.spread_dv01,
        issuer_spread_dv01=book.terms.notional * risk.issuer_spread_dv01,
    )
