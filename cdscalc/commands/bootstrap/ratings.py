"""--transitions: a curve for each rating, from a matrix that may first be fitted to the market."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, group, take
from cdscalc.commands.bootstrap import BootstrapOptions
from cdscalc.commands.bootstrap.charts import charts
from cdscalc.commands.bootstrap.points import (
    on_every_curve,
    pillar_table,
    points_table,
    read_curves,
)
from cdscalc.commands.bootstrap.view import show
from cdscalc.commands.calculation import Calculation
from cdscalc.conventions.ratings import rating_of
from cdscalc.days import term_label
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.transitions import (
    fit_defaults,
    generator,
    generator_error,
    rating_hazards,
    spread_volatility,
)
from cdscalc.errors import listed, refuse
from cdscalc.findings import Findings
from cdscalc.formats.sheet import from_mapping
from cdscalc.models.quantities import PER_BP
from cdscalc.models.record_columns import CurveColumns
from cdscalc.models.results.bootstrap import (
    Output,
    RatingCurveResult,
    RatingMatrix,
    TransitionChances,
    TransitionRates,
    TransitionSummary,
    TransitionTables,
)
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader
from cdscalc.reading.transitions import Transitions, read_transitions
from cdscalc.valuation.credit import Credit, Fitted, fit_every_curve
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.horizons import horizon_matrix
from cdscalc.valuation.quotes import rounded_up
from cdscalc.valuation.rates import RateCurves, Rated, attach_rates
from cdscalc.valuation.terms import resolve_terms

_USUAL_TENORS = ("1Y", "2Y", "3Y", "5Y", "7Y", "10Y")
_SPREAD_TOLERANCE = 1e-8


class _Ratings(NamedTuple):
    """The terms of each rating's curve, in the order of the one-year matrix that gives them."""

    rated: Rated
    matrix: Floats

    def curves(self) -> Fitted:
        """They come from no quotes, and from no rows of a file."""
        terms = self.rated.terms
        quotes = CreditQuotes.flat(self.rated.contracts, terms.recovery, np.zeros(terms.size))
        no_pillars = np.full((terms.size, 1), -1)
        return Fitted(self.rated, Credit(quotes, rating_hazards(self.matrix), no_pillars))


def rating_curves(
    curves: CreditCurves | None,
    rates: RateCurves,
    options: BootstrapOptions,
    reader: Reader,
    findings: Findings,
) -> Calculation:
    assert options.transitions is not None
    transitions = read_transitions(reader, options.transitions, findings)
    if curves is None:
        ratings = _as_given(transitions, rates, reader, findings)
    else:
        market = _market_curves(transitions, curves, rates, findings)
        ratings = _fitted_to(market, transitions, encoded(options.fit), findings)
    fitted, terms = ratings.curves(), ratings.rated.terms

    tenors = sorted({encoded(tenor) for tenor in options.tenors or _USUAL_TENORS})
    points = on_every_curve(terms, tenors, "--tenors")
    values = read_curves(fitted, points)
    pillars = pillar_table(fitted, points, values, quote_type="rating", repricing_error=0.0)
    # These are rounded, so that a spread that is only noise has no volatility.
    spreads_bp = np.reshape(pillars.point.par_spread_bp, (terms.size, len(tenors)))
    volatility = spread_volatility(ratings.matrix, spreads_bp).ravel()
    tables = Output(
        results=RatingCurveResult(pillar=pillars, spread_volatility=volatility),
        transitions=_matrix_tables(ratings.matrix, transitions, encoded(options.horizon), findings),
        points=points_table(fitted, options.at) if options.at else None,
    )
    view = partial(show, curve_count=terms.size)
    return Calculation(tables, view, partial(charts, terms, fitted.credit.hazards, points.curve))


def _as_given(
    transitions: Transitions, rates: RateCurves, reader: Reader, findings: Findings
) -> _Ratings:
    """Without a FILE, each rating's terms are those that the options give."""
    findings.unused_option("fit", "there is no FILE of curves to fit to")
    sheet = from_mapping("--transitions", {"name": transitions.labels[:-1]})
    terms = resolve_terms(reader.rows(CurveColumns, sheet, findings, reader.fills), findings)
    rated = attach_rates(terms, rates, findings)
    # The matrix needs every rating, so there is no going on without one.
    if findings.problems:
        raise findings.stop()
    return _Ratings(rated, transitions.matrix)


def _market_curves(
    transitions: Transitions, curves: CreditCurves, rates: RateCurves, findings: Findings
) -> Fitted:
    """The latest curve of each rating, in the order of the matrix. None may be missing."""
    labels = transitions.labels[:-1]
    fitted = fit_every_curve(curves, rates, np.flatnonzero(curves.is_latest()), findings)
    terms = fitted.rated.terms
    position = terms.name.map(lambda name: transitions.position(rating_of(name) or ""), np.int64)
    checks = findings.for_rows(terms.places)
    checks.reject(position < 0, "name", f"is not one of {listed(labels)}.")
    checks.reject_repeats(group(position), "name")
    if findings.problems:
        raise findings.stop()
    if missing := [label for row, label in enumerate(labels) if row not in position]:
        raise refuse(f"has no curve for {listed(missing, 'and')}.", terms.places.files[0])
    return take(fitted, np.argsort(position))


def _fitted_to(
    market: Fitted, transitions: Transitions, tenor: int, findings: Findings
) -> _Ratings:
    """With the default column that gives each rating its market spread at one tenor."""
    rated, recovery = market.rated, market.rated.terms.recovery
    points = on_every_curve(rated.terms, [tenor], "--fit")
    wanted = read_curves(market, points).legs.par_spread(recovery)
    contracts = rated.contracts.standard(points.maturity)
    matrix, reached = fit_defaults(
        transitions.matrix, contracts, rated.rates.curves, recovery, wanted
    )

    def why_not(row: int) -> str:
        rating = transitions.labels[row]
        if reached[row] > wanted[row]:
            lowest = rounded_up(float(reached[row]) * PER_BP, 2)
            return (
                f"{rating} at {wanted[row] * PER_BP:,.6g}bp is an arbitrage: migration alone"
                f" gives more. Spreads from {lowest}bp would fit."
            )
        return f"no default probability gives {rating} this spread."

    fits = np.abs(reached - wanted) < _SPREAD_TOLERANCE
    findings.for_rows(rated.terms.places).reject(~fits, "spread", why_not)
    if findings.problems:
        raise findings.stop()
    return _Ratings(rated, matrix)


def _matrix_tables(
    matrix: Floats, transitions: Transitions, horizon: int, findings: Findings
) -> TransitionTables:
    labels = transitions.labels
    chances = horizon_matrix(matrix, horizon) * transitions.total
    rates = generator(matrix)
    if rates is None:
        findings.warn("the matrix has no generator, so it serves only for whole years.")
    return TransitionTables(
        matrix=TransitionChances(chances=RatingMatrix(labels, chances)),
        generator=None if rates is None else TransitionRates(rates=RatingMatrix(labels, rates)),
        summary=TransitionSummary(
            horizon=term_label(horizon),
            generator_error=np.nan if rates is None else generator_error(matrix, rates),
        ),
    )
