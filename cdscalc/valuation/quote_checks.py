"""A column of quotes against itself: upfronts that are decimals, and spreads of zero."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Ints, Labels, same_names
from cdscalc.engine.plausibility import ONE_POINT, are_decimals
from cdscalc.findings import Findings
from cdscalc.valuation.terms import Terms

DECLARE_UNIT = "run cdscalc map FILE to declare the column's unit"


def warn_of_odd_quotes(
    spread: Floats, upfront: Floats, prefix: str, terms: Terms, findings: Findings
) -> None:
    """Of rows that each have their own quote. The `prefix` is that of the columns' names."""
    checks = findings.for_rows(terms.places)
    if holds_decimals(upfront, terms.name, terms.coupon, terms.date, terms.maturity):
        checks.warn(np.abs(upfront) > 0, f"{prefix}upfront", lambda row: as_decimals(upfront[row]))
    if f"{prefix}spread" in terms.present:
        # A zero that was typed as an option is meant.
        is_looked_up = terms.places.lines > 0
        message = "is zero, so the name cannot default. Did a look-up fail? Fill in its spread."
        checks.warn((spread == 0) & is_looked_up, f"{prefix}spread", message)


def holds_decimals(
    upfront: Floats, name: Labels, coupon: Floats, quoted_on: Ints, maturity: Ints
) -> bool:
    """Blanks and zeros say nothing of the unit."""
    size = np.abs(upfront)
    if (size >= ONE_POINT).any():
        return False
    rows = np.flatnonzero((size > 0) & (maturity > quoted_on))
    if not len(rows):
        return False
    # Without a name, nothing says that two quotes are on one contract.
    name = name.take(rows)
    unnamed_quote = np.where(name.equals(""), upfront[rows], 0.0)
    contracts = same_names(name, maturity[rows], coupon[rows], unnamed_quote)
    return are_decimals(upfront[rows], coupon[rows], (maturity - quoted_on)[rows], contracts.of)


def as_decimals(upfront: float) -> str:
    """The warning for a column of decimals, with one of them as its example."""
    points = upfront / ONE_POINT
    return (
        f"is read as {points:.6g} points, and the whole column is as near to par. Are they"
        f" decimals? Then write {points / ONE_POINT:.6g}, or {DECLARE_UNIT}."
    )
