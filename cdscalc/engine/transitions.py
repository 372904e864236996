"""Rating transitions: a one-year matrix, best rating first and default last, over any time."""

from __future__ import annotations

from functools import partial

import numpy as np

from cdscalc.arrays import Floats, Ints, ratio
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, legs
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.solver import find_root
from cdscalc.engine.timeline import timeline

_YEARS = 101
_MOST_SWEEPS = 200


def generator(matrix: Floats) -> Floats | None:
    """The matrix logarithm, made a valid generator; None where there is none."""
    from scipy.linalg import logm

    values = np.linalg.eigvals(matrix)
    if ((np.abs(values.imag) < 1e-12) & (values.real <= 1e-12)).any():
        return None
    rates = np.maximum(np.real(logm(matrix)), 0) * (1 - np.eye(len(matrix)))
    return np.asarray(rates - np.diag(rates.sum(1)))


def exponential(rates: Floats) -> Floats:
    from scipy.linalg import expm

    return np.asarray(expm(rates))


def generator_error(matrix: Floats, rates: Floats) -> float:
    """The sum of the absolute gaps between a matrix and the one that its generator gives."""
    return float(np.abs(exponential(rates) - matrix).sum())


def over(matrix: Floats, months: int) -> Floats | None:
    """None for part of a year, if there is no generator."""
    whole = np.linalg.matrix_power(matrix, months // 12)
    if not months % 12:
        return whole
    rates = generator(matrix)
    return None if rates is None else whole @ exponential(rates * (months % 12) / 12)


def rating_hazards(matrix: Floats, years: int = _YEARS) -> Hazards:
    """A curve per rating, constant within each year."""
    survival = [np.ones(len(matrix) - 1)]
    for _ in range(years):
        survival.append(matrix[:-1, :-1] @ survival[-1])
    rates = -np.diff(np.log(np.maximum(survival, 1e-300)), axis=0).T
    return Hazards(np.tile(365 * np.arange(1, years), (len(rates), 1)), np.maximum(rates, 0))


def spread_volatility(matrix: Floats, spreads: Floats) -> Floats:
    """`spreads` has a row per rating. Over next year's ratings, given survival."""
    moves = ratio(matrix[:-1, :-1], matrix[:-1, :-1].sum(1, keepdims=True))
    return ratio(np.sqrt(np.maximum(moves @ spreads**2 - (moves @ spreads) ** 2, 0)), spreads)


def fit_defaults(
    matrix: Floats, contracts: Contracts, discount: Discount, recovery: Floats, spreads: Floats
) -> tuple[Floats, Floats]:
    """The matrix whose default column gives each rating its par spread, and those that it gives.

    They differ where migration alone is riskier than the spread.
    """
    matrix, years = matrix.copy(), int((contracts.maturity - contracts.date).max()) // 365 + 1
    shares = ratio(matrix[:-1, :-1], matrix[:-1, :-1].sum(1, keepdims=True))
    line = timeline(contracts, discount, rating_hazards(matrix, years).knots)

    def priced() -> Floats:
        return legs(line, rating_hazards(matrix, years)).par_spread(recovery)

    def excess(row: int, chance: Floats, _: Ints) -> Floats:
        matrix[row] = np.r_[shares[row] * (1 - chance), chance]
        return np.asarray((priced() - spreads)[row : row + 1])

    for _ in range(_MOST_SWEEPS):
        before = matrix[:, -1].copy()
        for row in range(len(spreads)):  # the last value tried stays, even at an end of the range
            find_root(partial(excess, row), before[row : row + 1], 0.5, 0.0, 1 - 1e-9, 1e-14)
        if np.abs(matrix[:, -1] - before).max() < 1e-12:
            break
    return matrix, priced()
