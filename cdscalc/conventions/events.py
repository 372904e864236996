"""The rules of credit events and successions."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Ints
from cdscalc.conventions.dates import add_months, imm_on_or_after

BUCKET_YEARS = (2.5, 5, 7.5, 10, 12.5, 15, 20, 30)


def restructuring_bucket(
    event: int, maturity: Ints, deliverables: Ints | None, *, by_seller: bool
) -> Ints:
    """Positions in BUCKET_YEARS. Without `deliverables`, every bucket is taken to have some."""
    last = len(BUCKET_YEARS) - 1
    if by_seller:
        return np.full(len(maturity), last)
    months = (12 * np.array(BUCKET_YEARS)).astype(np.int64)
    ends = imm_on_or_after(add_months(np.array([event]), months))
    bucket = np.minimum(np.searchsorted(ends, maturity), last)
    if deliverables is None:
        return bucket
    stocked = np.bincount(np.searchsorted(ends, deliverables), minlength=last + 1)[: last + 1] > 0
    return np.asarray(np.maximum.accumulate(np.arange(last + 1) * stocked)[bucket])


def successors(entity: str, shares: Mapping[str, float], *, ceased: bool) -> tuple[list[str], str]:
    """Who shares a trade equally, and the rule that says so. The entity keeps the other debt."""
    largest = max(shares.values())
    leaders = [name for name, share in shares.items() if share == largest]
    large = [name for name, share in shares.items() if share > 0.25]
    if largest >= 0.75:
        return leaders, "A successor with 75% or more of the debt takes the trade."
    if large and not ceased and round(1 - sum(shares.values()), 12) > 0.25:
        return [*large, entity], "Each with more than 25%, the original too, takes an equal part."
    if large:
        return large, "Each successor with more than 25% of the debt takes an equal part."
    if ceased:
        return leaders, "None has more than 25% and the original has ceased: the largest takes it."
    return [entity], "No successor has more than 25% of the debt, so the trade stays."
