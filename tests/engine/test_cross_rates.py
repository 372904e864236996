"""Chains of exchange rates, by hand."""

import numpy as np

from cdscalc.engine.cross_rates import ExchangeRate, cross_rates
from tests.support import near

USD, EUR, JPY, GBP, CHF = range(5)
# The pound comes first, before the euro through which it is priced.
RATES = [ExchangeRate(EUR, GBP, 0.8), ExchangeRate(EUR, USD, 1.2), ExchangeRate(USD, JPY, 160)]


def test_rates_are_followed_in_either_direction_and_through_a_third_currency():
    crossed = cross_rates(RATES, target=USD, currency_count=5)
    assert crossed.price == near([1, 1.2, 0.00625, 1.5, np.nan], 1e-15)
    assert crossed.contradiction is None


def test_a_second_route_must_agree():
    agrees, differs = ExchangeRate(EUR, JPY, 192), ExchangeRate(EUR, JPY, 192.01)
    assert cross_rates([*RATES, agrees], USD, 5).contradiction is None
    assert cross_rates([*RATES, differs], USD, 5).contradiction == differs
