"""Names on flat curves and without interest, where most figures have a closed form."""

import numpy as np

from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.days import NO_DATE, day_number
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.constituents import Constituents
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.legs import Hazards, price_legs
from cdscalc.engine.schedule import Contracts

DATE = day_number(2026, 12, 21)
YEARS = 5  # of 365 days, to the maturity
ACT_360 = 365 / 360
NO_INTEREST = Discount(
    knots=np.array([[DATE, FAR]]),
    log_factor=np.zeros((1, 2)),
    slope=np.zeros((1, 2)),
    par_rate=np.zeros((1, 2)),
)


def contracts(count):
    return Contracts(
        date=np.full(count, DATE),
        maturity=np.full(count, day_number(2031, 12, 20)),
        effective=np.full(count, NO_DATE),
        first_payment=np.full(count, NO_DATE),
        months=np.full(count, 3),
        calendar=np.zeros(count, np.int64),
        rates=np.zeros(count, np.int64),
        calendars=(WEEKDAYS,),
    )


def flat_names(hazard, recovery):
    terms = contracts(len(hazard))
    hazards = Hazards.flat(np.array(hazard))
    recovery = np.full(len(hazard), recovery)
    legs = price_legs(terms, NO_INTEREST, hazards)
    return Constituents(
        contracts=terms,
        quotes=CreditQuotes.flat(terms, recovery, legs.par_spread(recovery)),
        hazards=hazards,
        legs=legs,
        recovery=recovery,
        discount=NO_INTEREST,
    )


def expected_life(hazard):
    """The integral of exp(-hazard t) to maturity. Times the hazard, it is the chance of default."""
    return -np.expm1(-hazard * YEARS) / hazard


def triangle_spread(hazard, recovery):
    return (1 - recovery) * hazard / ACT_360
