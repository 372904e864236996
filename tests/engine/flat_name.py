"""One name on flat curves, for the engine and for QuantLib."""

import numpy as np

from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.rates import flat
from cdscalc.days import NO_DATE
from cdscalc.engine.discount import Rates
from cdscalc.engine.schedule import Contracts
from tests import peer

DATE = "2027-02-10"
# Both are Sundays, on which QuantLib's ISDA engine is the standard model.
MATURITY = "2032-06-20"
LATER_MATURITY = "2037-12-20"
RATE = 0.04


def day(text):
    return int(np.datetime64(text).astype(np.int64))


def column(*values):
    return np.array(values)


def years_until(date):
    return (day(date) - day(DATE)) / 365


def rates():
    return Rates([flat(RATE)], column(day(DATE)))


def contracts(*maturities):
    count = len(maturities)
    return Contracts(
        date=np.full(count, day(DATE)),
        maturity=column(*map(day, maturities)),
        effective=np.full(count, NO_DATE),
        first_payment=np.full(count, NO_DATE),
        months=np.full(count, 3),
        calendar=np.zeros(count, np.int64),
        rates=np.zeros(count, np.int64),
        calendars=(WEEKDAYS,),
    )


def quantlib_upfront(spread, coupon, recovery, date=DATE, maturity=MATURITY):
    return peer.convert(date, maturity, spread, coupon, recovery, peer.flat_rates(date, RATE))


def quantlib_hazard(spread, recovery, rate=RATE):
    contract = peer.swap(peer.start(DATE), peer.schedule(DATE, MATURITY), spread)
    return peer.implied_hazard(contract, peer.flat_rates(DATE, rate), recovery)


def quantlib_legs(hazard, date=DATE, maturity=MATURITY, rate=RATE):
    """The value of 1 paid on default, and the clean risky PV01."""
    today = peer.start(date)
    curve = peer.flat_hazard(today, hazard)

    def upfront(coupon):
        contract = peer.swap(today, peer.schedule(date, maturity), coupon)
        return peer.upfront(contract, curve, 0.0, peer.flat_rates(date, rate))

    risky_pv01 = (upfront(0.01) - upfront(0.02)) / 0.01
    return upfront(0.01) + 0.01 * risky_pv01, risky_pv01
