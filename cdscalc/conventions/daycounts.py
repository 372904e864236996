"""Year fractions between two dates."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Ints
from cdscalc.conventions.dates import day_of_month, month_of, month_start


def year_fraction(day_count: str, start: Ints, end: Ints) -> Floats:
    match day_count:
        case "ACT/360":
            return (end - start) / 360
        case "ACT/365F":
            return (end - start) / 365
        case "ACT/ACT ISDA":
            return _years(end) - _years(start)
        case "30/360" | "30E/360":
            first, last = np.minimum(day_of_month(start), 30), day_of_month(end)
            last = np.where((first == 30) | (day_count == "30E/360"), np.minimum(last, 30), last)
            return (30 * (month_of(end) - month_of(start)) + last - first) / 360
    raise ValueError(day_count)


def _years(days: Ints) -> Floats:
    year = month_of(days) // 12
    start = month_start(12 * year)
    return np.asarray(year + (days - start) / (month_start(12 * year + 12) - start))
