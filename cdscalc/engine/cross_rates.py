"""The price of each currency in one of them, from exchange rates between any pairs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats

_AGREEMENT = 1e-6  # the relative gap within which two routes give the same price


class ExchangeRate(NamedTuple):
    """One unit of the `base` currency costs `rate` of the `quote`. Currencies are numbered."""

    base: int
    quote: int
    rate: float


class CrossRates(NamedTuple):
    price: Floats  # of each currency in the target; NaN where no chain of rates leads there
    contradiction: ExchangeRate | None  # the first rate that disagrees with the others


def cross_rates(rates: Sequence[ExchangeRate], target: int, currency_count: int) -> CrossRates:
    price = np.full(currency_count, np.nan)
    price[target] = 1.0
    # Each pass reaches at least one currency further, and no chain is longer than all the rates.
    for _ in range(len(rates)):
        for pair in rates:
            if np.isnan(price[pair.base]):
                price[pair.base] = price[pair.quote] * pair.rate
            elif np.isnan(price[pair.quote]):
                price[pair.quote] = price[pair.base] / pair.rate
            elif not math.isclose(
                price[pair.quote] * pair.rate, price[pair.base], rel_tol=_AGREEMENT
            ):
                return CrossRates(price, contradiction=pair)
    return CrossRates(price, contradiction=None)
