"""The days on which options expire."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Bools, Ints
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.dates import add_term, is_tenor, month_of, month_start
from cdscalc.days import MONTHS

_WEDNESDAY = 6  # as a day number modulo 7


def resolve_expiry(term: Ints, date: Ints, on_index: Bools) -> Ints:
    """A date stays as it is, and a tenor ends on a weekday.

    For an index, a tenor in months ends on the third Wednesday of its month.
    """
    day = add_term(date, term)
    expiry = np.where(is_tenor(term), WEEKDAYS.following(day), day)
    return np.where(on_index & (term >= MONTHS), _third_wednesday(day), expiry)


def _third_wednesday(day: Ints) -> Ints:
    fifteenth = month_start(month_of(day)) + 14
    return fifteenth + (_WEDNESDAY - fifteenth) % 7
