"""Flat curves and plain bonds, on which the engine's bond and curve formulas have closed forms."""

import numpy as np

from cdscalc.conventions.bonds import DAY_COUNTS
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.days import NO_DATE
from cdscalc.engine.bonds import Bonds
from cdscalc.engine.discount import Discount
from cdscalc.engine.schedule import Contracts


def days(*dates):
    return np.array(dates, "M8[D]").view(np.int64)


(TODAY,) = days("2026-12-21")
RATE = 0.04


def discount(rate=RATE):
    return Discount(
        knots=np.array([[TODAY]]),
        log_factor=np.zeros((1, 1)),
        slope=np.full((1, 1), -rate / 365),
        par_rate=np.full((1, 1), np.nan),
    )


def contracts(*maturities):
    count = len(maturities)
    return Contracts(
        date=np.full(count, TODAY),
        maturity=days(*maturities),
        effective=np.full(count, NO_DATE),
        first_payment=np.full(count, NO_DATE),
        months=np.full(count, 3),
        calendar=np.zeros(count, np.int64),
        rates=np.zeros(count, np.int64),
        calendars=(WEEKDAYS,),
    )


def annual_bonds(coupons, maturities):
    """They settle today, and count 30/360."""
    count = len(maturities)
    return Bonds(
        settlement=np.full(count, TODAY),
        maturity=days(*maturities),
        coupon=np.array(coupons, float),
        months=np.full(count, 12),
        day_count=np.full(count, DAY_COUNTS.index("30/360")),
        issue=np.full(count, NO_DATE),
        first_coupon=np.full(count, NO_DATE),
        rates=np.zeros(count, np.int64),
    )


def years_to(date):
    return (days(date)[0] - TODAY) / 365


def annual_flows(coupon, maturity):
    """The years to each payment of such a bond, if it pays early in the year, and the amounts."""
    dates = [f"{year}{maturity[4:]}" for year in range(2027, int(maturity[:4]) + 1)]
    amounts = np.full(len(dates), float(coupon))
    amounts[-1] += 1
    return np.array([years_to(date) for date in dates]), amounts


def risky_price(coupon, maturity, recovery, early, late=None, knot=0.0):
    """The dirty price at a hazard rate of `early` for `knot` years, and of `late` after that.

    It is the textbook's: each flow times exp(-(r + h)t), plus the integral of R h exp(-(r + h)t).
    """
    late = early if late is None else late
    years, amounts = annual_flows(coupon, maturity)
    knot = min(knot, years[-1])

    def risky_factor(t):
        return np.exp(-RATE * t - early * np.minimum(t, knot) - late * np.maximum(t - knot, 0))

    before = early / (RATE + early) * (1 - risky_factor(knot))
    after = late / (RATE + late) * (risky_factor(knot) - risky_factor(years[-1]))
    return amounts @ risky_factor(years) + recovery * (before + after)
