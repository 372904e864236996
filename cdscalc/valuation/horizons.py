"""A horizon in whole months, and the transition matrix over it."""

from __future__ import annotations

from cdscalc.arrays import Floats
from cdscalc.days import MONTHS
from cdscalc.engine.transitions import over
from cdscalc.errors import refuse


def whole_months(horizon: int) -> int:
    """The months in an encoded tenor. A date, or a tenor in days, is refused."""
    if horizon <= MONTHS:
        raise refuse("must be whole months or years, such as 6M or 1Y.", column="--horizon")
    return horizon - MONTHS


def horizon_matrix(matrix: Floats, horizon: int) -> Floats:
    """`matrix` is that of one year."""
    over_horizon = over(matrix, whole_months(horizon))
    if over_horizon is None:
        raise refuse("must be whole years, as the matrix has no generator.", column="--horizon")
    return over_horizon
