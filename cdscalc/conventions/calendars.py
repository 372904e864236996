"""Business days. The named calendars hold only holidays that can move a coupon date."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from cdscalc.arrays import Ints
from cdscalc.days import LAST_YEAR, day_number

_SATURDAY, _SUNDAY = 5, 6
_END_YEAR = LAST_YEAR + 101  # a contract may run for a century from the last date


class Calendar:
    """Saturdays, Sundays and some holidays."""

    def __init__(self, holidays: Iterable[int] = ()) -> None:
        self._days = np.busdaycalendar(holidays=np.array(list(holidays), "M8[D]"))

    def __reduce__(self) -> tuple[type[Calendar], tuple[list[int]]]:
        """NumPy's calendar cannot be pickled, and a report may hold one for its charts."""
        return Calendar, (self._days.holidays.view(np.int64).tolist(),)

    def following(self, days: Ints) -> Ints:
        return self._move(days, 0, "following")

    def modified_following(self, days: Ints) -> Ints:
        return self._move(days, 0, "modifiedfollowing")

    def add_business_days(self, days: Ints, count: Ints | int) -> Ints:
        """Count from a day that need not be a business day itself."""
        later = self._move(days, count, "preceding")
        return np.where(np.equal(count, 0), self.following(days), later)

    def _move(
        self,
        days: Ints,
        count: Ints | int,
        roll: Literal["following", "modifiedfollowing", "preceding"],
    ) -> Ints:
        moved = np.busday_offset(days.astype("M8[D]"), count, roll, busdaycal=self._days)
        return np.asarray(moved).view(np.int64)


WEEKDAYS = Calendar()


def _weekday(day: int) -> int:
    """Monday is 0. The day numbers begin on a Thursday."""
    return (day + 3) % 7


@cache
def new_york() -> list[int]:
    """20 June, in the years when Juneteenth falls on a Sunday."""
    days = (day_number(year, 6, 19) for year in range(2022, _END_YEAR))
    return [day + 1 for day in days if _weekday(day) == _SUNDAY]


@cache
def tokyo() -> list[int]:
    """Japan's holidays from 20 March and 20 September up to the next business day."""
    closed = []
    for year in range(2003, _END_YEAR):
        holidays = _japanese_holidays(year)
        for month in (3, 9):
            day = day_number(year, month, 20)
            while day in holidays or _weekday(day) >= _SATURDAY:
                if _weekday(day) < _SATURDAY:
                    closed.append(day)
                day += 1
    return closed


def _japanese_holidays(year: int) -> set[int]:
    """Those of March and September."""
    # The equinoxes recur every tropical year; these are their moments in 1980, Tokyo time.
    drift = 365.242194 * (year - 1980)
    spring = day_number(1980, 3, 1) + int(19.8431 + drift)
    autumn = day_number(1980, 9, 1) + int(22.2488 + drift)
    mid_september = day_number(year, 9, 15)
    days_to_monday = -_weekday(mid_september) % 7
    respect_for_the_aged = mid_september + days_to_monday
    holidays = {spring, autumn, respect_for_the_aged}
    if autumn - respect_for_the_aged == 2:  # a day between two holidays is one too
        holidays.add(autumn - 1)
    return holidays | {day + 1 for day in (spring, autumn) if _weekday(day) == _SUNDAY}


NAMED: dict[str, Callable[[], list[int]]] = {"none": list, "NYM": new_york, "TYO": tokyo}


@cache
def named(name: str) -> Calendar:
    return Calendar(NAMED[name]())


class DefaultCalendar(NamedTuple):
    name: str
    since: int  # the first calculation date on which it applies


# By currency. Any other has no holidays.
DEFAULTS = {
    "JPY": DefaultCalendar("TYO", since=day_number(2009, 9, 12)),
    "USD": DefaultCalendar("NYM", since=day_number(2022, 6, 20)),
}
