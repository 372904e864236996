"""Steps in a curve, from day to day or from tenor to tenor, that no market makes.

docs/cross-checks.md has the measurements behind each threshold.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, ratio
from cdscalc.engine.plausibility import ONE_POINT

NO_QUOTE = -1

_LARGEST_MOVE = 10  # times the quote before
_STEEPEST = 30  # times the tenor before
_HUNDREDFOLD = (80, 125)
_DIP = 10  # times smaller than both of its neighbours


class Jumps(NamedTuple):
    """A row for each quote. Each number is that of another quote, or NO_QUOTE."""

    before: Ints  # the one before it in its series
    is_jump: Bools
    lasting: Ints  # the last jump up to it, unless the jumps so far have cancelled


def jumps(series: Ints, date: Ints, level: Floats, coupon: Floats) -> Jumps:
    """A series is one tenor of one curve through time. No level is zero.

    A `level` is an upfront where there is a `coupon`, and a spread where that is NaN.
    """
    order = np.lexsort((date, series))
    level, coupon = level[order], coupon[order]
    position = np.arange(len(order))
    is_first = np.diff(series[order], prepend=-1) != 0
    is_jump = ~is_first & _is_jump(np.roll(level, 1), level, coupon)

    # The jumps are multiplied up within each series, so that a bad day that was put right is over.
    step = np.where(is_jump, np.log(np.abs(level / np.roll(level, 1))), 0)
    total = np.cumsum(step)
    total -= total[np.maximum.accumulate(np.where(is_first, position, 0))]
    last_jump = np.maximum.accumulate(np.where(is_jump, position, 0))
    lasts = np.abs(total) > np.log(_LARGEST_MOVE)

    place = np.empty_like(order)
    place[order] = position
    return Jumps(
        before=np.where(is_first, NO_QUOTE, np.roll(order, 1))[place],
        is_jump=is_jump[place],
        lasting=np.where(lasts, order[last_jump], NO_QUOTE)[place],
    )


def _is_jump(earlier: Floats, later: Floats, coupon: Floats) -> Bools:
    """An upfront near par may move by any multiple, so only a hundredfold of a large one counts."""
    multiple = np.maximum(later / earlier, earlier / later)
    is_large = np.maximum(np.abs(earlier), np.abs(later)) >= coupon
    is_hundredfold = (multiple > _HUNDREDFOLD[0]) & (multiple < _HUNDREDFOLD[1])
    return np.where(np.isnan(coupon), multiple > _LARGEST_MOVE, is_large & is_hundredfold)


def is_steep(spread: Floats) -> Bools:
    """Of each pillar against the one before. A curve is a row, which may end in NaN."""
    multiple = ratio(spread[:, 1:], spread[:, :-1])
    is_far = (multiple > _STEEPEST) | (multiple < 1 / _STEEPEST)
    return np.pad(is_far, ((0, 0), (1, 0)))


def is_decimal_among_points(upfront: Floats) -> Bools:
    """Of each pillar: it is far below both of its neighbours, and a hundred times it is between."""
    padded = np.pad(upfront, ((0, 0), (1, 1)), constant_values=np.nan)
    shorter, longer = padded[:, :-2], padded[:, 2:]
    meant = upfront / ONE_POINT
    is_between = (meant - shorter) * (meant - longer) <= 0
    is_dip = _DIP * np.abs(upfront) < np.minimum(np.abs(shorter), np.abs(longer))
    return np.asarray((shorter * longer > 0) & is_dip & is_between)
