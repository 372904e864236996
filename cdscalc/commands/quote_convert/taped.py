"""Quotes beside the tape, which gives the rates, the factors, and any quote that a row lacks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cdscalc.arrays import Bools, Labels, kept
from cdscalc.commands.quote_convert import QuoteConvertOptions
from cdscalc.commands.shared.market import credit_curves, load_tape
from cdscalc.commands.shared.rates import load_rates
from cdscalc.findings import Findings
from cdscalc.models.columns import BY_CELL, NumberColumn
from cdscalc.models.record_columns import QuoteColumns
from cdscalc.reading.reader import Reader
from cdscalc.valuation.curves import NO_CURVE, CreditCurves
from cdscalc.valuation.index_checks import warn_of_levels
from cdscalc.valuation.quotes import Converted, convert_each
from cdscalc.valuation.terms import resolve_terms


def convert_with_tape(
    rows: QuoteColumns, options: QuoteConvertOptions, reader: Reader, findings: Findings
) -> tuple[Converted, Labels]:
    """The rows that were converted, and what gave each its quote."""
    tape = load_tape(options, reader, findings)
    rates = load_rates(options, reader, findings, of_tape=tape.rates)
    curves = credit_curves(tape.pillars, findings.for_supporting_file())
    assert curves is not None
    own = (rows.spread, rows.upfront, rows.price, rows.cash)
    lacks_quote = ~np.any([column.given for column in own], axis=0)
    if lacks_quote.all():  # A quote of the user's own is today's.
        reader.use_day_of_market(int(curves.date.max()))
        rows = replace(rows, today=reader.today)
    rows, source = _with_levels(rows, lacks_quote, curves, findings)
    converted = convert_each(rows, rates, findings, curves.factors)
    return converted, source.take(converted.rated.terms.places.position)


def _with_levels(
    rows: QuoteColumns, lacks_quote: Bools, curves: CreditCurves, findings: Findings
) -> tuple[QuoteColumns, Labels]:
    """A row that has matured is left without one, and is refused for that."""
    # Whatever is wrong with the terms is reported when the rows are converted.
    terms = resolve_terms(rows.marking(rows.bad | ~lacks_quote), Findings(keep_going=True))
    terms = kept(terms, terms.is_live)
    matched = curves.match(terms, findings)
    has_level = matched != NO_CURVE
    bad = rows.bad.copy()
    bad[terms.places.position[~has_level]] = True
    terms, matched = kept(terms, has_level), matched[has_level]
    pillar = curves.first[matched]
    curves.warn_if_stale(matched, terms.date, findings)
    warn_of_levels(terms, pillar, curves, findings)
    findings.for_rows(terms.places).reject(
        ~np.isnan(curves.rows.price.values[pillar])
        & (np.abs(terms.coupon - curves.rows.coupon.values[pillar]) > 1e-9),
        "coupon",
        "is not the one that the tape's price is for. Leave it out, and pass --to-coupon.",
    )

    def filled(column: NumberColumn, levels: NumberColumn) -> NumberColumn:
        values, origin = column.values.copy(), column.origin.copy()
        values[terms.places.position] = levels.values[pillar]
        origin[terms.places.position[levels.given[pillar]]] = BY_CELL
        return column._replace(values=values, origin=origin)

    curve_of_row = np.full(len(rows), NO_CURVE)
    curve_of_row[terms.places.position] = matched
    source = Labels.shown(
        curve_of_row, lambda curve: "its own quote" if curve == NO_CURVE else curves.source(curve)
    )
    levels = filled(rows.spread, curves.rows.spread), filled(rows.price, curves.rows.price)
    return rows.having(*levels).marking(bad), source
