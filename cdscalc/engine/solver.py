"""The one root finder: a secant method inside a bracket, on many rows at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cdscalc.arrays import Floats, Ints

TOLERANCE = 1e-13  # of notional: a hundredth of a cent on a billion
_SECANT_STEPS = 10
_MOST_STEPS = 200


def find_root(
    residual: Callable[[Floats, Ints], Floats],
    guess: Floats,
    slope: Floats | float,
    low: Floats | float,
    high: Floats | float,
    tolerance: float = TOLERANCE,
) -> Floats:
    """Where an increasing function is zero in [low, high], or NaN on rows where it never is.

    `residual(x, rows)` is asked only about rows that are still open, in ascending order, and
    a row's answer is the last x that it was asked about. `slope` steers the first step. An
    end of the range is tried only when a step would pass it.
    """
    roots = np.full(len(guess), np.nan)
    rows = np.flatnonzero(np.isfinite(guess))
    low, high, slope = (np.broadcast_to(v, guess.shape)[rows] for v in (low, high, slope))
    x = np.clip(guess[rows], low, high)
    # Whether the function is known to be negative at `low`, and positive at `high`.
    below = above = np.zeros(len(rows), bool)
    last_x = last_f = x
    for step in range(_MOST_STEPS):
        if not len(rows):
            break
        f = residual(x, rows)
        negative = f < 0
        low, high = np.where(negative, x, low), np.where(negative, high, x)
        below, above = below | negative, above | ~negative
        size = np.abs(f)
        closed = high - low <= 4e-16 * np.abs(x)
        # At the end of the range, rounding alone may keep the residual from changing sign.
        found = (size <= tolerance) | (closed & ((below & above) | (size <= 100 * tolerance)))
        found &= np.isfinite(f)
        with np.errstate(all="ignore"):
            trial = x - f / (slope if step == 0 else (f - last_f) / (x - last_x))
        last_x, last_f = x, f
        open_ = ~(found | closed | np.isnan(f))
        if not open_.all():
            roots[rows[found]] = x[found]
            rows, below, above = rows[open_], below[open_], above[open_]
            trial, low, high, last_x, last_f = (v[open_] for v in (trial, low, high, x, f))
        x = trial
        astray = ~((trial > low) & (trial < high)) | (step >= _SECANT_STEPS and step % 2 == 0)
        if astray.any():
            # A range may span many orders of magnitude, so climb towards its top in steps.
            climb = low + 1 + 4 * np.abs(low)
            safe = np.minimum(np.where(above, (low + high) / 2, high), climb)
            x = np.where(astray, np.where(below, safe, low), trial)
    return roots


def find_all_roots(
    residual: Callable[[Floats, Ints], Floats], grid: Floats, values: Floats, tolerance: float
) -> tuple[Ints, Floats]:
    """Every root that a scan shows: `values[row]` is that row's function along `grid[row]`.

    Returns the row of each root and the root, in ascending order within a row.
    """
    sign = np.where(np.abs(values) <= tolerance, 0.0, np.sign(values))
    row, cell = np.nonzero(sign[:, :-1] * sign[:, 1:] < 0)
    grid = np.broadcast_to(grid, values.shape)
    low, high = grid[row, cell], grid[row, cell + 1]
    direction = sign[row, cell + 1]
    slope = (values[row, cell + 1] - values[row, cell]) / (high - low)
    roots = find_root(
        lambda x, open_: direction[open_] * residual(x, row[open_]),
        low - values[row, cell] / slope,
        np.abs(slope),
        low,
        high,
        tolerance,
    )
    touches = sign == 0
    touches[:, 1:] &= sign[:, :-1] != 0
    on_row, on_cell = np.nonzero(touches)
    row, roots = np.concatenate([row, on_row]), np.concatenate([roots, grid[on_row, on_cell]])
    order = np.lexsort((roots, row))
    return row[order], roots[order]


def with_turning_points(
    function: Callable[[float], float], grid: Floats, values: Floats, noise: float
) -> tuple[Floats, Floats]:
    """A scan with points added where it turns short of zero, and may hide a pair of roots."""
    for _ in range(3):
        slopes = np.diff(values) / np.diff(grid)
        clear = np.abs(np.diff(values)) > noise
        short = slopes[:-1] * values[1:-1] < 0
        crosses = values.min() < 0 < values.max()
        turns = (slopes[:-1] * slopes[1:] < 0) & (clear[:-1] | clear[1:])
        # Without any root, every turning point bounds the range that a message will give.
        turn = np.flatnonzero(turns & (short | ~crosses))
        middle = (grid[:-1] + grid[1:]) / 2
        share = slopes[turn] / (slopes[turn] - slopes[turn + 1])
        new = middle[turn] + share * (middle[turn + 1] - middle[turn])
        new = new[np.abs(new[:, None] - grid).min(1) > 1e-6]
        order = np.argsort(np.concatenate([grid, new]))
        grid = np.concatenate([grid, new])[order]
        values = np.concatenate([values, [function(x) for x in new]])[order]
    return grid, values
