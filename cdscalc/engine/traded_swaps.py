"""Par rates by tenor, from one day's trades in interest rate swaps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, group, medians
from cdscalc.conventions.dates import add_months

_DAYS_IN_A_MONTH = 365.25 / 12
_MOST_MONTHS = 1200
_MOST_DAYS_OFF_THE_TENOR = 4  # by which weekends and holidays move a swap's end

_FEWEST_TRADES = 3  # whose median is safe from one outlier
_NEIGHBOURS = 2  # tenors on each side
_MOST_OFF_NEIGHBOURS = 0.005


class SwapTenors(NamedTuple):
    months: Ints  # to the nearest month
    is_benchmark: Bools  # starts at spot, and runs for a tenor that the market quotes


def swap_tenors(date: int, spot: int, start: Ints, end: Ints) -> SwapTenors:
    """Of swaps that were dealt on `date`. Beyond a year, only 18M and whole years are quoted."""
    months = np.clip(np.rint((end - start) / _DAYS_IN_A_MONTH), 0, _MOST_MONTHS).astype(np.int64)
    starts_at_spot = (start >= date) & (start <= spot)
    is_whole = np.abs(add_months(start, months) - end) <= _MOST_DAYS_OFF_THE_TENOR
    is_quoted = (months > 0) & ((months < 12) | (months == 18) | (months % 12 == 0))
    return SwapTenors(months, starts_at_spot & is_whole & is_quoted)


class ParRates(NamedTuple):
    months: Ints  # rising
    rate: Floats


def median_rates(months: Ints, rate: Floats) -> ParRates:
    """By tenor. One with few trades may be an outlier, and is kept only if near its neighbours."""
    tenors = group(months)
    median = medians(tenors, rate)
    is_kept = np.bincount(tenors.of) >= _FEWEST_TRADES
    for tenor in np.flatnonzero(~is_kept):
        around = median[max(tenor - _NEIGHBOURS, 0) : tenor + _NEIGHBOURS + 1]
        is_kept[tenor] = abs(median[tenor] - np.median(around)) < _MOST_OFF_NEIGHBOURS
    return ParRates(months[tenors.first][is_kept], median[is_kept])
