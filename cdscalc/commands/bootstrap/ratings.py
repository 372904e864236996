"""A curve for each rating from a transition matrix, which may first be fitted to the market."""

from __future__ import annotations

from functools import partial

import numpy as np

from cdscalc.arrays import Floats, group, ratio, take, texts
from cdscalc.commands.bootstrap import BootstrapOptions
from cdscalc.commands.bootstrap.points import points_table
from cdscalc.commands.bootstrap.view import charts, show
from cdscalc.conventions.days import term_label
from cdscalc.conventions.ratings import rating_of
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.transitions import (
    exponential,
    fit_defaults,
    generator,
    rating_hazards,
    spread_volatility,
)
from cdscalc.errors import listed, refuse
from cdscalc.findings import Findings
from cdscalc.formats.sheet import from_mapping
from cdscalc.models.record_columns import CurveColumns
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader
from cdscalc.reading.transitions import Transitions, read_transitions
from cdscalc.report import Result, Table, take_rows
from cdscalc.valuation.credit import Credit, Fitted, fit_every_curve
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.horizons import horizon_matrix
from cdscalc.valuation.quotes import rounded_up
from cdscalc.valuation.rates import RateCurves, Rated, attach_rates
from cdscalc.valuation.tables import one_row
from cdscalc.valuation.terms import resolve_terms

_TENORS = ("1Y", "2Y", "3Y", "5Y", "7Y", "10Y")


def rating_curves(
    book: CreditCurves | None,
    rates: RateCurves,
    options: BootstrapOptions,
    reader: Reader,
    findings: Findings,
) -> Result:
    given = read_transitions(reader, options.transitions, findings)
    matrix, count = given.matrix, len(given.ratings)
    if book is None:
        findings.unused_option("fit", "there is no FILE of curves to fit to")
        sheet = from_mapping("--transitions", {"name": given.labels[:-1]})
        terms = resolve_terms(reader.rows(CurveColumns, sheet, findings, reader.fills), findings)
        rated = attach_rates(terms, rates, findings)
        findings.checkpoint()
    else:
        rated, matrix = _fitted(given, book, rates, encoded(options.fit), findings)
    tenors = sorted({encoded(tenor) for tenor in options.tenors or _TENORS})
    quotes = CreditQuotes.flat(rated.contracts, rated.terms.recovery, np.zeros(count))
    credit = Credit(quotes, rating_hazards(matrix), np.zeros((count, len(tenors)), np.int64))
    table = points_table(Fitted(rated, credit), tenors, "--tenors")
    spread, annuity = (table[name].reshape(count, -1) for name in ("par_spread_bp", "risky_pv01"))
    curve = np.arange(count).repeat(len(tenors))
    table |= {
        "quote_type": texts(["rating"] * len(curve)),
        "forward_spread_bp": ratio(
            *(np.diff(v, prepend=0) for v in (spread * annuity, annuity))
        ).ravel(),
        "repricing_error": np.zeros(len(curve)),
        **take_rows(
            rated.terms.table("recovery calendar?") | {"rates": rated.label.array()}, curve
        ),
        "spread_volatility": spread_volatility(matrix, spread).ravel(),
    }
    moved, rates_of_moves = horizon_matrix(matrix, encoded(options.horizon)), generator(matrix)
    tables = {"results": table, "matrix": _laid_out(given, moved * given.total)}
    error = np.nan
    if rates_of_moves is None:
        findings.warn("the matrix has no generator, so it serves only for whole years.")
    else:
        tables["generator"] = _laid_out(given, rates_of_moves)
        error = np.abs(exponential(rates_of_moves) - matrix).sum()
    tables["summary"] = one_row(horizon=term_label(encoded(options.horizon)), generator_error=error)
    if options.at:
        tables["points"] = points_table(Fitted(rated, credit), [*map(encoded, options.at)])
    view = partial(show, tables=tables, curves=count)
    return Result(tables, view, partial(charts, rated.terms, credit, table))


def _laid_out(given: Transitions, matrix: Floats) -> Table:
    return {"from": texts(given.labels), **dict(zip(given.labels, matrix.T, strict=True))}


def _fitted(
    given: Transitions, book: CreditCurves, rates: RateCurves, tenor: int, findings: Findings
) -> tuple[Rated, Floats]:
    fitted = fit_every_curve(book, rates, np.flatnonzero(book.is_latest()), findings)
    terms = fitted.rated.terms
    position = terms.name.map(lambda name: given.position(rating_of(name) or ""), np.int64)
    checks = findings.for_rows(terms.places)
    checks.reject(position < 0, "name", f"is not one of {listed(given.labels[:-1])}.")
    checks.reject_repeats(group(position), "name")
    if findings.problems:
        raise findings.stop()
    if missing := [label for at, label in enumerate(given.labels[:-1]) if at not in position]:
        raise refuse(f"has no curve for {listed(missing, 'and')}.", terms.places.files[0])
    fitted = take(fitted, np.argsort(position))
    targets, rated = points_table(fitted, [tenor], "--fit"), fitted.rated
    contracts = rated.contracts.standard(targets["maturity"].view(np.int64))
    wanted = targets["par_spread_bp"] / 1e4
    matrix, found = fit_defaults(
        given.matrix, contracts, rated.rates.curves, rated.terms.recovery, wanted
    )
    findings.for_rows(rated.terms.places).reject(
        ~(np.abs(found - wanted) < 1e-8),
        "spread",
        lambda row: (
            f"{given.labels[row]} at {wanted[row] * 1e4:,.6g}bp is an arbitrage: migration alone"
            f" gives more. Spreads from {rounded_up(float(found[row]) * 1e4, 2)}bp would fit."
            if found[row] > wanted[row]
            else f"no default probability gives {given.labels[row]} this spread."
        ),
    )
    if findings.problems:
        raise findings.stop()
    return rated, matrix
