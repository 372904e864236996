"""Fitted curves as rows of a table, at their pillars or at any maturities."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, Labels, bp, take
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.indices import tenor_start
from cdscalc.days import iso, term_label
from cdscalc.engine.curve_points import CurvePoints, curve_points, forward_spreads
from cdscalc.errors import refuse
from cdscalc.models.results.bootstrap import CurveKey, CurveSetting, Pillar, Point
from cdscalc.models.units import encoded
from cdscalc.valuation.credit import Fitted
from cdscalc.valuation.terms import LONGEST_LIFE, Terms


class Points(NamedTuple):
    """Some places on some curves. Those of one curve are together."""

    curve: Ints
    tenor: Ints  # as it was given, which may be as a date
    maturity: Ints


def on_every_curve(terms: Terms, tenors: Sequence[int], flag: str) -> Points:
    """`flag` is the option that gave the tenors."""
    curve = np.repeat(np.arange(terms.size), len(tenors))
    tenor = np.tile(tenors, terms.size)
    date = terms.date[curve]
    maturity = resolve_maturity(tenor, tenor_start(terms.name.take(curve), date))
    is_out_of_range = (maturity <= date) | (maturity > date + LONGEST_LIFE)
    if is_out_of_range.any():
        row = is_out_of_range.argmax()
        message = f"{term_label(tenor[row])} must be after {iso(date[row])}, and within 100 years."
        raise refuse(message, column=flag)
    return Points(curve, tenor, maturity)


def read_curves(fitted: Fitted, points: Points) -> CurvePoints:
    credit = fitted.credit
    contracts = take(credit.quotes.contracts, points.curve)._replace(maturity=points.maturity)
    return curve_points(contracts, fitted.rated.rates.curves, take(credit.hazards, points.curve))


def points_table(fitted: Fitted, tenors: Sequence[datetime.date | str]) -> Point:
    """The table that --at asks for."""
    points = on_every_curve(fitted.rated.terms, [encoded(tenor) for tenor in tenors], "--at")
    return _point_rows(fitted, points, read_curves(fitted, points))


def pillar_table(
    fitted: Fitted,
    points: Points,
    values: CurvePoints,
    quote_type: Labels | str,
    repricing_error: Floats | float,
) -> Pillar:
    recovery = fitted.credit.quotes.recovery[points.curve]
    return Pillar(
        point=_point_rows(fitted, points, values),
        quote_type=quote_type,
        forward_spread_bp=bp(forward_spreads(values.legs, recovery, points.curve)),
        repricing_error=repricing_error,
        setting=CurveSetting(terms=fitted.rated.terms, rates=fitted.rated.label).take(points.curve),
    )


def _point_rows(fitted: Fitted, points: Points, values: CurvePoints) -> Point:
    recovery = fitted.credit.quotes.recovery[points.curve]
    return Point(
        curve=CurveKey(terms=fitted.rated.terms).take(points.curve),
        tenor=Labels.shown(points.tenor, term_label),
        maturity=points.maturity,
        par_spread_bp=bp(values.legs.par_spread(recovery)),
        hazard_rate=values.hazard_rate,
        survival_probability=values.survival_probability,
        default_probability=values.default_probability,
        risky_pv01=values.legs.risky_pv01,
    )
