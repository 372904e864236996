"""The dates of CDS contracts: accrual, coupons and cash settlement."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Groups, Ints, group, take
from cdscalc.conventions.calendars import Calendar
from cdscalc.conventions.contracts import CASH_SETTLEMENT_DAYS
from cdscalc.conventions.dates import add_months, is_imm, month_of
from cdscalc.days import NO_DATE


class Contracts(NamedTuple):
    """The terms that fix a contract's timeline, a row each. Every maturity is after its date."""

    date: Ints
    maturity: Ints
    effective: Ints  # NO_DATE for a standard contract
    first_payment: Ints  # NO_DATE unless the first period is long
    months: Ints  # between coupons
    calendar: Ints  # position in `calendars`
    rates: Ints  # row of the discount curve
    calendars: tuple[Calendar, ...]

    def distinct(self, *more: Ints) -> Groups:
        return group(*self[:-1], *more)

    def standard(self, maturity: Ints) -> Contracts:
        """Standard contracts to other maturities, in the same markets."""
        none = np.full(len(maturity), NO_DATE)
        return self._replace(
            maturity=maturity, effective=none, first_payment=none, months=np.full(len(none), 3)
        )

    def by_calendar(self, move: Callable[[Calendar, Ints], Ints], days: Ints) -> Ints:
        if len(self.calendars) == 1:
            return move(self.calendars[0], days)
        moved = np.empty_like(days)
        for position, calendar in enumerate(self.calendars):
            rows = self.calendar == position
            moved[rows] = move(calendar, days[rows])
        return moved

    def coupon_dates(self, periods_back: Ints) -> Ints:
        """Adjusted coupon dates, a row per contract, each counted back from maturity."""
        days = add_months(self.maturity[:, None], -periods_back * self.months[:, None])
        return self.by_calendar(Calendar.following, days)


class Accrual(NamedTuple):
    periods: Ints  # that are still to be paid
    start: Ints
    days: Ints
    first_coupon: Ints
    cash_settlement: Ints


def accrued_coupon(coupon: Floats | float, days: Ints | int) -> Floats:
    """What a yearly coupon earns in some days, ACT/360. It is per unit if the coupon is a rate."""
    return np.asarray(coupon * days / 360)


def accrual(contracts: Contracts) -> Accrual:
    groups = contracts.distinct()
    return take(_accrual(take(contracts, groups.first)), groups.of)


def _accrual(contracts: Contracts) -> Accrual:
    step_in = contracts.date + 1
    since = np.maximum(step_in, contracts.effective)
    stated = contracts.first_payment != NO_DATE
    first_payment = np.where(stated, contracts.first_payment, since)
    first_payment = contracts.by_calendar(Calendar.following, first_payment)
    in_first_period = stated & (first_payment > since)
    since = np.where(in_first_period, first_payment - 1, since)

    nearly = np.maximum((month_of(contracts.maturity) - month_of(since)) // contracts.months, 1)
    around = contracts.coupon_dates(nearly[:, None] + np.arange(-1, 3))
    further = (around[:, 1:3] > since[:, None]).sum(1)
    rows = np.arange(len(since))
    start = np.maximum(around[rows, further + 1], contracts.effective)
    # A trade that is not standard keeps its stated start, even on a roll date that is a holiday.
    rolled = add_months(contracts.maturity, -(nearly + further) * contracts.months)
    is_standard = is_imm(contracts.maturity) & (contracts.months == 3)
    keeps_start = in_first_period | ((contracts.effective >= rolled) & ~is_standard)
    start = np.where(keeps_start, contracts.effective, start)
    return Accrual(
        periods=nearly + further,
        start=start,
        days=np.maximum(step_in - start, 0),
        first_coupon=around[rows, further],
        cash_settlement=contracts.by_calendar(
            lambda calendar, days: calendar.add_business_days(days, CASH_SETTLEMENT_DAYS),
            contracts.date,
        ),
    )


class Schedule(NamedTuple):
    """The unpaid periods, a row per contract. Short rows end in empty periods."""

    accrual: Accrual
    start: Ints
    end: Ints
    payment: Ints


def schedule(contracts: Contracts) -> Schedule:
    current = _accrual(contracts)
    back = np.maximum(current.periods[:, None] - 1 - np.arange(current.periods.max(initial=0)), 0)
    payment = contracts.coupon_dates(back)
    end = np.where(back == 0, contracts.maturity[:, None] + 1, payment)
    return Schedule(current, np.column_stack([current.start, end[:, :-1]]), end, payment)
