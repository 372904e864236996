"""A transition matrix from an agency's table, in which some ratings were withdrawn."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats


def without_withdrawals(moves: Floats) -> Floats:
    """`moves` has a row per rating, and a column per rating and then default, in any one unit.

    What a row lacks was withdrawn, and is shared out in proportion. A last row is added, in which
    a name that has defaulted stays so.
    """
    stays_in_default = np.zeros(moves.shape[1])
    stays_in_default[-1] = 1
    return np.vstack([moves / moves.sum(axis=1, keepdims=True), stays_in_default])
