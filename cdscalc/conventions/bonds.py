"""What is usual for a corporate bond in each currency."""

from typing import NamedTuple

ICMA = "ACT/ACT ICMA"
DAY_COUNTS = ("30/360", "30E/360", ICMA, "ACT/365F", "ACT/360")


# In every currency, a floater's coupons are usually quarterly and on a money market basis.
FLOATER_DAY_COUNT = "ACT/360"
FLOATER_FREQUENCY = 4
COMPOUNDINGS_A_YEAR = {"continuous": None, "annual": 1, "semiannual": 2, "quarterly": 4}


class BondMarket(NamedTuple):
    day_count: str = ICMA
    frequency: int = 1  # coupons a year
    settlement_days: int = 2
    float_frequency: int = 2  # payments a year on the floating leg of an asset swap
    float_year: int = 360  # days in that leg's year


_MARKETS = {
    "USD": BondMarket(day_count="30/360", frequency=2, settlement_days=1, float_frequency=4),
    "CHF": BondMarket(day_count="30E/360"),
    "JPY": BondMarket(day_count="ACT/365F", frequency=2, float_year=365),
    "GBP": BondMarket(float_year=365),
    **dict.fromkeys(("AUD", "CAD", "NZD"), BondMarket(frequency=2, float_year=365)),
}


def bond_market(currency: str) -> BondMarket:
    return _MARKETS.get(currency, BondMarket())
