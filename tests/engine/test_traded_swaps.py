"""Par rates from a day's swaps. Every expected value is worked by hand."""

import numpy as np
import pytest

from cdscalc.conventions.payments import spot_date
from cdscalc.days import day_number
from cdscalc.engine.traded_swaps import median_rates, swap_tenors
from tests.support import near

DEALT, SPOT = day_number(2026, 3, 12), day_number(2026, 3, 16)


@pytest.mark.parametrize(
    ("start", "end", "months", "is_benchmark"),
    [
        ((2026, 3, 16), (2031, 3, 16), 60, True),
        ((2026, 3, 16), (2031, 3, 20), 60, True),
        ((2026, 3, 16), (2031, 3, 21), 60, False),  # five days off a whole tenor
        ((2026, 3, 13), (2026, 10, 13), 7, True),
        ((2026, 3, 17), (2026, 10, 17), 7, False),  # starts forward
        ((2026, 3, 11), (2026, 10, 11), 7, False),  # has begun already
        ((2026, 3, 16), (2027, 9, 16), 18, True),
        ((2026, 3, 16), (2028, 9, 16), 30, False),
        ((2026, 3, 16), (2026, 3, 18), 0, False),
    ],
)
def test_which_swaps_are_benchmarks(start, end, months, is_benchmark):
    tenors = swap_tenors(DEALT, SPOT, np.array([day_number(*start)]), np.array([day_number(*end)]))
    assert (tenors.months.item(), tenors.is_benchmark.item()) == (months, is_benchmark)


@pytest.mark.parametrize(
    ("currency", "dealt", "spot"),
    [
        ("EUR", (2026, 3, 12), (2026, 3, 16)),
        ("EUR", (2025, 4, 17), (2025, 4, 23)),  # TARGET closes on Good Friday and Easter Monday
        ("USD", (2025, 4, 17), (2025, 4, 22)),  # and no SOFR is published for Good Friday
        ("JPY", (2025, 5, 2), (2025, 5, 8)),  # Golden Week
    ],
)
def test_spot_is_two_business_days_on(currency, dealt, spot):
    assert spot_date(currency, day_number(*dealt)) == day_number(*spot)


def test_a_thin_tenor_is_kept_only_near_its_neighbours():
    # The medians around 3Y have a median of 3.6%, which it misses by 60bp. 10Y is further from its
    # neighbours, but has three trades.
    traded = {120: [4.9, 5.0, 9.0], 12: [3.4, 3.5], 24: [3.6], 36: [3.0], 60: [3.7, 3.9, 3.8, 0.1]}
    months = np.array([tenor for tenor, rates in traded.items() for _ in rates])
    points = median_rates(months, np.concatenate(list(traded.values())) / 100)
    assert points.months.tolist() == [12, 24, 60, 120]
    assert points.rate == near([0.0345, 0.036, 0.0375, 0.05], 1e-15)
