"""The weights of the members of indices."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Groups
from cdscalc.inputs.rows import Rows

ROUNDING = 1e-3  # how far published weights may miss a sum of 1


def member_weights(rows: Rows, indices: Groups) -> Floats:
    """As fractions; equal within an index that gives none. Bare ones may be in percent."""
    given, bare, weight = rows.given("weight"), rows["bare weight"], rows["weight"]
    some, count = (indices.sum(given) > 0)[indices.of], np.bincount(indices.of)[indices.of]
    rows.reject(some & ~given, "weight", "is blank. Give every member a weight, or none.")
    total = indices.sum(np.where(given, weight, 0))[indices.of]
    percent = (indices.sum(bare & (weight > 1)) > 0)[indices.of] | (total > 10)
    rows.reject(
        bare & ~percent & (weight > 0.5) & (count == 1) & (weight < 1),
        "weight",
        lambda row: f"could be {weight[row] * 100:g}% or {weight[row]:g}%. Write it with a % sign.",
    )
    return np.where(some, np.where(bare & percent, weight / 100, weight), 1 / count)
