"""What to say about a pillar that no hazard rate fits."""

from __future__ import annotations

from typing import NamedTuple

from cdscalc.arrays import Ints
from cdscalc.days import term_label
from cdscalc.engine.bootstrap import Fit, fitting_range
from cdscalc.engine.discount import Discount
from cdscalc.errors import Problem
from cdscalc.models.record_columns import CurveColumns
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.pillars import QuotedCurves
from cdscalc.valuation.quotes import rounded_down, rounded_up


class _Breach(NamedTuple):
    """A quote and the limit that it passes, both in the form that the user wrote."""

    quote: float
    limit: float
    unit: str
    places: int

    @property
    def cure(self) -> str:
        if self.limit > self.quote:
            return f"Quotes from {rounded_up(self.limit, self.places)}{self.unit} would fit."
        return f"Quotes up to {rounded_down(self.limit, self.places)}{self.unit} would fit."


def arbitrages(
    curves: CreditCurves, quoted: QuotedCurves, discount: Discount, fitted: Fit, failed: Ints
) -> list[Problem]:
    """A problem for each of the `failed` rows of `quoted`, with the quotes that would fit."""
    rows = curves.rows
    limits = fitting_range(quoted.quotes, discount, fitted, failed)
    problems = []
    for failure, curve in enumerate(failed.tolist()):
        column = fitted.failed[curve]
        row = quoted.pillars[curve, column]
        spread = quoted.quotes.spread[curve, column]
        is_too_low = spread < limits.lowest.spread[failure]
        limit = limits.lowest if is_too_low else limits.highest
        breach = _as_written(rows, row, spread, limit.spread[failure], limit.upfront[failure])

        cause = "implies a negative hazard rate" if is_too_low else "is beyond certain default"
        if column > 0:
            cause += f" after {_tenor(rows, quoted.pillars[curve, column - 1])}"
        message = f"{breach.quote:,.10g}{breach.unit} {cause}. {breach.cure}"
        place = f"{curves.label(curves.curves.of[row])} {_tenor(rows, row)}".strip()
        problems.append(rows.places.problem(row, place, message, "curve-arbitrage"))
    return problems


def _as_written(
    rows: CurveColumns, row: int, spread: float, spread_limit: float, upfront_limit: float
) -> _Breach:
    if rows.upfront.origin[row]:
        return _Breach(rows.upfront.values[row] * 100, upfront_limit * 100, " points", places=3)
    if rows.price.origin[row]:
        return _Breach(rows.price.values[row] * 100, 100 - upfront_limit * 100, "", places=3)
    return _Breach(spread * 1e4, spread_limit * 1e4, "bp", places=1)


def _tenor(rows: CurveColumns, row: int) -> str:
    return term_label(int(rows.tenor.values[row]))
