"""The engine's inputs for contracts on one name, and QuantLib's values of the same."""

import datetime

import numpy as np

from cdscalc.conventions import rates as conventions
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.days import NO_DATE
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import Rates
from cdscalc.engine.risk import Positions
from cdscalc.engine.schedule import Contracts
from tests import peer

DATE = "2026-09-25"
# Both are Sundays, on which QuantLib and the standard model watch the same days for default.
SHORT, LONG = "2027-06-20", "2032-06-20"
SPREADS = {SHORT: 0.012, LONG: 0.026}
RATE, RECOVERY, COUPON = 0.031, 0.35, 0.01


def days(*dates):
    return np.array(dates, "M8[D]").view(np.int64)


def days_until(date):
    return (datetime.date.fromisoformat(date) - datetime.date.fromisoformat(DATE)).days


def flat_rates(rate=RATE):
    return Rates([conventions.flat(rate)], days(DATE))


def contracts(maturity, effective=None):
    return Contracts(
        date=days(DATE),
        maturity=days(maturity),
        effective=days(effective) if effective else np.array([NO_DATE]),
        first_payment=np.array([NO_DATE]),
        months=np.array([3]),
        calendar=np.array([0]),
        rates=np.array([0]),
        calendars=(WEEKDAYS,),
    )


def position(maturity=LONG, effective=None, fixed_recovery=np.nan):
    return Positions(
        contracts=contracts(maturity, effective),
        curve=np.array([0]),
        coupon=np.array([COUPON]),
        fixed_recovery=np.array([fixed_recovery]),
    )


def par_curve(spreads=SPREADS, recovery=RECOVERY):
    return CreditQuotes(
        contracts=contracts(LONG),
        recovery=np.array([recovery]),
        maturity=days(*spreads)[None],
        spread=np.array([list(spreads.values())]),
        coupon=np.full((1, len(spreads)), np.nan),
    )


def peer_upfront(maturity=LONG, spreads=SPREADS, recovery=RECOVERY, rate=RATE, coupon=COUPON):
    rates = peer.flat_rates(DATE, rate)
    hazards = peer.bootstrap_at_maturities(DATE, spreads, recovery, rates)
    swap = peer.swap(peer.start(DATE), peer.schedule(DATE, maturity), coupon)
    return peer.upfront(swap, hazards, recovery, rates)


def peer_legs(maturity, spreads=SPREADS):
    """The protection, and the annuity."""
    protection = peer_upfront(maturity, spreads, coupon=1e-12)
    return protection, protection - peer_upfront(maturity, spreads, coupon=1.0)
